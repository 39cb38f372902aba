//! The grid of seconds: a Kalman filter of its phase and rate.

use fixed::types::U6F26;
use timesignal_core::Drift;

pub(crate) const SECOND_NS: i32 = 1_000_000_000;
/// The filter's units are 2 to these powers nanoseconds and parts per billion. They fit all variances in 32 bits.
pub(crate) const PHASE_BITS: u32 = 12;
const RATE_BITS: u32 = 7;
/// One unit of rate, for a second, is the unit of phase shifted right by this.
const STEP_BITS: u32 = PHASE_BITS - RATE_BITS;

/// The rate stays within 1.5 %. One that is held there is not known.
const MAX_DRIFT_PPB: i32 = 15_000_000;
/// At first it is taken to be within 0.6 %, as a ceramic resonator is, at two standard deviations.
const USUAL_DRIFT_PPB: u32 = 6_000_000;
/// At 100 ms the phase is as good as unknown, and its variance stops growing.
const LOST: u32 = (100_000_000_u32 >> PHASE_BITS).pow(2);
/// A fold places the edge to about 25 ms, and the rate to about 800 ppm.
const SEED_PHASE: u32 = (25_000_000_u32 >> PHASE_BITS).pow(2);
const SEED_RATE: u32 = (800_000_u32 >> RATE_BITS).pow(2);
/// No measurement counts as better than 3 ms, since a module's edges wander together.
const BEST_DEVIATION: u32 = 3_000_000 >> PHASE_BITS;
/// Nor as worse than 150 ms, nor is farther off than that.
const WORST_DEVIATION: u32 = 150_000_000 >> PHASE_BITS;
/// A smaller slip, 15 ms, may be no more than an edge that passes from one sample to the next.
const LEAST_SLIP: u32 = 15_000_000 >> PHASE_BITS;
/// No measurement moves the grid by more than this, so that the second stays within the buckets that are kept.
const LARGEST_STEP_NS: u32 = 25_000_000;
/// Bounds lie 2 to this power standard deviations out.
const SIGMA_BITS: u32 = 2;

/// How late an edge is, in the unit of phase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lateness {
    pub(crate) mean: i32,
    pub(crate) deviation: u32,
    /// Whether the latest edges have all been off the same way: samples were lost, or the rate has changed.
    pub(crate) has_slipped: bool,
}

/// One of the filter's gains, which stay below 17.
#[derive(Clone, Copy)]
struct Gain(U6F26);

impl Gain {
    fn new(part: u32, total: u32) -> Self {
        Self(U6F26::from_bits(part).checked_div(U6F26::from_bits(total)).unwrap_or_default())
    }

    fn of(self, value: u32) -> u32 {
        U6F26::from_bits(value).wrapping_mul(self.0).to_bits()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// How long ago the present second began.
    pub(crate) age_ns: i32,
    drift_ppb: i32,
    phase_variance: u32,
    covariance: u32,
    rate_variance: u32,
    measurements: u32,
}

impl Grid {
    pub(crate) const NEW: Self = Self {
        age_ns: 0,
        drift_ppb: 0,
        phase_variance: LOST,
        covariance: 0,
        rate_variance: (USUAL_DRIFT_PPB >> RATE_BITS >> 1).pow(2),
        measurements: 0,
    };

    /// Takes the rate to be within `ppm` of the nominal one, at two standard deviations.
    pub(crate) const fn expect(&mut self, ppm: u16) {
        let ppb = ppm as u32 * 1000;
        if ppb < USUAL_DRIFT_PPB {
            self.rate_variance = (ppb >> RATE_BITS >> 1).pow(2);
        }
    }

    /// Begins from a `drift` that is known from before, and is trusted as a fold's rate is.
    pub(crate) fn expect_drift(&mut self, drift: Drift) {
        if drift.uncertainty_ppb() < USUAL_DRIFT_PPB && drift.ppb().abs() < MAX_DRIFT_PPB {
            (self.drift_ppb, self.rate_variance) = (drift.ppb(), self.rate_variance.min(SEED_RATE));
        }
    }

