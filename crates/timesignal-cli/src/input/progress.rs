//! How far the reading of an input has come, and what it has passed over.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, ensure};

/// The most edges, samples or bytes for each byte of a compressed file. A flawless signal packs to about 7 edges.
const MOST_PER_BYTE: u64 = 100;

/// A view of the reading of one input. Its clones follow the same input, from any thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    length: Option<u64>,
    position: Arc<AtomicU64>,
    warnings: Arc<Mutex<Vec<String>>>,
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

    /// Applies [`check_expansion`] to the bytes that have been read.
    pub(super) fn check_expansion(&self, count: u64, free: u64, things: &str) -> Result<()> {
        check_expansion(self.position(), count, free, things)
    }

    /// Leaves a warning for the user.
    pub(crate) fn warn(&self, text: String) {
        self.warnings().push(text);
    }

    /// The warnings since the last call.
    pub(crate) fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.warnings())
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<String>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn meter<R>(&self, reader: R) -> Metered<R> {
        Metered { reader, position: Arc::clone(&self.position) }
    }
}

/// Refuses a small file that would keep the decoder busy for long: one whose `bytes` have unpacked to a `count` of
/// `things` that is out of proportion, even without the `free` ones.
pub(super) fn check_expansion(bytes: u64, count: u64, free: u64, things: &str) -> Result<()> {
    ensure!(
        count.saturating_sub(free) / MOST_PER_BYTE <= bytes,
        "{bytes} bytes unpack to {count} {things}, past the limit of {MOST_PER_BYTE} for each byte"
    );
    Ok(())
}

/// A reader that keeps a [`Progress`] up to date.
pub(super) struct Metered<R> {
    reader: R,
    position: Arc<AtomicU64>,
}

impl<R> Metered<R> {
    pub(super) fn inner(&self) -> &R {
        &self.reader
    }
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
