//! The latest values of a stream.

use crate::math::Phasor;

/// The latest `N` values, by age. It starts full, and is fastest if `N` is a power of two.
///
/// The fronts share it, and it is no part of the public interface. Unlike `heapless::HistoryBuf`, it reads and writes
/// at any age.
#[derive(Clone, Debug)]
pub struct Ring<T, const N: usize> {
    values: [T; N],
    newest: usize,
}

impl<T: Copy + Default, const N: usize> Default for Ring<T, N> {
    fn default() -> Self {
        Self::filled(T::default())
    }
}

impl<T: Copy, const N: usize> Ring<T, N> {
    /// A ring in which every value is `value`.
    pub const fn filled(value: T) -> Self {
        Self { values: [value; N], newest: 0 }
    }

    /// Takes a value, and gives the oldest, which makes room for it.
    #[inline(always)]
    pub fn push(&mut self, value: T) -> T {
        self.newest = (self.newest + 1) % N;
        self.values.get_mut(self.newest).map_or(value, |place| core::mem::replace(place, value))
    }

    /// The value that came `age` pushes before the newest. Ages wrap at `N`.
    #[inline(always)]
    #[expect(clippy::indexing_slicing, reason = "a place is a remainder of the length")]
    pub fn get(&self, age: usize) -> T {
        self.values[self.place(age)]
    }

    /// Replaces that value.
    #[inline(always)]
    pub fn set(&mut self, age: usize, value: T) {
        let place = self.place(age);
        if let Some(old) = self.values.get_mut(place) {
            *old = value;
        }
    }

    #[inline(always)]
    fn place(&self, age: usize) -> usize {
        if N.is_power_of_two() { self.newest.wrapping_sub(age) % N } else { (self.newest + N - age % N) % N }
    }
}

impl<const N: usize> Ring<Phasor, N> {
    /// The mean of `count` values, of which the newest has this `age`.
    #[inline]
    pub fn mean(&self, age: usize, count: usize) -> Phasor {
        let (mut re, mut im) = (0.0, 0.0);
        for age in age..age + count {
            let value = self.get(age);
            (re, im) = (re + value.re, im + value.im);
        }
        let weight = 1.0 / count as f32;
        Phasor::new(re * weight, im * weight)
    }
}
