//! A module's output, as samples or as runs between edges, and the truth about it.

use core::iter::FusedIterator;
use core::time::Duration;

use timesignal_core::{Instant, Level, Rate, Utc};

use crate::line::Line;
use crate::module::nanos;
use crate::random::{Purpose, Random, Share};
use crate::{Module, Station, Transmitter};

/// What a [`Module`] puts out while it hears a [`Transmitter`]. Every reading starts from [`Instant::ZERO`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Signal<S> {
    pub(crate) transmitter: Transmitter<S>,
    pub(crate) module: Module,
}

impl<S: Station> Signal<S> {
    /// The samples of the first `length` of the signal. Sample `n` is taken at `rate.instant(n)`.
    pub fn samples(&self, rate: Rate, length: Duration) -> Samples<S> {
        Samples {
            line: Line::new(self),
            rate,
            next: 0,
            run_end: 0,
            end: ticks_before(rate, nanos(length)),
            is_high: false,
            flips: Random::new(self.module.seed, Purpose::Flips),
            flipped: self.module.flipped,
        }
    }

    /// The first `length` of the signal from edge to edge. The last run ends at `length`.
    pub fn runs(&self, length: Duration) -> Runs<S> {
        Runs { line: Line::new(self), now: 0, end: nanos(length) }
    }

    /// The true UTC at an instant of the sampling clock. The module's delay is no part of it.
    pub fn utc_at(&self, instant: Instant) -> Utc {
        self.transmitter.timeline.utc(self.module.actual(instant.as_nanos()))
    }

    /// When it is truly `utc`, by the sampling clock; `None` before the start.
    pub fn instant_of(&self, utc: Utc) -> Option<Instant> {
        let nanos = self.module.local(self.transmitter.timeline.elapsed(utc));
        u64::try_from(nanos).ok().map(Instant::from_nanos)
    }

    /// How wrong it is to say that it was `utc` at `at`: the seconds by which `at` is later than the truth.
    pub fn error_s(&self, at: Instant, utc: Utc) -> f64 {
        (i128::from(at.as_nanos()) - self.module.local(self.transmitter.timeline.elapsed(utc))) as f64 / 1e9
    }
}

/// How many ticks come before a moment.
fn ticks_before(rate: Rate, nanos: u64) -> u64 {
    nanos.checked_sub(1).map_or(0, |last| rate.tick(Instant::from_nanos(last)).saturating_add(1))
}

/// The iterator of [`Signal::samples`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Samples<S> {
    line: Line<S>,
    rate: Rate,
    // The numbers of the next sample, of the first for which the line must be asked again, and of the end.
    next: u64,
    run_end: u64,
    end: u64,
    is_high: bool,
    flips: Random,
    flipped: Share,
}

impl<S: Station> Samples<S> {
    #[cold]
    fn start_run(&mut self) {
        let (is_high, until) = self.line.at(self.rate.instant(self.next).as_nanos());
        (self.is_high, self.run_end) = (is_high, ticks_before(self.rate, until));
    }
}

impl<S: Station> Iterator for Samples<S> {
    type Item = Level;

    #[inline]
    fn next(&mut self) -> Option<Level> {
        if self.next >= self.end {
            return None;
        }
        if self.next >= self.run_end {
            self.start_run();
        }
        self.next += 1;
        Some(Level::from(self.is_high != self.flips.happens(self.flipped)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.end - self.next).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}

impl<S: Station> FusedIterator for Samples<S> {}

/// The line was at `level` from the end of the run before, up to `until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The level of the line.
    pub level: Level,
    /// The edge that ends the run.
    pub until: Instant,
}

/// The iterator of [`Signal::runs`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Runs<S> {
    line: Line<S>,
    now: u64,
    end: u64,
}

impl<S: Station> Iterator for Runs<S> {
    type Item = Run;

    fn next(&mut self) -> Option<Run> {
        let mut level = None;
        while self.now < self.end {
            let (is_high, until) = self.line.at(self.now);
            if *level.get_or_insert(is_high) != is_high {
                break;
            }
            self.now = until.min(self.end);
        }
        level.map(|is_high| Run { level: is_high.into(), until: Instant::from_nanos(self.now) })
    }
}

impl<S: Station> FusedIterator for Runs<S> {}
