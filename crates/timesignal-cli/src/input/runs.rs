//! Turns fast samples into edges.

use std::collections::VecDeque;

use anyhow::Result;
use timesignal::Rate;

use super::{Block, Source, Timing};

/// Samples that are compared at once. It lets the compiler use vectors, and costs little at an edge.
const STRIDE: usize = 256;

/// Finds the runs of one level in blocks of samples, and queues a [`Block::Hold`] for each.
pub(super) struct Runs {
    rate: Rate,
    count: u64,
    queue: VecDeque<Block<'static>>,
}

impl Runs {
    pub(super) fn new(rate: Rate) -> Self {
        Self { rate, count: 0, queue: VecDeque::new() }
    }

    pub(super) fn scan<T: Copy>(&mut self, mut samples: &[T], is_high: impl Fn(T) -> bool) {
        while let Some(&first) = samples.first() {
            let level = is_high(first);
            let differs = |&sample: &T| is_high(sample) != level;
            let is_flat =
                |stride: &&[T; STRIDE]| !stride.iter().fold(false, |any, sample| any | differs(sample));
            let flat = samples.as_chunks().0.iter().take_while(is_flat).count() * STRIDE;
            let length = samples[flat..].iter().position(differs).map_or(samples.len(), |rest| flat + rest);
            samples = &samples[length..];
            self.count += length as u64;
            // An edge lies somewhere between two samples, and the middle is the best guess.
            let (last, next) = (self.rate.instant(self.count - 1), self.rate.instant(self.count));
            let until = last.offset(next.nanos_since(last) / 2);
            self.queue.push_back(Block::Hold { level: level.into(), until });
        }
    }

    pub(super) fn pop(&mut self) -> Option<Block<'static>> {
        self.queue.pop_front()
    }
}

/// A source of samples, read as edges.
pub(super) struct AsEdges {
    source: Box<dyn Source>,
    runs: Runs,
}

impl AsEdges {
    pub(super) fn new(source: Box<dyn Source>, rate: Rate) -> Self {
        Self { source, runs: Runs::new(rate) }
    }
}

impl Source for AsEdges {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        loop {
            if let Some(hold) = self.runs.pop() {
                return Ok(Some(hold));
            }
            match self.source.next()? {
                Some(Block::Samples(samples)) => self.runs.scan(samples, |level| level.get() > 0),
                Some(Block::Hold { level, until }) => return Ok(Some(Block::Hold { level, until })),
                Some(Block::Missed { until }) => {
                    self.runs.count = self.runs.rate.tick(until);
                    return Ok(Some(Block::Missed { until }));
                }
                None => return Ok(None),
            }
        }
    }
}
