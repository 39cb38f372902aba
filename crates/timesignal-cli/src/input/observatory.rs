//! Logs of the WWVB Observatory: a line for each second, with a time stamp and 50 samples.
//!
//! ```text
//! 2022-11-06 10:00:00 TAI ##________|__#############|###############|##########
//! ```
//!
//! The stamps serve only to count missing lines.

use anyhow::{Context, Result, bail, ensure};
use timesignal::{Level, Rate, Utc};

use super::text::{self, Lines};
use super::timeline::check_gap;
use super::{Block, Source, Timing};

const SAMPLES_PER_LINE: u32 = 50;
const RATE: Rate = Rate::hz(SAMPLES_PER_LINE);

pub(super) struct Log {
    lines: Lines,
    samples: Vec<Level>,
    /// Whether `samples` wait behind a gap that has just been reported.
    is_waiting: bool,
    last_stamp: Option<i64>,
    /// Seconds of signal so far, missed ones included.
    seconds: u64,
}

impl Log {
    pub(super) fn new(lines: Lines, rate: Option<Rate>) -> Result<Self> {
        ensure!(
            rate.is_none_or(|rate| rate == RATE),
            "these logs have 50 samples a second: leave out --rate"
        );
        Ok(Self { lines, samples: Vec::new(), is_waiting: false, last_stamp: None, seconds: 0 })
    }

    /// Reads a line into `samples`, and says how many are missing before it.
    fn read_line(&mut self) -> Result<Option<u64>> {
        let mut has_title = false;
        while let Some((number, line)) = self.lines.next()? {
            let is_data = line.trim_start().starts_with(|c: char| c.is_ascii_digit()) || line.contains('|');
            let is_title = self.last_stamp.is_none() && !is_data;
            if is_title {
                text::check_titles(number + 1, "found no line of a WWVB Observatory log")?;
                has_title = true;
            }
            if is_title || line.starts_with('#') {
                continue;
            }
            let place = || format!("line {number}");
            let stamp = parse(line, &mut self.samples).with_context(place)?;
            // A stamp that steps back shows only that the logger's clock was set.
            let missing = self.last_stamp.replace(stamp).map_or(0, |last| (stamp - last - 1).max(0) as u64);
            check_gap(u128::from(missing) * 1_000_000_000).with_context(place)?;
            return Ok(Some(missing));
        }
        ensure!(!has_title, "found no line of a WWVB Observatory log: is --format right?");
        Ok(None)
    }
}

impl Source for Log {
    fn timing(&self) -> Timing {
        Timing::Sampled(RATE)
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        if !std::mem::take(&mut self.is_waiting) {
            let Some(missing) = self.read_line()? else { return Ok(None) };
            if missing > 0 {
                self.seconds += missing;
                self.is_waiting = true;
                return Ok(Some(Block::Missed { until: Rate::hz(1).instant(self.seconds) }));
            }
        }
        self.seconds += 1;
        Ok(Some(Block::Samples(&self.samples)))
    }
}

pub(super) fn is_log_line(line: &str) -> bool {
    split(line).is_some_and(|(_, marks)| marks.starts_with(['#', '_']))
}

/// The stamp, in seconds, and the marks.
fn split(line: &str) -> Option<(i64, &str)> {
    let (stamp, marks) = line.trim().rsplit_once(char::is_whitespace)?;
    let stamp: Utc = stamp.trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace()).parse().ok()?;
    Some((stamp.unix(), marks))
}

fn parse(line: &str, samples: &mut Vec<Level>) -> Result<i64> {
    let (stamp, marks) = split(line)
        .with_context(|| format!("expected a time stamp and samples, found {}", text::quoted(line)))?;
    samples.clear();
    for mark in marks.chars() {
        match mark {
            '_' | '#' => samples.push(Level::from(mark == '_')),
            '|' => {}
            _ => bail!("expected _ or # for a sample, found {mark:?}"),
        }
    }
    let count = samples.len();
    ensure!(count == SAMPLES_PER_LINE as usize, "expected {SAMPLES_PER_LINE} samples, found {count}");
    Ok(stamp)
}
