//! The holdover clock.

use core::time::Duration;

use crate::instant::{NANOS_PER_SECOND, nanos};
use crate::oscillator::{Mark, Oscillator};
use crate::{Drift, Fix, Instant, Leap, Lock, Notices, Utc};

/// A lock lapses this long after the last observation: a station that speaks once a minute may miss one turn.
const LOCK_TIMEOUT_NS: i64 = 150 * NANOS_PER_SECOND as i64;
/// A crystal wanders this far over indoor temperatures.
const CRYSTAL_WANDER_PPB: u32 = 10_000;
/// An oscillator that is far off is no crystal. It is taken to wander by this fraction of its error as well.
const WANDER_DIVISOR: u32 = 8;
const SHORTEST_MONTH_S: u32 = 28 * 86_400;
/// The default holdover limit, and the largest: 34 years keep all sums of seconds within 32 bits.
const LONGEST_HOLDOVER_S: u32 = 1 << 30;

/// A decoder's finding that a second of UTC began at an instant of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    at: Instant,
    utc: Utc,
    uncertainty_ns: u32,
    drift: Drift,
}

impl Observation {
    /// It was `utc` at `at`, give or take `uncertainty`, which should be well under a second.
    pub const fn new(at: Instant, utc: Utc, uncertainty: Duration) -> Self {
        let uncertainty = nanos(uncertainty);
        let uncertainty_ns = if uncertainty > u32::MAX as u64 { u32::MAX } else { uncertainty as u32 };
        let at = at.offset(-(utc.nanosecond() as i64));
        Self { at, utc: utc.at(utc.second(), 0), uncertainty_ns, drift: Drift::UNKNOWN }
    }

    /// Adds the decoder's own estimate of the drift, which serves until the clock has a better one.
    #[must_use]
    pub const fn with_drift(self, drift: Drift) -> Self {
        Self { drift, ..self }
    }
}

/// Tells UTC at any instant from the observations so far, with a bound on the error.
///
/// The bound is that of the best observation, and grows by the uncertainty of the learnt drift and by the
/// oscillator's [wander](Self::with_wander_ppm). It grows by a whole second at the end of each month of which the
/// clock was not told whether it has a leap second.
#[derive(Clone, Debug)]
pub struct Clock {
    /// The observation that the time is counted from, while `utc` is set.
    anchor: Mark,
    utc: Option<Utc>,
    locked_until: Instant,
    oscillator: Oscillator,
    notices: Notices,
    /// The first minute after the month of which `leap` speaks.
    leap_before: Utc,
    leap: Leap,
    delay_ns: u32,
    wander_ppb: Option<u32>,
    holdover_limit_s: u32,
}

impl Clock {
    /// A clock that is not set.
    pub const fn new() -> Self {
        Self {
            anchor: Mark::ORIGIN,
            utc: None,
            locked_until: Instant::ZERO,
            oscillator: Oscillator::new(),
            notices: Notices::UNKNOWN,
            leap_before: Utc::MIN,
            leap: Leap::Absent,
            delay_ns: 0,
            wander_ppb: None,
            holdover_limit_s: LONGEST_HOLDOVER_S,
        }
    }

    /// Takes out the time that the signal spends on its path and in the receiver. The limit is one second.
    #[must_use]
    pub const fn with_delay(mut self, delay: Duration) -> Self {
        self.delay_ns = if delay.as_secs() > 0 { NANOS_PER_SECOND as u32 } else { delay.subsec_nanos() };
        self
    }

    /// Says how far the oscillator's rate may move during holdover, in parts per million.
    ///
    /// The default is 10, which suits a crystal indoors, plus an eighth of the oscillator's measured error.
    #[must_use]
    pub const fn with_wander_ppm(mut self, ppm: u16) -> Self {
        self.wander_ppb = Some(ppm as u32 * 1000);
        self
    }

    /// Makes the clock give no time once it has run this long on its own. The default and the limit is 34 years.
    #[must_use]
    pub const fn with_holdover_limit(mut self, limit: Duration) -> Self {
        let is_longer = limit.as_secs() > LONGEST_HOLDOVER_S as u64;
        self.holdover_limit_s = if is_longer { LONGEST_HOLDOVER_S } else { limit.as_secs() as u32 };
        self
    }

