//! The `decode` command: feeds an input to a receiver and reports what comes out.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use timesignal::{
    Century, Clock, Dcf77, Event, Framer, Instant, Jjy, MinuteFrame, Msf, Obstacle, Receiver, Stage, Station,
    Status, Wwvb,
};

use crate::input::{self, Block, Timing};
use crate::report::Report;
use crate::station::StationName;
use crate::{Outcome, values};

/// The arguments of `decode`.
#[derive(Args, Debug)]
pub(crate) struct Decode {
    /// The signal; - is standard input
    file: PathBuf,
    /// The station that the receiver hears
    #[arg(long, short, ignore_case = true)]
    station: StationName,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// The delay of the path and the receiver, such as 50ms, to be taken out of each fix
    #[arg(long, value_name = "SPAN", default_value = "0", value_parser = values::delay)]
    delay: Duration,
    /// Two-digit years fall in the hundred years from this one
    #[arg(long, value_name = "YEAR", default_value = "2000", value_parser = values::century)]
    first_year: Century,
    #[command(flatten)]
    input: input::Options,
}

impl Decode {
    pub(crate) fn run(&self) -> Result<Outcome> {
        match self.station {
            StationName::Wwvb => self.decode::<Wwvb>(),
            StationName::Dcf77 => self.decode::<Dcf77>(),
            StationName::Msf => self.decode::<Msf>(),
            StationName::Jjy => self.decode::<Jjy>(),
        }
    }

    fn decode<S: Station>(&self) -> Result<Outcome> {
        let name = || input::name(&self.file);
        let mut source = input::open(&self.file, &self.input).with_context(name)?;
        let receiver = match source.timing() {
            Timing::Sampled(rate) => Receiver::<S>::new(rate),
            Timing::Edges => Receiver::<S>::for_edges(),
        };
        let mut receiver =
            receiver.with_century(self.first_year).with_clock(Clock::new().with_delay(self.delay));
        let mut framer = Framer::<S>::new(self.first_year);
        let mut report = Report::new(io::stdout().lock(), self.json, S::NAME, source.origin());
        while let Some(block) = source.next().with_context(name)? {
            feed(&mut receiver, &mut framer, block, &mut report).context("cannot write the output")?;
        }
        if report.has_fix() {
            return Ok(Outcome::Done);
        }
        Ok(Outcome::NoTime(why_no_time(receiver.status(), receiver.instant())))
    }
}

fn feed<S: Station>(
    receiver: &mut Receiver<S>,
    framer: &mut Framer<S>,
    block: Block<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let mut tell = |event: Event, now: Instant| match event {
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
    };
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

fn why_no_time(status: Status, length: Instant) -> String {
    if length == Instant::ZERO {
        return "no time found: the input is empty".to_owned();
    }
    let advice = match status.obstacle() {
        Some(Obstacle::FlatLine) => "check --channel, and the module's power and wiring",
        Some(Obstacle::NoRhythm) => "check --rate and --station, and move the antenna away from electronics",
        Some(Obstacle::Misfit) => "check --station and --first-year",
        _ => "a clean signal needs about two minutes and a noisy one more; check --station too",
    };
    format!("no time found in {:.0} s of signal ({status}): {advice}", length.as_secs_f64())
}
