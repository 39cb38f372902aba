//! Means, and the arithmetic of evidence. Evidence for a bit is in nats, and positive for 1.

use core::f32::consts::LN_2;
use core::ops::{Add, Mul, Sub};

use libm::{expf, logf};
use timesignal_timecode::Soft;

/// A mean that weighs its first values evenly and then fades. Unlike the DSP crate's, it is told its memory
/// with each value, so that a weak signal can be averaged for longer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mean<T> {
    value: T,
    count: f32,
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>> Mean<T> {
    /// A mean that is `value` until the first is added.
    pub(crate) const fn new(value: T) -> Self {
        Self::of(value, 0.0)
    }

    /// The mean of `count` values.
    pub(crate) const fn of(value: T, count: f32) -> Self {
        Self { value, count }
    }

    #[inline]
    pub(crate) fn add(&mut self, value: T, memory: f32) -> T {
        self.count = if self.count + 1.0 < memory { self.count + 1.0 } else { memory };
        self.value = self.value + (value - self.value) * (1.0 / self.count);
        self.value
    }

    pub(crate) const fn get(&self) -> T {
        self.value
    }

    /// How many values it rests on.
    pub(crate) const fn count(&self) -> f32 {
        self.count
    }
}

/// `value` within its limits. What is no number becomes the lower one.
pub(crate) fn within(value: f32, least: f32, most: f32) -> f32 {
    value.max(least).min(most)
}

/// The chance that a bit is 1.
pub(crate) fn chance(evidence: f32) -> f32 {
    1.0 / (1.0 + expf(-evidence))
}

/// The mean of a bit that is sent as 1 or -1.
pub(crate) fn mean_sign(evidence: f32) -> f32 {
    2.0 * chance(evidence) - 1.0
}

/// The evidence that a signal of unknown sign and of this `size` is in a `value`. Both are in deviations of the noise.
pub(crate) fn presence(value: f32, size: f32) -> f32 {
    let product = (value * size).abs();
    product + logf(1.0 + expf(-2.0 * product)) - LN_2 - size * size / 2.0
}

/// How likely a value is that lies `distance` from what was sent, against one that lies right on it.
pub(crate) fn likelihood(distance: f32, variance: f32) -> f32 {
    expf(-within(distance * distance / (2.0 * variance), 0.0, 60.0))
}

/// The evidence from the likelihoods of a 1 and a 0, when the value may also be `junk` that tells nothing. So a value
/// that fits neither is an erasure, and none is surer than junk is rare.
pub(crate) fn evidence(one: f32, zero: f32, junk: f32) -> f32 {
    logf((one + junk) / (zero + junk))
}

/// Evidence for bits A and B, as the engine takes it.
pub(crate) fn soft(a: f32, b: f32) -> Soft {
    let [a, b] = [a, b].map(|nats| libm::roundf(nats * Soft::NAT as f32) as i32);
    Soft::new(a, b)
}
