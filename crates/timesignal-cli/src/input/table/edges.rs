//! A table whose rows have a time: that of an edge, with the level from then on, or that of a sample.

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::columns::{Signal, Time};
use super::counter::Counter;
use super::rows::{Row, Rows};
use super::scale::Scale;
use crate::input::stamp::{self, NANOS_PER_SECOND, Stamp, TimeUnit};
use crate::input::timeline::Timeline;
use crate::input::{Block, Source, Stamps, Timing, text};

/// No time signal has this many edges in a row on whole seconds, so such times are in some other unit.
const MOST_WHOLE_TIMES: usize = 8;
/// Nor this many in its first 1000 ms, so if all times so far look like `1,250`, that mark groups thousands.
const MOST_SHORT_TIMES: usize = 256;
/// Nor do this many rows share their time, even of samples at 10 MHz that are stamped to the millisecond.
const MOST_AT_ONCE: u64 = 10_001;
/// Rows that are no further apart are samples. The slowest rate has 25 ms, and the shortest pulses twice that.
const LONGEST_STEP_NS: i128 = 30_000_000;

pub(super) struct Edges {
    rows: Rows,
    time: Time,
    signal: Signal,
    unit: TimeUnit,
    decimal_mark: Option<char>,
    counter: Counter,
    scale: Scale,
    timeline: Timeline,
    /// The rows so far, and the time and the level in the latest.
    count: u64,
    latest: i128,
    level: Level,
}

impl Edges {
    pub(super) fn new(mut rows: Rows, time: Time, unit: Option<TimeUnit>, signal: Signal) -> Result<Self> {
        let unit = unit.map_or_else(|| unnamed_unit(&mut rows, time), Ok)?;
        let decimal_mark = if unit == TimeUnit::S { None } else { decimal_mark(&mut rows, time)? };
        let (counter, scale, timeline) = (Counter::default(), Scale::default(), Timeline::starting(0));
        let level = Level::LOW;
        let mut edges = Self {
            rows,
            time,
            signal,
            unit,
            decimal_mark,
            counter,
            scale,
            timeline,
            count: 0,
            latest: 0,
            level,
        };
        edges.next()?.context("no row is about the pin of --channel")?;
        Ok(edges)
    }

    /// The stretch that a row ends, if it is about the signal.
    fn take(&mut self, row: &Row) -> Result<Option<Block<'static>>> {
        self.rows.check(row, self.signal.column.max(self.time.column().unwrap_or(0)))?;
        if !self.signal.is_in(row)? {
            return Ok(None);
        }
        let time = self.time.of(row);
        let stamp = Stamp::parse(time, &mut self.decimal_mark);
        let stamp = stamp.with_context(|| format!("expected a time, found {}", text::quoted(time)))?;
        let nanos = self.counter.nanos(stamp, self.unit);
        if self.count == 0 {
            (self.timeline, self.latest) = (Timeline::starting(nanos), nanos);
        }
        let step = nanos.saturating_sub(std::mem::replace(&mut self.latest, nanos));
        let elapsed = nanos.saturating_sub(self.timeline.origin());
        let is_dense = elapsed <= i128::from(self.count) * LONGEST_STEP_NS;
        self.count += 1;
        self.check_movement(MOST_AT_ONCE)?;

        let second = (elapsed / NANOS_PER_SECOND) as u64;
        let level = self.scale.level(row.get(self.signal.column), second, is_dense)?;
        let before = Some(std::mem::replace(&mut self.level, level));
        let block = self.timeline.advance(nanos, before)?;
        // An edge lies somewhere between two samples, and the middle is the best guess.
        let is_sample = self.scale.is_analogue() && is_dense && step <= LONGEST_STEP_NS;
        Ok(Some(match block {
            Block::Hold { level, until } if is_sample => {
                Block::Hold { level, until: until.offset(-step as i64 / 2) }
            }
            _ => block,
        }))
    }

    /// Fails if there have been `least` rows, and all at one time.
    fn check_movement(&self, least: u64) -> Result<()> {
        ensure!(self.count < least || self.latest != self.timeline.origin(), never_changes(self.count));
        Ok(())
    }
}

impl Source for Edges {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        while let Some(row) = self.rows.next()? {
            if let Some(block) = self.take(&row).with_context(|| row.place())? {
                return Ok(Some(block));
            }
        }
        self.check_movement(MOST_WHOLE_TIMES as u64)?;
        Ok(None)
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

fn never_changes(rows: u64) -> String {
    format!(
        "the time column never changes in {rows} rows: export the times in full, or give --rate if each row is a sample"
    )
}

/// The times of the next rows, up to `most`, for as long as they leave a doubt. The last is the one that ends it.
fn doubtful(
    rows: &mut Rows,
    time: Time,
    most: usize,
    is_unsure: impl Fn(&str) -> bool,
) -> Result<Vec<String>> {
    let mut times: Vec<String> = Vec::new();
    while times.len() < most
        && times.last().is_none_or(|last| is_unsure(last))
        && let Some(row) = rows.peek(times.len())?
    {
        times.push(time.of(row).to_owned());
    }
    Ok(times)
}

/// Seconds, unless the times are whole numbers.
fn unnamed_unit(rows: &mut Rows, time: Time) -> Result<TimeUnit> {
    let is_whole = |time: &str| Stamp::parse(time, &mut None).is_some_and(Stamp::is_whole_number);
    let times = doubtful(rows, time, MOST_WHOLE_TIMES, is_whole)?;
    if times.len() < MOST_WHOLE_TIMES || !times.iter().all(|time| is_whole(time)) {
        return Ok(TimeUnit::S);
    }
    let is_named = matches!(time, Time::Column { is_named: true, .. });
    ensure!(
        is_named || times.iter().any(|time| !matches!(time.as_str(), "0" | "1")),
        "the rows have levels but no times: export the times too, or give --rate if each row is a sample"
    );
    ensure!(times.iter().any(|time| *time != times[0]), never_changes(times.len() as u64));
    bail!("the times are whole numbers and no header names their unit: give --time-unit ms, us or ns")
}

/// The decimal mark, if the times in a small unit show that the other mark groups their thousands.
fn decimal_mark(rows: &mut Rows, time: Time) -> Result<Option<char>> {
    let times = doubtful(rows, time, MOST_SHORT_TIMES, stamp::may_be_thousands)?;
    let last = times.last().map_or("", String::as_str);
    let groups = |mark: char| last.matches(mark).count() > usize::from(!stamp::may_be_thousands(last));
    Ok([(',', '.'), ('.', ',')].into_iter().find(|&(mark, _)| groups(mark)).map(|(_, decimal)| decimal))
}
