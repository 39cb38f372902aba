//! Decodes WWVB, DCF77, MSF and JJY.

use std::io;

use anyhow::{Context, Result, ensure};
use timesignal::{Event, Framer, Instant, MinuteFrame, Obstacle, Receiver, Stage, Station, Status};

use super::{CANNOT_WRITE, Decode, carrier, outcome};
use crate::Outcome;
use crate::input::{Block, Input, Source, Timing};
use crate::report::Report;

pub(super) fn decode<S: Station>(call: &Decode, input: Input) -> Result<Outcome> {
    match input {
        Input::Logic(mut source) => from_logic::<S>(call, source.as_mut()),
        Input::Audio(mut audio) => carrier::decode::<S>(call, &mut audio),
    }
}

fn from_logic<S: Station>(call: &Decode, source: &mut dyn Source) -> Result<Outcome> {
    ensure!(call.carrier.is_none(), "{}: this is no audio: leave out --carrier", call.name());
    let receiver = match source.timing() {
        Timing::Sampled(rate) => Receiver::<S>::new(rate),
        Timing::Edges => Receiver::<S>::for_edges(),
    };
    let mut receiver = receiver.with_century(call.first_year).with_clock(call.clock());
    let mut framer = Framer::<S>::new(call.first_year);
    let mut report = call.report(S::NAME, source.origin());
    while let Some(block) = source.next().with_context(|| call.name())? {
        feed(&mut receiver, &mut framer, block, &mut report).context(CANNOT_WRITE)?;
    }
    Ok(outcome(&report, receiver.status(), receiver.instant(), advice(receiver.status())))
}

fn feed<S: Station>(
    receiver: &mut Receiver<S>,
    framer: &mut Framer<S>,
    block: Block<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let mut tell = |event: Event, now: Instant| tell(event, now, framer, report);
    match block {
        Block::Samples(samples) => {
            for &level in samples {
                if let Some(event) = receiver.push(level) {
                    tell(event, receiver.instant())?;
                }
            }
        }
        Block::Hold { level, until } => {
            while let Some(event) = receiver.hold(level, until) {
                tell(event, receiver.instant())?;
            }
        }
        Block::Missed { until } => {
            while let Some(event) = receiver.skip(until) {
                tell(event, receiver.instant())?;
            }
        }
    }
    Ok(())
}

/// Writes the record of an event that came `now`, if it has one.
pub(super) fn tell<S: Station>(
    event: Event,
    now: Instant,
    framer: &mut Framer<S>,
    report: &mut Report,
) -> io::Result<()> {
    match event {
        Event::Fix(fix) => report.fix(now, &fix.at_whole_second()),
        // JJY's call-sign minutes have no year, so they name no time.
        Event::Second(second) => {
            match framer.push(second).map(|framed| (framed.start, framed.frame.sent())) {
                Some((at, Some(utc))) => report.frame(now, at, utc),
                _ => Ok(()),
            }
        }
        Event::Lost => report.lost(now),
        _ => Ok(()),
    }
}

pub(super) fn advice(status: Status) -> &'static str {
    match status.obstacle() {
        Some(Obstacle::FlatLine) => "check --channel, and the module's power and wiring",
        Some(Obstacle::NoRhythm) => "check --rate and --station, and move the antenna away from electronics",
        Some(Obstacle::Misfit) => "check --station and --first-year",
        _ => "a clean signal needs about two minutes and a noisy one more; check --station too",
    }
}
