//! UTC, with room for a leap second.

use core::num::NonZeroU32;
use core::time::Duration;

use crate::Date;

const MINUTES_PER_DAY: u32 = 1440;
/// Minutes from 1900 to 1970.
const UNIX_EPOCH: i64 = 25_567 * 1440;
/// 9999-12-31 23:59.
const LAST_MINUTE: u32 = 2_958_464 * MINUTES_PER_DAY - 1;

/// A time in UTC, to the microsecond, in the years 1900 to 9999. The second may be 60.
///
/// It prints and parses as RFC 3339: `2016-12-31T23:59:60Z`. A precision, as in `{:.1}`, sets the digits of the
/// fraction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Utc {
    /// Minutes since 1900. Every day has 1440, leap second or not.
    minutes: u32,
    /// One more than the second, in the bits from 20 up, and the microsecond. Two words travel in registers.
    within: NonZeroU32,
}

impl Utc {
    /// The first time that the type holds: the start of 1900.
    pub const MIN: Self = Self { minutes: 0, within: NonZeroU32::MIN };

    /// The time, if there can be one. Second 60 exists only in the last minute of a month.
    pub const fn new(date: Date, hour: u8, minute: u8, second: u8) -> Option<Self> {
        if hour > 23 || minute > 59 {
            return None;
        }
        let minutes = date.days() * MINUTES_PER_DAY + hour as u32 * 60 + minute as u32;
        Self { minutes, ..Self::MIN }.with_second(second)
    }

    /// The time of a Unix time stamp, which leaves out leap seconds.
    pub const fn from_unix(seconds: i64) -> Option<Self> {
        let minutes = seconds.div_euclid(60) + UNIX_EPOCH;
        if minutes < 0 || minutes > LAST_MINUTE as i64 {
            return None;
        }
        Some(Self { minutes: minutes as u32, ..Self::MIN }.at(seconds.rem_euclid(60) as u8, 0))
    }

    /// The Unix time stamp, in whole seconds. A leap second repeats the stamp of the second before it.
    pub const fn unix(self) -> i64 {
        (self.minutes as i64 - UNIX_EPOCH) * 60 + if self.second() > 59 { 59 } else { self.second() as i64 }
    }

    /// The date.
    pub const fn date(self) -> Date {
        Date::from_days(self.minutes / MINUTES_PER_DAY)
    }

    /// The hour, 0 to 23.
    pub const fn hour(self) -> u8 {
        (self.minutes % MINUTES_PER_DAY / 60) as u8
    }

    /// The minute, 0 to 59.
    pub const fn minute(self) -> u8 {
        (self.minutes % 60) as u8
    }

    /// The second, 0 to 60.
    pub const fn second(self) -> u8 {
        ((self.within.get() - 1) >> 20) as u8
    }

    /// The fraction of the second, in nanoseconds.
    pub const fn nanosecond(self) -> u32 {
        ((self.within.get() - 1) & 0xF_FFFF) * 1000
    }

    /// The start of another second of the same minute, if there can be one.
    pub const fn with_second(self, second: u8) -> Option<Self> {
        let exists = second < 60 || (second == 60 && self.minutes_left_in_month() == 1);
        if exists { Some(self.at(second, 0)) } else { None }
    }

    /// The same second with another fraction, which must be less than a second. It is rounded down.
    pub const fn with_nanosecond(self, nanosecond: u32) -> Option<Self> {
        if nanosecond < 1_000_000_000 { Some(self.at(self.second(), nanosecond / 1000)) } else { None }
    }

    /// The start of the minute that lies `minutes` after this one; 0 gives the start of this one.
    ///
    /// It saturates at the ends of the range.
    #[must_use]
    pub const fn minute_start(self, minutes: i32) -> Self {
        let minutes = if minutes < 0 {
            self.minutes.saturating_sub(minutes.unsigned_abs())
        } else if minutes as u32 > LAST_MINUTE - self.minutes {
            LAST_MINUTE
        } else {
            self.minutes + minutes as u32
        };
        Self { minutes, ..Self::MIN }
    }

    /// The time so much later, if the type holds it.
    ///
    /// Like Unix time, this and the next two know of no leap seconds: second 60 counts as a second 59.
    pub fn checked_add(self, span: Duration) -> Option<Self> {
        Self::from_micros(self.micros().checked_add(span.as_micros().try_into().ok()?)?)
    }

    /// The time so much earlier, if the type holds it.
    pub fn checked_sub(self, span: Duration) -> Option<Self> {
        Self::from_micros(self.micros().checked_sub(span.as_micros().try_into().ok()?)?)
    }

    /// The span since an `earlier` time, unless that is in fact later.
    pub fn duration_since(self, earlier: Self) -> Option<Duration> {
        (self.micros() - earlier.micros()).try_into().ok().map(Duration::from_micros)
    }

    /// Microseconds of Unix time.
    const fn micros(self) -> i64 {
        self.unix() * 1_000_000 + self.nanosecond() as i64 / 1000
    }

    fn from_micros(micros: i64) -> Option<Self> {
        let whole = Self::from_unix(micros.div_euclid(1_000_000))?;
        Some(whole.at(whole.second(), micros.rem_euclid(1_000_000) as u32))
    }

    /// How many minutes begin after `earlier` and up to this time; negative if it is in fact later.
    pub const fn minutes_since(self, earlier: Self) -> i64 {
        self.minutes as i64 - earlier.minutes as i64
    }

    /// Minutes from the start of this one to the end of the month. At 1, this minute may hold a leap second.
    pub const fn minutes_left_in_month(self) -> u32 {
        let date = self.date();
        (date.days_in_month() - date.day() + 1) as u32 * MINUTES_PER_DAY - self.minutes % MINUTES_PER_DAY
    }

    /// Sets the second and its fraction, which the caller has found to exist.
    pub(crate) const fn at(self, second: u8, microsecond: u32) -> Self {
        Self { within: NonZeroU32::MIN.saturating_add((second as u32) << 20 | microsecond), ..self }
    }
}
