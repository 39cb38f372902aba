//! A pulse of 100 or 200 ms in every second, with its faults.

use std::ops::Range;

use oorandom::Rand32;
use timesignal_core::{Instant, Level, Rate, Stage};
use timesignal_sos::{Shape, Tick, Tracker};

pub(crate) const SHAPE: Shape = Shape::new(&[(100, 6), (200, 4)]);

#[derive(Clone, Debug)]
pub(crate) struct Train {
    pub(crate) rate: Rate,
    /// When second 0 begins.
    pub(crate) phase_s: f64,
    pub(crate) ppm: f64,
    pub(crate) is_inverted: bool,
    /// The share of samples that is turned over.
    pub(crate) flips: f32,
    /// The line rests for this span.
    pub(crate) fade_s: Range<f64>,
}

pub(crate) const CLEAN: Train =
    Train { rate: Rate::hz(100), phase_s: 0.333, ppm: 0.0, is_inverted: false, flips: 0.0, fade_s: 0.0..0.0 };

pub(crate) fn instant(seconds: f64) -> Instant {
    Instant::from_nanos((seconds * 1e9) as u64)
}

pub(crate) fn width_s(second: i64) -> f64 {
    if matches!(second.rem_euclid(5), 1 | 2) { 0.2 } else { 0.1 }
}

impl Train {
    /// The true seconds at an instant.
    pub(crate) fn position(&self, at: Instant) -> f64 {
        (at.as_secs_f64() - self.phase_s) / (1.0 + self.ppm / 1e6)
    }

    pub(crate) fn instant(&self, position: f64) -> Instant {
        instant(self.phase_s + position * (1.0 + self.ppm / 1e6))
    }

    pub(crate) fn error_s(&self, tick: &Tick) -> f64 {
        let position = self.position(tick.start());
        (position - position.round()).abs()
    }

    /// The ticks from the samples of a span.
    pub(crate) fn feed<const RATES: usize>(
        &self,
        tracker: &mut Tracker<RATES>,
        span_s: Range<f64>,
    ) -> Vec<Tick> {
        let mut random = Rand32::new((self.phase_s * 1e6 + span_s.start) as u64);
        let [first, end] =
            [span_s.start, span_s.end].map(|seconds| (seconds * self.rate.as_f64()).round() as u64);
        let levels = (first..end).map(|sample| {
            let at = self.rate.instant(sample);
            let position = self.position(at);
            let is_pulse = position.rem_euclid(1.0) < width_s(position.floor() as i64);
            let is_heard = is_pulse && !self.fade_s.contains(&at.as_secs_f64());
            Level::from(is_heard ^ self.is_inverted ^ (random.rand_float() < self.flips))
        });
        levels.filter_map(|level| tracker.push(level)).collect()
    }

    pub(crate) fn track<const RATES: usize>(&self, seconds: f64) -> (Tracker<RATES>, Vec<Tick>) {
        let mut tracker = Tracker::new(SHAPE, self.rate);
        let ticks = self.feed(&mut tracker, 0.0..seconds);
        (tracker, ticks)
    }

    /// There is one tick for each second, within `within_s` of it and within its own bound.
    #[track_caller]
    pub(crate) fn assert_followed(&self, ticks: &[Tick], within_s: f64) {
        let first = self.position(ticks[0].start()).round();
        for (n, tick) in ticks.iter().enumerate() {
            let (error_s, bound_s) = (self.error_s(tick), tick.uncertainty().as_secs_f64());
            let case = format!("{self:?}: {error_s} s off at {:?}, bound {bound_s}", tick.start());
            assert!(n == 0 || tick.follows(), "broken off, {case}");
            assert_eq!(self.position(tick.start()).round(), first + n as f64, "{case}");
            assert!(error_s <= within_s && error_s <= bound_s, "{case}");
        }
    }
}
