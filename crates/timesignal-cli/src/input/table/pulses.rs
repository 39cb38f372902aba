//! A table with a row for each pulse: its width, and its period or the pause beside it.
//!
//! The row is taken to tell things in the order in which they ended. So a period before the width is the time since the
//! last pulse began, and one after it is the time until the next begins.

use anyhow::{Context, Result, ensure};
use timesignal::Level;

use super::names::Span;
use super::rows::{Row, Rows};
use crate::input::stamp::{self, NANOS_PER_SECOND, Stamp, TimeUnit};
use crate::input::timeline::{Timeline, check_gap};
use crate::input::{Block, Source, Stamps, Timing, text};

pub(super) struct Columns {
    pub(super) width: usize,
    /// The column of the period or the pause, and which of them it is.
    pub(super) other: usize,
    pub(super) span: Span,
    /// The units of the two.
    pub(super) units: [Option<TimeUnit>; 2],
}

pub(super) struct Pulses {
    rows: Rows,
    columns: Columns,
    timeline: Timeline,
    /// The nanoseconds up to the end of the latest block.
    now: i128,
    /// The width of the latest pulse.
    last_width: Option<i128>,
    /// The second half of a row.
    waiting: Option<Block<'static>>,
}

impl Pulses {
    pub(super) fn new(mut rows: Rows, columns: Columns) -> Result<Self> {
        // No pulse lasts a second, so a larger number is in some other unit.
        let width = Stamp::parse(rows.first()?.get(columns.width), &mut None);
        ensure!(
            columns.units[0].is_some() || !matches!(width, Some(Stamp::Number(NANOS_PER_SECOND..))),
            "no header names the unit of the pulses' widths: give --time-unit ms, us or ns"
        );
        Ok(Self { rows, columns, timeline: Timeline::starting(0), now: 0, last_width: None, waiting: None })
    }

    fn take(&mut self, row: &Row) -> Result<Block<'static>> {
        let Columns { width, other, span, units } = self.columns;
        self.rows.check(row, width.max(other))?;
        let is_pulse_first = width < other;
        let (width, other) = (length(row.get(width), units[0])?, length(row.get(other), units[1])?);
        let before = self.last_width.replace(width);
        let spanned = if is_pulse_first { Some(width) } else { before };
        let rest = match (span, spanned) {
            (Span::Period, Some(spanned)) => (other - spanned, Some(Level::LOW)),
            // The first period began with a pulse that has no row.
            (Span::Period, None) => (other, None),
            _ => (other, Some(Level::LOW)),
        };
        ensure!(rest.0 >= 0, "a pulse is longer than its period");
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

/// A length in nanoseconds.
fn length(text: &str, unit: Option<TimeUnit>) -> Result<i128> {
    let unit = unit.unwrap_or(TimeUnit::S);
    // Nothing here lasts about one of a small unit, so there the mark in `1,000` groups thousands.
    let is_grouped = unit != TimeUnit::S
        && stamp::may_be_thousands(text)
        && text.contains(['.', ','])
        && (unit != TimeUnit::Ms || text.len() == "1,000".len());
    let digits = if is_grouped { &text.replace(['.', ','], "") } else { text };
    let nanos = Stamp::parse(digits, &mut None).map(|stamp| stamp.nanos(unit)).filter(|&nanos| nanos >= 0);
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
