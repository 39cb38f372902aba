//! Brings the full carrier to a set size, and clips static.

use core::time::Duration;

use num_traits::Zero;
use timesignal_core::{Rate, Stage};
use timesignal_dsp::{Complex, Error, ExponentialAverage, Real, Signal};

/// The mean size that comes out while the carrier is full.
pub(crate) const UNIT: i32 = 128 / LIMIT;
/// Sizes are clipped at this many times the mean. Noise alone gets there once in a thousand blocks.
const LIMIT: i32 = 3;
/// Short against a fade, and long enough that noise moves the gain by only 4 %.
const TIME_CONSTANT: Duration = Duration::from_secs(1);
/// The gain is held during a pulse, or it would depend on the last symbols. A pulse shows in this time,
const PULSE_TIME: Duration = Duration::from_millis(80);
/// as a fall below two thirds. A fall that lasts more blocks than this is a fade.
const LONGEST_PULSE: u8 = 120;
/// So many clipped blocks in a row are no crash of static but a new signal. Every station has a full carrier for 20.
const LONGEST_CRASH: u8 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Gain<R: Real> {
    size: ExponentialAverage<R>,
    recent: ExponentialAverage<R>,
    /// The blocks in a row that have been clipped, and that have been low.
    clipped: u8,
    low: u8,
}

impl<R: Real> Gain<R> {
    pub(crate) fn new(rate: Rate) -> Result<Self, Error> {
        let [size, recent] = [TIME_CONSTANT, PULSE_TIME].map(|time| ExponentialAverage::new(rate, time));
        Ok(Self { size: size?, recent: recent?, clipped: LONGEST_CRASH, low: 0 })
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
        let limit = times(LIMIT, self.size.mean());
        let is_clipped = size > limit;
        self.clipped = if is_clipped { self.clipped + 1 } else { 0 };
        self.learn(if is_clipped { limit } else { size });
        let full_scale = if is_clipped { size } else { limit };
        let byte = |part: R| ((i32::from(part.over(full_scale).convert::<i16>()) + 128) >> 8).min(127) as i8;
        Complex::new(byte(bin.re), byte(bin.im))
    }

    fn learn(&mut self, size: R) {
        self.recent.push(size);
        let is_low = times(3, self.recent.mean()) < times(2, self.size.mean());
        self.low = if is_low { self.low.saturating_add(1) } else { 0 };
        if !(1..=LONGEST_PULSE).contains(&self.low) {
            self.size.push(size);
        }
    }
}

fn times<R: Real>(count: i32, value: R) -> R {
    (0..count).fold(R::zero(), |sum, _| sum.plus(value))
}