    /// Moves the start of the second by `nanos`. A grid that had to be moved may have the wrong rate too.
    pub(crate) fn seed(&mut self, nanos: i32) {
        self.age_ns -= nanos;
        (self.phase_variance, self.covariance, self.measurements) = (SEED_PHASE, 0, 0);
        self.rate_variance = self.rate_variance.max(SEED_RATE / 16);
    }

    /// Begins to learn the rate anew from that of a fold.
    pub(crate) fn seed_rate(&mut self, ppm: i32) {
        (self.drift_ppb, self.rate_variance) = (1000 * ppm, SEED_RATE);
    }

    /// Makes the phase unknown, after a long gap.
    pub(crate) fn blur(&mut self) {
        (self.phase_variance, self.covariance) = (LOST, 0);
    }

    /// Corrects the present second by a measurement of its edge.
    pub(crate) fn correct(&mut self, lateness: Lateness) {
        let deviation = lateness.deviation.clamp(BEST_DEVIATION, WORST_DEVIATION);
        if lateness.has_slipped && deviation > LEAST_SLIP {
            // The step teaches no rate, though it may be the drift of many seconds that coarse samples had hidden.
            (self.phase_variance, self.measurements) = (self.phase_variance.max(SEED_PHASE), 0);
        }
        let total = self.phase_variance + deviation * deviation;
        let (size, sign) = (lateness.mean.unsigned_abs().min(WORST_DEVIATION), lateness.mean.signum());
        let (phase_gain, rate_gain) =
            (Gain::new(self.phase_variance, total), Gain::new(self.covariance, total));
        self.age_ns -= sign * phase_gain.of(size << PHASE_BITS).min(LARGEST_STEP_NS) as i32;
        let drift_ppb = self.drift_ppb + sign * rate_gain.of(size << RATE_BITS) as i32;
        self.drift_ppb = drift_ppb.clamp(-MAX_DRIFT_PPB, MAX_DRIFT_PPB);
        self.rate_variance = self.rate_variance.saturating_sub(rate_gain.of(self.covariance));
        self.covariance -= phase_gain.of(self.covariance);
        self.phase_variance -= phase_gain.of(self.phase_variance);
        self.measurements = 512.min(self.measurements + 1);
    }

    /// Goes on to the next second.
    pub(crate) fn advance(&mut self) {
        self.age_ns -= self.second_ns();
        if self.is_seeded() {
            let step = self.rate_variance >> STEP_BITS;
            self.phase_variance += (2 * self.covariance + step) >> STEP_BITS;
            self.covariance += step;
            // A crystal's rate walks by some 15 ppm in an hour at most. A clock that is far off is no crystal, and
            // its rate is allowed about that much again for every 500 ppm.
            let error = self.drift_ppb.unsigned_abs() >> 18;
            self.rate_variance = Self::NEW.rate_variance.min(self.rate_variance + 4 + error * error);
        }
    }

    /// Whether the phase is known at all.
    pub(crate) const fn is_seeded(&self) -> bool {
        self.phase_variance < LOST
    }

    /// Whether edges have told more of the rate than a fold does.
    pub(crate) const fn knows_rate(&self) -> bool {
        self.rate_variance < SEED_RATE / 2
    }

    pub(crate) const fn second_ns(&self) -> i32 {
        SECOND_NS + self.drift_ppb
    }

    pub(crate) const fn ppm(&self) -> i32 {
        self.drift_ppb / 1000
    }

    pub(crate) fn uncertainty_ns(&self) -> u32 {
        (self.phase_variance.isqrt() + 1) << (PHASE_BITS + SIGMA_BITS)
    }

    /// The drift. Each edge may be off by `bias_ns` in a way that does not average out.
    pub(crate) fn drift(&self, bias_ns: u32) -> Drift {
        if self.drift_ppb.abs() == MAX_DRIFT_PPB {
            return Drift::UNKNOWN;
        }
        let tilt = 2 * bias_ns / self.measurements.max(1);
        Drift::new(self.drift_ppb, ((self.rate_variance.isqrt() + 1) << (RATE_BITS + SIGMA_BITS)) + tilt)
    }
}
