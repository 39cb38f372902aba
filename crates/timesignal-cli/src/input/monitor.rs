//! The stamps that a serial monitor puts before each line.
//!
//! ```text
//! 12:34:00.312 -> 300,1
//! 12:34:00.312 > 300,1
//! [2026-12-20 12:34:00.312] 300,1
//! ```

use std::io::{self, Cursor, Read};

use super::stamp::Stamp;
use super::stream::Stream;
use super::text::Lines;

/// The stamp, if there is one, and the line as it was sent.
pub(super) fn split(line: &str) -> (Option<&str>, &str) {
    let parts = match line.trim_start().strip_prefix('[') {
        Some(rest) => rest.split_once(']'),
        None => line.split_once('>').map(|(stamp, rest)| (stamp.trim_end_matches('-'), rest)),
    };
    let parts = parts.map(|(stamp, rest)| (stamp.trim().trim_start_matches('"'), rest.trim_start()));
    match parts.filter(|(stamp, _)| stamp.contains(':') && Stamp::parse(stamp, &mut None).is_some()) {
        Some((stamp, rest)) => (Some(stamp), rest),
        None => (None, line),
    }
}

/// The text as it was sent, for a reader that does not go by lines.
pub(super) fn without_stamps(stream: Stream) -> Stream {
    stream.through(|stream| Sent { lines: Lines::new(stream), number: 1, line: Cursor::default() })
}

struct Sent {
    lines: Lines,
    number: u64,
    line: Cursor<String>,
}

impl Read for Sent {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64
            && let Some((number, line)) = self.lines.next().map_err(io::Error::other)?
        {
            // Blank lines keep the numbers in messages right, as far as titles may go.
            let blank = (number - self.number).min(super::text::MOST_TITLE_LINES) as usize;
            self.line = Cursor::new("\n".repeat(blank) + line + "\n");
            self.number = number + 1;
        }
        self.line.read(out)
    }
}
