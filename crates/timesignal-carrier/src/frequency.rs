//! Finds how far the carrier is from where the tuner listens.
//!
//! It keeps the autocorrelation of the last seconds, and takes the peak of its spectrum. There is no loop that
//! could slip or lock falsely. The lags are too short to span two full carriers of WWVB that differ in sign.

use num_traits::Zero;
use timesignal_dsp::{Complex, I4F28, Phase};

/// The longest lag, in blocks.
const LAGS: usize = 20;
/// A sweep tries this many frequencies, one for each block, so it takes about a second.
const TRIALS: i32 = 128;
/// The spacing of the trials, 0.4 Hz. They cover a quarter of the block rate on either side.
const SPACING: i32 = (1 << 30) / (TRIALS / 2);
/// The correlation forgets in this many sweeps: enough for the weakest usable carrier, and few against a drift.
const MEMORY: i32 = 8;

#[derive(Clone, Debug)]
pub(crate) struct Frequency {
    /// The latest blocks, the newest first.
    past: [Complex<i8>; LAGS],
    /// At most 2^15 for each block in memory, so under 2^26.
    correlation: [Complex<i32>; LAGS],
    trial: i32,
    /// The best trial of this sweep, and its power.
    best: (i32, i32),
    step: Phase,
}

impl Frequency {
    pub(crate) fn new() -> Self {
        let (past, correlation) = ([Zero::zero(); LAGS], [Zero::zero(); LAGS]);
        Self { past, correlation, trial: -TRIALS / 2, best: (0, 0), step: Phase::ZERO }
    }

    /// The angle by which the carrier turns from block to block.
    pub(crate) const fn step(&self) -> Phase {
        self.step
    }

    pub(crate) fn add(&mut self, block: Complex<i8>) {
        let mut newer = block;
        for (sum, past) in self.correlation.iter_mut().zip(&mut self.past) {
            *sum += widen(block) * widen(*past).conj();
            core::mem::swap(past, &mut newer);
        }
        let power = self.power(Phase::from_bits(self.trial * SPACING));
        if power > self.best.1 {
            self.best = (self.trial, power);
        }
        self.trial += 1;
        if self.trial == TRIALS / 2 {
            self.step = Phase::from_bits(self.best.0 * SPACING);
            (self.trial, self.best) = (-TRIALS / 2, (0, 0));
            self.correlation.iter_mut().for_each(|sum| *sum -= *sum / MEMORY);
        }
    }

    /// The spectrum at one frequency, less the part that white noise adds to all. This is Clenshaw's recurrence.
    fn power(&self, step: Phase) -> i32 {
        let Complex { re: cos, im: sin } = step.phasor::<I4F28>();
        let times =
            |value: i32, factor: I4F28| ((i64::from(value) * i64::from(factor.to_bits())) >> 28) as i32;
        let (mut last, mut before) = (Complex::<i32>::zero(), Complex::zero());
        for sum in self.correlation.iter().rev() {
            // The recurrence grows up to 210 times, for which the shift makes room.
            let turned = Complex::new(2 * times(last.re, cos), 2 * times(last.im, cos));
            (last, before) = (Complex::new(sum.re >> 5, sum.im >> 5) + turned - before, last);
        }
        times(last.re, cos) - before.re + times(last.im, sin)
    }
}

pub(crate) fn widen(block: Complex<i8>) -> Complex<i32> {
    Complex::new(block.re.into(), block.im.into())
}
