//! The evidence of the last minutes, a byte for each second.

use crate::Soft;

/// A ring of the latest seconds. A second's number counts from the first ever pushed, and wraps.
#[derive(Clone, Debug)]
pub(crate) struct History<Ring: ?Sized = [Soft]> {
    /// The number of the second to come.
    end: u32,
    /// Where in the ring it will go.
    head: u16,
    len: u16,
    ring: Ring,
}

impl<const SECONDS: usize> History<[Soft; SECONDS]> {
    pub(crate) const fn new() -> Self {
        Self { end: 0, head: 0, len: 0, ring: [Soft::ERASED; SECONDS] }
    }
}

impl History {
    pub(crate) fn push(&mut self, soft: Soft) {
        if let Some(place) = self.ring.get_mut(usize::from(self.head)) {
            *place = soft;
        }
        self.head = if self.head + 1 < self.capacity() { self.head + 1 } else { 0 };
        self.len = self.capacity().min(self.len + 1);
        self.end = self.end.wrapping_add(1);
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn capacity(&self) -> u16 {
        self.ring.len() as u16
    }

    pub(crate) fn len(&self) -> u16 {
        self.len
    }

    pub(crate) fn end(&self) -> u32 {
        self.end
    }

    /// The second with this number. One that is gone or still to come says nothing.
    #[inline]
    pub(crate) fn get(&self, number: u32) -> Soft {
        let age = self.end.wrapping_sub(number).wrapping_sub(1);
        if age >= self.len.into() {
            return Soft::ERASED;
        }
        let (head, back) = (usize::from(self.head), age as usize + 1);
        let place = if back <= head { head - back } else { head + self.ring.len() - back };
        self.ring.get(place).copied().unwrap_or_default()
    }
}
