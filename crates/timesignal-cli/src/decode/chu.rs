//! Decodes CHU.

use std::io;

use anyhow::{Context, Result, bail};
use timesignal::chu::{self, Event, Receiver};
use timesignal::{Instant, Obstacle, Status};

use super::{Decode, outcome};
use crate::Outcome;
use crate::input::{Input, Samples};
use crate::report::Report;

pub(super) fn decode(call: &Decode, input: Input) -> Result<Outcome> {
    let Input::Audio(mut audio) = input else {
        bail!("{}: CHU is read from audio, and this is a logic signal", call.name())
    };
    let clock = call.clock().with_holdover_limit(chu::HOLDOVER_LIMIT);
    let mut receiver = Receiver::new(audio.rate()).with_context(|| call.name())?.with_clock(clock);
    let mut report = call.report(chu::NAME, 0);
    let mut real_parts = Vec::new();
    call.each_block(&mut audio, |samples| {
        let mut samples = match samples {
            Samples::Real(samples) => samples,
            // With the carrier at the centre, either part of IQ is the audio of a sideband radio.
            Samples::Iq(samples) => {
                real_parts.clear();
                real_parts.extend(samples.iter().map(|sample| sample.re));
                &real_parts
            }
        };
        while let Some(event) = receiver.read(&mut samples) {
            tell(call, &mut report, &event, receiver.instant())?;
        }
        Ok(())
    })?;
    Ok(outcome(&report, receiver.status(), receiver.instant(), advice(receiver.status())))
}

fn tell(call: &Decode, report: &mut Report, event: &Event, now: Instant) -> io::Result<()> {
    match event {
        Event::Fix(fix) => report.fix(now, &fix.at_whole_second()),
        Event::Lost => report.lost(now),
        Event::Burst(burst) if call.trace => report.line(now, "trace", burst),
        Event::Minute(line) => {
            if call.clockstats {
                report.line(now, "clockstats", line)?;
            }
            line.minute.frame.map_or(Ok(()), |frame| report.frame(now, frame.at, frame.utc))
        }
        _ => Ok(()),
    }
}

fn advice(status: Status) -> &'static str {
    match status.obstacle() {
        Some(Obstacle::FlatLine) => "the audio is silent: check --channel",
        Some(Obstacle::NoRhythm) => "no bursts came: check --rate, and tune AM or USB to within 75 Hz",
        Some(Obstacle::Misfit) => {
            "the bursts contradict each other, as in a recording that was cut or looped"
        }
        _ => "a clean signal needs seconds 31 to 40 of one minute, and a noisy one several minutes",
    }
}
