//! One second of input, cut on the grid.

use core::time::Duration;

use timesignal_core::{Drift, Instant};

use crate::{BUCKETS, edge};

/// A second that has just ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick {
    pub(crate) start: Instant,
    pub(crate) length_ns: i32,
    pub(crate) uncertainty_ns: u32,
    pub(crate) drift: Drift,
    /// From a little before the start.
    pub(crate) levels: [i8; edge::SIDE + BUCKETS],
    pub(crate) follows: bool,
    pub(crate) is_whole: bool,
    pub(crate) has_rhythm: bool,
}

impl Tick {
    #[inline(always)]
    pub(crate) const fn blank() -> Self {
        let levels = [0; edge::SIDE + BUCKETS];
        Self {
            start: Instant::ZERO,
            length_ns: 0,
            uncertainty_ns: 0,
            drift: Drift::UNKNOWN,
            levels,
            follows: false,
            is_whole: false,
            has_rhythm: false,
        }
    }

    /// When the second began.
    pub const fn start(&self) -> Instant {
        self.start
    }

    /// When the next begins.
    pub const fn end(&self) -> Instant {
        self.start.offset(self.length_ns as i64)
    }

    /// A bound on the distance of these instants from the input's edges, if the input has a rhythm at all.
    pub const fn uncertainty(&self) -> Duration {
        Duration::new(0, if self.uncertainty_ns < 999_999_999 { self.uncertainty_ns } else { 999_999_999 })
    }

    /// The error of the input's clock.
    pub const fn drift(&self) -> Drift {
        self.drift
    }

    /// The mean level of each 20 ms from the start on, turned so that the pulse is the higher level.
    /// There are none if much of the second was [skipped](crate::Tracker::skip).
    pub const fn levels(&self) -> Option<&[i8; BUCKETS]> {
        if self.is_whole { self.levels.last_chunk() } else { None }
    }

    /// Whether the seconds have lately begun with an edge. If not, the grid is coasting or guessing.
    pub const fn has_rhythm(&self) -> bool {
        self.has_rhythm
    }

    /// Whether this is the second after the last tick's, on the same grid.
    ///
    /// It is not after a long gap, or when the tracker has moved to pulses elsewhere in the second.
    pub const fn follows(&self) -> bool {
        self.follows
    }
}
