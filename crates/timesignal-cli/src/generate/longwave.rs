//! Generates WWVB, DCF77, MSF and JJY.

use anyhow::{Result, ensure};
use timesignal::Rate;
use timesignal_sim::{Station, Transmitter};

use super::{Format, Generate};
use crate::Outcome;

/// The usual rate of a timer that polls a module.
const MODULE_RATE: Rate = Rate::hz(100);

pub(super) fn generate<S: Station>(call: &Generate) -> Result<Outcome> {
    let format = call.format(Format::Levels);
    ensure!(!format.is_audio(), "this station cannot be written as audio");
    let has_samples = format != Format::Edges;
    ensure!(has_samples || call.rate.is_none(), "edges have no sample rate: leave out --rate");
    ensure!(has_samples || !call.faults.has_flips(), "edges have no samples to flip: use --spikes");
    let signal = call.faults.module().receive(transmitter::<S>(call)?);
    call.write(format, |out| format.write(&signal, call.rate.unwrap_or(MODULE_RATE), call.duration, out))
}

fn transmitter<S: Station>(call: &Generate) -> Result<Transmitter<S>> {
    let start = call.start()?;
    let transmitter = Transmitter::new(start).with_seed(call.faults.seed);
    let transmitter = call.leap(start)?.map_or(transmitter, |leap| transmitter.with_leap(leap));
    Ok(call.dut1.map_or(transmitter, |tenths| transmitter.with_dut1_tenths(tenths)))
}
