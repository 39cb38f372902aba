//! Takes out a steady tone that is stronger than the carrier and within its reach, as switching supplies make.
//!
//! A phase-locked loop follows the strongest line, whatever it is. A carrier is keyed, which puts more of what is left
//! over in phase with it than at right angles. What is left beside a spur turns against it, and is shared evenly. Only a
//! line that has shown this for some seconds is subtracted.

use num_traits::Zero;
use timesignal_dsp::{Complex, I4F28, Oscillator, Phase, Real, Signal};

/// The loop is steered after so many blocks, and the line is judged after so many of those steps: about 2 s.
const STEP: u8 = 8;
const STEPS: u8 = 24;
/// Each step takes out the phase error over the first figure, and changes the frequency by it over the second. That
/// settles in a few seconds, and lets little of a carrier through that is 2 Hz away.
const PHASE_GAIN: i32 = 7;
const FREQUENCY_GAIN: i32 = 160 * STEP as i32;
/// The loop is put on the strongest line if it is further from it than it can pull in: 1 Hz.
const PULL_IN: u32 = u32::MAX / 100;
/// The line's size is followed over so many blocks.
const SIZE_MEMORY: u32 = 64;
/// The keying is averaged over so many judgements.
const MEMORY: u8 = 4;
/// Keying is the excess of power in phase, as a share of the line's. DCF77 has the least, 0.1. A line is a spur from
/// when it surely has under the first figure until it may have the second. No judgement counts for more than the third.
const UNKEYED: I4F28 = I4F28::lit("0.05");
const KEYED: I4F28 = I4F28::lit("0.1");
const MOST: I4F28 = I4F28::lit("0.3");

#[derive(Clone, Debug)]
pub(crate) struct Canceller<R: Real> {
    oscillator: Oscillator<R>,
    size: R,
    /// The mean of this step's blocks, against the oscillator.
    mean: Complex<R>,
    /// The mean power of what is left over, in phase and at right angles.
    left_over: [R::Wide; 2],
    blocks: u8,
    /// The mean keying, its mean distance from that, and the judgements that they rest on.
    keying: I4F28,
    scatter: I4F28,
    judgements: u8,
    is_spur: bool,
}

impl<R: Real> Canceller<R> {
    pub(crate) fn new(step: Phase) -> Self {
        Self {
            oscillator: Oscillator::with_step(step),
            size: R::zero(),
            mean: Complex::zero(),
            left_over: [Zero::zero(); 2],
            blocks: 0,
            keying: I4F28::ZERO,
            scatter: I4F28::ZERO,
            judgements: 0,
            is_spur: false,
        }
    }

    /// The angle by which the spur turns from block to block, if one is being taken out.
    pub(crate) const fn spur(&self) -> Option<Phase> {
        if self.is_spur { Some(self.oscillator.step()) } else { None }
    }

    /// Says where the strongest line of the output is.
    pub(crate) fn aim(&mut self, strongest: Phase) {
        if !self.is_spur && (strongest - self.oscillator.step()).to_bits().unsigned_abs() > PULL_IN {
            *self = Self::new(strongest);
        }
    }

    /// Takes a block, and gives it without the spur.
    pub(crate) fn push(&mut self, block: Complex<R>) -> Complex<R> {
        let phasor = self.oscillator.next().unwrap_or_else(Complex::zero);
        let Complex { re, im } = block.mix(phasor.conj()).map_parts(R::tidy);
        let (spur, rest) = (self.size.mix(phasor), re.minus(self.size));
        self.size = self.size.plus(rest.times(R::reciprocal(SIZE_MEMORY))).tidy();
        let share = R::reciprocal(STEP.into());
        self.mean = Complex::new(self.mean.re.plus(re.times(share)), self.mean.im.plus(im.times(share)));
        for (power, part) in self.left_over.iter_mut().zip([rest, im]) {
            *power = part.add_product(part.times(R::reciprocal((STEP * STEPS).into())), *power);
        }
        self.blocks += 1;
        if self.blocks.is_multiple_of(STEP) {
            self.steer();
        }
        if self.is_spur { Complex::new(block.re.minus(spur.re), block.im.minus(spur.im)) } else { block }
    }

    #[inline(never)]
    fn steer(&mut self) {
        let error = Phase::of(core::mem::replace(&mut self.mean, Complex::zero())).to_bits();
        self.oscillator.set_step(self.oscillator.step() + Phase::from_bits(error / FREQUENCY_GAIN));
        self.oscillator.set_phase(self.oscillator.phase() + Phase::from_bits(error / PHASE_GAIN));
        if self.blocks == STEP * STEPS {
            self.judge();
        }
    }

    fn judge(&mut self) {
        let [in_phase, at_right_angles] =
            core::mem::replace(&mut self.left_over, [Zero::zero(); 2]).map(|power| {
                let ratio: I4F28 = R::root(power).over(self.size).convert();
                ratio.times(ratio)
            });
        // A line that is far weaker than the rest is no spur to be minded, and its ratios have saturated.
        let is_strong = self.size > R::zero() && in_phase < 4;
        let keying = if is_strong { in_phase.minus(at_right_angles).clamp(-MOST, MOST) } else { MOST };
        (self.blocks, self.judgements) = (0, MEMORY.min(self.judgements + 1));
        let count = i32::from(self.judgements);
        self.scatter += ((keying - self.keying).abs() - self.scatter) / count;
        self.keying += (keying - self.keying) / count;
        let limit = if self.is_spur { KEYED } else { UNKEYED };
        self.is_spur = self.judgements == MEMORY && self.keying.abs() + self.scatter < limit;
    }
}
