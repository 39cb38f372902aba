//! Decides what each minute means for the clock, and when to speak.

use core::time::Duration;

use timesignal_core::{Clock, Fix, Instant, Observation, Obstacle, Snapshot, Status, Utc};

use crate::Event;
use crate::format::SECOND_NS;
use crate::soft::{Gatherer, History, Reading, Timing};

/// As in driver 7, the clock is unset after four days without a signal.
pub const HOLDOVER_LIMIT: Duration = Duration::from_secs(4 * 86_400);
/// With no bursts to end the minute, its fix comes in this second.
const QUIET_SECOND: u8 = 41;
/// A minute's findings describe the signal until the next one is overdue.
const STALE_NS: i64 = 65 * SECOND_NS;
/// The clock is carried to a minute that is this near to where it expects one, as after lost buffers. Further off, it
/// was wrong.
const NEAR_NS: u64 = SECOND_NS as u64 * 45 / 100;
/// Once two times have been heard, the next must be told by two minutes.
const MINUTES_AFTER_CONFLICT: u8 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Keeper {
    pub(crate) clock: Clock,
    /// The minutes that a lock takes at least.
    pub(crate) minutes: u8,
    /// When the signal last confirmed the time.
    pub(crate) confirmed: Instant,
    gatherer: Gatherer,
    history: History,
    /// A minute that is in the history and is yet to be judged: its timing, and whether it is strong.
    summed: Option<(Timing, bool)>,
    has_conflict: bool,
    /// The end of the latest minute with bursts, what it lacked, and its quality.
    closed: Instant,
    obstacle: Obstacle,
    quality: u8,
    /// When the next fix is due, if the caller has been given one.
    due: Option<Instant>,
    is_lost: bool,
}

impl Keeper {
    pub(crate) const fn new() -> Self {
        Self {
            clock: Clock::new().with_holdover_limit(HOLDOVER_LIMIT),
            minutes: 1,
            confirmed: Instant::ZERO,
            gatherer: Gatherer::new(),
            history: History::new(),
            summed: None,
            has_conflict: false,
            closed: Instant::ZERO,
            obstacle: Obstacle::NoRhythm,
            quality: 0,
            due: None,
            is_lost: false,
        }
    }

    /// Replaces the clock. Any time that it has is dropped.
    pub(crate) const fn set_clock(&mut self, clock: Clock) {
        self.clock = clock;
        self.clock.unset();
    }

    pub(crate) fn resume(&mut self, snapshot: &Snapshot, asleep: Duration, now: Instant) {
        self.clock.resume(snapshot, asleep, now);
        self.due = Some(now);
    }

    pub(crate) fn push(&mut self, reading: &Reading, now: Instant) {
        self.advance(now);
        self.gatherer.push(reading);
    }

    /// Ends the minute if its bursts are over.
    pub(crate) fn advance(&mut self, now: Instant) {
        self.sum_up(now);
        if let Some((timing, is_strong)) = self.summed.take() {
            match self.judge(timing, is_strong) {
                Ok(()) => (self.obstacle, self.confirmed, self.due) = (Obstacle::Unsure, now, Some(now)),
                Err(obstacle) => self.stumble(obstacle),
            }
        }
    }

    /// Does the first half of [`advance`](Self::advance), for a caller that is short of time. Gives whether there was
    /// anything to do.
    pub(crate) fn sum_up(&mut self, now: Instant) -> bool {
        let is_over = self.gatherer.closes().is_some_and(|closes| now >= closes);
        if is_over {
            self.close(now);
        }
        is_over
    }

    pub(crate) fn poll(&mut self, now: Instant) -> Option<Event> {
        if core::mem::take(&mut self.is_lost) {
            return Some(Event::Lost);
        }
        // Bursts that are coming in may yet deny the time.
        self.due.take_if(|due| now >= *due && self.gatherer.closes().is_none())?;
        let Some(fix) = self.clock.at(now) else {
            self.clock.unset();
            return Some(Event::Lost);
        };
        let (second, fraction_ns) = (fix.utc().second(), fix.utc().nanosecond());
        let wait_s = i64::from(QUIET_SECOND) - i64::from(second) + if second > 30 { 60 } else { 0 };
        self.due = Some(now.offset(wait_s * SECOND_NS - i64::from(fraction_ns)));
        Some(Event::Fix(fix))
    }

    pub(crate) fn status(&self, now: Instant, is_silent: bool) -> Status {
        let is_fresh = now.nanos_since(self.closed) < STALE_NS;
        let quality = self.gatherer.quality().max(if is_fresh { self.quality } else { 0 });
        let (obstacle, progress) = match self.obstacle {
            _ if !is_fresh || self.closed == Instant::ZERO => match self.gatherer.closes() {
                Some(_) => (Obstacle::NoMinute, 0),
                None if is_silent => (Obstacle::FlatLine, 0),
                None => (Obstacle::NoRhythm, 0),
            },
            obstacle => (obstacle, self.history.progress()),
        };
        Status::new(self.clock.at(now).map(|fix| fix.lock()), obstacle, progress, quality)
    }

    #[inline(never)]
    fn close(&mut self, now: Instant) {
        (self.closed, self.quality) = (now, self.gatherer.quality());
        match self.gatherer.close() {
            Ok(minute) => {
                self.history.push(&minute);
                self.summed = Some((minute.timing, minute.is_strong));
            }
            Err(obstacle) => self.stumble(obstacle),
        }
    }

    fn stumble(&mut self, obstacle: Obstacle) {
        self.obstacle = obstacle;
        if obstacle == Obstacle::Misfit {
            self.has_conflict = true;
            self.clock.coast();
        }
    }

    #[inline(never)]
    fn judge(&mut self, timing: Timing, is_strong: bool) -> Result<(), Obstacle> {
        let utc = match self.clock.at(timing.at).map(|own| self.verify(&own, timing.second)) {
            Some(Some(utc)) => utc,
            Some(None) if !is_strong => return Err(Obstacle::Misfit),
            Some(None) => {
                self.clock.unset();
                self.history.restart();
                self.is_lost = self.due.take().is_some();
                return Err(Obstacle::Misfit);
            }
            None => {
                let least = if self.has_conflict { MINUTES_AFTER_CONFLICT } else { 1 };
                self.history
                    .search(self.minutes.max(least))?
                    .with_second(timing.second)
                    .ok_or(Obstacle::Misfit)?
            }
        };
        self.has_conflict = false;
        let bound = Duration::new(0, timing.bound_ns);
        self.clock.observe(Observation::new(timing.at, utc, bound).with_drift(timing.drift));
        self.clock.announce(utc, self.history.notices(utc));
        Ok(())
    }

    /// The time at which `second` of the latest minute began, if it agrees with the clock's `own` reading there.
    fn verify(&self, own: &Fix, second: u8) -> Option<Utc> {
        let seconds = i64::from(own.utc().second()) - i64::from(second);
        let off_ns = seconds * SECOND_NS + i64::from(own.utc().nanosecond());
        let is_near = off_ns.unsigned_abs() <= NEAR_NS + own.uncertainty_nanos();
        own.utc().with_second(second).filter(|&utc| is_near && !self.history.denies(utc))
    }
}
