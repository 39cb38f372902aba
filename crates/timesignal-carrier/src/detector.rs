//! Coherent detection: the part of each block that is in phase with its neighbours.
//!
//! The reference is the sum of the blocks on both sides, once the frequency error is out. So a drift or a jump of
//! phase costs nothing, and noise, which the block itself does not share with the reference, averages to zero.

use num_traits::Zero;
use timesignal_dsp::math::table::widen;
use timesignal_dsp::{Complex, I4F28, Phase, Ring};

/// The reference reaches this many blocks either way. WWVB changes its sign in the middle of at least 200 ms of
/// reduced carrier, so the full carrier of a reference this long has one sign.
pub(crate) const REACH: usize = 20;
const WINDOW: usize = 2 * REACH + 1;

#[derive(Clone, Debug)]
pub(crate) struct Detector {
    window: Ring<Complex<i8>, WINDOW>,
    sum: Complex<i32>,
    /// Blocks still to come before the first one is in the middle.
    filling: usize,
    phase: Phase,
}

impl Detector {
    pub(crate) fn new() -> Self {
        Self { window: Ring::default(), sum: Zero::zero(), filling: REACH, phase: Phase::ZERO }
    }

    /// Takes a block that has turned by `step` since the last, and gives the one [`REACH`] before it, turned
    /// so that the carrier is its real part.
    pub(crate) fn push(&mut self, block: Complex<i8>, step: Phase) -> Option<Complex<i32>> {
        self.phase += step;
        let block = turn(block, -self.phase);
        self.sum += widen(block) - widen(self.window.push(block));
        if self.filling > 0 {
            self.filling -= 1;
            return None;
        }
        let middle = widen(self.window.get(REACH));
        let reference = self.sum - middle;
        let size = reference.norm_sqr().unsigned_abs().isqrt().max(1) as i32;
        Some(middle * reference.conj() / size)
    }
}

fn turn(block: Complex<i8>, angle: Phase) -> Complex<i8> {
    let Complex { re, im } = angle.phasor::<I4F28>();
    let turned = widen(block) * Complex::new(re.to_bits() >> 12, im.to_bits() >> 12);
    let byte = |part: i32| ((part + (1 << 15)) >> 16).clamp(-127, 127) as i8;
    Complex::new(byte(turned.re), byte(turned.im))
}
