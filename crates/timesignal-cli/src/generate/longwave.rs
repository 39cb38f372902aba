//! Generates the longwave stations.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use timesignal::als162::Als162;
use timesignal::carrier::FrontEnd;
use timesignal::{Level, Rate};
use timesignal_sim::{Radio, Station, Transmitter, als162, coupled};

use super::audio::decibels;
use super::{Format, Generate};
use crate::{Outcome, values};

/// The usual rate of a timer that polls a module.
const MODULE_RATE: Rate = Rate::hz(100);
/// A common rate that folds no station's carrier onto its image.
const ADC_RATE: Rate = Rate::hz(22_050);
/// Real fades take minutes. This is as fast as they get, at dusk.
const FADE: Duration = Duration::from_secs(100);
/// The rate of a sound card that records a detected carrier.
const SOUND_RATE: Rate = Rate::hz(8_000);
/// A pin swings by this share of full scale, so that the spikes of either sign fit.
const PIN_SWING: f32 = 0.8;

/// How a longwave carrier becomes audio.
#[derive(Args, Debug)]
#[command(next_help_heading = "Longwave audio")]
pub(super) struct Reception {
    /// Add a steady tone beside the carrier, this many dB stronger
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    spur: Option<f64>,
    /// How far above the carrier it is; negative is below
    #[arg(long, value_name = "HZ", default_value = "7", value_parser = values::frequency)]
    #[arg(allow_hyphen_values = true, requires = "spur")]
    spur_offset: f64,
    /// Write what a sound card records of the carrier once this has detected it
    #[arg(long, value_name = "BY", ignore_case = true, conflicts_with_all = ["iq", "carrier"])]
    detected: Option<Detector>,
    /// The corner of the sound card's coupling capacitor
    #[arg(long, value_name = "HZ", default_value = "10", requires = "detected", value_parser = values::frequency)]
    coupling: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Detector {
    /// A radio in AM mode
    Radio,
    /// A receiver module, with its faults
    Module,
}

impl Reception {
    pub(super) fn is_asked_for(&self) -> bool {
        self.spur.is_some() || self.detected.is_some()
    }

    pub(super) fn has_module(&self) -> bool {
        self.detected == Some(Detector::Module)
    }
}

pub(super) fn generate<S: Station>(call: &Generate) -> Result<Outcome> {
    if let Some(detector) = call.longwave.detected {
        return detected::<S>(call, detector);
    }
    let format = call.format(Format::Levels);
    if format.is_audio()
        || call.channel.is_used()
        || call.longwave.is_asked_for()
        || call.phase.is_asked_for()
    {
        return carrier::<S>(call);
    }
    let has_samples = format != Format::Edges;
    ensure!(has_samples || call.rate.is_none(), "edges have no sample rate: leave out --rate");
    ensure!(has_samples || !call.faults.has_flips(), "edges have no samples to flip: use --spikes");
    let signal = call.faults.module().receive(transmitter::<S>(call)?);
    call.write(format, |out| format.write(&signal, call.rate.unwrap_or(MODULE_RATE), call.duration, out))
}

pub(super) fn als162(call: &Generate) -> Result<Outcome> {
    ensure!(call.longwave.detected.is_none(), "ALS162 has no pulses to detect: leave out --detected");
    let (start, (rate, hz)) = (call.start()?, tuning(call, Als162::CARRIER)?);
    let (radio, transmitter) = (radio(call, rate, hz), als162::Transmitter::new(start));
    let transmitter = call.leap(start)?.map_or(transmitter, |leap| transmitter.with_leap(leap));
    if call.channel.iq {
        call.write_audio(rate, transmitter.iq(radio, call.duration).flat_map(|sample| [sample.re, sample.im]))
    } else {
        call.write_audio(rate, transmitter.samples(radio, call.duration))
    }
}

/// The sample rate, and where a station's carrier is in the samples.
fn tuning(call: &Generate, carrier_hz: u32) -> Result<(Rate, f64)> {
    let (channel, rate) = (&call.channel, call.rate.unwrap_or(ADC_RATE));
    let hz = channel.carrier.unwrap_or(if channel.iq { 0.0 } else { carrier_hz.into() });
    if !channel.iq {
        ensure!(hz != 0.0, "audio has no carrier at 0 Hz: use --iq, or --detected radio");
        FrontEnd::<f32>::new(rate, hz).context("choose another --rate or --carrier")?;
    }
    Ok((rate, hz))
}

fn carrier<S: Station>(call: &Generate) -> Result<Outcome> {
    let (rate, hz) = tuning(call, S::CARRIER)?;
    let waveform = radio(call, rate, hz).receive(transmitter::<S>(call)?);
    if call.channel.iq {
        call.write_audio(rate, waveform.iq(call.duration).flat_map(|sample| [sample.re, sample.im]))
    } else {
        call.write_audio(rate, waveform.samples(call.duration))
    }
}

fn detected<S: Station>(call: &Generate, detector: Detector) -> Result<Outcome> {
    let (rate, corner_hz, transmitter) =
        (call.rate.unwrap_or(SOUND_RATE), call.longwave.coupling, transmitter::<S>(call)?);
    ensure!(corner_hz >= 0.0, "--coupling cannot be negative");
    if detector == Detector::Radio {
        let envelope = radio(call, rate, 0.0).receive(transmitter).envelope(call.duration);
        return call.write_audio(rate, coupled(envelope, rate, corner_hz));
    }
    ensure!(
        call.channel.snr.is_none() && !call.channel.fading && call.longwave.spur.is_none(),
        "a module has faults of its own: --snr, --fading and --spur need --detected radio"
    );
    let levels = call.faults.module().receive(transmitter).samples(rate, call.duration);
    let volts = levels.map(|level| if level == Level::HIGH { PIN_SWING } else { 0.0 });
    call.write_audio(rate, coupled(volts, rate, corner_hz))
}

fn radio(call: &Generate, rate: Rate, hz: f64) -> Radio {
    let mut radio = Radio::new(rate, hz).with_clock_ppm(call.faults.clock_ppm).with_seed(call.faults.seed);
    radio = call.phase.radio(radio);
    radio = call.channel.snr.map_or(radio, |db| radio.with_snr_db(db));
    radio = call.longwave.spur.map_or(radio, |db| radio.with_spur(db, call.longwave.spur_offset));
    if call.channel.fading { radio.with_fading(FADE) } else { radio }
}

fn transmitter<S: Station>(call: &Generate) -> Result<Transmitter<S>> {
    let start = call.start()?;
    let transmitter = call.phase.transmitter(Transmitter::new(start).with_seed(call.faults.seed));
    let transmitter = call.leap(start)?.map_or(transmitter, |leap| transmitter.with_leap(leap));
    Ok(call.dut1.map_or(transmitter, |tenths| transmitter.with_dut1_tenths(tenths)))
}
