//! CSV with a row for each edge: its time, and the level from then on.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::columns::Columns;
use super::stamp::{Stamp, TimeUnit};
use super::text::{self, Lines};
use super::timeline::Timeline;
use super::{Block, Source, Stamps, Timing};

/// No time signal has this many edges in a row on whole seconds, so such times are in some other unit.
const MOST_WHOLE_TIMES: usize = 8;

struct Row {
    line: u64,
    stamp: Stamp,
    level: Level,
}

pub(super) struct Edges {
    lines: Lines,
    columns: Columns,
    unit: TimeUnit,
    /// Rows that were read ahead to settle the unit.
    ahead: VecDeque<Row>,
    timeline: Timeline,
    level: Level,
}

impl Edges {
    pub(super) fn new(mut lines: Lines, channel: Option<&str>, unit: Option<TimeUnit>) -> Result<Self> {
        let (mut columns, first) = first_row(&mut lines, channel)?;
        let unit = unit.or(columns.unit);
        let mut ahead = VecDeque::new();
        let mut is_unsure = unit.is_none() && first.stamp.is_whole_number();
        while is_unsure && let Some(row) = read_row(&mut lines, &mut columns)? {
            is_unsure = row.stamp.is_whole_number();
            ahead.push_back(row);
            ensure!(
                !is_unsure || ahead.len() < MOST_WHOLE_TIMES,
                "the times are whole numbers and no header names their unit: give --time-unit ms, us or ns"
            );
        }
        let unit = unit.unwrap_or(TimeUnit::S);
        let timeline = Timeline::starting(first.stamp.nanos(unit));
        Ok(Self { lines, columns, unit, ahead, timeline, level: first.level })
    }

    fn hold(&mut self, row: &Row) -> Result<Block<'static>> {
        let before = std::mem::replace(&mut self.level, row.level);
        self.timeline.advance(row.stamp.nanos(self.unit), Some(before))
    }
}

impl Source for Edges {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        let row = match self.ahead.pop_front() {
            Some(row) => Some(row),
            None => read_row(&mut self.lines, &mut self.columns)?,
        };
        row.map(|row| self.hold(&row).with_context(|| format!("line {}", row.line))).transpose()
    }

    fn origin(&self) -> i128 {
        self.timeline.origin()
    }

    fn stamps(&self) -> Stamps {
        Stamps::OwnClock
    }
}

/// Passes over the titles and the header.
fn first_row(lines: &mut Lines, channel: Option<&str>) -> Result<(Columns, Row)> {
    let mut titles = Vec::new();
    while let Some((line, text)) = lines.next()?
        && line <= text::MOST_TITLE_LINES
    {
        if !is_comment(text)
            && let Some(mut columns) = Columns::find(text, &titles, channel)?
        {
            let (stamp, level) = columns.parse(text).with_context(|| format!("line {line}"))?;
            return Ok((columns, Row { line, stamp, level }));
        }
        titles.push(text.to_owned());
    }
    let last = titles
        .last()
        .map_or(String::new(), |title| format!(" (the last one tried is {})", text::quoted(title)));
    bail!(
        "no line has a time and a level of 0 or 1, as in \"0.125,1\"{last}: if this is no edge file, give --format"
    )
}

fn read_row(lines: &mut Lines, columns: &mut Columns) -> Result<Option<Row>> {
    while let Some((line, text)) = lines.next()? {
        if !is_comment(text) {
            let (stamp, level) = columns.parse(text).with_context(|| format!("line {line}"))?;
            return Ok(Some(Row { line, stamp, level }));
        }
    }
    Ok(None)
}

/// The second form is that of sigrok's CSV.
fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#') || line.starts_with("; ")
}
