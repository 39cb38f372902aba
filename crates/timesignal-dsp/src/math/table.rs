//! Turning small complex numbers by table. An angle is a wrapping `u32`, in 2⁻³² turns.

use crate::Complex;

/// The fraction bits of a phasor.
pub const BITS: u32 = 14;

/// With 256 steps, spurs are 48 dB down. Each half is the exact negative of the other.
const TABLE: [Complex<i16>; 256] = {
    let mut table = [Complex::new(0, 0); 256];
    let (step_cos, step_sin) = (0.999_698_818_696_204_2, 0.024_541_228_522_912_288);
    let (mut cos, mut sin) = ((1 << BITS) as f64, 0.0);
    let (mut upper, mut lower) = table.split_at_mut(128);
    while let ([above, upper_rest @ ..], [below, lower_rest @ ..]) = (upper, lower) {
        *above = Complex::new(cos as i16, sin as i16);
        *below = Complex::new(-above.re, -above.im);
        (cos, sin) = (cos * step_cos - sin * step_sin, sin * step_cos + cos * step_sin);
        (upper, lower) = (upper_rest, lower_rest);
    }
    table
};

/// The phasor of the table's step at or below `angle`.
#[inline(always)]
pub fn at(angle: u32) -> Complex<i32> {
    widen(entry(angle))
}

/// The same as it is stored.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the index has eight bits")]
pub const fn entry(angle: u32) -> Complex<i16> {
    TABLE[(angle >> 24) as usize]
}

/// The sum of the products. A host does eight of them at once, but only if this is not inlined.
#[inline(never)]
pub fn dot(a: &[i16; 8], b: &[i16; 8]) -> i32 {
    // Written out, since a build for size would keep a loop at three times the cost.
    macro_rules! products {
        ($($n:literal)*) => { 0 $(+ i32::from(a[$n]) * i32::from(b[$n]))* };
    }
    products!(0 1 2 3 4 5 6 7)
}

/// The phasor nearest to `angle`.
#[inline(always)]
pub fn nearest(angle: i32) -> Complex<i32> {
    at(angle.wrapping_add(1 << 23) as u32)
}

/// The same number with parts of 32 bits.
#[inline(always)]
pub fn widen<T: Into<i32>>(z: Complex<T>) -> Complex<i32> {
    Complex::new(z.re.into(), z.im.into())
}

/// Takes a phasor's fraction bits out of a product.
#[inline(always)]
pub fn shrink(z: Complex<i32>) -> Complex<i32> {
    Complex::new(z.re >> BITS, z.im >> BITS)
}

/// `z`, of a size under 2¹⁶, turned by `phasor`.
#[inline(always)]
pub fn turn(z: Complex<i32>, phasor: Complex<i32>) -> Complex<i32> {
    shrink(Complex::new(z.re * phasor.re - z.im * phasor.im, z.re * phasor.im + z.im * phasor.re))
}
