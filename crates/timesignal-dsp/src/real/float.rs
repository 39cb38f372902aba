//! Single-precision arithmetic.

use fixed::types::I4F28;
use num_complex::Complex;

use crate::Real;
use crate::biquad::forward;

/// Far below any signal, and far above the subnormal numbers on which processors slow down.
const TINY: f32 = 1e-30;

impl Real for f32 {
    type Wide = f32;
    type Gain = f32;
    // The last output is kept too, so that only one product and one sum wait for it.
    type Memory = [f32; 3];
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
    fn recurse<const ZEROS: u8>(self, &[b0, b1, b2, a1, a2]: &[Self; 5], memory: &mut [f32; 3]) -> Self {
        let [last, next, later] = *memory;
        let output = (next + b0 * self) + a1 * last;
        let [middle, outer] = forward::<Self, ZEROS>(self, [b0, b1, b2]);
        *memory = [output, (later + middle) + a2 * last, outer];
        output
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
        value.to_bits() as f32 / (1 << I4F28::FRAC_NBITS) as f32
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
