//! A table whose rows have a time: that of an edge, with the level from then on, or that of a sample.

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::columns::Time;
use super::counter::Counter;
use super::rows::{Row, Rows};
use super::scale::{Scale, Value};
use super::signal::Signal;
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

/// A serial link spoils a row now and then. More than so many with no good one between are rows of another form.
const MOST_DAMAGED: u32 = 2;
/// Of so many rows of a signal, some fall between whole seconds or have a second to themselves.
const MOST_COARSE_ROWS: u64 = 64;

pub(super) struct Edges {
    rows: Rows,
    time: Time,
    signal: Signal,
    unit: TimeUnit,
    decimal_mark: Option<char>,
    counter: Counter,
    scale: Scale,
    timeline: Timeline,
    seen: Seen,
    /// The level in the latest row.
    level: Level,
    /// The damaged rows since then.
    damaged: u32,
}

/// How the times have gone so far.
#[derive(Default)]
struct Seen {
    rows: u64,
    first: i128,
    latest: i128,
    /// The rows whose time is not that of the row before.
    moves: u64,
    has_fraction: bool,
}

impl Seen {
    /// Takes the time of the next row, and gives the step to it.
    fn take(&mut self, nanos: i128) -> i128 {
        if self.rows == 0 {
            (self.first, self.latest) = (nanos, nanos);
        }
        let step = nanos.saturating_sub(std::mem::replace(&mut self.latest, nanos));
        self.rows += 1;
        self.moves += u64::from(step != 0);
        self.has_fraction |= step % NANOS_PER_SECOND != 0;
        step
    }

    /// Whether the rows are as close as samples.
    fn is_dense(&self) -> bool {
        self.elapsed() < i128::from(self.rows) * LONGEST_STEP_NS
    }

    fn elapsed(&self) -> i128 {
        self.latest.saturating_sub(self.first)
    }

    /// Fails if the times cannot show a pulse. They may stand still for fewer than `least` rows.
    fn check(&self, least: u64) -> Result<()> {
        ensure!(self.moves > 0 || self.rows < least, never_changes(self.rows));
        let is_coarse = !self.has_fraction && (1..self.rows * 3 / 4).contains(&self.moves);
        ensure!(
            !is_coarse || self.rows < MOST_COARSE_ROWS,
            "the times are whole seconds, which cannot show a pulse: {IN_FULL}"
        );
        Ok(())
    }
}

impl Edges {
    pub(super) fn new(mut rows: Rows, time: Time, unit: Option<TimeUnit>, signal: Signal) -> Result<Self> {
        let unit = unit.map_or_else(|| unnamed_unit(&mut rows, time), Ok)?;
        let decimal_mark = if unit == TimeUnit::S { None } else { decimal_mark(&mut rows, time)? };
        let mut edges = Self {
            rows,
            time,
            signal,
            unit,
            decimal_mark,
            counter: Counter::default(),
            scale: Scale::default(),
            timeline: Timeline::starting(0),
            seen: Seen::default(),
            level: Level::LOW,
            damaged: 0,
        };
        edges.next()?.context("no row is about the pin of --channel")?;
        Ok(edges)
    }

    /// The stretch that a row ends, if it is sound and about the signal.
    fn take(&mut self, row: &Row) -> Result<Option<Block<'static>>> {
        let is_whole = self.rows.check(row, self.signal.column.max(self.time.column().unwrap_or(0)));
        if is_whole.is_ok() && !self.signal.is_in(row)? {
            return Ok(None);
        }
        let (stamp, value) = match is_whole.and_then(|()| self.parse(row)) {
            Ok(parts) => parts,
            Err(fault) if self.damaged == MOST_DAMAGED => return Err(fault),
            Err(fault) => {
                self.damaged += 1;
                return self.rows.skip(row, &fault).map(|()| None);
            }
        };
        self.damaged = 0;
        let nanos = self.counter.nanos(stamp, self.unit);
        if self.seen.rows == 0 {
            self.timeline = Timeline::starting(nanos);
        }
        let step = self.seen.take(nanos);
        self.seen.check(MOST_AT_ONCE)?;

        let second = (self.seen.elapsed() / NANOS_PER_SECOND) as u64;
        let before = std::mem::replace(&mut self.level, self.scale.level(value, second));
        // An edge lies somewhere between two samples, and the middle is the best guess.
        let is_sample = self.scale.is_analogue() && self.seen.is_dense() && step <= LONGEST_STEP_NS;
        Ok(Some(match self.timeline.advance(nanos, Some(before))? {
            Block::Hold { level, until } if is_sample => {
                Block::Hold { level, until: until.offset(-step as i64 / 2) }
            }
            block => block,
        }))
    }

    fn parse(&mut self, row: &Row) -> Result<(Stamp, Value)> {
        let time = self.time.of(row);
        let stamp = Stamp::parse(time, &mut self.decimal_mark);
        let stamp = stamp.with_context(|| format!("expected a time, found {}", text::quoted(time)))?;
        Ok((stamp, self.scale.parse(row.get(self.signal.column), self.seen.is_dense())?))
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
        self.seen.check(MOST_WHOLE_TIMES as u64)?;
        Ok(None)
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

const IN_FULL: &str = "export them in full, or give --rate if each row is a sample";

fn never_changes(rows: u64) -> String {
    format!("the time column never changes in {rows} rows, so the times are lost: {IN_FULL}")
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
