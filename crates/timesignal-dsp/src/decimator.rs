//! Lowering the sample rate by any ratio.

use core::f64::consts::PI;

use num_traits::Zero;
use timesignal_core::{Rate, Stage};

use crate::{Error, Fir, Real, Sample};

/// The spline runs at this many times the output rate, where its aliases into the pass band are 76 dB down.
const OVERSAMPLING: u32 = 4;

/// Taps that a Kaiser window needs to fall 74 dB between 0.4 and 0.6 of the output rate.
const TAPS: usize = 96;

/// The Kaiser window's shape for those 74 dB, which leave 65 where an alias and images add up.
const KAISER_BETA: f64 = 7.2;

/// Sharpening by `[-k, 1 + 2k, -k]` with this `k` undoes the spline's droop over the pass band.
const SHARPEN: f64 = 0.1765;

/// Beyond this ratio fixed point would weigh each input with fewer than 14 bits.
const MAX_RATIO: u128 = 1 << 16;

/// Fraction bits of a position between two knots. The output rate is then right to 2 parts in 10¹⁴.
const FRACTION: u32 = 60;

/// Converts to any lower rate, with a linear-phase filter against aliases. The ratio need not be whole.
///
/// It is flat within 0.02 dB up to 0.4 of the output rate, and whatever would alias into that band is at least
/// 65 dB down. An input costs four multiplications, whatever the ratio, and an output about 130. For IQ wrap it in
/// [`Iq`](crate::Iq).
///
/// Each input is spread over four knots by a cubic B-spline, at four times the output rate, and a FIR filter takes
/// that down the rest of the way.
///
/// # Range and rounding
/// Fixed point is within 10⁻⁴ of full scale of `f32`, or 5 × 10⁻⁴ at the highest ratios. Inputs up to twice full
/// scale pass; larger ones may saturate. The output is rounded to nearest and saturates. A float that is not finite
/// spoils at most 26 outputs.
///
/// ```
/// use timesignal_dsp::{Decimator, Rate, Stage};
///
/// let mut audio = Vec::new();
/// Decimator::<i16>::new(Rate::hz(44_100), Rate::hz(8_000))?.process(&[1_000; 44_101], |x| audio.push(x));
/// assert_eq!((audio.len(), audio[4_000]), (8_000, 1_000));
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decimator<T: Sample> {
    /// The next input's place after the last knot, and the distance between inputs.
    position: u64,
    stride: u64,
    weight: T::Real,
    /// Over the inputs since the last knot, the sums of the input times its position to the power 0 to 3.
    moments: [T::Real; 4],
    /// The three knots that later inputs still add to.
    knots: [T::Real; 3],
    fir: Fir<T::Real, TAPS>,
    output_rate: Rate,
}

impl<T: Sample> Decimator<T> {
    /// Converts from the rate `from` to the rate `to`.
    ///
    /// # Errors
    /// [`Error::Ratio`] unless `from` is 1 to 65 536 times `to`.
    pub fn new(from: Rate, to: Rate) -> Result<Self, Error> {
        let ((from_ticks, from_seconds), (to_ticks, to_seconds)) = (from.as_ratio(), to.as_ratio());
        let inputs = u128::from(from_ticks) * u128::from(to_seconds);
        let outputs = u128::from(to_ticks) * u128::from(from_seconds);
        if inputs < outputs || inputs > outputs * MAX_RATIO {
            return Err(Error::Ratio);
        }
        let stride = ((outputs * u128::from(OVERSAMPLING)) << FRACTION).div_ceil(inputs) as u64;
        let sharpened = |n: usize| {
            let [before, here, after] = [-1.0, 0.0, 1.0].map(|offset| windowed_sinc(n as f64 + offset));
            here + SHARPEN * (2.0 * here - before - after)
        };
        // The weight is rounded and halved for headroom; the taps make up for both.
        let density = stride as f64 / (1u64 << FRACTION) as f64;
        let weight = T::Real::nearest(density / 2.0);
        let gain = density / weight.exactly() / (0..TAPS).map(sharpened).sum::<f64>();
        let fir = Fir::from_fn(TAPS, |n| gain * sharpened(n))?.decimating(OVERSAMPLING as usize)?;
        let zero = Zero::zero();
        Ok(Self { position: 0, stride, weight, moments: [zero; 4], knots: [zero; 3], fir, output_rate: to })
    }

    /// The rate of the output.
    pub fn output_rate(&self) -> Rate {
        self.output_rate
    }

    /// The delay in output samples: output `n` shows the input at the time `(n - delay) / output_rate`.
    pub fn delay(&self) -> f64 {
        // The first knot lies one before the first input, and the filter's first output comes with its fourth.
        ((TAPS - 1) as f64 / 2.0 + 1.0 - f64::from(OVERSAMPLING - 1)) / f64::from(OVERSAMPLING)
    }

    #[inline]
    fn take(&mut self, input: T) {
        let place = T::Real::from_q30((self.position >> (FRACTION - 30)) as i32);
        let mut term = input.to_real().times(self.weight);
        for moment in &mut self.moments {
            *moment = moment.plus(term);
            term = term.times(place);
        }
        self.position += self.stride;
    }

    /// Spreads the moments over the four knots around them, and passes on the oldest, which is then complete.
    fn pass_knot(&mut self) -> Option<T> {
        let [m0, m1, m2, m3] = core::mem::replace(&mut self.moments, [Zero::zero(); 4]);
        let [sixth, half] = [6, 2].map(T::Real::reciprocal);
        let (m0_6, m1_2, m2_2) = (m0.times(sixth), m1.times(half), m2.times(half));
        let (m3_6, m3_2) = (m3.times(sixth), m3.times(half));
        let first = m0_6.minus(m1_2).plus(m2_2).minus(m3_6);
        let third = m0_6.plus(m1_2).plus(m2_2.minus(m3_2));
        // The four weights sum to 1.
        let second = m0.minus(first).minus(third).minus(m3_6);
        let [a, b, c] = self.knots;
        self.knots = [b.plus(second), c.plus(third), m3_6];
        self.position -= 1 << FRACTION;
        self.fir.push(a.plus(first)).map(T::from_real)
    }
}

/// Tap `n` of a low-pass filter with its corner at half the output rate, and one tap to spare at each end.
fn windowed_sinc(n: f64) -> f64 {
    let t = n - (TAPS - 1) as f64 / 2.0;
    let reach = t / ((TAPS - 2) as f64 / 2.0);
    if reach.abs() > 1.0 {
        return 0.0;
    }
    // The Bessel function I0 by its series, whose twentieth term is under 10⁻¹⁴ here.
    let quarter_square = KAISER_BETA * KAISER_BETA * (1.0 - reach * reach) / 4.0;
    let window = (1..=20).rev().fold(1.0, |sum, k| 1.0 + sum * quarter_square / f64::from(k * k));
    window * libm::sin(PI * t / f64::from(OVERSAMPLING)) / t
}

impl<T: Sample> Stage for Decimator<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        self.take(input);
        // An input passes at most four knots, so at most one of them gives an output.
        let mut output = None;
        while self.position >> FRACTION > 0 {
            output = self.pass_knot().or(output);
        }
        output
    }
}
