//! CSV with a row for each edge: its time, and the level from then on.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::columns::Columns;
use super::stamp::{self, Stamp, TimeUnit};
use super::text::{self, Lines};
use super::timeline::Timeline;
use super::{Block, Source, Stamps, Timing};

/// No time signal has this many edges in a row on whole seconds, so such times are in some other unit.
const MOST_WHOLE_TIMES: usize = 8;
/// Nor this many in its first 1000 ms, so if all times so far look like `1,250`, that mark groups thousands.
const MOST_SHORT_TIMES: usize = 256;

pub(super) struct Edges {
    rows: Rows,
    unit: TimeUnit,
    decimal_mark: Option<char>,
    timeline: Timeline,
    level: Level,
}

impl Edges {
    pub(super) fn new(lines: Lines, channel: Option<&str>, unit: Option<TimeUnit>) -> Result<Self> {
        let mut rows = Rows::new(lines, channel)?;
        let unit = unit.or(rows.columns.unit).map_or_else(|| rows.unnamed_unit(), Ok)?;
        let mut decimal_mark = if unit == TimeUnit::S { None } else { rows.decimal_mark()? };
        let first = rows.next()?.context("there is no row")?;
        let origin = first.nanos(unit, &mut decimal_mark).with_context(|| first.place())?;
        Ok(Self { rows, unit, decimal_mark, timeline: Timeline::starting(origin), level: first.level })
    }

    fn hold(&mut self, row: &Row) -> Result<Block<'static>> {
        let before = std::mem::replace(&mut self.level, row.level);
        self.timeline.advance(row.nanos(self.unit, &mut self.decimal_mark)?, Some(before))
    }
}

impl Source for Edges {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        self.rows.next()?.map(|row| self.hold(&row).with_context(|| row.place())).transpose()
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

struct Row {
    line: u64,
    time: String,
    level: Level,
}

impl Row {
    fn parse(line: u64, text: &str, columns: &mut Columns) -> Result<Self> {
        let (time, level) = columns.parse(text).with_context(|| format!("line {line}"))?;
        Ok(Self { line, time, level })
    }

    fn place(&self) -> String {
        format!("line {}", self.line)
    }

    fn nanos(&self, unit: TimeUnit, decimal_mark: &mut Option<char>) -> Result<i128> {
        let stamp = Stamp::parse(&self.time, decimal_mark);
        Ok(stamp.with_context(|| format!("expected a time, found {}", text::quoted(&self.time)))?.nanos(unit))
    }
}

/// The rows of data, with a look ahead that settles how their times are written.
struct Rows {
    lines: Lines,
    columns: Columns,
    ahead: VecDeque<Row>,
}

impl Rows {
    /// Passes over the titles and the header.
    fn new(mut lines: Lines, channel: Option<&str>) -> Result<Self> {
        let mut titles = Vec::new();
        while let Some((line, text)) = lines.next()?
            && line <= text::MOST_TITLE_LINES
        {
            if !is_comment(text)
                && let Some(mut columns) = Columns::find(text, &titles, channel)?
            {
                let ahead = [Row::parse(line, text, &mut columns)?].into();
                return Ok(Self { lines, columns, ahead });
            }
            titles.push(text.to_owned());
        }
        let last = titles.last().map(|title| format!(" (the last one tried is {})", text::quoted(title)));
        bail!(
            "no line has a time and a level, as in \"0.125,1\" or \"2026-12-20T06:00:00.125Z,1\"{}: if this is no \
             edge file, give --format",
            last.unwrap_or_default()
        )
    }

    fn next(&mut self) -> Result<Option<Row>> {
        self.ahead.pop_front().map_or_else(|| self.read(), |row| Ok(Some(row)))
    }

    fn read(&mut self) -> Result<Option<Row>> {
        while let Some((line, text)) = self.lines.next()? {
            if !is_comment(text) {
                return Row::parse(line, text, &mut self.columns).map(Some);
            }
        }
        Ok(None)
    }

    /// Reads ahead while the times leave a doubt, up to `most` rows. Says whether the doubt remains.
    fn look_ahead(&mut self, most: usize, is_unsure: impl Fn(&str) -> bool) -> Result<bool> {
        while self.ahead.back().is_some_and(|row| is_unsure(&row.time)) {
            let row = if self.ahead.len() < most { self.read()? } else { None };
            let Some(row) = row else { return Ok(true) };
            self.ahead.push_back(row);
        }
        Ok(false)
    }

    /// Seconds, unless the times are whole numbers.
    fn unnamed_unit(&mut self) -> Result<TimeUnit> {
        let is_whole = |time: &str| Stamp::parse(time, &mut None).is_some_and(Stamp::is_whole_number);
        if self.look_ahead(MOST_WHOLE_TIMES, is_whole)? && self.ahead.len() == MOST_WHOLE_TIMES {
            ensure!(
                self.ahead.iter().any(|row| !matches!(row.time.as_str(), "0" | "1")),
                "the rows have levels but no times: export the times too, or keep one column and give --rate"
            );
            bail!(
                "the times are whole numbers and no header names their unit: give --time-unit ms, us or ns"
            );
        }
        Ok(TimeUnit::S)
    }

    /// The decimal mark, if the times in a small unit show that the other mark groups their thousands.
    fn decimal_mark(&mut self) -> Result<Option<char>> {
        let is_unsure = self.look_ahead(MOST_SHORT_TIMES, stamp::may_be_thousands)?;
        let last = self.ahead.back().map_or("", |row| &row.time);
        let groups = |mark: char| last.matches(mark).count() > usize::from(!is_unsure);
        Ok([(',', '.'), ('.', ',')].into_iter().find(|&(mark, _)| groups(mark)).map(|(_, decimal)| decimal))
    }
}

/// The second form is that of sigrok's CSV.
fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#') || line.starts_with("; ")
}
