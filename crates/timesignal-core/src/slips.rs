//! Steps in the input's time that nobody told of.

/// Slips within this many seconds of each other are a habit of the input, and so long a calm ends it.
const MEMORY_S: u32 = 600;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slips {
    /// How many there have been without a calm between them, and the largest.
    count: u8,
    largest_ns: u32,
    /// When the latest was, in true seconds from any origin.
    latest: u32,
}

impl Slips {
    pub(crate) const NONE: Self = Self { count: 0, largest_ns: 0, latest: 0 };

    /// Takes a step of `size_ns` in the second that has `number`.
    pub(crate) fn add(&mut self, number: u32, size_ns: u32) {
        self.pass(number);
        *self = Self {
            count: self.count.saturating_add(1),
            largest_ns: self.largest_ns.max(size_ns),
            latest: number,
        };
    }

    /// Takes it that there was no other up to the second that has `number`.
    pub(crate) const fn pass(&mut self, number: u32) {
        if number.wrapping_sub(self.latest) > MEMORY_S {
            *self = Self::NONE;
        }
    }

    pub(crate) const fn recur(&self) -> bool {
        self.count > 1
    }

    /// What a bound must allow for a slip that has not been seen yet.
    pub(crate) const fn allowance_ns(&self) -> u32 {
        if self.recur() { self.largest_ns } else { 0 }
    }
}
