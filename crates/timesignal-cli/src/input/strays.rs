//! Lines among the data that are none, such as a sketch's other output. Each is skipped with a warning.

use anyhow::{Result, ensure};

use super::progress::Progress;
use super::text;

/// So many stray lines get a warning each. After that only the 100th does, the 1,000th, and so on.
const WARNED: u64 = 10;
/// So many in a row mean that the data has stopped, or has changed its form.
const LONGEST_RUN: u64 = 1000;

pub(super) struct Strays {
    progress: Progress,
    count: u64,
    /// How many have come since the latest line of data.
    run: u64,
}

impl Strays {
    pub(super) fn new(progress: Progress) -> Self {
        Self { progress, count: 0, run: 0 }
    }

    /// Passes over line `number`, which is other output.
    pub(super) fn skip(&mut self, number: u64, line: &str) -> Result<()> {
        self.skip_for(number, &format!("{} is no data", text::quoted(line)))
    }

    /// Tells of a `line` that stood where the first row was due.
    pub(super) fn skip_first(&self, line: &str) {
        self.progress.warn(format!("skipped the first row: {} is no data", text::quoted(line)));
    }

    /// Passes over line `number` for some other `reason`.
    pub(super) fn skip_for(&mut self, number: u64, reason: &str) -> Result<()> {
        self.count += 1;
        self.run += 1;
        ensure!(
            self.run <= LONGEST_RUN,
            "line {number}: {reason}, past the limit of {LONGEST_RUN} such lines in a row"
        );
        let count = self.count;
        if count < WARNED {
            self.progress.warn(format!("skipped line {number}: {reason}"));
        } else if count == 10_u64.pow(count.ilog10()) {
            self.progress
                .warn(format!("skipped {count} lines so far, the last being line {number}: {reason}"));
        }
        Ok(())
    }

    /// Notes a line of data.
    pub(super) fn end_run(&mut self) {
        self.run = 0;
    }
}
