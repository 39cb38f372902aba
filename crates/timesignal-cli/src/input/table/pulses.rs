//! A table with a row for each pulse: its width, and its period or the pause beside it.
//!
//! The row is taken to tell things in the order in which they ended. So a period before the width is the time since the
//! last pulse began, and one after it is the time until the next begins.

use anyhow::{Context, Result, bail};
use timesignal::Level;

use super::lengths::{Length, Lengths};
use super::names::Span;
use super::rows::{Row, Rows};

use crate::input::timeline::{Timeline, check_gap};
use crate::input::{Block, Source, Stamps, Timing, text};

pub(super) struct Pulses {
    rows: Rows,
    lengths: Lengths,
    timeline: Timeline,
    /// The nanoseconds up to the end of the latest block.
    now: i128,
    /// The width of the latest pulse.
    last_width: Option<i128>,
    /// The second half of a row.
    waiting: Option<Block<'static>>,
}

impl Pulses {
    pub(super) fn new(rows: Rows, lengths: Lengths) -> Self {
        Self { rows, lengths, timeline: Timeline::starting(0), now: 0, last_width: None, waiting: None }
    }

    fn take(&mut self, row: &Row) -> Result<Block<'static>> {
        let Lengths { width, other, span } = self.lengths;
        self.rows.check(row, width.column.max(other.column))?;
        let is_pulse_first = width.column < other.column;
        let (width, other) = (nanos(row, width)?, nanos(row, other)?);
        let before = self.last_width.replace(width);
        let spanned = if is_pulse_first { Some(width) } else { before };
        let rest = match (span, spanned) {
            (Span::Period, Some(spanned)) if spanned <= other => (other - spanned, Some(Level::LOW)),
            // The first period began with a pulse that has no row.
            (Span::Period, None) => (other, None),
            (Span::Period, _) => bail!("a pulse is longer than its period"),
            _ => (other, Some(Level::LOW)),
        };
        let mut halves = [(width, Some(Level::HIGH)), rest];
        halves.rotate_left(usize::from(!is_pulse_first));
        let first = self.hold(halves[0].0, halves[0].1)?;
        self.waiting = Some(self.hold(halves[1].0, halves[1].1)?);
        Ok(first)
    }

    fn hold(&mut self, nanos: i128, level: Option<Level>) -> Result<Block<'static>> {
        self.now += nanos;
        self.timeline.advance(self.now, level)
    }
}

fn nanos(row: &Row, length: Length) -> Result<i128> {
    let text = row.get(length.column);
    let nanos = length.nanos(text);
    let nanos = nanos.with_context(|| format!("expected a length of time, found {}", text::quoted(text)))?;
    check_gap(nanos.unsigned_abs())?;
    Ok(nanos)
}

impl Source for Pulses {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        if let Some(block) = self.waiting.take() {
            return Ok(Some(block));
        }
        self.rows.next()?.map(|row| self.take(&row).with_context(|| row.place())).transpose()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}
