//! Follows the peak of the chips: its sign is the bit, and its place is the time.

use timesignal_dsp::math::{root, square};

use super::BIN_US;
use super::search::{SURE_NATS, USUAL_DEPTH};
use crate::grid::Grid;
use crate::odds::{Mean, evidence, likelihood, mean_sign, presence, within};

/// The lags that are correlated: the peak, which is eight wide, and noise on either side of it.
pub(super) const LAGS: usize = 25;
const MIDDLE: usize = LAGS / 2;
const FAR: usize = 7;
/// The middle of the chips, in seconds.
const MIDDLE_S: f32 = 0.596;

/// How far a peak has fallen two lags from its top, unless a filter has widened it.
const USUAL_FALL: f32 = 0.45;
/// Depth and fall are known to this share before they are measured.
const PRIOR_DEVIATION: f32 = 0.2;
const MEMORY_S: f32 = 32.0;
const DEPTH_MEMORY_S: f32 = 256.0;
/// A gain control or a fade moves one second's peak by this share.
const DISTORTION: f32 = 0.15;
/// How likely a peak is that a burst has spoilt, against one of just the expected size.
const JUNK: f32 = 1e-4;

/// The evidence that the chips are there is kept up to what made them sure. With less than this they are given up.
const LEAST_NATS: f32 = 6.0;
/// A second counts for no more than this against them, so a strong signal is dropped in its third second of absence.
const ABSENT_NATS: f32 = -6.0;
/// A peak that is expected below this many deviations of the noise is taken to have the usual depth. Its measured depth
/// would shrink to fit the noise.
const FAINT: f32 = 1.5;
/// A grid that has coasted this far from knowing its place cannot find the peak again.
const LOST_US: f32 = 1000.0;

#[derive(Clone, Debug)]
pub(super) struct Track {
    pub(super) grid: Grid,
    /// The mean correlation, with each second turned so that its peak is positive.
    profile: Mean<Profile>,
    /// The variances of a lag's sum, and of the difference between the lags on its two sides.
    noise: Mean<f32>,
    lean_noise: Mean<f32>,
    /// The peak over the carrier is the ratio of these two. In each, a second counts by its own precision.
    peaks: f32,
    levels: f32,
    presence: f32,
}

impl Track {
    pub(super) fn new(grid: Grid) -> Self {
        Self {
            grid,
            profile: Mean::default(),
            noise: Mean::default(),
            lean_noise: Mean::default(),
            peaks: 0.0,
            levels: 0.0,
            presence: SURE_NATS,
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        self.presence < LEAST_NATS || self.grid.deviation_us() > LOST_US
    }

    pub(super) fn profile(&self) -> [f32; LAGS] {
        self.profile.get().0
    }

    /// Takes the correlation of the grid's second, the carrier's size, and how many times the usual noise it had.
    /// It gives the evidence that the chips were the complement, unless they were plainly not there.
    pub(super) fn push(&mut self, correlation: &[f32; LAGS], level: f32, burst: f32) -> Option<f32> {
        let top = correlation[MIDDLE];
        let turned = Profile(*correlation) * top.signum();
        let (noise, lean_noise) = self.measure_noise(&turned, burst);
        let prior = 1.0 / square(PRIOR_DEVIATION * USUAL_DEPTH);
        let peak = level * (self.peaks + prior * USUAL_DEPTH) / (self.levels + prior);
        let variance = noise + square(DISTORTION * peak);

        let deviation = root(variance);
        let least = within(USUAL_DEPTH * level / deviation, 0.0, FAINT);
        let is_there = presence(top / deviation, within(peak / deviation, least, 5.0)).max(ABSENT_NATS);
        self.presence = (self.presence + is_there).min(SURE_NATS);
        if is_there <= ABSENT_NATS {
            return None;
        }
        let bit = evidence(likelihood(top + peak, variance), likelihood(top - peak, variance), JUNK);
        let sign = -mean_sign(bit);

        let kept = 1.0 - 1.0 / DEPTH_MEMORY_S;
        self.peaks = kept * self.peaks + sign * top * level / variance;
        self.levels = kept * self.levels + square(level) / variance;
        self.profile.add(turned, MEMORY_S);

        // The lags beside the top differ by the peak's fall for each bin that it is late.
        let us_for_lean = BIN_US / (sign * peak * self.fall(noise));
        let lean = correlation[MIDDLE + 1] - correlation[MIDDLE - 1];
        self.grid.measure(MIDDLE_S, lean * us_for_lean, lean_noise * square(us_for_lean));
        Some(bit)
    }

    /// What the far lags have beyond their mean is noise. The variances of this second are given.
    fn measure_noise(&mut self, turned: &Profile, burst: f32) -> (f32, f32) {
        let rest = *turned - self.profile.get();
        let mut leans = 0.0;
        for side in rest.sides() {
            leans +=
                side.iter().zip(side.iter().skip(2)).map(|(early, late)| square(late - early)).sum::<f32>();
        }
        let noise = self.noise.add(rest.far_power() / burst, MEMORY_S);
        let lean_noise = self.lean_noise.add(leans / (2 * (FAR - 2)) as f32 / burst, MEMORY_S);
        (noise * burst + f32::MIN_POSITIVE, lean_noise * burst)
    }

    /// The share by which the peak has fallen two lags from its top.
    fn fall(&self, noise: f32) -> f32 {
        let Profile(profile) = self.profile.get();
        let top = profile[MIDDLE];
        let measured = 1.0 - (profile[MIDDLE - 2] + profile[MIDDLE + 2]) / (2.0 * top);
        let weight = self.profile.count() * square(PRIOR_DEVIATION * USUAL_FALL * top) / noise;
        within(measured + (USUAL_FALL - measured) / (1.0 + weight), 0.05, 1.0)
    }
}

/// A value for each lag.
#[derive(Clone, Copy, Debug, Default)]
struct Profile([f32; LAGS]);

impl Profile {
    /// The lags that the peak does not reach.
    fn sides(&self) -> [&[f32]; 2] {
        [self.0.split_at(FAR).0, self.0.split_at(LAGS - FAR).1]
    }

    fn far_power(&self) -> f32 {
        self.sides().into_iter().flatten().map(|&sum| square(sum)).sum::<f32>() / (2 * FAR) as f32
    }
}

impl core::ops::Add for Profile {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
        self
    }
}

impl core::ops::Sub for Profile {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl core::ops::Mul<f32> for Profile {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}
