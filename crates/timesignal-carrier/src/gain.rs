//! Brings the full carrier to a set size, and clips static.

use core::time::Duration;

use num_traits::Zero;
use timesignal_core::{Rate, Stage};
use timesignal_dsp::{Complex, Error, ExponentialAverage, Gauge, Real, Signal};

/// The mean size that comes out while the carrier is full.
pub(crate) const UNIT: i32 = 128 / LIMIT as i32;
/// Sizes are clipped at this many times the mean. Noise alone gets there once in a thousand blocks.
const LIMIT: u32 = 3;
/// The size is followed over so many blocks: few against a fade, and so many that noise moves the gain by only 4 %.
const MEMORY: u16 = 100;
/// The gain is held during a pulse, or it would depend on the last symbols. A pulse shows in this time,
const PULSE_TIME: Duration = Duration::from_millis(80);
/// as a fall below two thirds. A fall that lasts more blocks than this is a fade.
const LONGEST_PULSE: u8 = 120;
/// So many clipped blocks in a row are no crash of static but a new signal. Every station has a full carrier for 20.
const LONGEST_CRASH: u16 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Gain<R: Real> {
    size: Gauge<R, MEMORY, LIMIT, LONGEST_CRASH>,
    recent: ExponentialAverage<R>,
    /// The blocks in a row that have been low.
    low: u8,
}

impl<R: Real> Gain<R> {
    pub(crate) fn new(rate: Rate) -> Result<Self, Error> {
        Ok(Self { size: Gauge::new(R::zero()), recent: ExponentialAverage::new(rate, PULSE_TIME)?, low: 0 })
    }

    pub(crate) fn scale(&mut self, bin: Complex<R>) -> Complex<i8> {
        let size = bin.to_magnitude();
        // Digital silence, and floats that are no numbers, say nothing about the level.
        if !(size > R::zero() && size <= R::max_value()) {
            return Complex::zero();
        }
        if self.size.level().is_zero() {
            self.size.add(size);
        }
        let limit = self.size.ceiling();
        let (learnt, full_scale) = if size > limit { (limit, size) } else { (size, limit) };
        if !self.is_in_pulse(learnt) {
            self.size.add(size);
        }
        let byte = |part: R| ((i32::from(part.over(full_scale).convert::<i16>()) + 128) >> 8).min(127) as i8;
        Complex::new(byte(bin.re), byte(bin.im))
    }

    fn is_in_pulse(&mut self, size: R) -> bool {
        self.recent.push(size);
        let recent = self.recent.mean();
        let is_low = recent.plus(recent.times(R::reciprocal(2))) < self.size.level();
        self.low = if is_low { self.low.saturating_add(1) } else { 0 };
        (1..=LONGEST_PULSE).contains(&self.low)
    }
}
