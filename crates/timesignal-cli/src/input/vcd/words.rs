//! The words of a dump, in which a line ending is a space like any other.

use anyhow::{Context, Result, ensure};

use crate::input::text::Lines;

/// The longest declaration, or path of scopes, in bytes. Real ones have under a hundred.
pub(super) const LONGEST_NAME: usize = 1024;

pub(super) struct Words {
    lines: Lines,
    line: String,
    /// `None` while the next line is read, since a fault in that is placed already.
    number: Option<u64>,
    used: usize,
}

impl Words {
    pub(super) fn new(lines: Lines) -> Self {
        Self { lines, line: String::new(), number: None, used: 0 }
    }

    /// Where the last word stands, for a message.
    pub(super) fn place(&self) -> String {
        self.number.map_or("in the VCD".to_owned(), |number| format!("line {number}"))
    }

    pub(super) fn next(&mut self) -> Result<Option<&str>> {
        while self.line[self.used..].trim_start().is_empty() {
            self.number = None;
            let Some((number, line)) = self.lines.next()? else { return Ok(None) };
            line.clone_into(&mut self.line);
            (self.number, self.used) = (Some(number), 0);
        }
        let rest = self.line[self.used..].trim_start();
        let (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        self.used = self.line.len() - rest.len();
        Ok(Some(word))
    }

    /// The words of a command up to its `$end`.
    pub(super) fn arguments(&mut self) -> Result<Vec<String>> {
        let (mut arguments, mut length) = (Vec::new(), 0);
        while let Some(word) = self.next_argument()? {
            length += word.len();
            ensure!(length <= LONGEST_NAME, "a declaration is past the limit of {LONGEST_NAME} bytes");
            arguments.push(word.to_owned());
        }
        Ok(arguments)
    }

    pub(super) fn skip_command(&mut self) -> Result<()> {
        while self.next_argument()?.is_some() {}
        Ok(())
    }

    fn next_argument(&mut self) -> Result<Option<&str>> {
        Ok(Some(self.next()?.context("the last command has no $end")?).filter(|&word| word != "$end"))
    }
}
