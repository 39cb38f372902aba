//! Generates CHU.

use anyhow::{Result, ensure};
use timesignal::Rate;
use timesignal::chu::Modem;
use timesignal_sim::chu::Broadcast;

use super::Generate;
use crate::Outcome;

/// The rate of NTP's audio drivers.
const RATE: Rate = Rate::hz(8_000);
/// The Doppler spread of a quiet path.
const FADING_HZ: f64 = 0.05;

pub(super) fn generate(call: &Generate) -> Result<Outcome> {
    let (channel, rate, start) = (&call.channel, call.rate.unwrap_or(RATE), call.start()?);
    ensure!(!channel.iq, "CHU is written as audio: leave out --iq");
    ensure!(channel.carrier.is_none(), "CHU has tones of its own: use --mistune, not --carrier");
    Modem::<f32>::new(rate)?;
    let mut broadcast =
        Broadcast::new(start).with_clock_ppm(call.faults.clock_ppm).with_seed(call.faults.seed);
    broadcast = call.leap(start)?.map_or(broadcast, |leap| broadcast.with_leap(leap));
    broadcast = call.dut1.map_or(broadcast, |tenths| broadcast.with_dut1_tenths(tenths));
    broadcast = channel.snr.map_or(broadcast, |db| broadcast.with_snr_db(db));
    broadcast = channel.mistune.map_or(broadcast, |hz| broadcast.with_mistuning_hz(hz.into()));
    broadcast = if channel.fading { broadcast.with_fading_hz(FADING_HZ) } else { broadcast };
    call.write_audio(rate, broadcast.samples(rate, call.duration))
}
