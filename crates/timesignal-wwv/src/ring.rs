//! The latest values of a stream.

use crate::math::Phasor;

/// The latest `N` values. `N` should be a power of two, which makes the index a mask.
#[derive(Clone, Debug)]
pub(crate) struct Ring<T, const N: usize> {
    values: [T; N],
    newest: usize,
}

impl<T: Copy + Default, const N: usize> Ring<T, N> {
    pub(crate) fn new() -> Self {
        Self { values: [T::default(); N], newest: 0 }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, value: T) {
        self.newest = (self.newest + 1) % N;
        self.set(0, value);
    }

    /// The value that came `age` pushes before the newest.
    #[inline(always)]
    pub(crate) fn get(&self, age: usize) -> T {
        self.values.get(self.newest.wrapping_sub(age) % N).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, age: usize, value: T) {
        if let Some(place) = self.values.get_mut(self.newest.wrapping_sub(age) % N) {
            *place = value;
        }
    }
}

impl<const N: usize> Ring<Phasor, N> {
    /// The mean of `count` values, of which the newest has this `age`.
    #[inline]
    pub(crate) fn mean(&self, age: usize, count: usize) -> Phasor {
        let (mut re, mut im) = (0.0, 0.0);
        for age in age..age + count {
            let value = self.get(age);
            (re, im) = (re + value.re, im + value.im);
        }
        let weight = 1.0 / count as f32;
        Phasor::new(re * weight, im * weight)
    }
}
