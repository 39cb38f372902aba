//! The bytes of a file or a pipe, with a look ahead.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::port;
use super::progress::{Metered, Progress};
use crate::values;

/// Bytes asked for in one read. It is the size of a pipe's buffer, and the samples made of it stay in the cache.
const BLOCK: usize = 64 << 10;

/// The most that is copied from a pipe to a temporary file.
const LARGEST_SPOOL: u64 = 4 << 30;

/// A buffered reader that never waits for more bytes than it is asked for.
pub(crate) struct Stream {
    reader: Box<dyn Read + Send + Sync>,
    /// A second handle, if the bytes are those of a regular file.
    file: Option<File>,
    path: PathBuf,
    /// Whether it is a serial port, and so may begin in the middle of a line.
    is_port: bool,
    progress: Progress,
    buffer: Vec<u8>,
    /// The part of the buffer that has been read and not consumed.
    start: usize,
    end: usize,
}

impl Stream {
    #[allow(dead_code, reason = "the tests and the fuzz targets read from memory")]
    pub(crate) fn new(reader: impl Read + Send + Sync + 'static) -> Self {
        let progress = Progress::default();
        Self::plain(progress.meter(reader), progress)
    }

    fn plain(reader: impl Read + Send + Sync + 'static, progress: Progress) -> Self {
        let (reader, path, buffer) = (Box::new(reader), PathBuf::new(), vec![0; BLOCK]);
        Self { reader, file: None, path, is_port: false, progress, buffer, start: 0, end: 0 }
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let (file, is_port) =
            if path == Path::new("-") { (standard_input()?, false) } else { port::open(path)? };
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let regular = length.map(|_| file.try_clone()).transpose()?;
        let progress = length.map_or_else(Progress::default, Progress::of_file);
        Ok(Self {
            file: regular,
            path: path.to_owned(),
            is_port,
            ..Self::plain(progress.meter(file), progress)
        })
    }

    /// The same input, read through a decoder.
    pub(super) fn through<R: Read + Send + Sync + 'static>(self, decoder: impl FnOnce(Self) -> R) -> Self {
        let (path, is_port, progress) = (self.path.clone(), self.is_port, self.progress());
        Self { path, is_port, ..Self::plain(decoder(self), progress) }
    }

    pub(crate) fn progress(&self) -> Progress {
        self.progress.clone()
    }

    pub(super) fn is_port(&self) -> bool {
        self.is_port
    }

    /// The end of the file's name, in lower case; empty if there is none.
    pub(super) fn extension(&self) -> String {
        values::extension(&self.path)
    }

    /// Takes this `extension` off the name, so that the one before it counts.
    pub(super) fn drop_extension(&mut self, extension: &str) {
        if self.extension() == extension {
            self.path.set_extension("");
        }
    }

    /// The bytes that can be had without waiting.
    pub(super) fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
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
                ensure!(
                    copied <= LARGEST_SPOOL,
                    "past the limit of 4 GiB for a pipe or gzip: name the plain file instead"
                );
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
        Ok(self.at_hand())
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
