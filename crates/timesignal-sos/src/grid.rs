//! The grid of seconds: a Kalman filter of its phase and rate.

use timesignal_core::Drift;

use crate::edge::Lateness;

pub(crate) const SECOND_NS: i32 = 1_000_000_000;
/// Variances are kept in this unit of time, squared. It lets a gain of 24 bits multiply any of them in 64.
const UNIT_NS: u32 = 256;
const GAIN_BITS: u32 = 24;
/// Past this deviation the phase is as good as unknown, and its variance stops growing.
const LOST_NS: u32 = 100_000_000;
/// The rate stays within 0.6 %.
const MAX_DRIFT_PPB: i32 = 6_000_000;
/// No measurement counts for more than this, since a module's edges wander together.
const BEST_NOISE_NS: u32 = 3_000_000;
/// A fold places the edge about this well.
const SEED_NOISE_NS: u32 = 25_000_000;
/// And the rate about this well.
const SEED_RATE_NOISE_PPB: u32 = 800_000;
/// Bounds lie this many standard deviations out.
const SIGMAS: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// How long before the end of the latest bucket the present second began.
    pub(crate) age_ns: i32,
    drift_ppb: i32,
    phase_variance: i64,
    covariance: i64,
    rate_variance: i64,
    measurements: u16,
}

const fn variance(deviation_ns: u32) -> i64 {
    let units = (deviation_ns / UNIT_NS) as i64;
    units * units
}

/// The bound that goes with a variance, in nanoseconds.
fn bound(variance: i64) -> u32 {
    // Large variances give up low bits, so that the root is taken in 32.
    let (variance, scale) = if variance >> 32 == 0 { (variance, 1) } else { (variance >> 8, 16) };
    ((variance as u32).isqrt() + 1) * scale * UNIT_NS * SIGMAS
}

impl Grid {
    pub(crate) const fn new() -> Self {
        let (phase_variance, rate_variance) = (variance(LOST_NS), variance(MAX_DRIFT_PPB as u32 / 2));
        Self { age_ns: 0, drift_ppb: 0, phase_variance, covariance: 0, rate_variance, measurements: 0 }
    }

    /// Moves the start of the second by `nanos`. A grid that had to be moved may have the wrong rate too.
    pub(crate) fn seed(&mut self, nanos: i32) {
        self.age_ns -= nanos;
        (self.phase_variance, self.covariance, self.measurements) = (variance(SEED_NOISE_NS), 0, 0);
        self.rate_variance = self.rate_variance.max(variance(SEED_RATE_NOISE_PPB / 4));
    }

    /// Begins to learn the rate anew from that of a fold.
    pub(crate) fn seed_rate(&mut self, ppm: i16) {
        (self.drift_ppb, self.rate_variance) = (1000 * i32::from(ppm), variance(SEED_RATE_NOISE_PPB));
    }

    pub(crate) const fn ppm(&self) -> i16 {
        (self.drift_ppb / 1000) as i16
    }

    /// Corrects the present second by a measurement of its edge.
    pub(crate) fn correct(&mut self, lateness: Lateness) {
        let total = (self.phase_variance + variance(lateness.noise_ns.max(BEST_NOISE_NS))) as u64;
        let gain = |of: i64| ((of as u64) << GAIN_BITS).checked_div(total).unwrap_or(0) as i64;
        let times = |gain: i64, value: i64| (gain * value + (1 << (GAIN_BITS - 1))) >> GAIN_BITS;
        let (phase_gain, rate_gain) = (gain(self.phase_variance), gain(self.covariance));

        let nanos = i64::from(lateness.nanos);
        self.age_ns -= (times(phase_gain, nanos) as i32).clamp(-(SEED_NOISE_NS as i32), SEED_NOISE_NS as i32);
        self.drift_ppb = self
            .drift_ppb
            .saturating_add(times(rate_gain, nanos) as i32)
            .clamp(-MAX_DRIFT_PPB, MAX_DRIFT_PPB);
        self.rate_variance = (self.rate_variance - times(rate_gain, self.covariance)).max(0);
        self.covariance -= times(phase_gain, self.covariance);
        self.phase_variance -= times(phase_gain, self.phase_variance);
        self.measurements = self.measurements.saturating_add(1);
    }

    /// Goes on to the next second.
    pub(crate) fn advance(&mut self) {
        self.age_ns -= self.second_ns();
        if self.is_seeded() {
            self.phase_variance += 2 * self.covariance + self.rate_variance;
            self.covariance += self.rate_variance;
            // A crystal's rate walks by some 15 ppm in an hour at most. A clock that is far off is no crystal, and
            // its rate is allowed about that much again for every 500 ppm.
            self.rate_variance += 1 + i64::from((self.drift_ppb >> 19).pow(2));
        }
    }

    /// Makes the phase unknown, after a long gap.
    pub(crate) fn blur(&mut self) {
        (self.phase_variance, self.covariance) = (variance(LOST_NS), 0);
    }

    /// Whether the phase is known at all.
    pub(crate) const fn is_seeded(&self) -> bool {
        self.phase_variance < variance(LOST_NS)
    }

    pub(crate) const fn second_ns(&self) -> i32 {
        SECOND_NS + self.drift_ppb
    }

    pub(crate) fn uncertainty_ns(&self) -> u32 {
        bound(self.phase_variance)
    }

    /// The drift. Each edge may be off by `bias_ns` in a way that does not average out.
    pub(crate) fn drift(&self, bias_ns: u32) -> Drift {
        let tilt =
            bias_ns.saturating_mul(2).checked_div(self.measurements.min(512).into()).unwrap_or(u32::MAX);
        Drift::new(self.drift_ppb, bound(self.rate_variance).saturating_add(tilt))
    }
}
