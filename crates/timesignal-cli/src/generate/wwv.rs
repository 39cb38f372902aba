//! Generates WWV and WWVH.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use timesignal::Rate;
use timesignal_sim::wwv::{Broadcast, Ionosphere, Station};

use super::Generate;
use super::audio::decibels;
use crate::{Outcome, values};

const AUDIO_RATE: Rate = Rate::hz(8_000);
/// Below this the 1500 Hz hour tone is too near its alias.
const LOWEST_HZ: f64 = 4_000.0;

/// What disturbs WWV and WWVH. Levels are in dB over a tick's.
#[derive(Args, Debug)]
#[command(next_help_heading = "WWV and WWVH, with levels in dB over a tick's")]
pub(super) struct Interference {
    /// Send the signal through this CCIR channel, whose two paths fade selectively
    #[arg(long, value_name = "KIND", ignore_case = true, conflicts_with = "fading")]
    ionosphere: Option<Conditions>,
    /// Add the other station at this level
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    other_station: Option<f64>,
    /// How much later it arrives; negative is earlier
    #[arg(long, value_name = "SPAN", default_value = "17ms", value_parser = lag_us)]
    #[arg(allow_hyphen_values = true, requires = "other_station")]
    other_delay: i32,
    /// Add China's BPM at this level
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    bpm: Option<f64>,
    /// How much later it arrives; negative is earlier
    #[arg(long, value_name = "SPAN", default_value = "-20ms", value_parser = lag_us)]
    #[arg(allow_hyphen_values = true, requires = "bpm")]
    bpm_delay: i32,
    /// Add a speech-like sound with peaks at this level
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    speech: Option<f64>,
    /// Send the 100 Hz code at this level [default: -6]
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    subcarrier: Option<f64>,
    /// Add harmonics of the tones and the code at this level
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    harmonics: Option<f64>,
    /// Add mains hum at this level
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    hum: Option<f64>,
    /// The frequency of the mains
    #[arg(long, value_name = "HZ", default_value_t = 60, requires = "hum")]
    mains: u16,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Conditions {
    /// Paths 0.5 ms apart, with 0.1 Hz of Doppler spread
    Good,
    /// 1 ms and 0.5 Hz
    Moderate,
    /// 2 ms and 1 Hz
    Poor,
}

/// A delay of either sign, in microseconds.
fn lag_us(text: &str) -> Result<i32> {
    let (sign, span) = values::signed(text);
    Ok(i32::from(sign) * values::delay(span)?.as_micros() as i32)
}

impl Interference {
    pub(super) fn is_asked_for(&self) -> bool {
        let levels = [self.other_station, self.bpm, self.speech, self.subcarrier, self.harmonics, self.hum];
        levels.iter().any(Option::is_some) || self.ionosphere.is_some()
    }
}

pub(super) fn generate(call: &Generate, station: Station) -> Result<Outcome> {
    let rate = call.rate.unwrap_or(AUDIO_RATE);
    ensure!(rate.as_f64() >= LOWEST_HZ, "--rate must be 4 kHz or more for this station");
    ensure!(call.dut1.is_none_or(|tenths| tenths.abs() <= 7), "this station's --dut1 is -0.7 to 0.7");
    let broadcast = broadcast(call, station)?;
    if call.channel.iq {
        ensure!(call.channel.mistune.is_none(), "IQ is put off tune by --carrier, not by --mistune");
        let iq = broadcast.iq(rate, call.channel.carrier.unwrap_or(0.0), call.duration);
        call.write_audio(rate, iq.flat_map(|sample| [sample.re, sample.im]))
    } else {
        ensure!(call.channel.carrier.is_none(), "with this station, --carrier needs --iq");
        match call.channel.mistune {
            Some(hz) => call.write_audio(rate, broadcast.sideband(rate, hz.into(), call.duration)),
            None => call.write_audio(rate, broadcast.samples(rate, call.duration)),
        }
    }
}

fn broadcast(call: &Generate, station: Station) -> Result<Broadcast> {
    let (start, added) = (call.start()?, &call.wwv);
    let level = |db: Option<f64>| db.unwrap_or(f64::NEG_INFINITY);
    let broadcast = Broadcast::new(station, start)
        .with_seed(call.faults.seed)
        .with_clock_ppm(call.faults.clock_ppm)
        .with_snr_db(call.channel.snr.unwrap_or(f64::INFINITY))
        .with_other_station(level(added.other_station), added.other_delay)
        .with_bpm(level(added.bpm), added.bpm_delay)
        .with_speech_db(level(added.speech))
        .with_subcarrier_db(added.subcarrier.unwrap_or(-6.0))
        .with_harmonics_db(level(added.harmonics))
        .with_hum(level(added.hum), added.mains.into());
    let broadcast = match added.ionosphere {
        Some(Conditions::Good) => broadcast.with_ionosphere(Ionosphere::Good),
        Some(Conditions::Moderate) => broadcast.with_ionosphere(Ionosphere::Moderate),
        Some(Conditions::Poor) => broadcast.with_ionosphere(Ionosphere::Poor),
        None if call.channel.fading => broadcast.with_fading(),
        None => broadcast,
    };
    let broadcast = call.leap(start)?.map_or(broadcast, |leap| broadcast.with_leap(leap));
    Ok(call.dut1.map_or(broadcast, |tenths| broadcast.with_dut1_tenths(tenths)))
}
