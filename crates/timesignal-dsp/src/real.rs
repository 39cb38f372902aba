//! The two arithmetics that every block is written over.

use core::fmt::Debug;

use fixed::types::{I4F28, I8F56, I32F32};
use num_complex::Complex;
use num_traits::{Bounded, Num, Signed, Zero};

use crate::Sample;

/// What a block computes in: [`I4F28`] for integer and fixed-point samples, `f32` for `f32`.
///
/// Full scale is ±1. `I4F28` holds ±8 in steps of 2⁻²⁸, and the methods here round to nearest and saturate
/// (its own operators do neither). For `f32` they are the plain operations. The trait is sealed.
pub trait Real: Sample<Real = Self> + Num + Signed + Bounded + PartialOrd {
    /// A product or a power: [`I8F56`], which holds the product of two `I4F28` exactly, or `f32`.
    type Wide: Copy + Debug + PartialOrd + Zero + Send + Sync + 'static;

    /// The sum.
    fn plus(self, other: Self) -> Self;
    /// The difference.
    fn minus(self, other: Self) -> Self;
    /// The product.
    #[inline]
    fn times(self, other: Self) -> Self {
        Self::narrow(self.product(other))
    }
    /// The quotient, rounded towards zero in fixed point. Division by zero gives zero.
    fn over(self, divisor: Self) -> Self;
    /// `1 / count`, or zero for zero.
    fn reciprocal(count: u32) -> Self;
    /// The product at full width.
    fn product(self, other: Self) -> Self::Wide;
    /// `sum + self * other`. Fixed point wraps at ±128, so that a term can be taken out again exactly.
    fn add_product(self, other: Self, sum: Self::Wide) -> Self::Wide;
    /// A wide value in the working format.
    fn narrow(wide: Self::Wide) -> Self;
    /// The square root of a power, rounded down in fixed point. A negative power gives zero.
    fn root(power: Self::Wide) -> Self;

    /// A factor with a far larger range than a value.
    #[doc(hidden)]
    type Gain: Copy + Debug + Send + Sync;
    /// As many values as the Goertzel runs recurrences side by side.
    #[doc(hidden)]
    type Lanes: Copy + Debug + Default + AsRef<[Self]> + AsMut<[Self]> + Send + Sync;
    #[doc(hidden)]
    const LANES: usize;
    /// Whether wide sums are free of rounding.
    #[doc(hidden)]
    const EXACT: bool;
    /// What `resonate` divides its input by.
    #[doc(hidden)]
    const HEADROOM: u32;
    /// One step of the Goertzel recurrence.
    #[doc(hidden)]
    fn resonate(self, coefficient: Self, last: Self, before: Self) -> Self;
    /// One step of a biquad: the sum of five products. What rounding drops is kept in `carry` for the next.
    #[doc(hidden)]
    fn recurse(coefficients: &[Self; 5], values: [Self; 5], carry: &mut Self) -> Self;
    /// `narrow` for a value that is known to fit, rounding down.
    #[doc(hidden)]
    fn truncate(wide: Self::Wide) -> Self;
    #[doc(hidden)]
    fn from_q30(bits: i32) -> Self;
    #[doc(hidden)]
    fn from_fixed(value: I4F28) -> Self;
    #[doc(hidden)]
    fn from_float(value: f32) -> Self;
    #[doc(hidden)]
    fn nearest(value: f64) -> Self;
    #[doc(hidden)]
    fn exactly(self) -> f64;
    #[doc(hidden)]
    fn cast<R: Real>(self) -> R;
    #[doc(hidden)]
    fn wide_plus(a: Self::Wide, b: Self::Wide) -> Self::Wide;
    #[doc(hidden)]
    fn wide_minus(a: Self::Wide, b: Self::Wide) -> Self::Wide;
    /// For a factor of at most 1.
    #[doc(hidden)]
    fn wide_times(wide: Self::Wide, factor: Self) -> Self::Wide;
    #[doc(hidden)]
    fn power(z: Complex<Self>) -> Self::Wide;
    #[doc(hidden)]
    fn gain(numerator: Self, denominator: Self) -> Self::Gain;
    #[doc(hidden)]
    fn whole_gain(numerator: u32, denominator: u32) -> Self::Gain;
    #[doc(hidden)]
    fn amplify(self, gain: Self::Gain) -> Self;
    /// Zero in place of a float that would poison or slow a feedback loop.
    #[doc(hidden)]
    fn tidy(self) -> Self;
    #[doc(hidden)]
    fn wide_tidy(wide: Self::Wide) -> Self::Wide;
    #[doc(hidden)]
    fn is_number(self) -> bool;
}

const FRACTION: u32 = I4F28::FRAC_NBITS;
const HALF: i64 = 1 << (FRACTION - 1);

/// Compares before it clamps, which keeps the clamp out of a feedback loop's critical path.
#[inline]
fn saturate(bits: i64) -> I4F28 {
    #[cold]
    fn limit(bits: i64) -> i32 {
        if bits < 0 { i32::MIN } else { i32::MAX }
    }
    I4F28::from_bits(if i64::from(bits as i32) == bits { bits as i32 } else { limit(bits) })
}

