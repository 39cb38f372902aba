//! The kinds of sample that go in.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Mul, Sub};

use timesignal_dsp::Complex;

/// A sample: `u8`, `u16`, `i16`, `i32` or `f32`, or for IQ a [`Complex`] pair of them. The trait is sealed.
///
/// Neither scale nor offset matters. Only IQ with its carrier within 100 Hz of zero needs its true zero.
pub trait Input: timesignal_carrier::Input + ToFloat {}

impl<X: timesignal_carrier::Input + ToFloat> Input for X {}

/// The private side of [`Input`], which cannot be named outside this crate.
pub trait ToFloat: Copy {
    type Float: Float;

    fn to_float(self) -> Self::Float;
}

/// A real or an IQ sample in floating point.
pub trait Float:
    Copy
    + Debug
    + Default
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<f32, Output = Self>
    + Into<Complex<f32>>
{
    const IS_IQ: bool;

    fn times(self, phasor: Complex<f32>) -> Complex<f32>;
}

impl Float for f32 {
    const IS_IQ: bool = false;

    #[inline]
    fn times(self, phasor: Complex<f32>) -> Complex<f32> {
        phasor * self
    }
}

impl Float for Complex<f32> {
    const IS_IQ: bool = true;

    #[inline]
    fn times(self, phasor: Complex<f32>) -> Complex<f32> {
        phasor * self
    }
}

macro_rules! samples {
    ($($type:ty: $middle:literal),*) => {$(
        impl ToFloat for $type {
            type Float = f32;

            #[inline]
            fn to_float(self) -> f32 {
                self as f32 - $middle
            }
        }

        impl ToFloat for Complex<$type> {
            type Float = Complex<f32>;

            #[inline]
            fn to_float(self) -> Complex<f32> {
                Complex::new(self.re.to_float(), self.im.to_float())
            }
        }
    )*};
}

// The scale does not matter, so only the middle of each range is taken out.
samples!(u8: 128.0, u16: 32_768.0, i16: 0.0, i32: 0.0, f32: 0.0);
