//! Coherent detection: the part of each block that is in phase with its neighbours.
//!
//! The reference is the sum of the blocks on both sides, once the frequency error is out. So a drift or a jump of
//! phase costs nothing, and noise, which the block itself does not share with the reference, averages to zero.

use num_traits::Zero;
use timesignal_core::Level;
use timesignal_dsp::{Complex, I4F28, Phase};

use crate::frequency::widen;
use crate::gain::UNIT;

/// The reference reaches this many blocks either way. WWVB changes its sign in the middle of at least 200 ms of
/// reduced carrier, so the full carrier of a reference this long has one sign.
pub(crate) const REACH: usize = 20;
const WINDOW: usize = 2 * REACH + 1;
/// The levels that no carrier and the mean size give. They leave room for 2.3 deviations of pure noise.
const NO_CARRIER: i32 = -40;
const MEAN_SIZE: i32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Detector {
    window: [Complex<i8>; WINDOW],
    sum: Complex<i32>,
    oldest: usize,
    /// Blocks still to come before the first one is in the middle.
    filling: usize,
    phase: Phase,
}

impl Detector {
    pub(crate) fn new() -> Self {
        Self {
            window: [Zero::zero(); WINDOW],
            sum: Zero::zero(),
            oldest: 0,
            filling: REACH,
            phase: Phase::ZERO,
        }
    }

    /// Takes a block that has turned by `step` since the last, and gives the level of the one [`REACH`] before it.
    pub(crate) fn push(&mut self, block: Complex<i8>, step: Phase) -> Option<Level> {
        self.phase += step;
        let block = turn(block, -self.phase);
        self.sum += widen(block) - widen(core::mem::replace(self.window.get_mut(self.oldest)?, block));
        self.oldest = (self.oldest + 1) % WINDOW;
        if self.filling > 0 {
            self.filling -= 1;
            return None;
        }
        let middle = widen(*self.window.get((self.oldest + REACH) % WINDOW)?);
        let reference = self.sum - middle;
        let size = reference.norm_sqr().unsigned_abs().isqrt().max(1) as i32;
        let level = NO_CARRIER + (middle * reference.conj()).re * (MEAN_SIZE - NO_CARRIER) / (size * UNIT);
        Some(Level::new(level.clamp(-127, 127) as i8))
    }
}

fn turn(block: Complex<i8>, angle: Phase) -> Complex<i8> {
    let Complex { re, im } = angle.phasor::<I4F28>();
    let turned = widen(block) * Complex::new(re.to_bits() >> 12, im.to_bits() >> 12);
    let byte = |part: i32| ((part + (1 << 15)) >> 16).clamp(-127, 127) as i8;
    Complex::new(byte(turned.re), byte(turned.im))
}
