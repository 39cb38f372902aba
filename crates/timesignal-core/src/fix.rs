//! A time that a receiver vouches for, and what travels beside it.

use core::time::Duration;

use crate::{Instant, LocalTime, Schedule, Utc};

/// What carries a [`Fix`]. There will be no third state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Lock {
    /// The signal confirms the time.
    Locked,
    /// Only the local clock does. The uncertainty grows.
    Holdover,
}

/// Which of a station's codes a [`Fix`] rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Codes {
    /// The one that every receiver of the station reads. On longwave that is the amplitude code.
    #[default]
    Main,
    /// That, and the phase code of DCF77 or WWVB.
    MainAndPhase,
}

/// What happens to the last minute of a UTC month. As a number, it is that minute's seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Leap {
    /// It has 60 seconds.
    #[default]
    #[cfg_attr(feature = "serde", serde(rename = "none"))]
    Absent = 60,
    /// It has 61.
    Insert = 61,
    /// It has 59.
    Delete = 59,
}

impl Leap {
    /// The length of that minute.
    pub const fn seconds_in_minute(self) -> u8 {
        self as u8
    }

    /// The leap second of a minute of so many `seconds`, if a minute can have as many.
    pub const fn of_minute(seconds: usize) -> Option<Self> {
        match seconds {
            59 => Some(Self::Delete),
            60 => Some(Self::Absent),
            61 => Some(Self::Insert),
            _ => None,
        }
    }

    /// What becomes of the minute of `utc`, if this is the leap second of its month.
    #[must_use]
    pub const fn in_minute(self, utc: Utc) -> Self {
        if matches!(self, Self::Absent) || utc.minutes_left_in_month() > 1 { Self::Absent } else { self }
    }
}

/// What a station says besides the time. An item is `None` while it is not sure, or if the station lacks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Notices {
    /// Minutes by which the station's civil time is ahead of UTC, summer time included. Stations that send
    /// UTC itself have none.
    pub utc_offset_minutes: Option<i16>,
    /// Whether summer time holds. The US stations serve several zones, and say whether it held at 00:00 UTC.
    pub summer_time: Option<bool>,
    /// Whether summer time is about to begin or end: within the hour in Europe, on this UTC day in the US.
    pub summer_time_change: Option<bool>,
    /// The next change of summer time. Only WWVB's phase code tells it.
    pub summer_time_schedule: Option<Schedule>,
    /// UT1 minus UTC, in tenths of a second.
    pub dut1_tenths: Option<i8>,
    /// The leap second at the end of this UTC month.
    pub leap: Option<Leap>,
}

impl Notices {
    /// Nothing is known.
    pub const UNKNOWN: Self = Self {
        utc_offset_minutes: None,
        summer_time: None,
        summer_time_change: None,
        summer_time_schedule: None,
        dut1_tenths: None,
        leap: None,
    };
}

/// UTC at one instant of the input, with a bound on its error. Only a [`Clock`](crate::Clock) makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fix {
    pub(crate) at: Instant,
    pub(crate) utc: Utc,
    pub(crate) uncertainty_ns: u64,
    pub(crate) drift_ppb: i32,
    pub(crate) lock: Lock,
    pub(crate) notices: Notices,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) codes: Codes,
}

impl Fix {
    /// The time.
    pub const fn utc(&self) -> Utc {
        self.utc
    }

    /// The time in the station's own zone, while that is known. For any other, or for a station that sends UTC, use a
    /// [`Zone`](crate::Zone).
    pub const fn local(&self) -> Option<LocalTime> {
        match self.notices.utc_offset_minutes {
            Some(offset) => {
                Some(LocalTime::new(self.utc, offset, matches!(self.notices.summer_time, Some(true))))
            }
            None => None,
        }
    }

    /// The instant of the input at which it was that time.
    pub const fn at(&self) -> Instant {
        self.at
    }

    /// A bound on the error, apart from any receiver delay that the clock was not told of.
    pub const fn uncertainty(&self) -> Duration {
        Duration::from_nanos(self.uncertainty_ns)
    }

    /// The same bound in nanoseconds, which spares a small processor a long division.
    pub const fn uncertainty_nanos(&self) -> u64 {
        self.uncertainty_ns
    }

    /// Whether the signal or only the local clock carries the time.
    pub const fn lock(&self) -> Lock {
        self.lock
    }

    /// The codes that were being heard when the signal last confirmed the time.
    pub const fn codes(&self) -> Codes {
        self.codes
    }

    /// Zone, summer time, DUT1 and leap second, as last heard.
    pub const fn notices(&self) -> Notices {
        self.notices
    }

    /// How fast the input's clock runs, in parts per billion. Negative is slow.
    pub const fn drift_ppb(&self) -> i32 {
        self.drift_ppb
    }

    /// The same fix, moved back to the start of its second. If that lies before [`Instant::ZERO`], the bound takes up
    /// the rest.
    #[must_use]
    pub const fn at_whole_second(self) -> Self {
        let fraction = self.utc.nanosecond() as i64;
        let back_ns = fraction + fraction * self.drift_ppb as i64 / 1_000_000_000;
        Self {
            at: self.at.offset(-back_ns),
            utc: self.utc.at(self.utc.second(), 0),
            uncertainty_ns: self
                .uncertainty_ns
                .saturating_add(back_ns.unsigned_abs().saturating_sub(self.at.as_nanos())),
            ..self
        }
    }
}