impl Real for I4F28 {
    type Wide = I8F56;
    type Gain = I32F32;
    // One lane suits a core without SIMD, and using it everywhere gives a host the same bits as a target.
    type Lanes = [Self; 1];
    const LANES: usize = 1;
    const EXACT: bool = true;
    // Leaves the recurrence four bits below an `i16`, and room to grow to 4096 times full scale.
    const HEADROOM: u32 = 512;

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self::from_bits(self.to_bits().saturating_add(other.to_bits()))
    }
    #[inline]
    fn minus(self, other: Self) -> Self {
        Self::from_bits(self.to_bits().saturating_sub(other.to_bits()))
    }
    #[inline]
    fn over(self, divisor: Self) -> Self {
        saturate((i64::from(self.to_bits()) << FRACTION).checked_div(divisor.to_bits().into()).unwrap_or(0))
    }
    #[inline]
    fn reciprocal(count: u32) -> Self {
        Self::from_bits(((1 << FRACTION) + count / 2).checked_div(count).unwrap_or(0) as i32)
    }
    #[inline]
    fn product(self, other: Self) -> I8F56 {
        I8F56::from_bits(i64::from(self.to_bits()) * i64::from(other.to_bits()))
    }
    #[inline]
    fn add_product(self, other: Self, sum: I8F56) -> I8F56 {
        sum.wrapping_add(self.product(other))
    }
    #[inline]
    fn narrow(wide: I8F56) -> Self {
        saturate(wide.to_bits().saturating_add(HALF) >> FRACTION)
    }
    #[inline]
    fn times(self, other: Self) -> Self {
        saturate((self.product(other).to_bits() + HALF) >> FRACTION)
    }
    #[inline]
    fn root(power: I8F56) -> Self {
        saturate((power.to_bits().max(0) as u64).isqrt() as i64)
    }
    #[inline]
    fn resonate(self, coefficient: Self, last: Self, before: Self) -> Self {
        let input = self.to_bits() >> Self::HEADROOM.ilog2();
        let feedback = (coefficient.product(last).to_bits() >> FRACTION) as i32;
        Self::from_bits(input.wrapping_sub(before.to_bits()).wrapping_add(feedback))
    }
    #[inline]
    fn recurse(coefficients: &[Self; 5], values: [Self; 5], carry: &mut Self) -> Self {
        let mut sum = I8F56::from_bits((carry.to_bits() as u32).into());
        for (coefficient, value) in coefficients.iter().zip(values) {
            sum = coefficient.add_product(value, sum);
        }
        *carry = Self::from_bits(sum.to_bits() as i32 & ((1 << FRACTION) - 1));
        saturate(sum.to_bits() >> FRACTION)
    }
    #[inline]
    fn truncate(wide: I8F56) -> Self {
        Self::from_bits((wide.to_bits() >> FRACTION) as i32)
    }
    #[inline]
    fn from_q30(bits: i32) -> Self {
        Self::from_bits(((bits >> 1) + 1) >> 1)
    }
    #[inline]
    fn from_fixed(value: I4F28) -> Self {
        value
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        Self::from_bits(libm::roundf(value * (1 << FRACTION) as f32) as i32)
    }
    #[inline]
    fn nearest(value: f64) -> Self {
        Self::from_bits(libm::round(value * f64::from(1 << FRACTION)) as i32)
    }
    #[inline]
    fn exactly(self) -> f64 {
        f64::from(self.to_bits()) / f64::from(1 << FRACTION)
    }
    #[inline]
    fn cast<R: Real>(self) -> R {
        R::from_fixed(self)
    }
    #[inline]
    fn wide_plus(a: I8F56, b: I8F56) -> I8F56 {
        a.wrapping_add(b)
    }
    #[inline]
    fn wide_minus(a: I8F56, b: I8F56) -> I8F56 {
        a.wrapping_sub(b)
    }
    #[inline]
    fn wide_times(wide: I8F56, factor: Self) -> I8F56 {
        let (wide, factor) = (wide.to_bits(), i64::from(factor.to_bits()));
        let (high, low) = ((wide >> 32) * factor, i64::from(wide as u32) * factor);
        I8F56::from_bits((high << (32 - FRACTION)).wrapping_add(low >> FRACTION))
    }
    #[inline]
    fn power(z: Complex<Self>) -> I8F56 {
        z.re.product(z.re).saturating_add(z.im.product(z.im))
    }
    #[inline]
    fn gain(numerator: Self, denominator: Self) -> I32F32 {
        let scaled = i64::from(numerator.to_bits()) << 32;
        I32F32::from_bits(scaled.checked_div(denominator.to_bits().into()).unwrap_or(0))
    }
    #[inline]
    fn whole_gain(numerator: u32, denominator: u32) -> I32F32 {
        I32F32::from_bits((u64::from(numerator) << 32).checked_div(denominator.into()).unwrap_or(0) as i64)
    }
    #[inline]
    fn amplify(self, gain: I32F32) -> Self {
        let (value, gain) = (i64::from(self.to_bits()), gain.to_bits());
        saturate(value * (gain >> 32) + ((value * i64::from(gain as u32) + (1 << 31)) >> 32))
    }
    #[inline]
    fn tidy(self) -> Self {
        self
    }
    #[inline]
    fn is_number(self) -> bool {
        true
    }
    #[inline]
    fn wide_tidy(wide: I8F56) -> I8F56 {
        wide
    }
}

