//! The evidence of the last minutes, a byte for each second.

use crate::Soft;

/// A ring of the latest seconds.
#[derive(Clone, Debug)]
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
        self.head = if self.head + 1 < SECONDS { self.head + 1 } else { 0 };
        self.len = SECONDS.min(self.len + 1);
    }

    /// Forgets all but the latest `seconds`.
    pub(crate) fn keep(&mut self, seconds: usize) {
        self.len = self.len.min(seconds);
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The seconds of a `span`, which must not be older than the ring.
    pub(crate) fn window(&self, span: Span) -> Window<'_> {
        let start = if span.age <= self.head { self.head } else { self.head + SECONDS };
        Window { ring: &self.ring, start: start.saturating_sub(span.age), len: span.len }
    }
}

/// Which seconds of the history are meant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// How many seconds the first lies before the one to come.
    pub(crate) age: usize,
    pub(crate) len: usize,
}

impl Span {
    pub(crate) const fn latest(len: usize) -> Self {
        Self { age: len, len }
    }
}

/// The seconds that one search or trial looks at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window<'a> {
    ring: &'a [Soft],
    start: usize,
    pub(crate) len: usize,
}

impl Window<'_> {
    /// The second that has `number`, counted from 0.
    pub(crate) fn get(&self, number: usize) -> Soft {
        let place = self.start + number;
        let place = place.checked_sub(self.ring.len()).unwrap_or(place);
        self.ring.get(place).copied().unwrap_or_default()
    }
}
