//! Where the seconds begin by the input's clock, and how well that is known. Its unit is the microsecond.

use core::time::Duration;

use timesignal_core::{Drift, Instant};
use timesignal_dsp::math::{root, square};

use crate::kalman::Kalman;
use crate::odds::within;

/// A bound is this many standard deviations.
const DEVIATIONS: f32 = 4.0;
/// In a second, a path moves the seconds by this many microseconds, and a crystal's rate moves by this many ppm.
const JITTER_US: f32 = 0.3;
const WANDER_PPM: f32 = 0.02;
/// The clock of a radio or an ADC is a crystal, and no further off than this.
const MOST_PPM: f32 = 1000.0;
/// A measurement is exact only for a small error. Of a large one it may miss this share.
const NONLINEARITY: f32 = 0.3;
/// The errors' mean over this many seconds shows whether the grid lags. Its own deviation is 0.26 of theirs,
const TREND_S: f32 = 8.0;
/// so that this is three and a half of them.
const MOST_TREND: f32 = 0.9;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// The start of the present second.
    start: Instant,
    /// By how much the input's clock is fast.
    ppm: f32,
    kalman: Kalman,
    /// The mean of the latest errors, each in its own standard deviations.
    trend: f32,
}

impl Grid {
    /// A second that begins at `start`, and a rate, with the standard deviation of each.
    pub(crate) fn new(start: Instant, deviation_us: f32, ppm: f32, deviation_ppm: f32) -> Self {
        Self { start, ppm, kalman: Kalman::new(square(deviation_us), square(deviation_ppm)), trend: 0.0 }
    }

    pub(crate) const fn start(&self) -> Instant {
        self.start
    }

    pub(crate) const fn ppm(&self) -> f32 {
        self.ppm
    }

    pub(crate) fn deviation_us(&self) -> f32 {
        root(self.kalman.variance(0.0))
    }

    /// Takes it that a mark, which is sent `at_s` into the second, came `late_us` after the grid has it.
    pub(crate) fn measure(&mut self, at_s: f32, late_us: f32, variance: f32) {
        let variance = variance + square(NONLINEARITY) * self.kalman.variance(at_s);
        let deviation = root(self.kalman.variance(at_s) + variance);
        let error = late_us / deviation;
        if !error.is_finite() {
            return;
        }
        // One wild measurement moves the grid little. Several on one side show that the clock has changed its rate.
        let error = within(error, -DEVIATIONS, DEVIATIONS);
        self.trend += (error - self.trend) / TREND_S;
        if self.trend.abs() > MOST_TREND {
            self.kalman.doubt(2.0);
        }
        let correction = self.kalman.measure(at_s, error * deviation, variance);
        self.start = self.start.offset(nanos(correction.value));
        self.ppm = within(self.ppm + correction.rate, -MOST_PPM, MOST_PPM);
    }

    /// Goes on to the next second.
    pub(crate) fn advance(&mut self) {
        self.start = self.start.offset(1_000_000_000 + nanos(self.ppm));
        self.kalman.step(square(JITTER_US), square(WANDER_PPM));
    }

    /// A bound on the error of the start, with an allowance for what does not average out.
    pub(crate) fn bound(&self, allowance_us: f32) -> Duration {
        Duration::from_nanos(nanos(DEVIATIONS * self.deviation_us() + allowance_us).unsigned_abs())
    }

    pub(crate) fn drift(&self) -> Drift {
        let bound_ppm = DEVIATIONS * root(self.kalman.rate_variance());
        Drift::new(nanos(self.ppm) as i32, nanos(bound_ppm) as u32)
    }
}

fn nanos(micros: f32) -> i64 {
    i64::from(libm::roundf(micros * 1000.0) as i32)
}
