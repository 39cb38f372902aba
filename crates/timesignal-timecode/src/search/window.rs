//! A stretch of the history, cut into frames.

use core::ops::Range;

use crate::Slot;
use crate::history::History;

/// The seconds that one search looks at. Its first and last frames are usually incomplete.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// The number of its first second.
    pub(crate) start: u32,
    pub(crate) len: u16,
    /// The second of the minute that its first second is taken to be.
    pub(crate) second: u8,
}

impl Window {
    pub(crate) fn frames(&self) -> Range<u8> {
        0..(self.len + u16::from(self.second)).div_ceil(60) as u8
    }

    /// The evidence for one bit of one frame.
    #[inline]
    pub(crate) fn evidence(&self, history: &History, frame: u8, slot: Slot) -> i32 {
        let place = (u32::from(frame) * 60 + u32::from(slot.second())).wrapping_sub(self.second.into());
        if place >= self.len.into() {
            return 0;
        }
        history.get(self.start.wrapping_add(place)).bit(slot.is_b()).value()
    }

    /// The evidence for a bit that is the same in all of `frames`.
    pub(crate) fn sum(&self, history: &History, frames: Range<u8>, slot: Slot) -> i32 {
        frames.map(|frame| self.evidence(history, frame, slot)).sum()
    }
}
