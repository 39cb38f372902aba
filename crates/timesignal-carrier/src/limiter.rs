//! From the detected carrier to a level, with no more range than the noise calls for.
//!
//! In strong noise every value is evidence, and the level is linear. In weak noise, what lies beyond the carrier's
//! two sizes is static, a fade or a radio's gain control, and would only make a clear symbol look doubtful.

use timesignal_core::Level;
use timesignal_dsp::Complex;

use crate::gain::UNIT;

/// The middle between a reduced and a full carrier, in sixteenths of a unit like all sizes here.
const MIDDLE: i32 = 16 * UNIT * 55 / 100;
/// Without noise, levels reach this far from the middle, which is half way to either size. It also
/// sharpens the edges of a narrow filter.
const LEAST_REACH: i32 = 16 * UNIT * 20 / 100;

#[derive(Clone, Debug)]
pub(crate) struct Limiter {
    /// The median size of the part that is out of phase. Unlike a mean, it is deaf to static.
    noise: i32,
}

impl Limiter {
    pub(crate) const fn new() -> Self {
        Self { noise: 0 }
    }

    pub(crate) fn level(&mut self, block: Complex<i32>) -> Level {
        self.noise += (16 * block.im.abs() - self.noise).signum();
        // This clips only the noise that is past 1.7 deviations.
        let reach = LEAST_REACH + self.noise * 5 / 2;
        Level::new(((16 * block.re - MIDDLE).clamp(-reach, reach) * 127 / reach) as i8)
    }
}
