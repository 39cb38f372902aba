//! The kinds of sample that go in.

use core::fmt::Debug;

use timesignal_dsp::{Complex, Real, Sample};

use crate::tuner::{Bin, Tuner};

/// IQ samples split at a time: enough to pay for a block call, in at most 256 bytes of stack.
const CHUNK: usize = 64;

/// A sample: `u8`, `u16`, `i16`, `i32` or `f32`, or for IQ a [`Complex`] pair of them. The trait is sealed.
///
/// Neither scale nor offset matters, so a 12 bit ADC's readings go in as they are. Only IQ with its carrier within
/// 100 Hz of zero needs its true zero, which for the unsigned types is mid-scale.
pub trait Input: Tune {}

impl<X: Tune> Input for X {}

/// The private side of [`Input`], which cannot be named outside this crate.
pub trait Tune: Copy + Debug + 'static {
    type Part: Sample;
    /// A tuner for each part.
    type Tuners: Clone + Debug;
    const IS_IQ: bool;

    fn tuners(tuner: Tuner<Self::Part>) -> Self::Tuners;

    fn push(self, tuners: &mut Self::Tuners) -> Option<Bin<Self::Part>>;

    /// Takes samples that do not run past the end of the tuners' block.
    fn take(samples: &[Self], tuners: &mut Self::Tuners) -> Option<Bin<Self::Part>>;
}

macro_rules! real {
    ($($type:ty),*) => {$(
        impl Tune for $type {
            type Part = Self;
            type Tuners = Tuner<Self>;
            const IS_IQ: bool = false;

            fn tuners(tuner: Tuner<Self>) -> Tuner<Self> {
                tuner
            }

            #[inline]
            fn push(self, tuner: &mut Tuner<Self>) -> Option<Bin<Self>> {
                tuner.push(self)
            }

            #[inline]
            fn take(samples: &[Self], tuner: &mut Tuner<Self>) -> Option<Bin<Self>> {
                tuner.take(samples)
            }
        }
    )*};
}

real!(u8, u16, i16, i32, f32);

impl<T: Sample + Tune> Tune for Complex<T> {
    type Part = T;
    type Tuners = Complex<Tuner<T>>;
    const IS_IQ: bool = true;

    fn tuners(tuner: Tuner<T>) -> Self::Tuners {
        Complex::new(tuner.clone(), tuner)
    }

    #[inline]
    fn push(self, tuners: &mut Self::Tuners) -> Option<Bin<T>> {
        join(tuners.re.push(self.re), tuners.im.push(self.im))
    }

    fn take(samples: &[Self], tuners: &mut Self::Tuners) -> Option<Bin<T>> {
        let mut parts = [samples.first()?.re; CHUNK];
        samples.chunks(CHUNK).fold(None, |_, chunk| {
            let (parts, _) = parts.split_at_mut(chunk.len());
            parts.iter_mut().zip(chunk).for_each(|(part, sample)| *part = sample.re);
            let of_i = tuners.re.take(parts);
            parts.iter_mut().zip(chunk).for_each(|(part, sample)| *part = sample.im);
            join(of_i, tuners.im.take(parts))
        })
    }
}

/// The transform of I + jQ from those of I and of Q.
fn join<R: Real>(of_i: Option<Complex<R>>, of_q: Option<Complex<R>>) -> Option<Complex<R>> {
    of_i.zip(of_q).map(|(i, q)| Complex::new(i.re.minus(q.im), i.im.plus(q.re)))
}
