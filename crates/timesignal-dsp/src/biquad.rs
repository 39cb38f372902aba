//! Second-order sections.

use num_complex::Complex;
use num_traits::Zero;
use timesignal_core::{Rate, Stage};

use crate::real::coefficient;
use crate::{Error, Phase, Real, Sample};

/// The most that rounding may change a section's numerator, or its poles' distance from instability: 0.1 dB.
pub(crate) const TOLERANCE: f64 = 0.012;

/// The block form looks for floats that are not finite, or nearly subnormal, this often.
const TIDY_EVERY: usize = 256;

/// One second-order section.
pub type Biquad<T> = Cascade<T, 1>;

/// `N` second-order IIR sections in a row, in direct form I.
///
/// # Range and rounding
/// In fixed point, coefficients and the values between sections are [`I4F28`](crate::I4F28): 18 dB of headroom
/// above full scale, and 13 bits below an `i16`. Each section sums its products exactly, and saturates rather than
/// wraps. What it rounds off is added to its next sum, so there is no bias and no dead band around a steady
/// level. The output is rounded to nearest and saturates.
///
/// A filter is refused if the format cannot hold it to about 0.1 dB a section. Corners down to 1/2000 of the rate
/// always fit. After a float that is not finite, the state is cleared within 256 samples.
///
/// ```
/// use timesignal_dsp::{Cascade, Rate, Stage};
///
/// // Two sections: a fourth-order Butterworth filter.
/// let mut filter = Cascade::<i16, 2>::lowpass(Rate::hz(50_000), 150.0)?;
/// let mut last = 0;
/// filter.process(&[12_345; 5_000], |sample| last = sample);
/// assert_eq!(last, 12_345);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cascade<T: Sample, const N: usize> {
    /// `b0, b1, b2, -a2, -a1`: the newest output comes last, so that only one product waits for it.
    sections: [[T::Real; 5]; N],
    state: State<T::Real, N>,
}

/// Each pair is newest first. A section's inputs are the outputs of the one before.
#[derive(Clone, Copy, Debug)]
struct State<R, const N: usize> {
    inputs: [R; 2],
    outputs: [[R; 2]; N],
    carries: [R; N],
}

impl<R: Real, const N: usize> State<R, N> {
    fn new() -> Self {
        Self { inputs: [R::zero(); 2], outputs: [[R::zero(); 2]; N], carries: [R::zero(); N] }
    }

    #[inline(always)]
    fn step(&mut self, sections: &[[R; 5]; N], mut x0: R) -> R {
        let [mut x1, mut x2] = self.inputs;
        self.inputs = [x0, x1];
        for ((section, outputs), carry) in sections.iter().zip(&mut self.outputs).zip(&mut self.carries) {
            let [y1, y2] = *outputs;
            let y0 = R::recurse(section, [x0, x1, x2, y2, y1], carry);
            *outputs = [y0, y1];
            (x0, x1, x2) = (y0, y1, y2);
        }
        x0
    }

    /// Clears each pair of floats that is spoilt or has died away.
    #[inline]
    fn tidy(&mut self) {
        for pair in self.outputs.iter_mut().chain([&mut self.inputs]) {
            if pair.iter().all(|value| value.tidy().is_zero()) || pair.iter().any(|value| !value.is_number())
            {
                *pair = [R::zero(); 2];
            }
        }
    }
}

impl<T: Sample, const N: usize> Cascade<T, N> {
    /// A filter from rows of `[b0, b1, b2, a0, a1, a2]`, which is scipy's `sos` layout.
    ///
    /// scipy puts a filter's whole gain into its first row. For fixed point, spread it over the rows.
    ///
    /// # Errors
    /// [`Error::Coefficient`] if `a0` is zero, or in fixed point if a row divided by `a0` has a coefficient beyond
    /// ±8 or sizes that sum to 16; [`Error::Unstable`]; [`Error::Precision`].
    pub fn new(rows: [[f64; 6]; N]) -> Result<Self, Error> {
        let mut sections = [[Zero::zero(); 5]; N];
        for (section, row) in sections.iter_mut().zip(rows) {
            *section = quantise(row)?;
        }
        Ok(Self { sections, state: State::new() })
    }

    /// The complex gain at `hz` of the filter as it was rounded.
    pub fn response(&self, rate: Rate, hz: f64) -> Complex<f64> {
        let delay = unit_delay(Phase::from_turns(hz / rate.as_f64()).as_turns());
        let gains = self.sections.iter().map(|section| {
            let [b0, b1, b2, minus_a2, minus_a1] = section.map(Real::exactly);
            polynomial([b0, b1, b2], delay) / polynomial([1.0, -minus_a1, -minus_a2], delay)
        });
        gains.product()
    }

