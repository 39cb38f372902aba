//! A stretch of the history, cut into frames.

use crate::Slot;
use crate::history::History;

/// The seconds that one search looks at. Its first and last frames are usually incomplete.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// The place of its first second in the history.
    pub(crate) start: usize,
    pub(crate) len: usize,
    /// The second of the minute that its first second is taken to be.
    pub(crate) second: usize,
}

/// No window has this many frames.
pub(crate) const ALL_FRAMES: usize = 60;

/// Gives the sum of the evidence for one bit over the frames from the first given up to the second.
pub(crate) trait Frames {
    fn sum(&self, slot: Slot, from: usize, to: usize) -> i32;
}

impl<const SECONDS: usize> Frames for (&Window, &History<SECONDS>) {
    #[inline(never)]
    fn sum(&self, slot: Slot, from: usize, to: usize) -> i32 {
        let (window, history) = *self;
        let end = window.len.min(60 * to - window.second.min(60 * to));
        let first = 60 * from + usize::from(slot.second());
        let mut place = if first < window.second { first + 60 } else { first } - window.second;
        let mut sum = 0;
        while place < end {
            sum += history.get(window.start + place).bit(slot.is_b()).value();
            place += 60;
        }
        sum
    }
}
