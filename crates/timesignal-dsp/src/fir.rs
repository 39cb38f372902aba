//! Finite impulse responses.

use core::f64::consts::{PI, TAU};

use num_traits::Zero;
use timesignal_core::{Rate, Stage};

use crate::error::{MAX_LENGTH, checked_length};
use crate::real::coefficient;
use crate::{Error, Real, Sample, Window};

/// Separate sums in a float dot product, so that it vectorises.
const LANES: usize = 8;

/// A FIR filter of up to `N` taps, which can also be a matched filter or a decimator.
///
/// # Range and rounding
/// Fixed point rounds each tap to 2⁻²⁸ and sums exactly. Taps that could overflow the sum are refused. The output
/// is rounded to nearest and saturates.
///
/// ```
/// use timesignal_dsp::{Fir, Stage, Window};
///
/// let barker = [1.0, 1.0, 1.0, -1.0, 1.0];
/// let mut filter = Fir::<i16, 5>::matched(5, |n| barker[n], Window::Rectangular)?;
/// let mut output = Vec::new();
/// filter.process(&[500, 500, 500, -500, 500, 0, 0], |sample| output.push(sample));
/// assert_eq!(output, [100, 0, 100, 0, 500, 0, 100]);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fir<T: Sample, const N: usize> {
    /// Oldest sample's tap first.
    taps: [T::Real; N],
    /// Every sample is stored twice, `length` apart, so that the last `length` are always in one piece.
    history: [[T; N]; 2],
    length: usize,
    next: usize,
    factor: u32,
    left: u32,
}

impl<T: Sample, const N: usize> Fir<T, N> {
    /// The filter with this impulse response.
    ///
    /// # Errors
    /// [`Error::Length`] unless there are 1 to `N` taps. [`Error::Coefficient`] for a tap that is not finite; in
    /// fixed point also for one beyond ±8, or sizes that sum to 128 (16 for [`I4F28`](crate::I4F28) samples).
    pub fn new(taps: &[f64]) -> Result<Self, Error> {
        Self::from_fn(taps.len(), |age| taps.get(age).copied().unwrap_or_default())
    }

    /// The filter matched to the pulse `template(0)` to `template(length - 1)`, tapered by `window`.
    ///
    /// A pulse of `a` times the template gives `a`, at its last sample.
    ///
    /// # Errors
    /// As for [`new`](Self::new); a template of zeros gives [`Error::Coefficient`].
    pub fn matched(length: usize, template: impl Fn(usize) -> f64, window: Window) -> Result<Self, Error> {
        checked_length(length, N)?;
        let tap = |n: usize| template(n) * window.weight(n, length);
        let energy: f64 = (0..length).map(|n| tap(n) * template(n)).sum();
        Self::from_fn(length, |age| tap(length - 1 - age) / energy)
    }

    /// A linear-phase low-pass filter with unit gain at 0 Hz and half that at `corner_hz`, like scipy's `firwin`.
    ///
    /// It delays by `(length - 1) / 2` samples.
    ///
    /// # Errors
    /// [`Error::Corner`], or as for [`new`](Self::new).
    pub fn lowpass(rate: Rate, corner_hz: f64, length: usize, window: Window) -> Result<Self, Error> {
        checked_length(length, N)?;
        let corner = corner_hz / rate.as_f64();
        if !(corner > 0.0 && corner < 0.5) {
            return Err(Error::Corner);
        }
        let tap = |n: usize| {
            let t = n as f64 - (length - 1) as f64 / 2.0;
            window.weight(n, length)
                * if t == 0.0 { 2.0 * corner } else { libm::sin(TAU * corner * t) / (PI * t) }
        };
        let sum: f64 = (0..length).map(tap).sum();
        Self::from_fn(length, |age| tap(age) / sum)
    }

    /// Computes only the last of every `factor` outputs.
    ///
    /// # Errors
    /// [`Error::Length`] unless the factor is from 1 to 2²⁰.
    pub fn decimating(self, factor: usize) -> Result<Self, Error> {
        let factor = checked_length(factor, MAX_LENGTH)?;
        Ok(Self { factor, left: factor, ..self })
    }

    /// Forgets the past samples.
    pub fn reset(&mut self) {
        self.history.as_flattened_mut().fill(T::from_real(Zero::zero()));
        self.left = self.factor;
    }

    pub(crate) fn from_fn(length: usize, tap: impl Fn(usize) -> f64) -> Result<Self, Error> {
        checked_length(length, N)?;
        let (mut taps, mut size) = ([Zero::zero(); N], 0.0);
        for (rounded, age) in taps.iter_mut().zip((0..length).rev()) {
            *rounded = coefficient::<T::Real>(tap(age))?;
            size += rounded.exactly().abs();
        }
        if T::Real::EXACT && size * -T::from_f64(f64::MIN).as_f64() >= 128.0 {
            return Err(Error::Coefficient);
        }
        Ok(Self { taps, history: [[T::from_real(Zero::zero()); N]; 2], length, next: 0, factor: 1, left: 1 })
    }

    fn output(&self) -> Option<T> {
        let samples = self.history.as_flattened().get(self.next..self.next + self.length)?;
        let (samples, last_samples) = samples.as_chunks::<LANES>();
        let (taps, last_taps) = self.taps.get(..self.length)?.as_chunks::<LANES>();
        let mut sums = [Zero::zero(); LANES];
        for (samples, taps) in samples.iter().zip(taps) {
            for (lane, (sample, tap)) in samples.iter().zip(taps).enumerate() {
                let sum = sums.get_mut(lane % T::Real::LANES)?;
                *sum = sample.to_real().add_product(*tap, *sum);
            }
        }
        let sum = sums.into_iter().fold(Zero::zero(), T::Real::wide_plus);
        let sum =
            last_samples.iter().zip(last_taps).fold(sum, |sum, (x, tap)| x.to_real().add_product(*tap, sum));
        Some(T::from_real(Real::narrow(sum)))
    }
}

impl<T: Sample, const N: usize> Stage for Fir<T, N> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        let history = self.history.as_flattened_mut();
        *history.get_mut(self.next)? = input;
        *history.get_mut(self.next + self.length)? = input;
        self.next = if self.next + 1 == self.length { 0 } else { self.next + 1 };
        self.left -= 1;
        if self.left > 0 {
            return None;
        }
        self.left = self.factor;
        self.output()
    }
}
