//! The bytes of a file or a pipe, with a look ahead.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::progress::{Metered, Progress};
use crate::values;

/// Bytes asked for in one read. It is the size of a pipe's buffer, and the samples made of it stay in the cache.
const BLOCK: usize = 64 << 10;

/// The most that is copied from a pipe to a temporary file.
const LARGEST_SPOOL: u64 = 4 << 30;

/// A buffered reader that never waits for more bytes than it is asked for.
pub(crate) struct Stream {
    reader: Box<dyn Read>,
    /// A second handle, if the bytes are those of a regular file.
    file: Option<File>,
    extension: String,
    progress: Progress,
    buffer: Vec<u8>,
    /// The part of the buffer that has been read and not consumed.
    start: usize,
    end: usize,
}

impl Stream {
    pub(crate) fn new(reader: impl Read + 'static) -> Self {
        Self::metered(reader, Progress::default())
    }

    fn metered(reader: impl Read + 'static, progress: Progress) -> Self {
        let (reader, buffer) = (Box::new(progress.meter(reader)), vec![0; BLOCK]);
        Self { reader, file: None, extension: String::new(), progress, buffer, start: 0, end: 0 }
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = if path == Path::new("-") { standard_input()? } else { File::open(path)? };
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let regular = length.map(|_| file.try_clone()).transpose()?;
        let progress = length.map_or_else(Progress::default, Progress::of_file);
        let extension = values::extension(path);
        Ok(Self { file: regular, extension, ..Self::metered(file, progress) })
    }

    pub(super) fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// The end of the file's name, in lower case; empty if there is none.
    pub(super) fn extension(&self) -> &str {
        &self.extension
    }

    /// The next `count` bytes, or all that are left, without consuming them.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        if self.start > 0 && self.end - self.start < count {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let wanted = self.start + count;
        self.buffer.resize(wanted.next_power_of_two().max(self.buffer.len()), 0);
        while self.end < wanted {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.start..self.end.min(wanted)])
    }

    /// The whole input as a file in which one can seek. A pipe is copied to a temporary one.
    pub(super) fn into_file(mut self) -> Result<Metered<File>> {
        let progress = self.progress();
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
                let copied = io::copy(&mut self.take(LARGEST_SPOOL + 1), &mut file)
                    .context("cannot copy the input to a temporary file")?;
                ensure!(copied <= LARGEST_SPOOL, "past the limit of 4 GiB for a pipe: name the file instead");
                file
            }
        };
        let mut file = progress.meter(file);
        file.rewind()?;
        Ok(file)
    }
}

/// Standard input as a file, so that one redirected from a regular file is known as such.
fn standard_input() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
