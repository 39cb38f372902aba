//! A table with a row for each sample, at a known rate.

use anyhow::{Context, Error, Result};
use timesignal::{Level, Rate};

use super::rows::{Row, Rows};
use super::scale::Scale;
use super::signal::Signal;
use crate::input::{Block, Source, Timing};

/// The most samples in a block, which then stays in the cache.
const BLOCK: usize = 4096;

pub(super) struct Samples {
    rows: Rows,
    rate: Rate,
    signal: Signal,
    scale: Scale,
    count: u64,
    levels: Vec<Level>,
    /// The fault that followed the latest block.
    fault: Option<Error>,
}

impl Samples {
    pub(super) fn new(rows: Rows, rate: Rate, signal: Signal) -> Self {
        Self { rows, rate, signal, scale: Scale::default(), count: 0, levels: Vec::new(), fault: None }
    }

    /// Reads one sample, and then those that are at hand.
    fn fill(&mut self) -> Result<()> {
        while (self.levels.is_empty() || self.levels.len() < BLOCK && self.rows.has_more())
            && let Some(row) = self.rows.next()?
        {
            self.take(&row).with_context(|| row.place())?;
        }
        Ok(())
    }

    fn take(&mut self, row: &Row) -> Result<()> {
        self.rows.check(row, self.signal.column)?;
        if self.signal.is_in(row)? {
            let second = (self.count as f64 / self.rate.as_f64()) as u64;
            let value = self.scale.parse(row.get(self.signal.column), true)?;
            self.levels.push(self.scale.level(value, second));
            self.count += 1;
        }
        Ok(())
    }
}

impl Source for Samples {
    fn timing(&self) -> Timing {
        Timing::Sampled(self.rate)
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        self.levels.clear();
        if self.fault.is_none() {
            self.fault = self.fill().err();
        }
        if self.levels.is_empty() {
            return self.fault.take().map_or(Ok(None), Err);
        }
        Ok(Some(Block::Samples(&self.levels)))
    }
}