    /// How many samples late the envelope of a tone at `hz` comes out.
    pub fn group_delay(&self, rate: Rate, hz: f64) -> f64 {
        let delay = unit_delay(Phase::from_turns(hz / rate.as_f64()).as_turns());
        let of = |[c0, c1, c2]: [f64; 3]| {
            // A symmetric polynomial delays by one sample everywhere, even where it is zero.
            if c0 != 0.0 && (c0 == c2 || (c0 == -c2 && c1 == 0.0)) {
                return 1.0;
            }
            (polynomial([0.0, c1, 2.0 * c2], delay) / polynomial([c0, c1, c2], delay)).re
        };
        let delays = self.sections.iter().map(|section| {
            let [b0, b1, b2, minus_a2, minus_a1] = section.map(Real::exactly);
            let zeros = if b0 != 0.0 && b2 == 0.0 && b0.abs() == b1.abs() { 0.5 } else { of([b0, b1, b2]) };
            zeros - of([1.0, -minus_a1, -minus_a2])
        });
        delays.sum()
    }

    /// Forgets the past samples.
    pub fn reset(&mut self) {
        self.state = State::new();
    }
}

/// `z⁻¹` at a frequency in turns a sample.
pub(crate) fn unit_delay(turns: f64) -> Complex<f64> {
    let (sin, cos) = libm::sincos(core::f64::consts::TAU * turns);
    Complex::new(cos, -sin)
}

pub(crate) fn polynomial([c0, c1, c2]: [f64; 3], delay: Complex<f64>) -> Complex<f64> {
    (delay * c2 + c1) * delay + c0
}

/// Checks that `[a1, a2]` are stable, and stay much the same when they are rounded.
pub(crate) fn rounded_poles<R: Real>(poles: [f64; 2]) -> Result<[f64; 2], Error> {
    let margins = |[a1, a2]: [f64; 2]| [1.0 + a1 + a2, 1.0 - a1 + a2, 1.0 - a2];
    if !margins(poles).iter().all(|&margin| margin > 0.0) {
        return Err(Error::Unstable);
    }
    let rounded = poles.map(|a| R::nearest(a).exactly());
    let mut pairs = margins(poles).into_iter().zip(margins(rounded));
    if pairs.all(|(a, b)| (a - b).abs() <= TOLERANCE * a) { Ok(rounded) } else { Err(Error::Precision) }
}

fn quantise<R: Real>(row: [f64; 6]) -> Result<[R; 5], Error> {
    let [.., a0, _, _] = row;
    let [b0, b1, b2, _, a1, a2] = row.map(|value| value / a0);
    let wanted = [b0, b1, b2, -a2, -a1];
    let mut section = [R::zero(); 5];
    for (rounded, value) in section.iter_mut().zip(wanted) {
        *rounded = coefficient(value)?;
    }
    // Values reach 8 and the sum of products 128.
    if R::EXACT && wanted.iter().map(|value| value.abs()).sum::<f64>() >= 15.999 {
        return Err(Error::Coefficient);
    }
    rounded_poles::<R>([a1, a2])?;
    let size: f64 = [b0, b1, b2].iter().map(|b| b.abs()).sum();
    let error: f64 = [b0, b1, b2].iter().map(|&b| (R::nearest(b).exactly() - b).abs()).sum();
    if error <= TOLERANCE * size { Ok(section) } else { Err(Error::Precision) }
}

impl<T: Sample, const N: usize> Stage for Cascade<T, N> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        let output = self.state.step(&self.sections, input.to_real());
        if output.tidy() != output {
            self.state.tidy();
        }
        Some(T::from_real(output))
    }

    #[inline]
    fn process(&mut self, block: &[T], mut sink: impl FnMut(T)) {
        // A local copy stays in registers, whatever the sink writes to.
        let (sections, mut state) = (self.sections, self.state);
        for chunk in block.chunks(if T::Real::EXACT { usize::MAX } else { TIDY_EVERY }) {
            let mut step = |input: T| sink(T::from_real(state.step(&sections, input.to_real())));
            // After two samples every value is back in its own register, with nothing moved.
            let (pairs, odd) = chunk.as_chunks();
            for &[first, second] in pairs {
                step(first);
                step(second);
            }
            odd.iter().copied().for_each(step);
            if !T::Real::EXACT {
                state.tidy();
            }
        }
        self.state = state;
    }
}
