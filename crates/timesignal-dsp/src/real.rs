//! The two arithmetics that every block is written over.

mod fixed_point;
mod float;

use core::fmt::Debug;

use fixed::types::I4F28;
use num_complex::Complex;
use num_traits::{Bounded, Num, Signed, Zero};

use crate::Sample;

/// What a block computes in: [`I4F28`] for integer and fixed-point samples, `f32` for `f32`.
///
/// Full scale is ±1. `I4F28` holds ±8 in steps of 2⁻²⁸, and the methods here round to nearest and saturate
/// (its own operators do neither). For `f32` they are the plain operations. The trait is sealed.
pub trait Real: Sample<Real = Self> + Num + Signed + Bounded + PartialOrd {
    /// A product or a power: [`I8F56`](crate::I8F56), which holds the product of two `I4F28` exactly, or `f32`.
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
    /// What a biquad remembers.
    #[doc(hidden)]
    type Memory: Copy + Debug + Default + AsMut<[Self::Wide]> + Send + Sync;
    /// One step of the biquad `[b0, b1, b2, -a1, -a2]`. `ZEROS` names products that can be saved.
    #[doc(hidden)]
    fn recurse<const ZEROS: u8>(self, section: &[Self; 5], memory: &mut Self::Memory) -> Self;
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

/// `z` turned by `phasor`, whose size is at most 1.
#[inline]
pub(crate) fn rotate<R: Real>(z: Complex<R>, phasor: Complex<R>) -> Complex<R> {
    let re = z.im.add_product(-phasor.im, z.re.product(phasor.re));
    let im = z.im.add_product(phasor.re, z.re.product(phasor.im));
    Complex::new(R::narrow(re), R::narrow(im))
}

/// [`Real::narrow`] for a value no larger than a sample of `T`. Up to 16 bits that needs no check, and rounding
/// down loses nothing that the sample had.
#[inline]
pub(crate) fn narrow_within<T: Sample>(wide: <T::Real as Real>::Wide) -> T::Real {
    if size_of::<T>() <= 2 { Real::truncate(wide) } else { Real::narrow(wide) }
}

/// `value` in the working format, if it fits.
pub(crate) fn coefficient<R: Real>(value: f64) -> Result<R, crate::Error> {
    let fits = value.abs() <= R::max_value().exactly();
    if fits { Ok(R::nearest(value)) } else { Err(crate::Error::Coefficient) }
}
