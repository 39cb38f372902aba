//! The time on the wall.

use core::fmt;

use crate::{Date, SummerRule, Utc};

/// A time zone: how far its winter time is ahead of UTC, and when it has summer time.
///
/// ```
/// use timesignal_core::{SummerRule, Utc, Zone};
///
/// const DENVER: Zone = Zone::new(-7 * 60).with_summer(SummerRule::Us);
/// let local = DENVER.local("2027-07-04T03:30:00Z".parse::<Utc>()?);
/// assert_eq!(local.to_string(), "2027-07-03T21:30:00-06:00");
/// assert_eq!((local.hour(), local.date().weekday(), local.is_summer()), (21, 6, true));
/// # Ok::<(), timesignal_core::UtcError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Zone {
    offset_minutes: i16,
    rule: Option<SummerRule>,
}

impl Zone {
    /// The zone that is always `offset_minutes` ahead of UTC. West of Greenwich that is negative.
    pub const fn new(offset_minutes: i16) -> Self {
        Self { offset_minutes, rule: None }
    }

    /// The same zone, but an hour further ahead when `rule` says so.
    #[must_use]
    pub const fn with_summer(self, rule: SummerRule) -> Self {
        Self { rule: Some(rule), ..self }
    }

    /// What the zone's clocks show at `utc`.
    pub const fn local(self, utc: Utc) -> LocalTime {
        let is_summer = matches!(self.rule, Some(rule) if rule.holds(utc, self.offset_minutes));
        LocalTime::new(utc, self.offset_minutes.saturating_add(if is_summer { 60 } else { 0 }), is_summer)
    }
}

/// A date and a time of day in some zone. It prints as RFC 3339, in whole seconds: `2026-12-20T07:00:00+01:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalTime {
    utc: Utc,
    offset_minutes: i16,
    is_summer: bool,
}

impl LocalTime {
    pub(crate) const fn new(utc: Utc, offset_minutes: i16, is_summer: bool) -> Self {
        Self { utc, offset_minutes, is_summer }
    }

    /// The date, which also has the weekday.
    pub const fn date(self) -> Date {
        self.wall_minute().date()
    }

    /// The hour, 0 to 23.
    pub const fn hour(self) -> u8 {
        self.wall_minute().hour()
    }

    /// The minute, 0 to 59.
    pub const fn minute(self) -> u8 {
        self.wall_minute().minute()
    }

    /// The second, 0 to 60.
    pub const fn second(self) -> u8 {
        self.utc.second()
    }

    /// The minutes by which it is ahead of UTC, summer time included.
    pub const fn offset_minutes(self) -> i16 {
        self.offset_minutes
    }

    /// Whether it is summer time.
    pub const fn is_summer(self) -> bool {
        self.is_summer
    }

    /// The same moment in UTC, with the fraction of its second.
    pub const fn utc(self) -> Utc {
        self.utc
    }

    const fn wall_minute(self) -> Utc {
        self.utc.minute_start(self.offset_minutes as i32)
    }
}

impl fmt::Display for LocalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, offset) =
            (if self.offset_minutes < 0 { '-' } else { '+' }, self.offset_minutes.unsigned_abs());
        write!(f, "{}T{:02}:{:02}:{:02}", self.date(), self.hour(), self.minute(), self.second())?;
        write!(f, "{sign}{:02}:{:02}", offset / 60, offset % 60)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for LocalTime {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (hour, minute, second) = (self.hour(), self.minute(), self.second());
        defmt::write!(f, "{} {=u8:02}:{=u8:02}:{=u8:02}", self.date(), hour, minute, second);
    }
}
