//! Small pieces of arithmetic.

use timesignal_dsp::{Complex, Phase};

/// The amplitude and phase of a tone. A sine of amplitude 1 has magnitude 1.
pub(crate) type Phasor = Complex<f32>;

pub(crate) const ZERO: Phasor = Complex::new(0.0, 0.0);

/// Added to a power before dividing by it. It is far below any signal, and its square is still a normal number.
pub(crate) const TINY: f32 = 1e-18;

/// The square root, and 0 for what has none.
pub(crate) fn root(value: f32) -> f32 {
    if value > 0.0 { libm::sqrtf(value) } else { 0.0 }
}

pub(crate) fn square(value: f32) -> f32 {
    value * value
}

pub(crate) fn decibels(power_ratio: f32) -> f32 {
    10.0 * libm::log10f(power_ratio.max(TINY))
}

/// The phasor of magnitude 1 at so many turns.
pub(crate) fn turn(turns: f32) -> Phasor {
    Phase::from_bits((turns * 4_294_967_296.0) as i64 as i32).phasor()
}

/// `value` moved by whole periods to within half a period of zero.
pub(crate) fn centred(value: f32, period: f32) -> f32 {
    value - period * libm::roundf(value / period)
}

/// The place and the value of the largest.
pub(crate) fn peak(values: impl IntoIterator<Item = f32>) -> (usize, f32) {
    values.into_iter().enumerate().fold((0, f32::MIN), |best, next| if next.1 > best.1 { next } else { best })
}

/// The mean of the first `MEMORY` values, and from then on a fading mean with that time constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mean<const MEMORY: u16> {
    value: f32,
    count: u16,
}

impl<const MEMORY: u16> Mean<MEMORY> {
    pub(crate) const NEW: Self = Self { value: 0.0, count: 0 };

    pub(crate) fn get(&self) -> f32 {
        self.value
    }

    pub(crate) fn count(&self) -> u16 {
        self.count
    }

    pub(crate) fn add(&mut self, value: f32) {
        self.count = MEMORY.min(self.count + 1);
        self.value += (value - self.value) / f32::from(self.count);
    }

    /// Adds a power, but no more than `limit` times the mean, so that one outlier moves the mean little.
    pub(crate) fn add_limited(&mut self, power: f32, limit: f32) {
        self.add(if self.count < 2 { power } else { power.min(limit * self.value + TINY) });
    }
}

/// A noise power that is measured once a second. It passes over one loud second, and follows a lasting rise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Floor {
    mean: Mean<16>,
    last: f32,
}

impl Floor {
    pub(crate) const NEW: Self = Self { mean: Mean::NEW, last: f32::MAX };
    /// Noise alone seldom reaches this many times its mean.
    const LOUD: f32 = 3.0;

    pub(crate) fn get(&self) -> f32 {
        self.mean.get()
    }

    pub(crate) fn add(&mut self, power: f32) {
        let last = core::mem::replace(&mut self.last, power);
        self.mean.add(power.min(last.max(Self::LOUD * self.mean.get())));
    }
}
