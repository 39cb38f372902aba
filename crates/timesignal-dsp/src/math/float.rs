//! Small pieces of arithmetic in `f32`.

use crate::{Complex, Phase, Real};

/// The amplitude and phase of a tone. A sine of amplitude 1 has magnitude 1.
pub type Phasor = Complex<f32>;

/// No tone.
pub const ZERO: Phasor = Complex::new(0.0, 0.0);

/// Added to a power before dividing by it. It is far below any signal, and its square is still a normal number.
pub const TINY: f32 = 1e-18;

/// The square root, and 0 for what has none.
#[inline]
pub fn root(value: f32) -> f32 {
    Real::root(value)
}

/// The value times itself.
#[inline]
pub fn square(value: f32) -> f32 {
    value * value
}

/// A ratio of powers in decibels, from -180 up.
pub fn decibels(power_ratio: f32) -> f32 {
    10.0 * libm::log10f(power_ratio.max(TINY))
}

/// The phasor of magnitude 1 at so many turns.
pub fn turn(turns: f32) -> Phasor {
    Phase::from_bits((turns * 4_294_967_296.0) as i64 as i32).phasor()
}

/// The angle of a phasor in turns, within half a turn of zero.
pub fn turns_of(phasor: Phasor) -> f32 {
    Phase::of(phasor).to_bits() as f32 / 4_294_967_296.0
}

/// `value` moved by whole periods to within half a period of zero.
pub fn centred(value: f32, period: f32) -> f32 {
    value - period * libm::roundf(value / period)
}

/// The place and the value of the largest.
pub fn peak(values: impl IntoIterator<Item = f32>) -> (usize, f32) {
    values.into_iter().enumerate().fold((0, f32::MIN), |best, next| if next.1 > best.1 { next } else { best })
}
