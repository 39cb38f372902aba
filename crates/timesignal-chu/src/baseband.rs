//! From audio at any rate and level to slices: eight complex values a bit, with the mark tone at 0 Hz.

use core::fmt;
use core::marker::PhantomData;

use timesignal_core::{Instant, Rate};
use timesignal_dsp::{Complex, I4F28, Real, Sample};

use crate::phasor;

pub(crate) const SLICES_PER_BIT: usize = 8;
/// The size of the slices of a steady tone.
pub(crate) const NOMINAL: i32 = 48;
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
/// With so many bits to spare, no sum of sizes overflows.
const HEADROOM_BITS: u32 = 3;
/// No bit is louder than 5/4 of the level, which tames static. The two parts of a slice add up to 4/π of its size.
const LIMIT: u32 = NOMINAL as u32 * 5 / 4 * 14 / 11;
/// The level follows in 2⁴ bits, 53 ms: within a burst's lead-in, but not within a crash of static.
const LEVEL_BITS: u32 = 4;
/// The level stays above this, 100 dB under full scale, so that rounding is not taken for a signal.
const FLOOR: i32 = 2 << LEVEL_BITS;

pub(crate) type Slice = Complex<i8>;

/// When so many slices have passed.
pub(crate) const fn instant(slices: u64) -> Instant {
    Instant::from_nanos(slices.saturating_mul(1_250_000) / 3)
}

/// The sample with 25 fraction bits. A float is held within ±4, and keeps 20 of them.
#[inline]
fn whole<T: Sample>(sample: T) -> i32 {
    // From 8 to 16 a float's bits count evenly, so a sum converts it in half the instructions of a cast.
    const MIDDLE: f32 = 12.0;
    if T::Real::EXACT {
        return sample.convert::<I4F28>().to_bits() >> 3;
    }
    let moved = sample.convert::<f32>() + MIDDLE;
    let above = if moved > 8.0 { moved } else { 8.0 };
    ((if above < 16.0 { above } else { 16.0 }).to_bits() as i32 - MIDDLE.to_bits() as i32) << 5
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

/// What changes with every sample: a high-pass against offset and hum, a mixer, and the sum of the slice.
#[derive(Clone, Copy, Debug)]
struct Mixer {
    offset: i32,
    angle: u32,
    /// How much of the slice has passed, in 2⁻⁶⁴ slices.
    passed: u64,
    sum: Complex<i64>,
}

/// Gives the slices of one bit at a time, at an even level.
#[derive(Clone, Debug)]
pub(crate) struct Baseband<T> {
    mixer: Mixer,
    offset_bits: u32,
    /// What a sample adds to the mixer's angle, and to its share of the slice.
    step: u32,
    stride: u64,
    sum_bits: u32,
    sums: [Complex<i32>; SLICES_PER_BIT],
    filled: usize,
    /// The mean of the sizes of a slice's two parts together.
    level: i32,
    sample: PhantomData<T>,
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
            mixer: Mixer { offset: 0, angle: 0, passed: 0, sum: Complex::new(0, 0) },
            // The corner is at 160 to 320 Hz, which delays the tones by about 10 µs.
            offset_bits: (hz / 1000).ilog2(),
            step: ((((MARK_HZ * seconds) << 32) / ticks) as u32).wrapping_neg(),
            stride: (((SLICES_PER_SECOND * seconds) as u128) << 64).div_ceil(ticks as u128) as u64,
            sum_bits: (hz / SLICES_PER_SECOND).ilog2(),
            sums: [Complex::new(0, 0); SLICES_PER_BIT],
            filled: 0,
            level: FLOOR,
            sample: PhantomData,
        })
    }

    /// How far the level is under full scale, in steps of about half a decibel.
    pub(crate) const fn gain(&self) -> u8 {
        let level = self.level as u64;
        (44_u32.saturating_sub((level * level).ilog2()) * 6) as u8
    }

    pub(crate) const fn is_silent(&self) -> bool {
        self.level <= FLOOR
    }

    /// Takes samples from the front of `samples` until they end a bit.
    #[inline]
    pub(crate) fn read(&mut self, samples: &mut &[T]) -> Option<[Slice; SLICES_PER_BIT]> {
        // Copies stay in registers.
        let (Mixer { mut offset, mut angle, mut passed, mut sum }, mut rest) = (self.mixer, samples.iter());
        let (offset_bits, step, stride) = (self.offset_bits, self.step, self.stride);
        for &sample in &mut rest {
            let (value, phasor) = (whole(sample) - offset, phasor::at(angle));
            offset += value >> offset_bits;
            sum.re += i64::from(value) * i64::from(phasor.re);
            sum.im += i64::from(value) * i64::from(phasor.im);
            angle = angle.wrapping_add(step);
            passed = passed.wrapping_add(stride);
            if passed < stride {
                if let Some(slice) = self.sums.get_mut(self.filled % SLICES_PER_BIT) {
                    let shrink =
                        |part: i64| (part >> (phasor::BITS + HEADROOM_BITS) >> (self.sum_bits % 32)) as i32;
                    *slice = Complex::new(shrink(sum.re), shrink(sum.im));
                }
                (sum, self.filled) = (Complex::new(0, 0), self.filled + 1);
                if self.filled == SLICES_PER_BIT {
                    break;
                }
            }
        }
        (self.mixer, *samples) = (Mixer { offset, angle, passed, sum }, rest.as_slice());
        (self.filled == SLICES_PER_BIT).then(|| self.level_out())
    }

    /// Scales the bit by the level, or by its own size if that is well above the level.
    #[inline(never)]
    fn level_out(&mut self) -> [Slice; SLICES_PER_BIT] {
        let mut size = 0;
        for sum in &self.sums {
            size += (sum.re.abs() + sum.im.abs()) >> 3;
        }
        let unit = (size.max(self.level + self.level / 4) as u32 / LIMIT + 1) as i32;
        self.level = FLOOR.max(self.level + ((size.min(3 * self.level) - self.level) >> LEVEL_BITS));
        self.filled = 0;
        let mut slices = [Complex::new(0, 0); SLICES_PER_BIT];
        for (slice, sum) in slices.iter_mut().zip(&self.sums) {
            *slice =
                Complex::new((sum.re / unit).clamp(-128, 127) as i8, (sum.im / unit).clamp(-128, 127) as i8);
        }
        slices
    }
}
