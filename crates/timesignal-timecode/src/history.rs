//! The evidence of the last minutes, a byte for each second.

use crate::Soft;

/// A ring of the latest seconds.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct History<const SECONDS: usize> {
    /// Where the second to come will go.
    head: usize,
    len: usize,
    ring: [Soft; SECONDS],
}

impl<const SECONDS: usize> History<SECONDS> {
    pub(crate) const fn new() -> Self {
        Self { head: 0, len: 0, ring: [Soft::ERASED; SECONDS] }
    }

    pub(crate) fn push(&mut self, soft: Soft) {
        if let Some(place) = self.ring.get_mut(self.head) {
            *place = soft;
        }
        self.head = Self::wrap(self.head + 1);
        self.len = SECONDS.min(self.len + 1);
    }

    /// Forgets all but the latest `seconds`.
    pub(crate) fn keep(&mut self, seconds: usize) {
        self.len = self.len.min(seconds);
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The place of the second that came `age` seconds before the one to come. It holds until it is overwritten.
    pub(crate) fn place(&self, age: usize) -> usize {
        Self::wrap(self.head + SECONDS - age)
    }

    /// The second at a place, which may lie up to one turn of the ring on.
    #[inline(always)]
    pub(crate) fn get(&self, place: usize) -> Soft {
        self.ring.get(Self::wrap(place)).copied().unwrap_or_default()
    }

    #[inline(always)]
    const fn wrap(place: usize) -> usize {
        if place < SECONDS { place } else { place - SECONDS }
    }
}
