//! From audio at any rate and level to slices: eight complex values a bit, with the mark tone at 0 Hz.

use core::fmt;
use core::marker::PhantomData;

use timesignal_core::{Instant, Rate};
use timesignal_dsp::math::table;
use timesignal_dsp::{Complex, Gauge, I4F28, Real, Sample};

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
const LOWEST_HZ: u64 = 6000;
/// Up to this rate the sum of a slice fits 64 bits with room.
const HIGHEST_HZ: u64 = 4_000_000;
/// The high-pass has its corner at a hundredth of the rate. At 192 kHz that delays the tones by 40 µs.
const OFFSET_BITS: u32 = 4;
/// No bit is louder than 5/4 of the level, which tames static. The two parts of a slice add up to 4/π of its size.
const LIMIT: u32 = NOMINAL as u32 * 5 / 4 * 14 / 11;
/// The level follows in so many bits, 53 ms, of which none counts for more than so many times itself. So it settles
/// within a burst's lead-in, but not within a crash of static, and never needs to start anew.
type Level = Gauge<I4F28, 16, 3, { u16::MAX }>;
/// The level stays above this, 100 dB under full scale, so that rounding is not taken for a signal.
const FLOOR: i32 = 256;

pub(crate) type Slice = Complex<i8>;

/// When so many slices have passed.
pub(crate) const fn instant(slices: u64) -> Instant {
    Instant::from_nanos(slices.saturating_mul(1_250_000) / 3)
}

/// The sample with 25 fraction bits. A float is held within ±4, and keeps 20 of them.
#[inline(always)]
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

/// The sample rate is not from 6 kHz to 4 MHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct RateError;

impl fmt::Display for RateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the tones of 2025 and 2225 Hz need a sample rate from 6 kHz to 4 MHz")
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
    sum: [i64; 2],
}

/// Gives the slices of one bit at a time, at an even level.
#[derive(Clone, Debug)]
pub(crate) struct Baseband<T> {
    mixer: Mixer,
    /// What a sample adds to the mixer's angle, and to its share of the slice.
    step: u32,
    stride: u64,
    sum_bits: u32,
    sums: [[i64; 2]; SLICES_PER_BIT],
    filled: usize,
    /// The mean of the sizes of a slice's two parts together.
    level: Level,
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
            mixer: Mixer { offset: 0, angle: 0, passed: 0, sum: [0; 2] },
            step: ((((MARK_HZ * seconds) << 32) / ticks) as u32).wrapping_neg(),
            stride: (((SLICES_PER_SECOND * seconds) as u128) << 64).div_ceil(ticks as u128) as u64,
            sum_bits: table::BITS + (hz / SLICES_PER_SECOND).ilog2(),
            sums: [[0; 2]; SLICES_PER_BIT],
            filled: 0,
            level: Level::new(I4F28::from_bits(FLOOR)),
            sample: PhantomData,
        })
    }

    /// How far the level is under full scale, in steps of about half a decibel.
    pub(crate) fn gain(&self) -> u8 {
        let level = self.level() as u64;
        (50_u32.saturating_sub((level * level).ilog2()) * 6) as u8
    }

    /// Rounding leaves the level a little over the floor.
    pub(crate) fn is_silent(&self) -> bool {
        self.level() < FLOOR + FLOOR / 16
    }

    /// Takes it that the samples up to `until` were missed, if they lie after the `given` slices and those in hand. Gives
    /// how many slices would have been given by then.
    pub(crate) fn skip(&mut self, given: u64, until: Instant) -> Option<u64> {
        // Places in the input, in slices with 64 bits of fraction.
        let reached = u128::from(given + self.filled as u64) << 64 | u128::from(self.mixer.passed);
        let scaled = u128::from(until.as_nanos()) * u128::from(SLICES_PER_SECOND);
        let (whole, rest) = (scaled / 1_000_000_000, scaled % 1_000_000_000);
        let next = (whole << 64) + (rest << 64) / 1_000_000_000 + u128::from(self.stride);
        let slices = (next >> 64) as u64;
        (next > reached).then(|| {
            (self.mixer.passed, self.mixer.sum) = (next as u64, [0; 2]);
            (self.filled, self.sums) = ((slices % SLICES_PER_BIT as u64) as usize, [[0; 2]; SLICES_PER_BIT]);
            slices - self.filled as u64
        })
    }

    fn level(&self) -> i32 {
        self.level.level().to_bits()
    }

    /// Takes samples from the front of `samples` until they end a bit.
    #[inline]
    pub(crate) fn read(&mut self, samples: &mut &[T]) -> Option<[Slice; SLICES_PER_BIT]> {
        // Copies stay in registers.
        let (mut mixer, mut rest) = (self.mixer, samples.iter());
        let (step, stride) = (self.step, self.stride);
        let mut empty = self.sums.get_mut(self.filled..).unwrap_or_default();
        for &sample in &mut rest {
            let (value, phasor) = (whole(sample) - mixer.offset, table::at(mixer.angle));
            mixer.offset += value >> OFFSET_BITS;
            mixer.sum[0] += i64::from(value) * i64::from(phasor.re);
            mixer.sum[1] += i64::from(value) * i64::from(phasor.im);
            mixer.angle = mixer.angle.wrapping_add(step);
            let is_over;
            (mixer.passed, is_over) = mixer.passed.overflowing_add(stride);
            if is_over && let Some(sum) = empty.split_off_first_mut() {
                *sum = core::mem::take(&mut mixer.sum);
                if empty.is_empty() {
                    break;
                }
            }
        }
        (self.mixer, self.filled, *samples) = (mixer, SLICES_PER_BIT - empty.len(), rest.as_slice());
        (self.filled == SLICES_PER_BIT).then(|| self.level_out())
    }

    /// Scales the bit by the level, or by its own size if that is well above the level.
    #[inline(never)]
    fn level_out(&mut self) -> [Slice; SLICES_PER_BIT] {
        let (mut parts, mut size) = ([0; 2 * SLICES_PER_BIT], 0);
        for (part, sum) in parts.iter_mut().zip(self.sums.as_flattened()) {
            *part = (sum >> (self.sum_bits % 32)) as i32;
            size += part.abs() >> 3;
        }
        let loudness = size.max(self.level() + self.level() / 4) as u32;
        self.level.add(I4F28::from_bits(size.max(FLOOR)));
        self.filled = 0;

        // A shift brings the loudness to ten bits, and a 16-bit product does the rest.
        let shift = loudness.ilog2().saturating_sub(9);
        let gain = ((LIMIT << 16) / (loudness >> shift).max(1)) as i16;
        let mut slices = [Complex::new(0, 0); SLICES_PER_BIT];
        for (slice, &[re, im]) in slices.iter_mut().zip(scaled(&parts, shift, gain).as_chunks().0) {
            *slice = Complex::new(re, im);
        }
        slices
    }
}

/// Saturating at each step, which a host does eight at once.
#[inline(never)]
fn scaled(parts: &[i32; 2 * SLICES_PER_BIT], shift: u32, gain: i16) -> [i8; 2 * SLICES_PER_BIT] {
    let mut scaled = [0; 2 * SLICES_PER_BIT];
    for (scaled, part) in scaled.iter_mut().zip(parts) {
        let part = (part >> (shift % 32)).clamp(-32_768, 32_767) as i16;
        *scaled = (((i32::from(part) * i32::from(gain)) >> 16) as i16).clamp(-128, 127) as i8;
    }
    scaled
}
