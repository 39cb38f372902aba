//! The layout of an edge file: its separator, and which columns hold the time and the level.

use anyhow::{Context, Result, bail, ensure};
use timesignal::Level;

use super::splitter::Splitter;
use super::stamp::{Stamp, TimeUnit};
use super::{channel, text};

/// In the order in which they are tried. A comma may be a decimal mark, and a space may be padding.
const SEPARATORS: [u8; 5] = *b";\t|, ";

const TIME_WORDS: [&str; 6] = ["t", "time", "times", "timestamp", "stamp", "elapsed"];
const LEVEL_NAMES: [&str; 3] = ["level", "state", "value"];

pub(super) struct Columns {
    splitter: Splitter,
    time: usize,
    level: usize,
    /// How many fields a row may have.
    width: usize,
    /// The unit that the header names.
    pub(super) unit: Option<TimeUnit>,
}

impl Columns {
    /// The layout, if `line` is a row of data. The header, if any, is among the `titles` above it.
    pub(super) fn find(line: &str, titles: &[String], channel: Option<&str>) -> Result<Option<Self>> {
        let Some(mut splitter) = row_splitter(line) else { return Ok(None) };
        let row = splitter.split(line);
        let header = header(titles, &mut splitter, row.len())?;
        let header = header.as_ref();

        let filled =
            |names: &[String]| (0..names.len()).filter(|&n| !names[n].is_empty()).collect::<Vec<_>>();
        let mut columns = filled(header.unwrap_or(&row));
        let named_time = header.and_then(|header| columns.iter().position(|&n| names_time(&header[n])));
        let time = columns.remove(named_time.unwrap_or(0));
        ensure!(!columns.is_empty(), "the header names no column of levels");
        let has_level = |&column: &usize| row.get(column).is_some_and(|field| level(field).is_some());
        if channel.is_none() && columns.iter().any(has_level) {
            columns.retain(has_level);
        }
        let name =
            |(number, &column): (usize, &usize)| header.map_or(number.to_string(), |h| h[column].clone());
        let names: Vec<String> = columns.iter().enumerate().map(name).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let usual = names.iter().copied().find(|name| LEVEL_NAMES.contains(&name.to_lowercase().as_str()));
        let level = columns[channel::pick(&names, channel.or(usual))?];

        let time_name =
            header.map(|header| &header[time]).or(titles.last().filter(|title| names_time(title)));
        let unit = time_name.and_then(|name| words(name).iter().find_map(|word| TimeUnit::named(word)));
        let width = header.unwrap_or(&row).len();
        Ok(Some(Self { splitter, time, level, width, unit }))
    }

    /// The time, as it is written, and the level.
    pub(super) fn parse(&mut self, line: &str) -> Result<(String, Level)> {
        let mut fields = self.splitter.split(line);
        let (count, width) = (fields.len(), self.width);
        ensure!(
            count <= width && count > self.time.max(self.level),
            "expected {width} fields, found {count} in {}",
            text::quoted(line)
        );
        let text = &fields[self.level];
        let level = level(text)
            .with_context(|| format!("expected a level of 0 or 1, found {}", text::quoted(text)))?;
        Ok((fields.swap_remove(self.time), level))
    }
}

