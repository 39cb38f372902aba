//! Keeps the work on a source of edges in proportion to its size.
//!
//! A receiver works through every second of a hold, but skips a missed stretch at once. So a line that is flat for
//! longer than its edges have paid for counts as missed.

use std::time::Duration;

use anyhow::Result;
use timesignal::Instant;

use super::{Block, Source, Stamps, Timing};

/// What each block pays for. It is twenty times a signal's need, so hours of signal pay for days of outage.
const EARNED: Duration = Duration::from_secs(10);
/// The most that is saved up, and is there at the start: the longest that transmitters stop.
const MOST_SAVED: Duration = Duration::from_secs(2 * 86_400);

pub(super) struct SkipLulls {
    source: Box<dyn Source>,
    last: Instant,
    saved: Duration,
}

impl SkipLulls {
    pub(super) fn new(source: Box<dyn Source>) -> Self {
        Self { source, last: Instant::ZERO, saved: MOST_SAVED }
    }
}

impl Source for SkipLulls {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        let block = self.source.next()?;
        if let Some(Block::Hold { until, .. } | Block::Missed { until }) = block {
            let span = Duration::from_nanos(until.as_nanos().saturating_sub(self.last.as_nanos()));
            self.last = until;
            match (self.saved + EARNED).min(MOST_SAVED).checked_sub(span) {
                Some(left) => self.saved = left,
                None => return Ok(Some(Block::Missed { until })),
            }
        }
        Ok(block)
    }

    fn origin(&self) -> i128 {
        self.source.origin()
    }

    fn stamps(&self) -> Stamps {
        self.source.stamps()
    }
}
