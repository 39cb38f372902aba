//! The rows of a table, among its titles, comments and stray lines.

use std::collections::VecDeque;

use anyhow::{Context, Error, Result, bail, ensure};

use super::field;
use super::phrase::Phrase;
use super::shape::{self, Shape};
use super::splitter::{MOST_FIELDS, Splitter};
use crate::input::text::{self, Lines};

/// A line of numbers is the first row, and no title, if most of so many lines after it are like it.
const WITNESSES: usize = 3;

/// So many rows show what a column holds. Noise does not rise so often in a row.
pub(super) const JUDGED_ROWS: usize = 16;

const WANTED: &str = "no line has a time and a level, as in \"0.125,1\" or \"2026-12-20T06:00:00.125Z,1\"";

pub(super) struct Row {
    line: u64,
    pub(super) fields: Vec<String>,
    /// When a serial monitor got it.
    pub(super) stamp: Option<String>,
}

impl Row {
    pub(super) fn place(&self) -> String {
        format!("line {}", self.line)
    }

    /// The field in a column, which is empty if the row is short.
    pub(super) fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }
}

/// A line that has not been split yet.
struct Line {
    number: u64,
    text: String,
    stamp: Option<String>,
}

pub(super) struct Rows {
    lines: Lines,
    pub(super) shape: Shape,
    pub(super) splitter: Splitter,
    /// Which fields of the first row are values.
    pattern: Vec<bool>,
    unsplit: VecDeque<Line>,
    ahead: VecDeque<Row>,
    /// How many fields a row may have.
    pub(super) width: usize,
}

impl Rows {
    /// Goes to the first row, and gives the lines above it too.
    pub(super) fn find(mut lines: Lines) -> Result<(Self, Vec<String>)> {
        let (mut titles, mut unsplit) = (Vec::<String>::new(), VecDeque::new());
        while let Some(line) = unsplit.pop_front().map_or_else(|| read(&mut lines), |line| Ok(Some(line)))? {
            text::check_titles(line.number, WANTED)?;
            let Some(shape) = first_shape(&line.text, &mut lines, &mut unsplit)? else {
                titles.push(line.text);
                continue;
            };
            let separator = if let Shape::Separated { separator, .. } = shape { separator } else { b',' };
            let (splitter, ahead) = (Splitter::new(separator), VecDeque::new());
            let mut rows = Self { lines, shape, splitter, pattern: Vec::new(), unsplit, ahead, width: 0 };
            rows.pattern = rows.split(&line.text).iter().map(|text| field::is_value(text)).collect();
            rows.width = rows.pattern.len();
            ensure!(
                rows.width <= MOST_FIELDS,
                "line {}: past the limit of {MOST_FIELDS} columns",
                line.number
            );
            rows.unsplit.push_front(line);
            return Ok((rows, titles));
        }
        let last = titles.last().map(|title| format!(" (the last one tried is {})", text::quoted(title)));
        bail!("{WANTED}{}: if this is no edge file, give --format", last.unwrap_or_default())
    }

    pub(super) fn next(&mut self) -> Result<Option<Row>> {
        self.ahead.pop_front().map_or_else(|| self.read(), |row| Ok(Some(row)))
    }

    /// The row so many after the next.
    pub(super) fn peek(&mut self, count: usize) -> Result<Option<&Row>> {
        while self.ahead.len() <= count
            && let Some(row) = self.read()?
        {
            self.ahead.push_back(row);
        }
        Ok(self.ahead.get(count))
    }

    pub(super) fn first(&mut self) -> Result<&Row> {
        self.peek(0)?.context("there is no row")
    }

    /// One column of the next rows, as far as they go.
    pub(super) fn column(&mut self, column: usize, count: usize) -> Result<Vec<&str>> {
        self.peek(count - 1)?;
        Ok(self.ahead.iter().take(count).map(|row| row.get(column)).collect())
    }

    /// Whether another line can be had without waiting.
    pub(super) fn has_more(&self) -> bool {
        !self.ahead.is_empty() || !self.unsplit.is_empty() || self.lines.has_more()
    }