/// The names of the columns, if they are among the titles above a row of `width` fields.
fn header(titles: &[String], splitter: &mut Splitter, width: usize) -> Result<Option<Vec<String>>> {
    let mut lines: Vec<Vec<String>> =
        titles.iter().rev().map(|title| splitter.split(title.trim_start_matches('#'))).collect();
    // Without quotes, the words of a name fall apart where spaces are the separator.
    let fits =
        |line: &[String]| if splitter.separator == b' ' { line.len() == width } else { line.len() > 1 };
    let time_column = |line: &[String]| line.iter().position(|name| names_time(name)).filter(|_| fits(line));
    let named = lines.iter().enumerate().find_map(|(n, line)| Some((n, time_column(line)?)));

    // Below the header, or where there is none, a line with a time or a level is a row with a fault.
    let is_comment = titles.last().is_some_and(|title| title.starts_with("# "));
    if let Some(above) = lines.first()
        && named.map_or(above.len() == width, |(n, _)| n > 0)
        && !is_comment
        && (above.first().is_some_and(|field| is_value(field))
            || above.iter().any(|field| level(field).is_some()))
    {
        bail!("the first row lacks a time or a level of 0 or 1: {}", text::quoted(&titles[titles.len() - 1]));
    }
    let Some((n, column)) = named else {
        return Ok(lines.into_iter().find(|line| fits(line)).filter(|line| line.len() == width));
    };
    // A row of units below the header adds its unit to the name of the time.
    let mut header = lines.remove(n);
    if words(&header[column]).iter().all(|word| TimeUnit::named(word).is_some())
        && let Some(names) = lines.get_mut(n).filter(|names| time_column(names) == Some(column))
    {
        names[column] = format!("{} {}", names[column], header[column]);
        header = std::mem::take(names);
    }
    Ok(Some(header))
}

/// Whether a line could be a row of data.
pub(super) fn is_data(line: &str) -> bool {
    row_splitter(line).is_some()
}

/// The splitter that makes a row of data of `line`. One that leaves only times and levels comes first, as the space
/// does in `0,5 1,0`.
fn row_splitter(line: &str) -> Option<Splitter> {
    let separators = SEPARATORS.into_iter().filter(|separator| line.as_bytes().contains(separator));
    let rows = separators.map(Splitter::new).filter_map(|mut splitter| {
        let fields = splitter.split(line);
        is_row(&fields, splitter.separator).then(|| (!fields.iter().all(|field| is_value(field)), splitter))
    });
    rows.min_by_key(|&(has_text, _)| has_text).map(|(_, splitter)| splitter)
}

fn is_value(field: &str) -> bool {
    level(field).is_some() || Stamp::parse(field, &mut None).is_some()
}

/// Whether there is a level, and a time beside it. Spaces also part the words of a title, so with them the row
/// must begin with a number.
fn is_row(fields: &[String], separator: u8) -> bool {
    let is_time = |n: usize| Stamp::parse(&fields[n], &mut None).is_some();
    if separator == b' ' && !fields.is_empty() && !is_time(0) {
        return false;
    }
    let last_level = fields.iter().rposition(|field| level(field).is_some());
    last_level.is_some_and(|level| (0..fields.len()).any(|n| n != level && is_time(n)))
}

fn level(text: &str) -> Option<Level> {
    let is_any = |names: [&str; 5]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
    if is_any(["0", "low", "l", "false", "falling"]) {
        return Some(Level::LOW);
    }
    if is_any(["1", "high", "h", "true", "rising"]) {
        return Some(Level::HIGH);
    }
    // As a float, such as `1,0` or `1.000e+00`.
    let is_float = text.strip_prefix(['0', '1'])?.starts_with(['.', ',', 'e', 'E']);
    let value: f64 = text.replace(',', ".").parse().ok().filter(|_| is_float)?;
    (value == 0.0 || value == 1.0).then(|| Level::from(value == 1.0))
}

fn names_time(name: &str) -> bool {
    let is_time_word = |word: &String| TIME_WORDS.contains(&word.as_str()) || TimeUnit::named(word).is_some();
    !name.starts_with(char::is_numeric) && words(name).iter().any(is_time_word)
}

/// The words of a name in lower case: `Time [ms]`, `TIME_MS` and `timeMs` have the same two.
fn words(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let parts = lower.split(|c: char| !c.is_alphabetic()).flat_map(|word| {
        let stem = TIME_WORDS
            .iter()
            .rev()
            .find(|stem| word.strip_prefix(**stem).is_some_and(|unit| TimeUnit::named(unit).is_some()));
        <[&str; 2]>::from(word.split_at(stem.map_or(0, |stem| stem.len())))
    });
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
