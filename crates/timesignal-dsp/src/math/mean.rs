//! Fading means whose memory is known when they are compiled.

use core::ops::{Add, Div, Sub};

use num_traits::ConstZero;

use super::TINY;

/// The mean of the first `MEMORY` values, and from then on a fading mean with that time constant.
#[derive(Clone, Copy, Debug)]
pub struct Mean<const MEMORY: u16, T = f32> {
    value: T,
    count: u16,
}

impl<const MEMORY: u16, T> Mean<MEMORY, T>
where
    T: Copy + ConstZero + Add<Output = T> + Sub<Output = T> + Div<f32, Output = T>,
{
    /// A mean of no values, which is zero.
    pub const NEW: Self = Self { value: T::ZERO, count: 0 };

    /// A mean of one value.
    pub const fn of(value: T) -> Self {
        Self { value, count: 1 }
    }

    /// The mean.
    pub fn get(&self) -> T {
        self.value
    }

    /// How many values it has had, up to `MEMORY`.
    pub fn count(&self) -> u16 {
        self.count
    }

    /// Takes the next value.
    pub fn add(&mut self, value: T) {
        self.count = MEMORY.min(self.count.saturating_add(1));
        self.value = self.value + (value - self.value) / f32::from(self.count);
    }
}

impl<const MEMORY: u16> Mean<MEMORY> {
    /// Adds a power, but no more than `limit` times the mean, so that one outlier moves the mean little.
    pub fn add_limited(&mut self, power: f32, limit: f32) {
        self.add(if self.count < 2 { power } else { power.min(limit * self.value + TINY) });
    }
}

/// A noise power that is measured once a second. It passes over one loud second, and follows a lasting rise.
#[derive(Clone, Copy, Debug)]
pub struct Floor {
    mean: Mean<16>,
    last: f32,
}

impl Floor {
    /// A floor that has not been measured, which is zero.
    pub const NEW: Self = Self { mean: Mean::NEW, last: f32::MAX };
    /// Noise alone seldom reaches this many times its mean.
    const LOUD: f32 = 3.0;

    /// The power.
    pub fn get(&self) -> f32 {
        self.mean.get()
    }

    /// Takes the next second's power.
    pub fn add(&mut self, power: f32) {
        let last = core::mem::replace(&mut self.last, power);
        self.mean.add(power.min(last.max(Self::LOUD * self.mean.get())));
    }
}