    /// Takes an observation, and counts as locked for the next 150 s.
    ///
    /// The observation replaces the clock's own reckoning if it is more exact, or if the two cannot both be true.
    pub fn observe(&mut self, seen: Observation) {
        let at = seen.at.offset(-i64::from(self.delay_ns));
        let mut mark = Mark { at, count: 0, uncertainty_ns: seen.uncertainty_ns };
        self.locked_until = seen.at.offset(LOCK_TIMEOUT_NS);

        let half_second_on = at.offset(NANOS_PER_SECOND as i64 / 2);
        match self.reckon(half_second_on) {
            Some((fix, seconds)) if fix.utc.at(fix.utc.second(), 0) == seen.utc => {
                let miss = u64::from(fix.utc.nanosecond().abs_diff(NANOS_PER_SECOND as u32 / 2));
                let own = self.uncertainty_ns(seconds);
                mark.count = self.anchor.count.wrapping_add(seconds);
                if miss > own + u64::from(seen.uncertainty_ns) {
                    self.oscillator.forget();
                    self.oscillator.restart(mark);
                } else if fix.uncertainty_ns >= NANOS_PER_SECOND {
                    self.oscillator.restart(mark);
                } else if u64::from(seen.uncertainty_ns) > own {
                    return;
                }
            }
            _ => {
                self.oscillator.forget();
                self.oscillator.restart(mark);
            }
        }
        self.oscillator.learn(mark, seen.drift);
        (self.anchor, self.utc) = (mark, Some(seen.utc));
    }

    /// Takes what the station said at `utc`. A leap second among it is applied when the month ends.
    pub fn announce(&mut self, utc: Utc, notices: Notices) {
        self.notices = notices;
        if let Some(leap) = notices.leap {
            (self.leap_before, self.leap) = (utc.minute_start(utc.minutes_left_in_month() as i32), leap);
        }
    }

    /// Goes into holdover now, because the signal no longer confirms the time.
    pub fn coast(&mut self) {
        self.locked_until = Instant::ZERO;
    }

    /// Drops the time and the notices, because a good signal contradicts them. The settings stay.
    pub fn unset(&mut self) {
        (self.utc, self.notices, self.leap_before) = (None, Notices::UNKNOWN, Utc::MIN);
    }

    /// UTC at `instant`. There is none before the observation that the clock counts from, nor past the holdover
    /// limit.
    pub fn at(&self, instant: Instant) -> Option<Fix> {
        self.reckon(instant).map(|(fix, _)| fix)
    }

    /// The fix at `at`, and the whole seconds from the anchor to it.
    fn reckon(&self, at: Instant) -> Option<(Fix, u32)> {
        let start = self.utc?;
        let drift = self.oscillator.drift();
        let elapsed = at.as_nanos().checked_sub(self.anchor.at.as_nanos())?;
        let seconds = u32::try_from(elapsed.checked_div(drift.second_ns())?).ok()?;
        let is_locked = at < self.locked_until;
        if seconds > LONGEST_HOLDOVER_S || (seconds > self.holdover_limit_s && !is_locked) {
            return None;
        }
        let rest = elapsed - u64::from(seconds) * drift.second_ns();
        let nanosecond = (rest * NANOS_PER_SECOND).checked_div(drift.second_ns())? as u32;

        // Count from the start of the anchor's minute. The month's last minute is the only one of another length.
        let count = u32::from(start.second()) + seconds;
        let minutes_left = start.minutes_left_in_month();
        let month_end = start.minute_start(minutes_left as i32);
        let leap = match start.second() {
            60 => Some(Leap::Insert),
            _ => (month_end == self.leap_before).then_some(self.leap),
        };
        let last_minute = (minutes_left - 1) * 60;
        let mut notices = self.notices;
        let (minutes, second, mut unknown_leaps) =
            match count.checked_sub(last_minute + u32::from(leap.unwrap_or_default().seconds_in_minute())) {
                Some(after) => {
                    notices.leap = notices.leap.filter(|_| self.leap_before > month_end);
                    (minutes_left + after / 60, after % 60, after / SHORTEST_MONTH_S)
                }
                None if count >= last_minute => (minutes_left - 1, count - last_minute, 0),
                None => (count / 60, count % 60, 0),
            };
        // An anchor in second 59 of the last minute shows that this second was not deleted.
        unknown_leaps += u32::from(leap.is_none() && count >= last_minute + 59 && seconds > 0);

        let fix = Fix {
            at,
            utc: start.minute_start(minutes as i32).at(second as u8, nanosecond),
            uncertainty_ns: self.uncertainty_ns(seconds + 1) + u64::from(unknown_leaps) * NANOS_PER_SECOND,
            drift_ppb: drift.ppb(),
            lock: if is_locked && unknown_leaps == 0 { Lock::Locked } else { Lock::Holdover },
            notices,
        };
        Some((fix, seconds))
    }

    /// The bound `seconds` after the anchor, leap seconds aside.
    fn uncertainty_ns(&self, seconds: u32) -> u64 {
        let drift = self.oscillator.drift();
        let wander =
            self.wander_ppb.unwrap_or(CRYSTAL_WANDER_PPB + drift.ppb().unsigned_abs() / WANDER_DIVISOR);
        u64::from(self.anchor.uncertainty_ns)
            + u64::from(seconds) * u64::from(drift.uncertainty_ppb() + wander)
    }
}

impl Default for Clock {
    fn default() -> Self {
        Self::new()
    }
}
