//! Text in any common encoding, with any line ending.

use std::io::{self, BufRead};

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::monitor;
use super::strays::Strays;
use super::stream::Stream;

/// Bytes that tell text from samples. Even packed samples at 40 Hz bring as many before a minute's code is over.
pub(super) const HEAD: usize = 256;
/// Samples are next to never this many bytes of plain ASCII, so a live pipe of text need not bring more.
const SHORT_HEAD: usize = 16;

/// Room for a boot loader's few lines, read at the wrong speed.
const LONGEST_GARBAGE: usize = 512;

/// The most lines that may precede the data.
pub(super) const MOST_TITLE_LINES: u64 = 1000;

/// Quiet audio with an offset can pass for text.
const IF_NO_TEXT: &str = "; if this is no text, give --format";

const LONGEST_LINE: usize = 64 << 10;

const END_OF_DOS_FILE: char = '\u{1a}';
/// It begins the colour codes in a board's messages.
const ESCAPE: char = '\u{1b}';

/// The encoding of an input, if it is text. UTF-8 stands for every superset of ASCII.
///
/// A byte-order mark alone proves nothing, since packed samples often begin with the same bytes.
pub(super) fn encoding(stream: &mut Stream) -> io::Result<Option<&'static Encoding>> {
    let is_plain = |c: &char| c.is_ascii_graphic() || c.is_ascii_whitespace();
    let head = stream.peek(SHORT_HEAD)?;
    if head.iter().all(|&byte| is_plain(&byte.into())) && head.windows(2).any(|pair| pair[0] != pair[1]) {
        return Ok(Some(UTF_8));
    }
    let head = stream.peek(HEAD)?;
    let is_text = |encoding: &&'static Encoding| {
        let text = encoding.decode_with_bom_removal(head).0;
        let is_binary = |c: char| c.is_ascii() && !is_plain(&c) && c != END_OF_DOS_FILE && c != ESCAPE;
        !text.chars().any(is_binary) && text.chars().filter(is_plain).count() * 2 >= text.chars().count()
    };
    Ok([UTF_8, UTF_16LE, UTF_16BE].into_iter().find(is_text))
}

/// Whether lines of text follow some garbage, as when a board boots at another speed than its sketch prints at.
pub(super) fn follows_garbage(stream: &mut Stream) -> io::Result<bool> {
    let text = stream.peek(LONGEST_GARBAGE + HEAD)?.get(LONGEST_GARBAGE..).unwrap_or_default();
    Ok(text.contains(&b'\n') && text.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()))
}

/// The stream in ASCII or a superset of it, without a byte-order mark.
pub(super) fn decoded(mut stream: Stream) -> Result<Stream> {
    let mark = Encoding::for_bom(stream.peek(SHORT_HEAD)?);
    let (encoding, length) = match mark {
        Some(mark) => mark,
        None => (encoding(&mut stream)?.unwrap_or(UTF_8), 0),
    };
    stream.consume(length);
    if encoding == UTF_8 {
        return Ok(stream);
    }
    Ok(stream.through(|stream| DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)))
}

/// A piece of the input, made short and harmless for a message.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let more = if text.chars().count() > LONGEST { "..." } else { "" };
    format!("{:?}{more}", text.chars().take(LONGEST).collect::<String>())
}

/// Fails if the data has not begun by line `number`. What was `wanted` goes into the message.
pub(super) fn check_titles(number: u64, wanted: &str) -> Result<()> {
    ensure!(
        number <= MOST_TITLE_LINES + 1,
        "{wanted}, within the limit of {MOST_TITLE_LINES} lines above the data{IF_NO_TEXT}"
    );
    Ok(())
}

/// The lines of a text that are not blank, as they were sent: without the stamps of a serial monitor.
pub(super) struct Lines {
    stream: Stream,
    bytes: Vec<u8>,
    line: String,
    number: u64,
    after_return: bool,
    pub(super) strays: Strays,
}

impl Lines {
    /// The lines of a stream that has been [`decoded`].
    pub(super) fn new(stream: Stream) -> Self {
        Self {
            strays: Strays::new(stream.progress()),
            stream,
            bytes: Vec::new(),
            line: String::new(),
            number: 0,
            after_return: false,
        }
    }

    /// The next line, and its number from 1. One that is not UTF-8 is read as Windows-1252.
    pub(super) fn next(&mut self) -> Result<Option<(u64, &str)>> {
        while self.read_line()? {
            self.line.clear();
            match str::from_utf8(&self.bytes) {
                Ok(line) => self.line.push_str(line),
                Err(_) => self.line.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0),
            }
            let sent = monitor::split(&self.line).1;
            // Blank too: a row of bare separators, and a Markdown fence.
            let is_blank =
                sent.chars().all(|c| c.is_whitespace() || ",;|\"`".contains(c) || c == END_OF_DOS_FILE);
            // A port's first line may be the end of a row, with a part of its time.
            let is_cut = self.number == 1 && self.stream.is_port() && !sent.starts_with(char::is_alphabetic);
            if !is_blank && !is_cut {
                let start = self.line.len() - sent.len();
                return Ok(Some((self.number, &self.line[start..])));
            }
        }
        Ok(None)
    }

    /// The serial monitor's stamp on the latest line.
    pub(super) fn stamp(&self) -> Option<&str> {
        monitor::split(&self.line).0
    }

    /// Whether another line can be had without waiting.
    pub(super) fn has_more(&self) -> bool {
        self.stream.at_hand().trim_ascii_start().iter().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    fn read_line(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.number += 1;
        if self.after_return && self.stream.peek(1)? == b"\n" {
            self.stream.consume(1);
        }
        loop {
            let block = self.stream.fill_buf()?;
            if block.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let end = block.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.after_return = end.is_some_and(|end| block[end] == b'\r');
            self.bytes.extend_from_slice(&block[..end.unwrap_or(block.len())]);
            let used = end.map_or(block.len(), |end| end + 1);
            self.stream.consume(used);
            let (number, advice) = (self.number, if self.number == 1 { IF_NO_TEXT } else { "" });
            ensure!(
                self.bytes.len() <= LONGEST_LINE,
                "line {number}: past the limit of {LONGEST_LINE} bytes{advice}"
            );
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
