//! The formats that go in and come out.

use core::fmt::Debug;
use core::marker::PhantomData;

use fixed::types::{I1F15, I1F31, I4F28};
use num_complex::Complex;
use num_traits::Zero;
use timesignal_core::Stage;

use crate::real::{Real, narrow_within, rotate};

mod sealed {
    pub trait Sealed {}
}
use sealed::Sealed;

/// A real sample. The trait is sealed.
///
/// | Type | Stands for |
/// |---|---|
/// | `i16`, [`I1F15`], `i32`, [`I1F31`] | -1 to just under 1. The 32-bit types lose their lowest 3 bits. |
/// | `u8`, `u16` | The same in offset binary, as ADCs give it: mid-scale is zero. |
/// | [`I4F28`] | Itself: the working format. Use it between blocks to keep headroom and small signals. |
/// | `f32` | Itself, unlimited. |
pub trait Sample: Copy + Debug + PartialEq + Send + Sync + Sealed + 'static {
    /// The format that blocks compute in for this sample.
    type Real: Real;

    /// The sample in the working format.
    fn to_real(self) -> Self::Real;

    /// The nearest sample, saturating.
    fn from_real(value: Self::Real) -> Self;

    /// The sample nearest to a fraction of full scale, saturating.
    #[inline]
    fn from_f64(value: f64) -> Self {
        Self::from_real(Self::Real::nearest(value))
    }

    /// The sample as a fraction of full scale.
    #[inline]
    fn as_f64(self) -> f64 {
        self.to_real().exactly()
    }

    /// The sample in another format, at the same fraction of full scale.
    #[inline]
    fn convert<U: Sample>(self) -> U {
        U::from_real(self.to_real().cast())
    }
}

macro_rules! sample {
    ($type:ty, $real:ty, |$sample:ident| $to:expr, |$value:ident| $from:expr) => {
        impl Sealed for $type {}

        impl Sample for $type {
            type Real = $real;

            #[inline]
            fn to_real(self) -> $real {
                let $sample = self;
                $to
            }

            #[inline]
            fn from_real($value: $real) -> Self {
                $from
            }
        }
    };
}

/// The nearest signed integer of `bits` bits, for fewer than 29.
#[inline]
fn quantise(value: I4F28, bits: u32) -> i32 {
    let full_scale = 1 << (bits - 1);
    (((value.to_bits() >> (I4F28::FRAC_NBITS - bits)) + 1) >> 1).clamp(-full_scale, full_scale - 1)
}

sample!(f32, f32, |x| x, |value| value);
sample!(I4F28, I4F28, |x| x, |value| value);
sample!(u8, I4F28, |x| I4F28::from_bits((i32::from(x) - 0x80) << 21), |v| (quantise(v, 8) + 0x80) as u8);
sample!(i16, I4F28, |x| I4F28::from_bits(i32::from(x) << 13), |value| quantise(value, 16) as i16);
sample!(u16, I4F28, |x| ((x ^ 0x8000) as i16).to_real(), |value| i16::from_real(value) as u16 ^ 0x8000);
sample!(i32, I4F28, |x| I4F28::from_bits(x >> 3), |value| value.to_bits().saturating_mul(8));
sample!(I1F15, I4F28, |x| x.to_bits().to_real(), |value| Self::from_bits(i16::from_real(value)));
sample!(I1F31, I4F28, |x| x.to_bits().to_real(), |value| Self::from_bits(i32::from_real(value)));

/// A real [`Sample`], or a [`Complex`] pair of them (IQ). The trait is sealed.
pub trait Signal: Copy + Debug + Sealed {
    /// The format that blocks compute in for this signal.
    type Part: Real;

    /// The signal as a complex number in the working format.
    fn to_complex(self) -> Complex<Self::Part>;

    /// The squared magnitude, exact in fixed point.
    fn to_power(self) -> <Self::Part as Real>::Wide;

    /// The magnitude, rounded down in fixed point.
    fn to_magnitude(self) -> Self::Part;

    #[doc(hidden)]
    fn mix(self, phasor: Complex<Self::Part>) -> Complex<Self::Part>;

    #[doc(hidden)]
    fn map_parts(self, map: impl Fn(Self::Part) -> Self::Part) -> Self;
}

impl<T: Sample> Signal for T {
    type Part = T::Real;

    #[inline]
    fn to_complex(self) -> Complex<T::Real> {
        Complex::new(self.to_real(), T::Real::zero())
    }
    #[inline]
    fn to_power(self) -> <T::Real as Real>::Wide {
        self.to_real().product(self.to_real())
    }
    #[inline]
    fn to_magnitude(self) -> T::Real {
        let (value, zero) = (self.to_real(), T::Real::zero());
        if value < zero { zero.minus(value) } else { value }
    }
    #[inline]
    fn mix(self, phasor: Complex<T::Real>) -> Complex<T::Real> {
        let [re, im] = [phasor.re, phasor.im].map(|part| narrow_within::<T>(self.to_real().product(part)));
        Complex::new(re, im)
    }
    #[inline]
    fn map_parts(self, map: impl Fn(T::Real) -> T::Real) -> Self {
        Self::from_real(map(self.to_real()))
    }
}

impl<T: Sample> Sealed for Complex<T> {}

impl<T: Sample> Signal for Complex<T> {
    type Part = T::Real;

    #[inline]
    fn to_complex(self) -> Complex<T::Real> {
        Complex::new(self.re.to_real(), self.im.to_real())
    }
    #[inline]
    fn to_power(self) -> <T::Real as Real>::Wide {
        T::Real::power(self.to_complex())
    }
    #[inline]
    fn to_magnitude(self) -> T::Real {
        T::Real::root(self.to_power())
    }
    #[inline]
    fn mix(self, phasor: Complex<T::Real>) -> Complex<T::Real> {
        rotate(self.to_complex(), phasor)
    }
    #[inline]
    fn map_parts(self, map: impl Fn(T::Real) -> T::Real) -> Self {
        Complex::new(self.re.map_parts(&map), self.im.map_parts(&map))
    }
}

/// Changes the sample format by [`Sample::convert`].
///
/// ```
/// use timesignal_dsp::{Convert, Stage};
///
/// assert_eq!(Convert::<u8, f32>::new().push(192), Some(0.5));
/// assert_eq!(Convert::<f32, i16>::new().push(-3.0), Some(i16::MIN));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Convert<From, To>(PhantomData<(From, To)>);

impl<From: Sample, To: Sample> Convert<From, To> {
    /// The stage. It has no state.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<From: Sample, To: Sample> Stage for Convert<From, To> {
    type Input = From;
    type Output = To;

    #[inline]
    fn push(&mut self, input: From) -> Option<To> {
        Some(input.convert())
    }
}
