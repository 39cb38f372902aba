//! A table with a row for each pulse: its width, and its period or the pause beside it.
//!
//! A row is taken to tell things in the order in which they ended. So a period before the width is the time since the
//! last pulse began, and one after it is the time until the next begins. Only in DCF77 do the periods differ, and there
//! the code itself shows if a log has them the other way round.

use anyhow::{Context, Result, bail};
use timesignal::Level;

use super::lengths::{Length, Lengths};
use super::names::Span;
use super::rows::{Row, Rows};

use crate::input::timeline::{Timeline, check_gap};
use crate::input::{Block, Source, Stamps, Timing, text};

/// The pulses of a minute of DCF77.
const MINUTE: usize = 59;
/// The seconds whose pulses are known, but in the hour before a leap second.
const KNOWN_SECONDS: [usize; 5] = [0, 17, 18, 19, 20];
/// Their widths in tenths of a second, in summer and in winter.
const KNOWN_WIDTHS: [[i128; 5]; 2] = [[1, 2, 1, 1, 2], [1, 1, 2, 1, 2]];
const TENTH_NS: i128 = 100_000_000;

pub(super) struct Pulses {
    rows: Rows,
    lengths: Lengths,
    /// Whether the period or the pause in a row is the one after its pulse.
    is_pulse_first: bool,
    timeline: Timeline,
    /// The nanoseconds up to the end of the latest block.
    now: i128,
    /// The width of the latest pulse.
    last_width: Option<i128>,
    /// The second half of a row.
    waiting: Option<Block<'static>>,
}

impl Pulses {
    pub(super) fn new(mut rows: Rows, lengths: Lengths) -> Result<Self> {
        let by_order = lengths.width.column < lengths.other.column;
        let is_pulse_first = is_pulse_first_in_dcf77(&mut rows, lengths)?.unwrap_or(by_order);
        let timeline = Timeline::starting(0);
        Ok(Self { rows, lengths, is_pulse_first, timeline, now: 0, last_width: None, waiting: None })
    }

    fn take(&mut self, row: &Row) -> Result<Block<'static>> {
        let Lengths { width, other, span } = self.lengths;
        self.rows.check(row, width.column.max(other.column))?;
        let (width, other) = (nanos(row, width)?, nanos(row, other)?);
        let before = self.last_width.replace(width);
        let spanned = if self.is_pulse_first { Some(width) } else { before };
        let rest = match (span, spanned) {
            (Span::Period, Some(spanned)) if spanned <= other => (other - spanned, Some(Level::LOW)),
            // The first period began with a pulse that has no row.
            (Span::Period, None) => (other, None),
            (Span::Period, _) => bail!("a pulse is longer than its period"),
            _ => (other, Some(Level::LOW)),
        };
        let mut halves = [(width, Some(Level::HIGH)), rest];
        halves.rotate_left(usize::from(!self.is_pulse_first));
        let first = self.hold(halves[0].0, halves[0].1)?;
        self.waiting = Some(self.hold(halves[1].0, halves[1].1)?);
        Ok(first)
    }

    fn hold(&mut self, nanos: i128, level: Option<Level>) -> Result<Block<'static>> {
        self.now += nanos;
        self.timeline.advance(self.now, level)
    }
}

/// Whether the minute begins in the row after the one with the long period, or in that row. It is none if the first
/// rows are not clearly DCF77.
fn is_pulse_first_in_dcf77(rows: &mut Rows, lengths: Lengths) -> Result<Option<bool>> {
    let mut tenths = |count: usize, length: Length| -> Result<Option<i128>> {
        let nanos = rows.peek(count)?.and_then(|row| length.nanos(row.get(length.column)));
        Ok(nanos.map(|nanos| nanos.saturating_add(TENTH_NS / 2) / TENTH_NS))
    };
    let mut gap = 0;
    while gap < MINUTE && matches!(tenths(gap, lengths.other)?, Some(7..=11)) {
        gap += 1;
    }
    if !matches!(tenths(gap, lengths.other)?, Some(17..=21)) {
        return Ok(None);
    }
    for start in [gap, gap + 1] {
        let widths =
            KNOWN_SECONDS.iter().map(|second| Ok(tenths(start + second, lengths.width)?.unwrap_or(0)));
        let widths: Vec<i128> = widths.collect::<Result<_>>()?;
        if KNOWN_WIDTHS.iter().any(|known| *widths == *known) {
            return Ok(Some(start > gap));
        }
    }
    Ok(None)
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
