//! Splits the lines of a table into fields.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

/// Twice the channels of the largest logic analyser. It bounds the memory that titles take once they are split.
pub(super) const MOST_FIELDS: usize = 1024;

pub(super) struct Splitter {
    pub(super) separator: u8,
    reader: Reader,
    field: Vec<u8>,
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self { separator, reader: ReaderBuilder::new().delimiter(separator).build(), field: Vec::new() }
    }

    /// The fields without their quotes and padding, and without empty ones at the end. It stops at one more than
    /// [`MOST_FIELDS`].
    pub(super) fn split(&mut self, line: &str) -> Vec<String> {
        self.reader.reset();
        self.field.resize(line.len() + 1, 0);
        let (mut rest, mut length, mut fields) = (line.as_bytes(), 0, Vec::new());
        while fields.len() <= MOST_FIELDS {
            let (result, read, written) = self.reader.read_field(rest, &mut self.field[length..]);
            (rest, length) = (&rest[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let field = String::from_utf8_lossy(&self.field[..std::mem::take(&mut length)]);
                    let field = field.trim_matches(|c: char| c.is_whitespace() || c == '"');
                    if self.separator != b' ' || !field.is_empty() {
                        fields.push(field.to_owned());
                    }
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => break,
            }
        }
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields
    }
}
