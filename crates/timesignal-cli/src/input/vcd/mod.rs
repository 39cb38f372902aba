//! Value change dumps (IEEE 1364), from logic analysers and simulators.

mod header;
#[cfg(test)]
mod tests;
mod words;

use anyhow::{Context, Result, bail};
use timesignal::Level;

pub(super) use self::header::is_declaration;
use self::header::{Header, Wire};
use self::words::Words;
use super::stamp::TimeUnit;
use super::text::{self, Lines};
use super::timeline::Timeline;
use super::{Block, Source, Stamps, Timing};

const FEMTOS_PER_NANO: i128 = 1_000_000;

pub(super) struct Vcd {
    words: Words,
    wire: Wire,
    femtos_per_step: i128,
    timeline: Timeline,
    /// `None` while the wire is unknown or floats.
    level: Option<Level>,
}

impl Vcd {
    pub(super) fn new(lines: Lines, channel: Option<&str>, unit: Option<TimeUnit>) -> Result<Self> {
        let mut words = Words::new(lines);
        let header = Header::read(&mut words).with_context(|| words.place())?;
        let femtos_per_step = (unit.map(TimeUnit::femtos).or(header.femtos_per_step))
            .context("there is no $timescale: give --time-unit s, ms, us or ns")?;
        let wire = header.into_wire(channel)?;
        let mut vcd = Self { words, wire, femtos_per_step, timeline: Timeline::starting(0), level: None };
        let origin = vcd.next_time().with_context(|| vcd.words.place())?;
        vcd.timeline = Timeline::starting(origin.unwrap_or(0));
        Ok(vcd)
    }

    /// Follows the wire up to the next time stamp, and gives that in nanoseconds.
    fn next_time(&mut self) -> Result<Option<i128>> {
        while let Some(word) = self.words.next()? {
            let fault = || format!("expected a time or a value, found {}", text::quoted(word));
            let (kind, rest) = word.split_at_checked(1).with_context(fault)?;
            match kind.as_bytes()[0].to_ascii_lowercase() {
                b'#' => {
                    let femtos = rest.parse().ok().and_then(|steps| self.femtos_per_step.checked_mul(steps));
                    return Ok(Some(femtos.with_context(fault)? / FEMTOS_PER_NANO));
                }
                // Values stand between `$dumpvars`, or the like, and `$end`.
                b'$' if rest.starts_with("dump") || rest == "end" => {}
                b'$' => self.words.skip_command()?,
                b'b' | b'r' | b's' => {
                    let level = bit(rest, self.wire.bit);
                    if self.words.next()?.context("the last value names no wire")? == self.wire.code {
                        self.level = level;
                    }
                }
                b'0' | b'1' | b'x' | b'z' | b'u' | b'w' | b'l' | b'h' | b'-' if !rest.is_empty() => {
                    if rest == self.wire.code {
                        self.level = bit(kind, self.wire.bit);
                    }
                }
                _ => bail!(fault()),
            }
        }
        Ok(None)
    }

    fn next_block(&mut self) -> Result<Option<Block<'static>>> {
        self.next_time()?.map(|nanos| self.timeline.advance(nanos, self.level)).transpose()
    }
}

impl Source for Vcd {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        self.next_block().with_context(|| self.words.place())
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

/// One bit of a value, counted from the right. What is left out on the left is 0, or unknown if the first digit is.
fn bit(digits: &str, index: usize) -> Option<Level> {
    let level = |digit: u8| match digit {
        b'0' | b'L' | b'l' => Some(Level::LOW),
        b'1' | b'H' | b'h' => Some(Level::HIGH),
        _ => None,
    };
    match digits.bytes().nth_back(index) {
        Some(digit) => level(digit),
        None => digits.bytes().next().and_then(level).and(Some(Level::LOW)),
    }
}
