//! How far the reading of an input has come.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A view of the reading of one input. Its clones follow the same input, from any thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    length: Option<u64>,
    position: Arc<AtomicU64>,
}

impl Progress {
    pub(super) fn of_file(length: u64) -> Self {
        Self { length: Some(length), ..Self::default() }
    }

    /// The bytes of a regular file. A pipe or a device has no length, and may be live.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    /// The bytes that have been read. It is ahead of the decoder by a buffer's length.
    pub(crate) fn position(&self) -> u64 {
        self.position.load(Relaxed)
    }

    pub(super) fn meter<R>(&self, reader: R) -> Metered<R> {
        Metered { reader, position: Arc::clone(&self.position) }
    }
}

/// A reader that keeps a [`Progress`] up to date.
pub(super) struct Metered<R> {
    reader: R,
    position: Arc<AtomicU64>,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(out)?;
        self.position.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

impl<R: Seek> Seek for Metered<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to).inspect(|&position| self.position.store(position, Relaxed))
    }
}