/// Far below any signal, and far above the subnormal numbers on which processors slow down.
const TINY: f32 = 1e-30;

impl Real for f32 {
    type Wide = f32;
    type Gain = f32;
    // Two 128-bit vectors. More lanes cost more to combine than they save in a block of a few hundred.
    type Lanes = [Self; 8];
    const LANES: usize = 8;
    const EXACT: bool = false;
    const HEADROOM: u32 = 1;

    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }
    #[inline]
    fn minus(self, other: Self) -> Self {
        self - other
    }
    #[inline]
    fn over(self, divisor: Self) -> Self {
        if divisor == 0.0 { 0.0 } else { self / divisor }
    }
    #[inline]
    fn reciprocal(count: u32) -> Self {
        1.0.over(count as f32)
    }
    #[inline]
    fn product(self, other: Self) -> f32 {
        self * other
    }
    #[inline]
    fn add_product(self, other: Self, sum: f32) -> f32 {
        sum + self * other
    }
    #[inline]
    fn narrow(wide: f32) -> Self {
        wide
    }
    #[inline]
    fn root(power: f32) -> Self {
        if power > 0.0 { libm::sqrtf(power) } else { 0.0 }
    }
    #[inline]
    fn resonate(self, coefficient: Self, last: Self, before: Self) -> Self {
        (self - before) + coefficient * last
    }
    #[inline]
    fn recurse(&[c0, c1, c2, c3, c4]: &[Self; 5], [v0, v1, v2, v3, v4]: [Self; 5], _: &mut Self) -> Self {
        c0 * v0 + c1 * v1 + c2 * v2 + c3 * v3 + c4 * v4
    }
    #[inline]
    fn truncate(wide: f32) -> Self {
        wide
    }
    #[inline]
    fn from_q30(bits: i32) -> Self {
        bits as f32 / (1 << 30) as f32
    }
    #[inline]
    fn from_fixed(value: I4F28) -> Self {
        value.to_bits() as f32 / (1 << FRACTION) as f32
    }
    #[inline]
    fn from_float(value: f32) -> Self {
        value
    }
    #[inline]
    fn nearest(value: f64) -> Self {
        value as f32
    }
    #[inline]
    fn exactly(self) -> f64 {
        self.into()
    }
    #[inline]
    fn cast<R: Real>(self) -> R {
        R::from_float(self)
    }
    #[inline]
    fn wide_plus(a: f32, b: f32) -> f32 {
        a + b
    }
    #[inline]
    fn wide_minus(a: f32, b: f32) -> f32 {
        a - b
    }
    #[inline]
    fn wide_times(wide: f32, factor: Self) -> f32 {
        wide * factor
    }
    #[inline]
    fn power(z: Complex<Self>) -> f32 {
        z.norm_sqr()
    }
    #[inline]
    fn gain(numerator: Self, denominator: Self) -> f32 {
        numerator.over(denominator)
    }
    #[inline]
    fn whole_gain(numerator: u32, denominator: u32) -> f32 {
        (numerator as f32).over(denominator as f32)
    }
    #[inline]
    fn amplify(self, gain: f32) -> Self {
        self * gain
    }
    #[inline]
    fn tidy(self) -> Self {
        // One comparison of the bits: shifting drops the sign, and sizes below TINY wrap to the top.
        let (size, least, most) = (self.to_bits() << 1, TINY.to_bits() << 1, f32::MAX.to_bits() << 1);
        if size.wrapping_sub(least) <= most - least { self } else { 0.0 }
    }
    #[inline]
    fn is_number(self) -> bool {
        self.is_finite()
    }
    #[inline]
    fn wide_tidy(wide: f32) -> f32 {
        wide.tidy()
    }
}

/// `z` turned by `phasor`, whose size is at most 1.
#[inline]
pub(crate) fn rotate<R: Real>(z: Complex<R>, phasor: Complex<R>) -> Complex<R> {
    let re = z.im.add_product(-phasor.im, z.re.product(phasor.re));
    let im = z.im.add_product(phasor.re, z.re.product(phasor.im));
    Complex::new(R::narrow(re), R::narrow(im))
}

/// `value` in the working format, if it fits.
pub(crate) fn coefficient<R: Real>(value: f64) -> Result<R, crate::Error> {
    let fits = value.abs() <= R::max_value().exactly();
    if fits { Ok(R::nearest(value)) } else { Err(crate::Error::Coefficient) }
}
