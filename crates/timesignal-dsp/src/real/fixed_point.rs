//! Fixed-point arithmetic, on the bits, so that a 32-bit core multiplies in one instruction.

use fixed::types::{I4F28, I8F56, I32F32};
use num_complex::Complex;

use crate::Real;
use crate::biquad::forward;

const FRACTION: u32 = I4F28::FRAC_NBITS;
const HALF: i64 = 1 << (FRACTION - 1);

/// Compares before it clamps, which keeps the clamp out of a feedback loop's critical path.
#[inline]
fn saturate(bits: i64) -> I4F28 {
    if i64::from(bits as i32) == bits { I4F28::from_bits(bits as i32) } else { limit(bits) }
}

/// Drops 28 fraction bits from `rounded`, or saturates on the side that `exact` is on.
#[inline]
fn shift_down(rounded: i64, exact: i64) -> I4F28 {
    let bits = (rounded >> FRACTION) as i32;
    let fits = if usize::BITS < 64 {
        (rounded >> 32) as i32 >> (FRACTION - 1) == (rounded >> 63) as i32
    } else {
        i64::from(bits) == rounded >> FRACTION
    };
    if fits { I4F28::from_bits(bits) } else { limit(exact) }
}

#[inline(always)]
fn limit(side: i64) -> I4F28 {
    #[cold]
    #[inline]
    fn rarely() {}
    rarely();
    if side < 0 { I4F28::MIN } else { I4F28::MAX }
}

impl Real for I4F28 {
    type Wide = I8F56;
    type Gain = I32F32;
    // Transposed direct form II. Its sums are exact, so it gives the same bits as direct form I.
    type Memory = [I8F56; 2];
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
        shift_down(wide.to_bits().wrapping_add(HALF), wide.to_bits())
    }
    #[inline]
    fn times(self, other: Self) -> Self {
        let rounded = self.product(other).to_bits() + HALF;
        shift_down(rounded, rounded)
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
    fn recurse<const ZEROS: u8>(self, &[b0, b1, b2, a1, a2]: &[Self; 5], memory: &mut [I8F56; 2]) -> Self {
        let [next, later] = *memory;
        let sum = self.add_product(b0, next).to_bits();
        let (output, dropped) = (shift_down(sum, sum), I8F56::from_bits(sum & ((1 << FRACTION) - 1)));
        let [middle, outer] = forward::<Self, ZEROS>(self, [b0, b1, b2]);
        let waiting = later.wrapping_add(dropped).wrapping_add(middle);
        *memory = [output.add_product(a1, waiting), output.add_product(a2, outer)];
        output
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
