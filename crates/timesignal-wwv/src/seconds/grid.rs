//! Where the seconds begin: a Kalman filter on their phase and their length, in milliseconds.

use timesignal_core::Drift;
use timesignal_dsp::math::{Mean, root, square};

/// A signal that shows after `n` seconds cannot have drifted by much more than this many milliseconds in them.
const SMEAR: f32 = 2.0;
/// Still, the rate is doubted by at least as much as a crystal errs, 60 ppm, and at most by 1000 ppm.
const RATE_SD: (f32, f32) = (0.06, 1.0);
/// The rate is kept within 0.5 %.
const WIDEST_RATE: f32 = 5.0;
/// In one second the path through the ionosphere wanders by this much.
const PHASE_WANDER: f32 = 0.005;
/// And the sample clock's rate by this much: 0.05 ppm, which follows a crystal as it warms.
const RATE_WANDER: f32 = 5e-5;
/// Until the sightings show otherwise, the path is taken to scatter them by this variance, as an echo after 1 ms does.
const FIRST_SCATTER: f32 = 0.25;
/// A wrong rate has moved the grid by about this much when it is given up.
const STRAYED_MS: f32 = 30.0;
/// A bound is this many standard deviations. So is the largest surprise that a measurement may bring.
const SIGMAS: f32 = 4.0;

/// A finding that the second began `offset` ms after the grid said, on average `age` seconds ago.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub(super) offset: f32,
    pub(super) variance: f32,
    pub(super) age: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// The second begins `fraction` into this slice.
    pub(super) slice: u64,
    pub(super) fraction: f32,
    /// A second lasts 1000 ms and this much.
    pub(super) rate: f32,
    phase_variance: f32,
    covariance: f32,
    rate_variance: f32,
    /// By how much the surprises' squares exceed what noise explains, as when two paths fade in turn.
    scatter: Mean<16>,
    /// The mean surprise, which shows a grid that lags.
    lag: f32,
}

impl Grid {
    pub(super) const NEW: Self = Self {
        slice: 1000,
        fraction: 0.0,
        rate: 0.0,
        phase_variance: 1e6,
        covariance: 0.0,
        rate_variance: 1.0,
        scatter: Mean::of(FIRST_SCATTER),
        lag: 0.0,
    };

    /// Goes on to the next second.
    pub(super) fn advance(&mut self) {
        self.shift(1000.0 + self.rate);
        self.phase_variance += 2.0 * self.covariance + self.rate_variance + square(PHASE_WANDER);
        self.covariance += self.rate_variance;
        self.rate_variance += square(RATE_WANDER);
    }

    /// Moves to a sighting, whatever was known before, and doubts the rate afresh.
    pub(super) fn restart(&mut self, seen: Sighting) {
        self.shift(seen.offset);
        let rate_variance = square((SMEAR / (2.0 * seen.age + 1.0)).clamp(RATE_SD.0, RATE_SD.1));
        // The sighting is `age` seconds old, so an error in the rate has grown into one in the phase.
        let covariance = seen.age * rate_variance;
        let phase_variance = seen.variance + self.scatter() + seen.age * covariance;
        *self = Self { phase_variance, covariance, rate_variance, lag: 0.0, ..*self };
    }

    /// Moves to a sighting after samples were lost, which leaves the rate as it was.
    pub(super) fn slip(&mut self, seen: Sighting) {
        self.shift(seen.offset);
        (self.phase_variance, self.covariance, self.lag) = (seen.variance + self.scatter(), 0.0, 0.0);
    }

    /// Goes back to the nominal rate, and doubts the phase by as much as the other may have moved it.
    pub(super) fn forget_rate(&mut self) {
        (self.rate, self.covariance, self.rate_variance) = (0.0, 0.0, square(RATE_SD.0));
        self.phase_variance += square(STRAYED_MS);
    }

    /// Takes a sighting, unless it is too far off. Gives whether it did.
    pub(super) fn correct(&mut self, seen: Sighting) -> bool {
        let with_phase = self.phase_variance - seen.age * self.covariance;
        let with_rate = self.covariance - seen.age * self.rate_variance;
        let (own, noise) = ((with_phase - seen.age * with_rate).max(0.0), seen.variance + self.scatter());
        let (expected, surprise) = (own + noise, square(seen.offset));
        let limit = square(SIGMAS) * expected;
        // A sighting that is rough in itself can tell little of the path.
        let weight = (FIRST_SCATTER + self.scatter()) / (FIRST_SCATTER + expected);
        let excess = surprise.min(limit) - expected;
        self.scatter.add(self.scatter() + square(weight) * excess);
        if surprise > limit {
            return false;
        }
        self.lag += (seen.offset * noise / expected - self.lag) / 8.0;
        self.shift(with_phase / expected * seen.offset);
        self.rate = (self.rate + with_rate / expected * seen.offset).clamp(-WIDEST_RATE, WIDEST_RATE);
        self.phase_variance = (self.phase_variance - square(with_phase) / expected).max(0.0);
        self.covariance -= with_phase * with_rate / expected;
        self.rate_variance = (self.rate_variance - square(with_rate) / expected).max(0.0);
        true
    }

    /// A bound on the error that noise and echoes leave in the start of the second.
    pub(super) fn bound(&self) -> f32 {
        SIGMAS * root(self.phase_variance) + root(self.scatter()) + self.lag.abs()
    }

    pub(super) fn drift(&self) -> Drift {
        Drift::new((self.rate * 1e6) as i32, (SIGMAS * root(self.rate_variance) * 1e6) as u32)
    }

    fn scatter(&self) -> f32 {
        self.scatter.get().max(0.0)
    }

    fn shift(&mut self, ms: f32) {
        let whole = libm::floorf(ms);
        let rest = self.fraction + (ms - whole);
        let carry = rest >= 1.0;
        self.slice = self.slice.saturating_add_signed(whole as i64 + i64::from(carry));
        self.fraction = rest - f32::from(carry);
    }
}
