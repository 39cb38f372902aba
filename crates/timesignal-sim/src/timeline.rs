//! The true time: which UTC it is at each moment since the start.

use timesignal_core::{Leap, Utc};

pub(crate) const SECOND: u64 = 1_000_000_000;
const MINUTE: u64 = 60 * SECOND;

/// UTC from a start on, with at most one leap second, which ends the start's month.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    pub(crate) start: Utc,
    pub(crate) leap: Leap,
}

impl Timeline {
    /// Nanoseconds from the start of the first minute to the start.
    pub(crate) fn lead(&self) -> u64 {
        u64::from(self.start.second()) * SECOND + u64::from(self.start.nanosecond())
    }

    /// The minute that may hold the leap second.
    pub(crate) fn leap_minute(&self) -> Utc {
        self.start.minute_start(self.start.minutes_left_in_month() as i32 - 1)
    }

    /// The leap second that ends the month of `minute`.
    pub(crate) fn leap_in_month(&self, minute: Utc) -> Leap {
        let month = |utc: Utc| (utc.date().year(), utc.date().month());
        if month(minute) == month(self.start) { self.leap } else { Leap::Absent }
    }

    /// UTC at `elapsed` nanoseconds after the start. It stays within the last minute that [`Utc`] holds.
    pub(crate) fn utc(&self, elapsed: u64) -> Utc {
        let position = elapsed.saturating_add(self.lead());
        let leap_start = u64::from(self.start.minutes_left_in_month() - 1) * MINUTE;
        let leap_end = leap_start + u64::from(self.leap.seconds_in_minute()) * SECOND;
        let (from, rest) = match position.checked_sub(leap_end) {
            Some(rest) => (self.leap_minute().minute_start(1), rest),
            None => (self.start, position),
        };
        let is_leap_minute = (leap_start..leap_end).contains(&position);
        let minutes = if is_leap_minute { leap_start / MINUTE } else { rest / MINUTE };
        let (minute, rest) = (from.minute_start(minutes as i32), rest - minutes * MINUTE);
        (minute.with_second((rest / SECOND) as u8))
            .and_then(|utc| utc.with_nanosecond((rest % SECOND) as u32))
            .unwrap_or(minute)
    }

    /// Nanoseconds from the start to `utc`; negative if that is earlier.
    pub(crate) fn elapsed(&self, utc: Utc) -> i128 {
        let is_past_leap = utc.minutes_since(self.leap_minute()) > 0;
        let extra = if is_past_leap { i64::from(self.leap.seconds_in_minute()) - 60 } else { 0 };
        let seconds = utc.minutes_since(self.start) * 60 + i64::from(utc.second()) + extra;
        i128::from(seconds) * i128::from(SECOND) + i128::from(utc.nanosecond()) - i128::from(self.lead())
    }
}
