//! Generates WWVB, DCF77, MSF and JJY.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use timesignal::Rate;
use timesignal::carrier::FrontEnd;
use timesignal_sim::{Radio, Station, Transmitter};

use super::{Format, Generate};
use crate::Outcome;

/// The usual rate of a timer that polls a module.
const MODULE_RATE: Rate = Rate::hz(100);
/// A common rate that folds no station's carrier onto its image.
const ADC_RATE: Rate = Rate::hz(22_050);
/// Real fades take minutes. This is as fast as they get, at dusk.
const FADE: Duration = Duration::from_secs(100);

pub(super) fn generate<S: Station>(call: &Generate) -> Result<Outcome> {
    let format = call.format(Format::Levels);
    if format.is_audio() || call.channel.is_used() {
        return carrier::<S>(call);
    }
    let has_samples = format != Format::Edges;
    ensure!(has_samples || call.rate.is_none(), "edges have no sample rate: leave out --rate");
    ensure!(has_samples || !call.faults.has_flips(), "edges have no samples to flip: use --spikes");
    let signal = call.faults.module().receive(transmitter::<S>(call)?);
    call.write(format, |out| format.write(&signal, call.rate.unwrap_or(MODULE_RATE), call.duration, out))
}

fn carrier<S: Station>(call: &Generate) -> Result<Outcome> {
    let (channel, rate) = (&call.channel, call.rate.unwrap_or(ADC_RATE));
    let hz = channel.carrier.unwrap_or(if channel.iq { 0.0 } else { S::CARRIER.into() });
    if !channel.iq {
        FrontEnd::<f32>::new(rate, hz).context("choose another --rate or --carrier")?;
    }
    let mut radio = Radio::new(rate, hz).with_clock_ppm(call.faults.clock_ppm).with_seed(call.faults.seed);
    radio = channel.snr.map_or(radio, |db| radio.with_snr_db(db));
    radio = if channel.fading { radio.with_fading(FADE) } else { radio };
    let waveform = radio.receive(transmitter::<S>(call)?);
    if channel.iq {
        call.write_audio(rate, waveform.iq(call.duration).flat_map(|sample| [sample.re, sample.im]))
    } else {
        call.write_audio(rate, waveform.samples(call.duration))
    }
}

fn transmitter<S: Station>(call: &Generate) -> Result<Transmitter<S>> {
    let start = call.start()?;
    let transmitter = Transmitter::new(start).with_seed(call.faults.seed);
    let transmitter = call.leap(start)?.map_or(transmitter, |leap| transmitter.with_leap(leap));
    Ok(call.dut1.map_or(transmitter, |tenths| transmitter.with_dut1_tenths(tenths)))
}
