//! The holdover clock.

use core::time::Duration;

use crate::instant::NANOS_PER_SECOND;
use crate::oscillator::{Mark, Oscillator};
use crate::slips::Slips;
use crate::snapshot::{LONGEST_SLEEP_NS, nanos};
use crate::{Codes, Drift, Fix, Instant, Leap, Lock, Notices, Snapshot, Utc};

/// A lock lapses this long after the last observation: a station that speaks once a minute may miss one turn.
const LOCK_TIMEOUT_NS: i64 = 150 * NANOS_PER_SECOND as i64;
/// A crystal wanders this far over indoor temperatures.
const CRYSTAL_WANDER_PPB: u32 = 10_000;
/// An oscillator that is far off is no crystal. It is taken to wander by one part in so many of its error as well.
const ERROR_PER_WANDER: u32 = 8;
/// The clock reckons this far back from its latest observation.
const PAST_S: i32 = 86_400;
const ALMOST_A_SECOND_NS: u32 = 999_999_999;
const SHORTEST_MONTH_S: u32 = 28 * 86_400;
/// The default holdover limit, and the largest: 34 years keep all sums of seconds within 32 bits.
const LONGEST_HOLDOVER_S: u32 = 1 << 30;

const fn at_most_a_second(span: Duration) -> u32 {
    if span.as_secs() > 0 { NANOS_PER_SECOND as u32 } else { span.subsec_nanos() }
}

/// A decoder's finding that a second of UTC began at an instant of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    at: Instant,
    utc: Utc,
    uncertainty_ns: u32,
    drift: Drift,
    codes: Codes,
}

impl Observation {
    /// It was `utc` at `at`, give or take `uncertainty`, which must be less than a second for a clock to heed it.
    pub const fn new(at: Instant, utc: Utc, uncertainty: Duration) -> Self {
        let at = at.wrapping_offset(-(utc.nanosecond() as i64));
        Self {
            at,
            utc: utc.at(utc.second(), 0),
            uncertainty_ns: at_most_a_second(uncertainty),
            drift: Drift::UNKNOWN,
            codes: Codes::Main,
        }
    }

    /// Adds the decoder's own estimate of the drift, which serves until the clock has a better one.
    #[must_use]
    pub const fn with_drift(self, drift: Drift) -> Self {
        Self { drift, ..self }
    }

    /// Says which codes it rests on, if not on the main one alone.
    #[must_use]
    pub const fn with_codes(self, codes: Codes) -> Self {
        Self { codes, ..self }
    }
}

/// Tells UTC at any instant from the observations so far, with a bound on the error.
///
/// The bound is that of the best observation, and grows by the uncertainty of the learnt drift and by the
/// oscillator's [wander](Self::with_wander_ppm). It grows by a whole second at the end of each month of which the
/// clock was not told whether it has a leap second. While observations keep stepping, as when buffers of input are
/// lost untold, it includes the largest step.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The observation that the time is counted from, while `utc` is set.
    anchor: Mark,
    utc: Option<Utc>,
    /// The bound of an anchor that came from a snapshot.
    resumed_ns: u64,
    locked_until: Instant,
    codes: Codes,
    oscillator: Oscillator,
    slips: Slips,
    notices: Notices,
    /// The first minute after the month of which `leap` speaks.
    leap_before: Utc,
    leap: Leap,
    delay_ns: u32,
    /// The wander that the caller has declared.
    wander_ppm: Option<u16>,
    holdover_limit_s: u32,
}

impl Clock {
    /// A clock that is not set.
    pub const fn new() -> Self {
        Self {
            anchor: Mark::ORIGIN,
            utc: None,
            resumed_ns: 0,
            locked_until: Instant::ZERO,
            codes: Codes::Main,
            oscillator: Oscillator::new(),
            slips: Slips::NONE,
            notices: Notices::UNKNOWN,
            leap_before: Utc::MIN,
            leap: Leap::Absent,
            delay_ns: 0,
            wander_ppm: None,
            holdover_limit_s: LONGEST_HOLDOVER_S,
        }
    }

