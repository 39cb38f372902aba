//! Tells the text formats apart.

use anyhow::{Result, ensure};

use super::LONGEST_HEAD;
use crate::input::table::{self, Shape};
use crate::input::{Format, Options, Stream, gpiomon, monitor, observatory, text, vcd};

/// Text is judged in pieces of a line, or of this many bytes, since levels may come without line endings.
const LONGEST_PIECE: usize = 128;
/// No title, nor the start of an edge file, has this many digits that are all 0 or 1.
const ENOUGH_LEVELS: usize = 64;
/// A title may look like one row of an edge file, and the first block needs two anyway.
const ENOUGH_ROWS: usize = 2;
/// Titles may hold numbers too, but not so many in a row in the same way.
const ENOUGH_ALIKE: usize = 3;
/// An ADC of 16 bits gives this many digits. A longer run of 0 and 1 is one of levels.
const LONGEST_READING: usize = 5;

/// The format of a [decoded](text::decoded) stream, and the stream for its reader.
pub(super) fn format(mut stream: Stream, options: &Options) -> Result<(Format, Stream)> {
    let may_be_levels = options.rate.is_some() && options.channel.is_none();
    let (mut tally, mut start) = (Tally { may_be_levels, ..Tally::default() }, 0);
    let mut found = None;
    for end in 0..LONGEST_HEAD {
        let head = stream.peek(end + 1)?;
        let next = head.get(end);
        if matches!(next, None | Some(b'\n' | b'\r')) || end - start == LONGEST_PIECE {
            found = tally.add(String::from_utf8_lossy(&head[start..end]).trim())?;
            start = end;
        }
        if found.is_some() || next.is_none() || tally.titles > text::MOST_TITLE_LINES {
            break;
        }
    }
    // The likelier reader can best say what is wrong.
    let is_levels = tally.rows == 0 && (tally.has_run || options.rate.is_some());
    Ok(match found.unwrap_or(if is_levels { Format::Levels } else { Format::Edges }) {
        Format::Levels if tally.has_stamps => (Format::Levels, monitor::without_stamps(stream)),
        format => (format, stream),
    })
}

/// What the lines so far have been.
#[derive(Default)]
struct Tally {
    /// Whether the options fit levels. If not, a few numbers on a line are a row even if their digits are 0 and 1.
    may_be_levels: bool,
    levels: usize,
    /// Whether some levels cannot be a number, as `0011` cannot.
    has_run: bool,
    /// The lines of 0 and 1 that look like a number, as `100` does.
    numbers: usize,
    rows: usize,
    /// The shape of the latest lines of numbers, and how many have had it.
    alike: Option<(Shape, usize)>,
    titles: u64,
    has_stamps: bool,
}

impl Tally {
    /// The format, if this line settles it.
    fn add(&mut self, whole: &str) -> Result<Option<Format>> {
        let (stamp, line) = monitor::split(whole);
        self.has_stamps |= stamp.is_some();
        let code = line.split('#').next().unwrap_or_default().trim();
        let is_number = |word: &str| word == "0" || word.starts_with('1') && word.len() <= LONGEST_READING;
        let is_binary = code.bytes().all(|byte| matches!(byte, b'0' | b'1') || byte.is_ascii_whitespace());
        let has_columns = || code.contains([' ', '\t']) && code.split_whitespace().all(is_number);
        if is_binary && (self.may_be_levels || !has_columns()) {
            return Ok(self.add_levels(code, is_number(code) && !code.contains([' ', '\t'])));
        }
        ensure!(
            !line.contains("\"core:datatype\""),
            "this is SigMF metadata: name the .sigmf-meta file, with its .sigmf-data beside it"
        );
        Ok(if vcd::is_declaration(line) {
            Some(Format::Vcd)
        } else if observatory::is_log_line(line) {
            Some(Format::Observatory)
        } else if gpiomon::is_edge_line(line) {
            Some(Format::Gpiomon)
        } else if table::is_edge_row(line) {
            self.rows += 1;
            (self.rows >= ENOUGH_ROWS).then_some(Format::Edges)
        } else {
            self.titles += 1;
            self.add_shape(Shape::of(line))
        })
    }

    fn add_shape(&mut self, shape: Option<Shape>) -> Option<Format> {
        let before = self.alike.take().filter(|(last, _)| Some(last) == shape.as_ref());
        let count = before.map_or(1, |(_, count)| count + 1);
        self.alike = shape.map(|shape| (shape, count));
        (count >= ENOUGH_ALIKE).then_some(Format::Edges)
    }

    fn add_levels(&mut self, code: &str, is_number: bool) -> Option<Format> {
        self.levels += code.bytes().filter(u8::is_ascii_digit).count();
        self.has_run |= !is_number && !code.is_empty();
        if self.has_run {
            return (self.levels >= ENOUGH_LEVELS).then_some(Format::Levels);
        }
        // `1111` may be levels that are stuck high. A digit to a line means the same either way, and a table's reader
        // can follow if larger numbers come.
        self.numbers += usize::from(is_number && (code.len() == 1 || code.contains('0')));
        (self.numbers >= ENOUGH_LEVELS).then_some(Format::Edges)
    }
}
