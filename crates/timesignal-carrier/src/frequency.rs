//! Finds how far the carrier is from where the tuner listens.
//!
//! It keeps the autocorrelation of the last seconds, and takes the peak of its spectrum. There is no loop that
//! could slip or lock falsely. The lags are too short to span two full carriers of WWVB that differ in sign.

use num_traits::Zero;
use timesignal_dsp::math::table::widen;
use timesignal_dsp::{Complex, I4F28, Phase, Ring};

/// The longest lag, in blocks.
const LAGS: usize = 20;
/// A sweep tries one frequency for each block. They are 0.4 Hz apart for so many on either side, which reach a quarter
/// of the block rate. The carrier is sought among those.
const NEAR: i32 = 64;
const SPACING: i32 = (1 << 30) / NEAR;
/// Further out only a spur is sought, and in so many times larger steps. A sweep then takes 1.6 s.
const STRIDE: i32 = 4;
/// The correlation forgets in this many sweeps: enough for the weakest usable carrier, and few against a drift.
const MEMORY: i32 = 6;

#[derive(Clone, Copy, Debug)]
struct Trial {
    step: Phase,
    power: i32,
}

impl Trial {
    const NONE: Self = Self { step: Phase::ZERO, power: 0 };
}

#[derive(Clone, Debug)]
pub(crate) struct Frequency {
    past: Ring<Complex<i8>, { LAGS.next_power_of_two() }>,
    /// At most 2^15 for each block in memory, so under 2^26.
    correlation: [Complex<i32>; LAGS],
    trial: i32,
    /// The best trial of this sweep among the near ones, and among all.
    best: [Trial; 2],
    step: Phase,
    strongest: Phase,
}

impl Frequency {
    pub(crate) fn new() -> Self {
        let (past, correlation) = (Ring::default(), [Zero::zero(); LAGS]);
        Self {
            past,
            correlation,
            trial: -2 * NEAR,
            best: [Trial::NONE; 2],
            step: Phase::ZERO,
            strongest: Phase::ZERO,
        }
    }

    /// The angle by which the carrier turns from block to block.
    pub(crate) const fn step(&self) -> Phase {
        self.step
    }

    /// The same for the strongest line, which may be out of the carrier's reach.
    pub(crate) const fn strongest(&self) -> Phase {
        self.strongest
    }

    pub(crate) fn add(&mut self, block: Complex<i8>) {
        for (age, sum) in self.correlation.iter_mut().enumerate() {
            *sum += widen(block) * widen(self.past.get(age)).conj();
        }
        self.past.push(block);
        let (step, is_near) = (Phase::from_bits(self.trial * SPACING), (-NEAR..NEAR).contains(&self.trial));
        let power = self.power(step);
        for (best, counts) in self.best.iter_mut().zip([is_near, true]) {
            if counts && power > best.power {
                *best = Trial { step, power };
            }
        }
        self.trial += if is_near { 1 } else { STRIDE };
        if self.trial == 2 * NEAR {
            [self.step, self.strongest] = self.best.map(|best| best.step);
            (self.trial, self.best) = (-2 * NEAR, [Trial::NONE; 2]);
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
