//! Text with a `0` or a `1` for each sample.

use std::io::BufRead;

use anyhow::{Result, bail, ensure};
use timesignal::{Level, Rate};

use super::strays::Strays;
use super::stream::Stream;
use super::{Block, Source, Timing, text};

/// So many bytes of a line tell whether it is one of words.
const JUDGED_BYTES: usize = 48;

pub(super) struct Levels {
    stream: Stream,
    rate: Rate,
    scanner: Scanner,
    strays: Strays,
    has_title: bool,
}

impl Levels {
    pub(super) fn new(stream: Stream, rate: Rate) -> Self {
        let strays = Strays::new(stream.progress());
        Self { stream, rate, scanner: Scanner::default(), strays, has_title: false }
    }

    /// Makes a comment of the line that is next, if it is a title or a stray line.
    fn judge_line(&mut self) -> Result<()> {
        let is_foreign = |byte: &u8| !matches!(byte, b'0' | b'1' | b'#') && *byte > b' ';
        let begins_foreign = self.stream.peek(1)?.iter().any(is_foreign);
        if self.scanner.has_samples && !begins_foreign {
            return Ok(());
        }
        let mut length = 0;
        while length < JUDGED_BYTES
            && self.stream.peek(length + 1)?.get(length).is_some_and(|byte| !b"\n\r#".contains(byte))
        {
            length += 1;
        }
        // One wrong byte is damage, and samples would be lost with its line.
        let line = self.stream.peek(length)?;
        let is_text = line.iter().filter(|byte| is_foreign(byte)).count() > 1;
        if !self.scanner.has_samples {
            self.scanner.in_comment = is_text || line.trim_ascii_start().first().is_some_and(is_foreign);
            self.has_title |= self.scanner.in_comment;
        } else if is_text {
            self.scanner.in_comment = true;
            self.strays.skip(self.scanner.lines + 1, &String::from_utf8_lossy(line))?;
        }
        Ok(())
    }
}

impl Source for Levels {
    fn timing(&self) -> Timing {
        Timing::Sampled(self.rate)
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        if self.scanner.offset == self.scanner.line_start {
            self.judge_line()?;
        }
        let (block, scanner) = (self.stream.fill_buf()?, &mut self.scanner);
        if self.has_title && !scanner.has_samples {
            text::check_titles(scanner.lines + 1, "found no line of 0 and 1")?;
            ensure!(!block.is_empty(), "found no line of 0 and 1: is --format right?");
        }
        if block.is_empty() {
            return Ok(None);
        }
        let used = scanner.scan(block);
        if used == 0 {
            let (line, column) = (scanner.lines + 1, scanner.offset - scanner.line_start + 1);
            bail!("line {line}, column {column}: expected 0 or 1, found '{}'", block[0].escape_ascii());
        }
        if !scanner.samples.is_empty() {
            self.strays.end_run();
        }
        self.stream.consume(used);
        Ok(Some(Block::Samples(&scanner.samples)))
    }
}

/// Keeps its place in the text from one block to the next.
#[derive(Default)]
struct Scanner {
    samples: Vec<Level>,
    offset: u64,
    lines: u64,
    line_start: u64,
    /// Where a line feed would be the second half of a line ending.
    after_return: Option<u64>,
    in_comment: bool,
    has_samples: bool,
}

impl Scanner {
    /// Converts the block up to its first fault, or up to a line that may be a title, and says how many bytes that is.
    fn scan(&mut self, block: &[u8]) -> usize {
        self.samples.clear();
        let mut rest = block;
        loop {
            let (digits, others) = rest.split_at(if self.in_comment { 0 } else { count_digits(rest) });
            self.samples.extend(digits.iter().map(|&digit| Level::from(digit == b'1')));
            self.has_samples |= !digits.is_empty();
            self.offset += digits.len() as u64;
            match others {
                [other, after @ ..] if self.pass_over(*other) => rest = after,
                _ => return block.len() - others.len(),
            }
            self.offset += 1;
            if !self.has_samples && self.offset == self.line_start {
                return block.len() - rest.len();
            }
        }
    }

    /// Takes a byte that is no sample, if it may stand here.
    fn pass_over(&mut self, byte: u8) -> bool {
        match byte {
            b'\n' | b'\r' => {
                self.lines += u64::from(byte == b'\r' || self.after_return != Some(self.offset));
                self.line_start = self.offset + 1;
                self.after_return = (byte == b'\r').then_some(self.line_start);
                self.in_comment = false;
            }
            // DOS ends a file with Ctrl-Z.
            b' ' | b'\t' | b'\x0c' | b'\x1a' => {}
            _ if self.in_comment => {}
            b'#' => self.in_comment = true,
            _ => return false,
        }
        true
    }
}

/// How many of the first bytes are `0` or `1`. It looks at a word of them at a time.
fn count_digits(bytes: &[u8]) -> usize {
    let (low_bits, ones) = (u64::from_ne_bytes([1; 8]), u64::from_ne_bytes([b'1'; 8]));
    let is_digits = |word: &&[u8; 8]| u64::from_ne_bytes(**word) | low_bits == ones;
    let whole = bytes.as_chunks().0.iter().take_while(is_digits).count() * 8;
    whole + bytes[whole..].iter().take_while(|&&byte| byte | 1 == b'1').count()
}