    /// Takes the comma for a decimal mark from now on, so that each row is one value.
    pub(super) fn join_fields(&mut self) {
        (self.shape, self.pattern, self.width) = (Shape::Single, vec![true], 1);
        self.ahead.iter_mut().for_each(|row| row.fields = vec![row.fields.join(",")]);
    }

    /// Tells that the last `title` was rather a damaged row.
    pub(super) fn skip_first(&self, title: &str) {
        self.lines.strays.skip_first(title);
    }

    /// Passes over a `row` that has this `fault`.
    pub(super) fn skip(&mut self, row: &Row, fault: &Error) -> Result<()> {
        self.lines.strays.skip_for(row.line, &fault.to_string())
    }

    /// Fails unless `row` reaches the `last` column that is needed, and has no more than the table.
    pub(super) fn check(&self, row: &Row, last: usize) -> Result<()> {
        let (count, width) = (row.fields.len(), self.width);
        ensure!(
            count <= width && count > last,
            "expected {width} fields, found {count} in {}",
            text::quoted(&row.fields.join(&char::from(self.splitter.separator).to_string()))
        );
        Ok(())
    }

    fn read(&mut self) -> Result<Option<Row>> {
        while let Some(line) =
            self.unsplit.pop_front().map_or_else(|| read(&mut self.lines), |line| Ok(Some(line)))?
        {
            if is_comment(&line.text) {
                continue;
            }
            let fields = self.split(&line.text);
            if self.is_stray(&fields) {
                self.lines.strays.skip(line.number, &line.text)?;
                continue;
            }
            self.lines.strays.end_run();
            return Ok(Some(Row { line: line.number, fields, stamp: line.stamp }));
        }
        Ok(None)
    }

    fn split(&mut self, line: &str) -> Vec<String> {
        match &self.shape {
            Shape::Single => vec![shape::single(line).to_owned()],
            Shape::Separated { .. } => self.splitter.split(line),
            Shape::Labelled(wanted) => {
                Phrase::parse(line).filter(|phrase| phrase.labels == *wanted).unwrap_or_default().values
            }
        }
    }

    /// Whether a line is some other output. One that is much like a row is a damaged row, and its reader says how.
    fn is_stray(&self, fields: &[String]) -> bool {
        let due = || fields.iter().zip(&self.pattern).filter(|&(_, &is_due)| is_due).map(|(text, _)| text);
        // A message may hold a number or two, but does not begin as a row does.
        match due().filter(|text| field::is_value(text)).take(2).count() {
            0 => true,
            1 => fields.iter().any(|text| is_word(text)),
            _ => due().next().is_some_and(|text| is_word(text)),
        }
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && !field::is_value(text)
}

fn begins_with_word(line: &str) -> bool {
    shape::single(line).split(shape::is_padding).next().is_some_and(is_word)
}

fn read(lines: &mut Lines) -> Result<Option<Line>> {
    let Some((number, text)) = lines.next()? else { return Ok(None) };
    let text = text.to_owned();
    Ok(Some(Line { number, text, stamp: lines.stamp().map(str::to_owned) }))
}

/// The shape of `line`, if it is the first row. Any lines that are read to tell go to `after`.
fn first_shape(line: &str, lines: &mut Lines, after: &mut VecDeque<Line>) -> Result<Option<Shape>> {
    if is_comment(line) {
        return Ok(None);
    }
    let Some(shape) = Shape::of(line) else { return Ok(None) };
    // A header such as `x-axis,1,2` has a time and a level too.
    if shape::is_edge_row(line) && !begins_with_word(line) {
        return Ok(Some(shape));
    }
    while after.len() < WITNESSES
        && let Some(next) = read(lines)?
    {
        after.push_back(next);
    }
    let witnesses: Vec<_> = after.iter().filter(|next| !is_comment(&next.text)).collect();
    let is_alike = |text: &str| {
        Shape::of(text).as_ref() == Some(&shape) && begins_with_word(text) == begins_with_word(line)
    };
    let alike = witnesses.iter().filter(|next| is_alike(&next.text)).count();
    Ok((2 * alike > witnesses.len()).then_some(shape))
}

/// The second form is that of sigrok's CSV.
fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#') || line.starts_with("; ")
}
