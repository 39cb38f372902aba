//! The layout of an edge file: its separator, and which columns hold the time and the level.

use anyhow::{Context, Result, bail, ensure};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use timesignal::Level;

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
    decimal_mark: Option<char>,
    /// The unit that the header names.
    pub(super) unit: Option<TimeUnit>,
}

impl Columns {
    /// The layout, if `line` is a row of data. The header, if any, is among the `titles` above it.
    pub(super) fn find(line: &str, titles: &[String], channel: Option<&str>) -> Result<Option<Self>> {
        let Some(mut splitter) = row_splitter(line) else { return Ok(None) };
        let row = splitter.split(line);
        let mut headers: Vec<Vec<String>> =
            titles.iter().rev().map(|title| splitter.split(title.trim_start_matches('#'))).collect();
        // Without quotes, the words of a name fall apart where spaces are the separator.
        let fits = |header: &Vec<String>| match splitter.separator {
            b' ' => header.len() == row.len(),
            _ => header.len() > 1,
        };
        headers.retain(fits);
        let is_named = |header: &&Vec<String>| header.iter().any(|name| names_time(name));
        let above = headers.first().filter(|above| above.len() == row.len() && !is_named(above));
        if let Some(broken) = above.filter(|above| above.iter().any(|field| level(field).is_some())) {
            bail!("the first row has a level but no time: {}", text::quoted(&broken.join(" ")));
        }
        let header = headers.iter().find(is_named).or(above);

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
        Ok(Some(Self { splitter, time, level, width, decimal_mark: None, unit }))
    }

    pub(super) fn parse(&mut self, line: &str) -> Result<(Stamp, Level)> {
        let fields = self.splitter.split(line);
        let (count, width) = (fields.len(), self.width);
        ensure!(
            count <= width && count > self.time.max(self.level),
            "expected {width} fields, found {count} in {}",
            text::quoted(line)
        );
        let (time, level_text) = (&fields[self.time], &fields[self.level]);
        let stamp = Stamp::parse(time, &mut self.decimal_mark)
            .with_context(|| format!("expected a time, found {}", text::quoted(time)))?;
        let level = level(level_text)
            .with_context(|| format!("expected a level of 0 or 1, found {}", text::quoted(level_text)))?;
        Ok((stamp, level))
    }
}

/// Whether a line could be a row of data.
pub(super) fn is_data(line: &str) -> bool {
    row_splitter(line).is_some()
}

/// The splitter for the first separator that makes a row of data of `line`.
fn row_splitter(line: &str) -> Option<Splitter> {
    let separators = SEPARATORS.into_iter().filter(|separator| line.as_bytes().contains(separator));
    (separators.map(Splitter::new))
        .find_map(|mut splitter| is_row(&splitter.split(line), splitter.separator).then_some(splitter))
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
    let is_any = |names: [&str; 4]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
    if is_any(["0", "low", "l", "false"]) {
        return Some(Level::LOW);
    }
    if is_any(["1", "high", "h", "true"]) {
        return Some(Level::HIGH);
    }
    let (whole, fraction) = text.split_once(['.', ','])?;
    let is_whole = !fraction.is_empty() && fraction.bytes().all(|digit| digit == b'0');
    (is_whole && matches!(whole, "0" | "1")).then(|| Level::from(whole == "1"))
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

/// Splits lines into fields.
struct Splitter {
    separator: u8,
    reader: Reader,
    field: Vec<u8>,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self { separator, reader: ReaderBuilder::new().delimiter(separator).build(), field: Vec::new() }
    }

    /// The fields without their quotes and padding, and without empty ones at the end.
    fn split(&mut self, line: &str) -> Vec<String> {
        self.reader.reset();
        self.field.resize(line.len() + 1, 0);
        let (mut rest, mut length, mut fields) = (line.as_bytes(), 0, Vec::new());
        loop {
            let (result, read, written) = self.reader.read_field(rest, &mut self.field[length..]);
            (rest, length) = (&rest[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let field = String::from_utf8_lossy(&self.field[..std::mem::take(&mut length)]);
                    fields.push(field.trim_matches(|c: char| c.is_whitespace() || c == '"').to_owned());
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => break,
            }
        }
        fields.retain(|field| self.separator != b' ' || !field.is_empty());
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields
    }
}
