//! Brings the carrier to a set size, and clips static.

use core::time::Duration;

use num_traits::Zero;
use timesignal_core::{Rate, Stage};
use timesignal_dsp::{Complex, Error, ExponentialAverage, Real, Signal};

/// The mean size of what comes out.
pub(crate) const UNIT: i32 = 128 / LIMIT;
/// Sizes are clipped at this many times the mean. Noise alone gets there once in a thousand blocks.
const LIMIT: i32 = 3;
/// Long against a pulse, so that its edges keep their shape, and short against a fade.
const TIME_CONSTANT: Duration = Duration::from_secs(4);
/// So many clipped blocks in a row are no crash of static but a new signal. Every station has a full carrier for 20.
const LONGEST_CRASH: u8 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Gain<R: Real> {
    size: ExponentialAverage<R>,
    clipped: u8,
}

impl<R: Real> Gain<R> {
    pub(crate) fn new(rate: Rate) -> Result<Self, Error> {
        Ok(Self { size: ExponentialAverage::new(rate, TIME_CONSTANT)?, clipped: LONGEST_CRASH })
    }

    pub(crate) fn scale(&mut self, bin: Complex<R>) -> Complex<i8> {
        let size = bin.to_magnitude();
        // Digital silence, and floats that are no numbers, say nothing about the level.
        if !(size > R::zero() && size <= R::max_value()) {
            return Complex::zero();
        }
        if self.clipped == LONGEST_CRASH {
            self.size.reset();
            self.size.push(size);
        }
        let limit = (0..LIMIT).fold(R::zero(), |sum, _| sum.plus(self.size.mean()));
        let is_clipped = size > limit;
        self.clipped = if is_clipped { self.clipped + 1 } else { 0 };
        self.size.push(if is_clipped { limit } else { size });
        let full_scale = if is_clipped { size } else { limit };
        let byte = |part: R| ((i32::from(part.over(full_scale).convert::<i16>()) + 128) >> 8).min(127) as i8;
        Complex::new(byte(bin.re), byte(bin.im))
    }
}
