//! The wide search: the input folded onto one second, at each of several rates.

use crate::buckets::Buckets;
use crate::{BUCKETS, Shape};

/// The rates span this many parts per million: half a percent either way, and half a step more.
const SPAN_PPM: u32 = 10_500;
/// A fold forgets in this many seconds. That lifts the weakest usable signal clear of the noise, and smears a pulse
/// by only 25 ms when its rate lies midway between two of seven folds.
const MEMORY_S: i16 = 32;
/// Levels are scaled up by this, as far as 16 bits allow, so that forgetting loses little to rounding.
const GAIN: i16 = 4;

/// A train of pulses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Train {
    /// The bucket, in the cycle of 50, that the pulses begin with.
    pub(crate) bucket: u8,
    /// Whether they go down.
    pub(crate) is_inverted: bool,
    pub(crate) ppm: i16,
}

/// The train that the folds see best. Heights are in quarters of the standard deviation that noise of the same power
/// would have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub(crate) train: Train,
    /// Whether it lies in another fold than the train that is followed.
    pub(crate) has_other_rate: bool,
    pub(crate) height: u8,
    /// How much higher it is than the train that is followed.
    pub(crate) lead: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Folds<Rates: ?Sized = [[i16; BUCKETS]]> {
    /// How far the fold next to the middle one has slid, in microseconds, modulo a second.
    slide_us: u32,
    /// The variance that a fold's correlation would have if the input had no rhythm.
    noise: u32,
    rates: Rates,
}

impl<const RATES: usize> Folds<[[i16; BUCKETS]; RATES]> {
    pub(crate) const fn new() -> Self {
        Self { slide_us: 0, noise: 0, rates: [[0; BUCKETS]; RATES] }
    }
}

impl Folds {
    pub(crate) fn clear(&mut self) {
        self.rates.as_flattened_mut().fill(0);
        self.noise = 0;
    }

    /// Adds the latest 50 buckets to every fold, and finds the highest peak.
    pub(crate) fn add(&mut self, shape: &Shape, buckets: &Buckets, followed: Train) -> Option<Peak> {
        let mut second = [0; BUCKETS];
        for (age, level) in second.iter_mut().rev().enumerate() {
            *level = buckets.get(age) as i16;
        }
        self.noise = (self.noise - self.noise / (MEMORY_S as u32 / 2)).saturating_add(power(shape, &second));
        let quarter_sigma = GAIN as u32 * self.noise.isqrt();
        let step_ppm = SPAN_PPM.checked_div(self.rates.len() as u32)?;
        self.slide_us = (self.slide_us + step_ppm) % 1_000_000;
        let own_fold =
            (i32::from(followed.ppm) + SPAN_PPM as i32 / 2).max(0).unsigned_abs().checked_div(step_ppm)?;
        let own_fold = (own_fold as usize).min(self.rates.len().saturating_sub(1));

        let middle = self.rates.len() as i32 / 2;
        let (mut best, mut own_height) = ((i32::MIN, 0, followed, false), 0);
        for (n, fold) in self.rates.iter_mut().enumerate() {
            let steps = n as i32 - middle;
            let turn = ((steps * self.slide_us as i32 + 100_010_000) as u32 / 20_000) as usize % BUCKETS;
            let (late, early) = second.split_at_checked(turn)?;
            let (front, back) = fold.split_at_mut_checked(early.len())?;
            for (sums, levels) in [(front, early), (back, late)] {
                for (sum, level) in sums.iter_mut().zip(levels) {
                    *sum += GAIN * level - *sum / MEMORY_S;
                }
            }
            let (height, start, at_own) =
                summit(shape, fold, (usize::from(followed.bucket) + BUCKETS - turn) % BUCKETS);
            if n == own_fold {
                own_height = if followed.is_inverted { -at_own } else { at_own };
            }
            // Another rate has to do better by a standard deviation, which noise alone seldom makes it.
            let merit = height.abs() - if n == own_fold { 0 } else { 4 * quarter_sigma as i32 };
            if merit > best.0 {
                let (bucket, ppm) = (((start + turn) % BUCKETS) as u8, (steps * step_ppm as i32) as i16);
                best = (merit, height.abs(), Train { bucket, is_inverted: height < 0, ppm }, n != own_fold);
            }
        }
        let (_, height, train, has_other_rate) = best;
        let scaled = |height: i32| Some((height.max(0) as u32).checked_div(quarter_sigma)?.min(255) as u8);
        Some(Peak { train, has_other_rate, height: scaled(height)?, lead: scaled(height - own_height)? })
    }
}

/// The correlation's farthest value from its mean, where that is, and its value at `own_start`.
fn summit(shape: &Shape, fold: &[i16; BUCKETS], own_start: usize) -> (i32, usize, i32) {
    let (mut highest, mut lowest, mut total, mut own) = ((0, 0), (0, 0), 0, 0);
    shape.correlate(fold, |start, sum| {
        total += sum;
        if sum > highest.0 {
            highest = (sum, start);
        } else if sum < lowest.0 {
            lowest = (sum, start);
        }
        if start == own_start {
            own = sum;
        }
    });
    let mean = total / BUCKETS as i32;
    let (sum, start) = if highest.0 - mean >= mean - lowest.0 { highest } else { lowest };
    (sum - mean, start, own - mean)
}

/// The variance of one second's correlation over all starts, divided by 16.
fn power(shape: &Shape, second: &[i16; BUCKETS]) -> u32 {
    let (mut total, mut squares) = (0, 0_u64);
    shape.correlate(second, |_, sum| {
        total += sum;
        squares += u64::from((sum.unsigned_abs() / 4).saturating_pow(2));
    });
    let mean = (total / (4 * BUCKETS as i32)).unsigned_abs();
    ((squares / BUCKETS as u64) as u32).saturating_sub(mean.saturating_pow(2))
}
