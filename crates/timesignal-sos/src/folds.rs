//! The wide search: the input folded onto one second, at each of several rates.

use crate::buckets::Buckets;
use crate::{BUCKETS, Shape};

/// The rates span this many parts per million: half a percent either way, and half a step more.
const SPAN_PPM: i32 = 10_500;
/// A fold forgets in this many seconds. That lifts the weakest usable signal clear of the noise, and smears a pulse
/// by only 25 ms when its rate lies midway between two of seven folds.
const MEMORY_S: i16 = 32;
/// Levels are scaled up by this, as far as 16 bits allow, so that forgetting loses little to rounding.
const GAIN: i16 = 4;

/// Where the folds see the pulses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    /// The bucket, in the cycle of 50, that the pulses begin with.
    pub(crate) bucket: u8,
    /// Whether they go down.
    pub(crate) is_inverted: bool,
    /// The height in quarters of the standard deviation that noise of the same power would have.
    pub(crate) height: u8,
    /// The seconds that it rests on.
    pub(crate) seconds: u8,
    pub(crate) ppm: i16,
}

#[derive(Clone, Debug)]
pub(crate) struct Folds<Rates: ?Sized = [[i16; BUCKETS]]> {
    /// How far the fold next to the middle one has slid, in microseconds, modulo a second.
    slide_us: u32,
    /// The variance that a fold's correlation would have if the input had no rhythm.
    noise: u32,
    seconds: u8,
    rates: Rates,
}

impl<const RATES: usize> Folds<[[i16; BUCKETS]; RATES]> {
    pub(crate) const fn new() -> Self {
        Self { slide_us: 0, noise: 0, seconds: 0, rates: [[0; BUCKETS]; RATES] }
    }
}

impl Folds {
    pub(crate) fn clear(&mut self) {
        self.rates.as_flattened_mut().fill(0);
        (self.noise, self.seconds) = (0, 0);
    }

    /// Adds the latest 50 buckets to every fold, and finds the highest peak.
    pub(crate) fn add(&mut self, shape: &Shape, buckets: &Buckets) -> Option<Peak> {
        let mut second = [0; BUCKETS];
        for (age, level) in second.iter_mut().rev().enumerate() {
            *level = buckets.get(age) as i16;
        }
        self.noise = (self.noise - self.noise / (MEMORY_S as u32 / 2)).saturating_add(power(shape, &second));
        self.seconds = self.seconds.saturating_add(1);
        let step_ppm = SPAN_PPM.checked_div(self.rates.len() as i32)?;
        self.slide_us = (self.slide_us + step_ppm as u32) % 1_000_000;

        let middle = self.rates.len() as i32 / 2;
        let mut best = (0, 0, false, 0);
        for (fold, steps) in self.rates.iter_mut().zip(-middle..) {
            let turn = ((steps * self.slide_us as i32 + 10_000).rem_euclid(1_000_000) / 20_000) as usize;
            let (late, early) = second.split_at_checked(turn)?;
            let (front, back) = fold.split_at_mut_checked(early.len())?;
            for (sums, levels) in [(front, early), (back, late)] {
                for (sum, level) in sums.iter_mut().zip(levels) {
                    *sum += GAIN * level - *sum / MEMORY_S;
                }
            }
            let (height, start, is_inverted) = summit(shape, fold);
            // Most clocks are nearly right, so an outer fold has to do a little better.
            let height = height - height / 64 * steps.abs();
            if height > best.0 {
                best = (height, start + turn, is_inverted, steps);
            }
        }
        let (height, bucket, is_inverted, steps) = best;
        let height = (height as u32).checked_div(GAIN as u32 * self.noise.isqrt())?;
        Some(Peak {
            bucket: (bucket % BUCKETS) as u8,
            is_inverted,
            height: height.min(255) as u8,
            seconds: self.seconds,
            ppm: (steps * step_ppm) as i16,
        })
    }
}

/// The greatest distance of the correlation from its mean, where that is, and whether it lies below.
fn summit(shape: &Shape, fold: &[i16; BUCKETS]) -> (i32, usize, bool) {
    let (mut highest, mut lowest, mut total) = ((0, 0), (0, 0), 0);
    shape.correlate(fold, |start, sum| {
        total += sum;
        if sum > highest.0 {
            highest = (sum, start);
        } else if sum < lowest.0 {
            lowest = (sum, start);
        }
    });
    let mean = total / BUCKETS as i32;
    let (above, below) = (highest.0 - mean, mean - lowest.0);
    if above >= below { (above, highest.1, false) } else { (below, lowest.1, true) }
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
