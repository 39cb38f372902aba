//! Turns the time stamps of a file into blocks.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use timesignal::{Instant, Level};

use super::Block;

/// The longest time without an edge or a log line. Transmitters stop for two days at most, so a longer one is
/// surely a fault in the input.
const LONGEST_GAP: Duration = Duration::from_secs(7 * 86_400);

/// Stamps in nanoseconds, which start anywhere and must not go back.
pub(super) struct Timeline {
    origin: i128,
    last: i128,
}

impl Timeline {
    pub(super) fn starting(origin: i128) -> Self {
        Self { origin, last: origin }
    }

    pub(super) fn origin(&self) -> i128 {
        self.origin
    }

    /// The stretch from the last stamp to this one, in which the line was at `level`, if that is known.
    pub(super) fn advance(&mut self, nanos: i128, level: Option<Level>) -> Result<Block<'static>> {
        let step = nanos.abs_diff(self.last);
        ensure!(nanos >= self.last, "the time goes back by {} s", step as f64 / 1e9);
        check_gap(step)?;
        let until =
            u64::try_from(nanos - self.origin).ok().context("past the limit of 584 years of signal")?;
        let until = Instant::from_nanos(until);
        self.last = nanos;
        Ok(level.map_or(Block::Missed { until }, |level| Block::Hold { level, until }))
    }
}

pub(super) fn check_gap(nanos: u128) -> Result<()> {
    const DAY_NANOS: f64 = 86_400e9;
    let (days, limit) = (nanos as f64 / DAY_NANOS, LONGEST_GAP.as_nanos() as f64 / DAY_NANOS);
    ensure!(days <= limit, "a gap of {days:.1} days is past the limit of {limit}");
    Ok(())
}
