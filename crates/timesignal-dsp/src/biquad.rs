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

// Kinds of numerator: any; `[b0, b1, b0]`; `[b0, 2 b0, b0]`; `[b0, -2 b0, b0]`.
const ANY: u8 = 0;
const MIRRORED: u8 = 1;
const LOWPASS: u8 = 2;
const HIGHPASS: u8 = 3;

/// `[b1 x, b2 x]`, from `b0 x` where the kind of numerator allows. The bits are the same either way.
#[inline(always)]
pub(crate) fn forward<R: Real, const ZEROS: u8>(x: R, [b0, b1, b2]: [R; 3]) -> [R::Wide; 2] {
    let first = x.product(b0);
    match ZEROS {
        LOWPASS => [R::wide_plus(first, first), first],
        HIGHPASS => [R::wide_minus(Zero::zero(), R::wide_plus(first, first)), first],
        MIRRORED => [x.product(b1), first],
        _ => [x.product(b1), x.product(b2)],
    }
}

/// One second-order section.
pub type Biquad<T> = Cascade<T, 1>;

/// `N` second-order IIR sections in a row.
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
    /// `[b0, b1, b2, -a1, -a2]`.
    sections: [[T::Real; 5]; N],
    state: [<T::Real as Real>::Memory; N],
}

#[inline(always)]
fn step<T: Sample, const N: usize, const ZEROS: u8>(
    sections: &[[T::Real; 5]; N],
    state: &mut [<T::Real as Real>::Memory; N],
    input: T,
) -> T {
    let mut value = input.to_real();
    for (section, memory) in sections.iter().zip(state) {
        value = value.recurse::<ZEROS>(section, memory);
    }
    T::from_real(value)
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
        Ok(Self { sections, state: [Default::default(); N] })
    }

    /// The complex gain at `hz` of the filter as it was rounded.
    pub fn response(&self, rate: Rate, hz: f64) -> Complex<f64> {
        let delay = unit_delay(Phase::from_turns(hz / rate.as_f64()).as_turns());
        let gains = self.sections.iter().map(|section| {
            let [b0, b1, b2, minus_a1, minus_a2] = section.map(Real::exactly);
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
            let [b0, b1, b2, minus_a1, minus_a2] = section.map(Real::exactly);
            let zeros = if b0 != 0.0 && b2 == 0.0 && b0.abs() == b1.abs() { 0.5 } else { of([b0, b1, b2]) };
            zeros - of([1.0, -minus_a1, -minus_a2])
        });
        delays.sum()
    }

    /// Forgets the past samples.
    pub fn reset(&mut self) {
        self.state = [Default::default(); N];
    }

    /// The narrowest kind of numerator that all the sections have.
    fn zeros(&self) -> u8 {
        let all = |holds: fn(&[T::Real; 5]) -> bool| self.sections.iter().all(holds);
        // Doubling is cheaper than a product only in fixed point.
        if !all(|&[b0, _, b2, ..]| b0 == b2) {
            ANY
        } else if T::Real::EXACT && all(|&[b0, b1, ..]| b1.minus(b0) == b0) {
            LOWPASS
        } else if T::Real::EXACT && all(|&[b0, b1, ..]| b1.plus(b0).plus(b0).is_zero()) {
            HIGHPASS
        } else {
            MIRRORED
        }
    }

    /// Clears each section whose floats are spoilt or have died away.
    #[inline(never)]
    fn tidy(&mut self) {
        for memory in &mut self.state {
            let mut values = memory.as_mut().iter().map(|&value| T::Real::narrow(value));
            if values.clone().all(|value| value.tidy().is_zero()) || values.any(|value| !value.is_number()) {
                *memory = Default::default();
            }
        }
    }

    /// Two samples a pass halve the cost of the loop itself.
    #[inline(always)]
    fn take_pairs<const ZEROS: u8>(&mut self, pairs: &[[T; 2]], sink: &mut impl FnMut(T)) {
        // A local copy stays in registers, whatever the sink writes to.
        let (sections, mut state) = (self.sections, self.state);
        for &[first, second] in pairs {
            sink(step::<T, N, ZEROS>(&sections, &mut state, first));
            sink(step::<T, N, ZEROS>(&sections, &mut state, second));
        }
        self.state = state;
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
    let wanted = [b0, b1, b2, -a1, -a2];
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
        let output = step::<T, N, ANY>(&self.sections, &mut self.state, input);
        if output.to_real().tidy().is_zero() && !T::Real::EXACT {
            self.tidy();
        }
        Some(output)
    }

    #[inline]
    fn process(&mut self, block: &[T], mut sink: impl FnMut(T)) {
        // A 32-bit core would gain too little for the extra code.
        let zeros = if usize::BITS < 64 { ANY } else { self.zeros() };
        for chunk in block.chunks(if T::Real::EXACT { usize::MAX } else { TIDY_EVERY }) {
            let (pairs, odd) = chunk.as_chunks();
            match zeros {
                LOWPASS => self.take_pairs::<LOWPASS>(pairs, &mut sink),
                HIGHPASS => self.take_pairs::<HIGHPASS>(pairs, &mut sink),
                MIRRORED => self.take_pairs::<MIRRORED>(pairs, &mut sink),
                _ => self.take_pairs::<ANY>(pairs, &mut sink),
            }
            odd.iter().filter_map(|&input| self.push(input)).for_each(&mut sink);
            if !T::Real::EXACT {
                self.tidy();
            }
        }
    }
}
