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
/// The clock reckons this far back from its latest observation.
const PAST_S: i32 = 86_400;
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
                let own = self.uncertainty_ns(seconds.unsigned_abs());
                mark.count = self.anchor.count.wrapping_add_signed(seconds);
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

    /// UTC at `instant`, which may lie up to a day in the past. There is none while the clock is unset, nor past
    /// the holdover limit.
    pub fn at(&self, instant: Instant) -> Option<Fix> {
        self.reckon(instant).map(|(fix, _)| fix)
    }

    /// The fix at `at`, and the whole seconds from the anchor to it.
    fn reckon(&self, at: Instant) -> Option<(Fix, i32)> {
        let anchor = self.utc?;
        let drift = self.oscillator.drift();
        let second_ns = drift.second_ns();
        let shifted = at.nanos_since(self.anchor.at).checked_add(i64::from(PAST_S) * second_ns as i64)?;
        let shifted = u64::try_from(shifted).ok()?;
        let whole = shifted.checked_div(second_ns)?;
        let nanosecond = ((shifted - whole * second_ns) * NANOS_PER_SECOND).checked_div(second_ns)? as u32;
        let seconds = i32::try_from(whole).ok()? - PAST_S;
        let is_locked = at < self.locked_until;
        if seconds > if is_locked { LONGEST_HOLDOVER_S } else { self.holdover_limit_s } as i32 {
            return None;
        }

        let (utc, unknown_leaps) = self.count(anchor, seconds);
        let mut notices = self.notices;
        notices.leap = notices.leap.filter(|_| utc < self.leap_before);
        let fix = Fix {
            at,
            utc: utc.at(utc.second(), nanosecond),
            uncertainty_ns: self.uncertainty_ns(seconds.unsigned_abs() + 1)
                + u64::from(unknown_leaps) * NANOS_PER_SECOND,
            drift_ppb: drift.ppb(),
            lock: if is_locked && unknown_leaps == 0 { Lock::Locked } else { Lock::Holdover },
            notices,
        };
        Some((fix, seconds))
    }

    /// The second that lies `seconds` after `anchor`, and how many leap seconds may lie unknown between the two.
    fn count(&self, anchor: Utc, seconds: i32) -> (Utc, u32) {
        // Count from the start of a minute before both. Only the last minute of its month has another length.
        let back = if seconds < 0 { seconds.unsigned_abs() / 60 + 2 } else { 0 };
        let origin = anchor.minute_start(-(back as i32));
        let minutes_left = origin.minutes_left_in_month();
        let leap = match anchor.second() {
            60 => Some(Leap::Insert),
            _ => (origin.minute_start(minutes_left as i32) == self.leap_before).then_some(self.leap),
        };
        let last_minute = (minutes_left - 1) * 60;
        let last_length = u32::from(leap.unwrap_or_default().seconds_in_minute());
        let from = (back * 60 + u32::from(anchor.second())) + last_length
            - if back < minutes_left { last_length } else { 60 };
        let to = from.saturating_add_signed(seconds);

        let (minutes, second, months) = match to.checked_sub(last_minute + last_length) {
            Some(after) => (minutes_left + after / 60, after % 60, after / SHORTEST_MONTH_S),
            None if to >= last_minute => (minutes_left - 1, to - last_minute, 0),
            None => (to / 60, to % 60, 0),
        };
        let is_crossed = seconds != 0 && (from.min(to)..=from.max(to)).contains(&(last_minute + 59));
        (
            origin.minute_start(minutes as i32).at(second as u8, 0),
            months + u32::from(is_crossed && leap.is_none()),
        )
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