    /// Takes out the time that the signal spends on its path and in the receiver. The limit is one second.
    #[must_use]
    pub const fn with_delay(mut self, delay: Duration) -> Self {
        self.delay_ns = at_most_a_second(delay);
        self
    }

    /// The delay that is taken out.
    pub const fn delay(&self) -> Duration {
        Duration::new(0, if self.delay_ns < ALMOST_A_SECOND_NS { self.delay_ns } else { ALMOST_A_SECOND_NS })
    }

    /// Says how far the oscillator's rate may move during holdover, in parts per million.
    ///
    /// The default is 10, which suits a crystal indoors, plus an eighth of the oscillator's measured error. If the
    /// rate is seen to move by more than either, that counts.
    #[must_use]
    pub const fn with_wander_ppm(mut self, ppm: u16) -> Self {
        self.wander_ppm = Some(ppm);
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
    /// The observation replaces the clock's own reckoning if it is more exact, or if that lies outside its bound.
    pub fn observe(&mut self, seen: Observation) {
        const HALF_SECOND_NS: u32 = NANOS_PER_SECOND as u32 / 2;
        if seen.uncertainty_ns >= NANOS_PER_SECOND as u32 {
            return;
        }
        let at = seen.at.wrapping_offset(-i64::from(self.delay_ns));
        let mut mark = Mark { at, count: 0, uncertainty_ns: seen.uncertainty_ns };
        (self.locked_until, self.codes) = (at.wrapping_offset(LOCK_TIMEOUT_NS), seen.codes);

        // The clock's own reading, half a second on, names the same second if the two agree.
        let own = self.reckon(at.wrapping_offset(HALF_SECOND_NS.into()));
        let has_held = own.as_ref().is_some_and(|own| {
            own.utc.unix().abs_diff(seen.utc.unix()).saturating_sub(1).saturating_mul(NANOS_PER_SECOND)
                < self.uncertainty_ns(own)
        });
        match own.filter(|own| own.utc.at(own.utc.second(), 0) == seen.utc) {
            Some(own) if own.unknown_leaps == 0 => {
                mark.count = self.anchor.count.wrapping_add_signed(own.seconds);
                let (miss_ns, bound_ns) =
                    (own.utc.nanosecond().abs_diff(HALF_SECOND_NS), self.uncertainty_ns(&own));
                if u64::from(miss_ns.saturating_sub(seen.uncertainty_ns)) > bound_ns {
                    self.slips.add(mark.count, miss_ns);
                    self.oscillator.slip(self.slips.recur());
                } else if u64::from(seen.uncertainty_ns) > bound_ns && miss_ns <= seen.uncertainty_ns {
                    return;
                }
                self.slips.pass(mark.count);
            }
            _ => {
                self.oscillator.restart(has_held);
                self.slips = Slips::NONE;
            }
        }
        self.oscillator.learn(&mark, seen.drift);
        (self.anchor, self.utc, self.resumed_ns) = (mark, Some(seen.utc), 0);
    }

    /// What the clock knows at `instant`, if it has a time.
    pub fn snapshot(&self, instant: Instant) -> Option<Snapshot> {
        let fix = self.at(instant)?;
        let mut snapshot = Snapshot::from_time(fix.utc, Duration::ZERO);
        (snapshot.uncertainty_ns, snapshot.notices) = (fix.uncertainty_ns, fix.notices);
        snapshot.notices.summer_time_schedule = None;
        snapshot.notices.leap = (fix.utc < self.leap_before).then_some(self.leap);
        (snapshot.drift, snapshot.range_ppb) = (self.oscillator.drift(), self.oscillator.range_ppb());
        Some(snapshot)
    }

    /// Goes into holdover from a `snapshot` that was made so long before `now`. Of its notices it takes only the leap
    /// second, as the others may have changed.
    pub fn resume(&mut self, snapshot: &Snapshot, asleep: Duration, now: Instant) {
        let Snapshot { utc, drift, .. } = *snapshot;
        let fraction_ns = u64::from(utc.nanosecond()) * u64::from(drift.second_ns()) / NANOS_PER_SECOND;
        let age_ns = nanos(asleep).min(LONGEST_SLEEP_NS) + fraction_ns;
        self.unset();
        self.coast();
        self.anchor = Mark { at: now.wrapping_offset(-(age_ns as i64)), ..Mark::ORIGIN };
        (self.utc, self.resumed_ns) = (Some(utc.at(utc.second(), 0)), snapshot.uncertainty_ns);
        (self.oscillator, self.slips) = (Oscillator::resumed(drift, snapshot.range_ppb), Slips::NONE);
        self.announce(snapshot.heard, Notices { leap: snapshot.notices.leap, ..Notices::UNKNOWN });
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
    pub const fn unset(&mut self) {
        (self.utc, self.notices, self.leap_before) = (None, Notices::UNKNOWN, Utc::MIN);
    }

    /// UTC at `instant`, which may lie up to a day in the past. There is none while the clock is unset, nor past
    /// the holdover limit.
    pub fn at(&self, instant: Instant) -> Option<Fix> {
        let reckoning = self.reckon(instant)?;
        let is_locked = instant < self.locked_until;
        if reckoning.seconds > self.holdover_limit_s as i32 && !is_locked {
            return None;
        }
        let mut notices = self.notices;
        if reckoning.utc.minutes_since(self.leap_before) >= 0 {
            notices.leap = None;
        }
        Some(Fix {
            at: instant,
            utc: reckoning.utc,
            uncertainty_ns: self.uncertainty_ns(&reckoning).saturating_add(self.slips.allowance_ns().into()),
            drift_ppb: self.oscillator.drift().ppb(),
            lock: if is_locked && reckoning.unknown_leaps == 0 { Lock::Locked } else { Lock::Holdover },
            notices,
            codes: self.codes,
        })
    }

    /// The start of the first second of UTC after `instant`.
    pub fn next_second(&self, instant: Instant) -> Option<Fix> {
        let midway_ns = 3 * NANOS_PER_SECOND as i64 / 2 - i64::from(self.at(instant)?.utc.nanosecond());
        Some(self.at(instant.offset(midway_ns))?.at_whole_second())
    }

    fn reckon(&self, at: Instant) -> Option<Reckoning> {
        let second_ns = u64::from(self.oscillator.drift().second_ns());
        let since_past =
            at.as_nanos().wrapping_sub(self.anchor.at.as_nanos()).wrapping_add(PAST_S as u64 * second_ns);
        let whole =
            since_past.checked_div(second_ns).filter(|&whole| whole <= u64::from(LONGEST_HOLDOVER_S))?;
        let seconds = whole as i32 - PAST_S;
        let (utc, unknown_leaps) = self.count(self.utc?, seconds);
        let microsecond = ((since_past - whole * second_ns) * 1_000_000 / second_ns) as u32;
        Some(Reckoning { utc: utc.at(utc.second(), microsecond), seconds, unknown_leaps })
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
        let to = from.wrapping_add_signed(seconds);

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

    fn uncertainty_ns(&self, reckoning: &Reckoning) -> u64 {
        let drift = self.oscillator.drift();
        let assumed_ppb = match self.wander_ppm {
            Some(ppm) => 1000 * u32::from(ppm),
            None => CRYSTAL_WANDER_PPB + drift.ppb().unsigned_abs() / ERROR_PER_WANDER,
        };
        let ppb = drift.uncertainty_ppb() + assumed_ppb.max(self.oscillator.wander_ppb());
        let own_ns = u64::from(reckoning.seconds.unsigned_abs() + 1) * u64::from(ppb)
            + u64::from(reckoning.unknown_leaps) * NANOS_PER_SECOND
            + u64::from(self.anchor.uncertainty_ns);
        own_ns.saturating_add(self.resumed_ns)
    }
}

/// The clock's own reading at some instant.
struct Reckoning {
    utc: Utc,
    /// Whole seconds since the anchor.
    seconds: i32,
    /// The month ends between the two of which the clock was not told.
    unknown_leaps: u32,
}

impl Default for Clock {
    fn default() -> Self {
        Self::new()
    }
}
