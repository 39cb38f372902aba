//! Finds the chips among the lags around the pulses.
//!
//! A weak peak takes minutes to show, in which the clock's error moves it by many lags. So the evidence is summed
//! along a straight path for each lag and each rate. A sum never falls below zero, so a path may begin at any second.

use libm::expf;
use timesignal_core::Instant;
use timesignal_dsp::math::{peak, root, square};

use super::correlator::LAGS;
use super::{BIN_HZ, BIN_NS, BIN_US};
use crate::grid::Grid;
use crate::odds::{Mean, presence, within};

const RATES: usize = 49;
/// One nat, in the unit of the sums.
const NAT: f32 = 256.0;
/// The bits on a path with this much evidence are worth reading. Noise makes one about once in an hour.
const LIKELY_NATS: f32 = 12.0;
/// They go on being read while the best path has this much, since each break costs the engine its evidence.
const STILL_LIKELY_NATS: f32 = 7.0;
/// With this much, the path is trusted for the time. Noise makes one about once in a year.
pub(super) const SURE_NATS: f32 = 21.0;
/// It must also lead all that are this many lags away by this much, which the correlation of a tone does not.
const PEAK_LAGS: usize = 8;
const LEAD_NATS: f32 = 10.0;
/// The peak is taken to be this share of the carrier: that of a deviation of 13°, less what the bins round off.
pub(super) const USUAL_DEPTH: f32 = 0.2;
/// It is never taken to be more than this many deviations of the noise, so a narrow filter does not hide a strong one.
const MOST_SIZE: f32 = 2.5;
/// A peak that should be this many deviations high shows in any one second. If it does not, the search can rest.
const PLAIN_SIZE: f32 = 8.0;
const NOISE_MEMORY_S: f32 = 16.0;
/// The variance of a peak's place about the best lag, in square bins.
const LAG_VARIANCE: f32 = 0.5;

/// The clock's error on the paths of a row. They lie densest where crystals are, and reach 300 ppm.
fn ppm(row: usize) -> f32 {
    let step = row as f32 - (RATES / 2) as f32;
    step * (2.0 + square(square(step)) / 32_000.0)
}

/// Where the best path is in one second.
#[derive(Clone, Debug)]
pub(super) struct Peak {
    pub(super) grid: Grid,
    /// The evidence that the chips were the complement.
    pub(super) bit: f32,
    pub(super) is_sure: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Search {
    /// A path's column is the bin of the second in which it began, modulo the lags.
    sums: [[u16; LAGS]; RATES],
    /// The start of the first second searched.
    first: Option<Instant>,
    noise: Mean<f32>,
    is_likely: bool,
}

impl Search {
    pub(super) const fn new() -> Self {
        Self { sums: [[0; LAGS]; RATES], first: None, noise: Mean::new(0.0), is_likely: false }
    }

    pub(super) fn restart(&mut self) {
        self.sums.as_flattened_mut().fill(0);
        (self.first, self.noise, self.is_likely) = (None, Mean::new(0.0), false);
    }

    /// Takes the correlation of a second that starts at `start` at the middle lag, and the carrier's size. It gives
    /// that second's peak once there is a likely one.
    pub(super) fn push(&mut self, correlation: &[f32], start: Instant, level: f32) -> Option<Peak> {
        let power = correlation.iter().map(|&sum| square(sum)).sum::<f32>() / LAGS as f32;
        // A second with far more noise than the others is measured by its own.
        let deviation = root(self.noise.add(power, NOISE_MEMORY_S).max(power / 2.0));
        let size = within(USUAL_DEPTH * level / deviation, 0.0, MOST_SIZE);
        let mut gains = [0_i16; LAGS];
        for (gain, sum) in gains.iter_mut().zip(correlation) {
            *gain = libm::roundf(NAT * presence(sum / deviation, size)) as i16;
        }

        let bins = start.nanos_since(*self.first.get_or_insert(start)) / BIN_NS;
        let seconds = (bins + i64::from(BIN_HZ / 2)) / i64::from(BIN_HZ);
        let moved = (bins - seconds * i64::from(BIN_HZ)) as i32;
        let mut best = [(0, 0); RATES];
        for ((row, sums), best) in self.sums.iter_mut().enumerate().zip(&mut best) {
            let drifted = libm::roundf(ppm(row) * 1e-6 * BIN_HZ as f32 * seconds as f32) as i32;
            let (last, first) =
                sums.split_at_mut(moved.wrapping_sub(drifted).rem_euclid(LAGS as i32) as usize);
            let (early, late) = gains.split_at(first.len());
            let (one, other) = (add(first, early), add(last, late));
            *best = if other.0 > one.0 { (other.0, early.len() + other.1) } else { one };
        }

        let (row, nats) = peak(best.map(|(sum, _)| f32::from(sum) / NAT));
        self.is_likely = nats >= if self.is_likely { STILL_LIKELY_NATS } else { LIKELY_NATS };
        let &(_, lag) = best.get(row).filter(|_| self.is_likely)?;
        let start = start.offset((lag as i64 - LAGS as i64 / 2) * BIN_NS);
        let bit = -2.0 * size * within(correlation.get(lag)? / deviation, -MOST_SIZE, MOST_SIZE);
        let is_sure = nats >= SURE_NATS && nats - self.rival(row)? >= LEAD_NATS;
        Some(Peak { grid: grid(&best, row, start), bit, is_sure })
    }

    /// Whether the chips are plainly not in a carrier of this size.
    pub(super) fn is_hopeless(&self, level: f32) -> bool {
        !self.is_likely
            && self.noise.count() >= NOISE_MEMORY_S
            && square(USUAL_DEPTH * level) > square(PLAIN_SIZE) * self.noise.get()
    }

    /// The most evidence that a path of this row has outside the row's peak.
    fn rival(&self, row: usize) -> Option<f32> {
        let sums = self.sums.get(row)?.iter().map(|&sum| f32::from(sum) / NAT);
        let (top, _) = peak(sums.clone());
        Some(peak(sums.cycle().skip(top + PEAK_LAGS).take(LAGS + 1 - 2 * PEAK_LAGS)).1)
    }
}

/// Adds a gain to each sum, and gives the largest with its place.
fn add(sums: &mut [u16], gains: &[i16]) -> (u16, usize) {
    let mut best = (0, 0);
    for (place, (sum, &gain)) in sums.iter_mut().zip(gains).enumerate() {
        *sum = (i32::from(*sum) + i32::from(gain)).clamp(0, u16::MAX.into()) as u16;
        best = if *sum > best.0 { (*sum, place) } else { best };
    }
    best
}

/// The grid that the `best` path of each row gives, if each counts by its odds. That of `row` is at `start`.
fn grid(best: &[(u16, usize); RATES], row: usize, start: Instant) -> Grid {
    let (top, lag) = best.get(row).copied().unwrap_or_default();
    let odds = best.map(|(sum, _)| expf((f32::from(sum) - f32::from(top)) / NAT));
    let mean = |of: &dyn Fn(usize, usize) -> f32| {
        let paths = odds.iter().zip(best).enumerate();
        paths.map(|(row, (odds, &(_, lag)))| odds * of(row, lag)).sum::<f32>() / odds.iter().sum::<f32>()
    };
    let rate = mean(&|row, _| ppm(row));
    let deviation_ppm = root(mean(&|row, _| square(ppm(row) - rate))) + (ppm(row + 1) - ppm(row)) / 2.0;
    let deviation_us = BIN_US * root(mean(&|_, other| square(other as f32 - lag as f32)) + LAG_VARIANCE);
    Grid::new(start, deviation_us, rate, deviation_ppm)
}
