//! The Bell 103 demodulator.

use timesignal_core::{Rate, Stage};
use timesignal_dsp::math::table::{self, widen};
use timesignal_dsp::{Complex, Ring, Sample};

use crate::baseband::{Baseband, HERTZ, NOMINAL, RateError, SLICES_PER_BIT, SPACE, Slice};

/// The soft value of a clean mark.
pub(crate) const CLEAN: i32 = 100;
/// The power in the mark filter less that in the space filter, which lets in a sixth, for each step of a soft value.
const POWER_PER_STEP: i32 = (NOMINAL * SLICES_PER_BIT as i32).pow(2) * 5 / 6 / CLEAN;
/// Past this error the tuning has mistaken one tone for the other, and starts again.
const WIDEST: i32 = 95 * HERTZ;
/// Turns the sine of the angle that a clean tone gains in half a bit into a correction that settles in 6 bits.
const PULL: i32 = 96;
/// Under this soft value the tuning learns nothing, and falls back by a 128th in each half bit.
const CLEAR: i32 = 30;
/// Without so many of its fraction bits, a slice times a phasor fits 16 bits.
const DROPPED: u32 = 7;

/// Turns audio with Bell 103 answer tones, 2225 Hz for mark and 2025 Hz for space, into soft bits at 300 bit/s.
///
/// It gives eight values for each bit, up to a bit late, at any sample rate. Value `n` judges the bit that would
/// end `(n + 1) / 2400` s after the first sample: about 100 for a clean mark, -100 for a clean space, and near 0 for
/// noise. That holds at any level down to 80 dB under full scale. It follows tones that are up to 75 Hz off.
///
/// ```
/// use timesignal_chu::Modem;
/// use timesignal_core::{Rate, Stage};
///
/// let space = (0..4410).map(|n| 0.01 * (std::f32::consts::TAU * 2025.0 * n as f32 / 44_100.0).sin());
/// let mut modem = Modem::new(Rate::hz(44_100))?;
/// assert!(space.filter_map(|sample| modem.push(sample)).skip(8).all(|soft| soft < -80));
/// # Ok::<(), timesignal_chu::RateError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modem<T> {
    baseband: Baseband<T>,
    tones: Tones,
    /// The latest bit, and how many of its slices have been weighed.
    bit: [Slice; SLICES_PER_BIT],
    weighed: usize,
}

impl<T: Sample> Modem<T> {
    /// A modem for samples at `rate`.
    ///
    /// # Errors
    /// [`RateError`] unless the rate is from 6 kHz to 4 MHz.
    pub const fn new(rate: Rate) -> Result<Self, RateError> {
        match Baseband::new(rate) {
            Ok(baseband) => {
                let bit = [Complex::new(0, 0); SLICES_PER_BIT];
                Ok(Self { baseband, tones: Tones::new(), bit, weighed: SLICES_PER_BIT })
            }
            Err(error) => Err(error),
        }
    }

    /// By how much the tones of the last few bits were too high.
    pub const fn mistuning_hz(&self) -> i32 {
        self.tones.tuning / HERTZ
    }
}

impl<T: Sample> Stage for Modem<T> {
    type Input = T;
    type Output = i8;

    #[inline]
    fn push(&mut self, sample: T) -> Option<i8> {
        if let Some(bit) = self.baseband.read(&mut [sample].as_slice()) {
            (self.bit, self.weighed) = (bit, 0);
        }
        let slice = *self.bit.get(self.weighed)?;
        self.weighed += 1;
        Some(self.tones.weigh(slice))
    }
}

/// The matched filter of one tone: a sum over the last bit.
#[derive(Clone, Debug)]
struct Filter {
    angle: u32,
    terms: Ring<Complex<i16>, SLICES_PER_BIT>,
    sum: Complex<i32>,
    /// The output half a bit ago.
    earlier: Complex<i32>,
}

impl Filter {
    const NEW: Self = {
        let zero = Complex::new(0, 0);
        Self { angle: 0, terms: Ring::filled(Complex::new(0, 0)), sum: zero, earlier: zero }
    };

    #[inline]
    fn take(&mut self, slice: Complex<i32>, step: i32) -> Complex<i32> {
        self.angle = self.angle.wrapping_sub(step as u32);
        let term = slice * table::at(self.angle);
        let term = Complex::new((term.re >> DROPPED) as i16, (term.im >> DROPPED) as i16);
        self.sum += widen(term) - widen(self.terms.push(term));
        Complex::new(self.sum.re >> (table::BITS - DROPPED), self.sum.im >> (table::BITS - DROPPED))
    }
}

/// Both filters, and the loop that keeps them on the tones.
#[derive(Clone, Debug)]
pub(crate) struct Tones {
    mark: Filter,
    space: Filter,
    tuning: i32,
    count: u8,
    earlier_soft: i32,
}

impl Tones {
    pub(crate) const fn new() -> Self {
        Self { mark: Filter::NEW, space: Filter::NEW, tuning: 0, count: 0, earlier_soft: 0 }
    }

    #[inline]
    pub(crate) fn weigh(&mut self, slice: Slice) -> i8 {
        self.count = self.count.wrapping_add(1);
        let mark = self.mark.take(widen(slice), self.tuning);
        let space = self.space.take(widen(slice), self.tuning + SPACE);
        let soft = ((mark.norm_sqr() - space.norm_sqr()) / POWER_PER_STEP).clamp(-127, 127);
        if usize::from(self.count).is_multiple_of(SLICES_PER_BIT / 2) {
            self.retune(mark, space, soft);
        }
        soft as i8
    }

    #[inline]
    fn retune(&mut self, mark: Complex<i32>, space: Complex<i32>, soft: i32) {
        let (now, earlier) = if soft > 0 { (mark, self.mark.earlier) } else { (space, self.space.earlier) };
        // With a mistuned mark, the filters differ by little at first, so the stronger one's power decides.
        let is_clear = now.norm_sqr() > CLEAR * POWER_PER_STEP * 3 / 2;
        if !is_clear {
            self.tuning -= self.tuning >> 7;
        } else if soft * self.earlier_soft > 0 {
            self.tuning += (now * earlier.conj()).im * PULL;
        }
        if self.tuning.abs() > WIDEST {
            self.tuning = 0;
        }
        (self.mark.earlier, self.space.earlier, self.earlier_soft) = (mark, space, soft);
    }
}
