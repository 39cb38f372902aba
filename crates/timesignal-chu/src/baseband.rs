//! From audio at any rate and level to slices: eight complex values a bit, with the mark tone at 0 Hz.

use core::fmt;
use core::marker::PhantomData;

use timesignal_core::{Instant, Rate, Stage};
use timesignal_dsp::{Complex, I4F28, Real, Sample};

use crate::phasor;

pub(crate) const SLICES_PER_BIT: usize = 8;
/// The size of the slices of a steady tone.
pub(crate) const NOMINAL: i32 = 96;
/// The angle from one slice to the next of a tone of 1 Hz.
pub(crate) const HERTZ: i32 = ((1_u64 << 32) / SLICES_PER_SECOND) as i32;
/// The same for the space tone.
pub(crate) const SPACE: i32 = -200 * HERTZ;

const SLICES_PER_SECOND: u64 = 2400;
const MARK_HZ: u64 = 2225;
/// Below this rate the tones come too near their images.
const LOWEST_HZ: u64 = 5000;
/// Up to this rate the sum of a slice fits 64 bits with room.
const HIGHEST_HZ: u64 = 4_000_000;
/// The limiter cuts in at 5/4 of the mean size. That tames static, and costs far less than a hard limiter's 1 dB.
const LIMIT: i32 = NOMINAL * 5 / 4;
/// The mean size follows in 2⁷ slices, 53 ms: within a burst's lead-in, but not within a crash of static.
const LEVEL_BITS: u32 = 7;
/// The mean size stays above this, about 100 dB under full scale, so that rounding is not taken for a signal.
const FLOOR: i32 = 1 << LEVEL_BITS;

pub(crate) type Slice = Complex<i8>;

/// When so many slices have passed.
pub(crate) const fn instant(slices: u64) -> Instant {
    Instant::from_nanos(slices.saturating_mul(1_250_000) / 3)
}

/// Puts slice number `count` in its place, counts it, and says whether it was the last of `bit`.
#[inline]
pub(crate) fn store(slice: Slice, bit: &mut [Slice; SLICES_PER_BIT], count: &mut u64) -> bool {
    if let Some(place) = bit.get_mut(*count as usize % SLICES_PER_BIT) {
        *place = slice;
    }
    *count += 1;
    count.is_multiple_of(SLICES_PER_BIT as u64)
}

/// The sample with 25 fraction bits. A float is cut off, which is much cheaper than rounding it.
#[inline]
fn whole<T: Sample>(sample: T) -> i32 {
    if T::Real::EXACT {
        sample.convert::<I4F28>().to_bits() >> 3
    } else {
        (sample.convert::<f32>() * (1 << 28) as f32) as i32 >> 3
    }
}

/// The sample rate is not from 5 kHz to 4 MHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RateError;

impl fmt::Display for RateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the tones of 2025 and 2225 Hz need a sample rate from 5 kHz to 4 MHz")
    }
}

impl core::error::Error for RateError {}

/// A high-pass against offset and hum, a mixer, a sum over each slice, and a limiter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Baseband<T> {
    offset: i32,
    offset_bits: u32,
    angle: u32,
    step: u32,
    /// How much of the slice has passed, and what a sample adds, in 2⁻⁶⁴ slices.
    passed: u64,
    stride: u64,
    sum: Complex<i64>,
    sum_bits: u32,
    level: i32,
    signal: PhantomData<T>,
}

impl<T: Sample> Baseband<T> {
    pub(crate) const fn new(rate: Rate) -> Result<Self, RateError> {
        let (ticks, seconds) = rate.as_ratio();
        let (ticks, seconds) = (ticks as u64, seconds as u64);
        let hz = ticks / seconds;
        if hz < LOWEST_HZ || hz > HIGHEST_HZ {
            return Err(RateError);
        }
        Ok(Self {
            offset: 0,
            // The corner is at 160 to 320 Hz, which delays the tones by about 10 µs.
            offset_bits: (hz / 1000).ilog2(),
            angle: 0,
            step: ((((MARK_HZ * seconds) << 32) / ticks) as u32).wrapping_neg(),
            passed: 0,
            stride: (((SLICES_PER_SECOND * seconds) as u128) << 64).div_ceil(ticks as u128) as u64,
            sum: Complex::new(0, 0),
            sum_bits: phasor::BITS + (hz / SLICES_PER_SECOND).ilog2() + 1,
            level: FLOOR,
            signal: PhantomData,
        })
    }

    /// How far the level is under full scale, in steps of about half a decibel.
    pub(crate) const fn gain(&self) -> u8 {
        let level = self.level as u64;
        (48_u32.saturating_sub((level * level).ilog2()) * 6) as u8
    }

    pub(crate) const fn is_silent(&self) -> bool {
        self.level <= FLOOR
    }

    /// Takes samples from the front of `samples` until `bit` is full, and says whether it is.
    #[inline]
    pub(crate) fn fill(
        &mut self,
        samples: &mut &[T],
        bit: &mut [Slice; SLICES_PER_BIT],
        count: &mut u64,
    ) -> bool {
        // A copy stays in registers.
        let (mut copy, mut rest) = (*self, samples.iter());
        let is_full = rest.any(|&sample| copy.push(sample).is_some_and(|slice| store(slice, bit, count)));
        (*self, *samples) = (copy, rest.as_slice());
        is_full
    }

    #[inline]
    fn finish(&mut self) -> Slice {
        let [re, im] = [self.sum.re, self.sum.im].map(|part| (part >> self.sum_bits) as i32);
        self.sum = Complex::new(0, 0);
        let size = re.abs().max(im.abs()) + (re.abs().min(im.abs()) >> 3) * 3;
        let unit = size.max(self.level + (self.level >> 2)) as u32 / LIMIT as u32 + 1;
        self.level =
            FLOOR.max(self.level + ((size.min(self.level.saturating_mul(3)) - self.level) >> LEVEL_BITS));
        Complex::new((re / unit as i32) as i8, (im / unit as i32) as i8)
    }
}

impl<T: Sample> Stage for Baseband<T> {
    type Input = T;
    type Output = Slice;

    #[inline]
    fn push(&mut self, sample: T) -> Option<Slice> {
        let rest = whole(sample) - self.offset;
        self.offset += rest >> self.offset_bits;
        let phasor = phasor::at(self.angle);
        self.sum.re += i64::from(rest) * i64::from(phasor.re);
        self.sum.im += i64::from(rest) * i64::from(phasor.im);
        self.angle = self.angle.wrapping_add(self.step);
        let is_over;
        (self.passed, is_over) = self.passed.overflowing_add(self.stride);
        is_over.then(|| self.finish())
    }
}
