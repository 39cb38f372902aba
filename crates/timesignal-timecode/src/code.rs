//! A station's time code, as data.

use timesignal_core::{Leap, Notices, Utc};

use crate::{Bcd, Bits, Pattern, Slot};

/// A station with a minute-long time code.
pub trait Coded {
    /// Where the station puts what.
    const CODE: &'static Code;
}

/// Where a station puts what in a minute of 60 seconds. Start from [`Code::BLANK`] and set what applies.
///
/// A date is `day` and `month`, or `day_of_year`, with `year`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// The bits that never change: markers and fixed zeros.
    pub fixed: Pattern,
    /// Bits that are 0 today but only reserved. They help to find the minute, and are not demanded.
    pub reserved: Bits,
    /// The minute of the hour.
    pub minute: Bcd,
    /// The hour of the day.
    pub hour: Bcd,
    /// The day of the month.
    pub day: Bcd,
    /// The month.
    pub month: Bcd,
    /// The day of the year, from 1.
    pub day_of_year: Bcd,
    /// The last two digits of the year.
    pub year: Bcd,
    /// The day of the week, with Monday as 1.
    pub weekday: Bcd,
    /// Whether Sunday is sent as 7, not 0.
    pub sunday_is_seven: bool,
    /// A bit that is set in leap years, from 29 February at the latest.
    pub leap_year: Option<Slot>,
    /// The parity bits, four at most. One may cover the time of day or the date, but not both.
    pub parities: &'static [Parity],
    /// Whether a frame names the minute after the one in which it is sent.
    pub names_next_minute: bool,
    /// Hours by which the named time is ahead of UTC in winter, if it is a civil time.
    pub utc_offset_hours: Option<u8>,
    /// The summer time that the named time follows.
    pub summer: Option<Summer>,
    /// An inserted leap second gets this number, and a deleted one is the second before it.
    pub leap_second: u8,
    /// Bits A and B of an inserted second.
    pub leap_bits: [bool; 2],
    /// Minutes in which the station sends something else.
    pub interlude: Option<Interlude>,
    /// The bits to vote on, for [`notices`](Self::notices). The votes start anew at 00:00 UTC.
    pub flags: Bits,
    /// Those of the flags whose votes start anew every hour.
    pub hourly_flags: Bits,
    /// Reads the notices from the flags that are known in the minute that begins at the given time.
    /// The engine itself fills in the zone and what [`summer`](Self::summer) describes.
    pub notices: fn(&Pattern, Utc) -> Notices,
}

/// A parity bit over bit A of a run of seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parity {
    pub(crate) slot: Slot,
    first: u8,
    last: u8,
    pub(crate) is_odd: bool,
}

impl Parity {
    /// The bit at `slot` makes the count of ones even, with seconds `first` to `last`.
    pub const fn even(slot: Slot, first: u8, last: u8) -> Self {
        Self { slot, first, last, is_odd: false }
    }

    /// The bit at `slot` makes the count of ones odd, with seconds `first` to `last`.
    pub const fn odd(slot: Slot, first: u8, last: u8) -> Self {
        Self { slot, first, last, is_odd: true }
    }

    #[inline(always)]
    pub(crate) fn covers(&self, field: Bcd) -> bool {
        field.0.first().is_some_and(|second| (self.first..=self.last).contains(second))
    }

    /// The value that the parity bit must have beside `bits`.
    pub(crate) fn of(&self, bits: &Bits) -> bool {
        let mut sum = self.is_odd;
        for second in self.first..self.last % 64 + 1 {
            sum ^= bits.get(Slot::a(second));
        }
        sum
    }
}

/// European summer time: one hour more, beginning and ending at 01:00 UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summer {
    pub(crate) flag: Slot,
    pub(crate) inverse: Option<Slot>,
    pub(crate) warning: Slot,
}

impl Summer {
    /// `flag` is set when the named time is summer time, and `inverse` when it is not. `warning` is set in the hour
    /// before a change; it belongs among the [`hourly_flags`](Code::hourly_flags), and `flag` among no flags.
    pub const fn new(flag: Slot, inverse: Option<Slot>, warning: Slot) -> Self {
        Self { flag, inverse, warning }
    }
}

/// Seconds that carry something else in some minutes of every hour. Minute and hour must lie outside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interlude {
    minutes: u64,
    pub(crate) slots: Bits,
}

impl Interlude {
    /// In frames that name one of `minutes`, the `slots` do not have their usual meaning.
    pub const fn new(minutes: &[u8], slots: Bits) -> Self {
        Self { minutes: Bits::seconds(minutes), slots }
    }
}

impl Code {
    /// A code that sends nothing.
    pub const BLANK: Self = Self {
        fixed: Pattern::UNKNOWN,
        reserved: Bits::NONE,
        minute: Bcd::ABSENT,
        hour: Bcd::ABSENT,
        day: Bcd::ABSENT,
        month: Bcd::ABSENT,
        day_of_year: Bcd::ABSENT,
        year: Bcd::ABSENT,
        weekday: Bcd::ABSENT,
        sunday_is_seven: false,
        leap_year: None,
        parities: &[],
        names_next_minute: false,
        utc_offset_hours: None,
        summer: None,
        leap_second: 60,
        leap_bits: [false; 2],
        interlude: None,
        flags: Bits::NONE,
        hourly_flags: Bits::NONE,
        notices: |_, _| Notices::UNKNOWN,
    };

    /// The second of an ordinary minute whose bits are sent in `second` of a minute with this leap.
    /// `None` is the inserted second.
    pub const fn position(&self, second: u8, leap: Leap) -> Option<u8> {
        match leap {
            Leap::Insert if second == self.leap_second => None,
            Leap::Insert if second > self.leap_second => Some(second - 1),
            Leap::Delete if second.saturating_add(1) >= self.leap_second => Some(second.saturating_add(1)),
            _ => Some(second),
        }
    }

    /// The slots that lose their meaning in a frame that names `minute`, if any do.
    #[inline(always)]
    pub(crate) fn interrupted(&self, minute: u32) -> Option<&Bits> {
        let interlude = self.interlude.as_ref()?;
        (interlude.minutes >> (minute % 64) & 1 == 1).then_some(&interlude.slots)
    }

    /// Minutes from the UTC minute in which a frame is sent to the civil minute that it names.
    pub(crate) fn lead_minutes(&self, is_summer: bool) -> i32 {
        i32::from(self.names_next_minute) + 60 * self.offset_hours(is_summer)
    }

    /// Whether the frame sent in `minute` would name a summer time by today's law: from the last Sunday of March to
    /// that of October.
    pub(crate) fn expects_summer(&self, minute: Utc) -> bool {
        self.summer.is_some() && {
            // An hour earlier, the change falls at the start of its day.
            let date = minute.minute_start(i32::from(self.names_next_minute) - 60).date();
            let is_past_last_sunday = date.day() >= 25 + date.weekday() % 7;
            (2 * 3 + 1..2 * 10 + 1).contains(&(2 * date.month() + u8::from(is_past_last_sunday)))
        }
    }

    pub(crate) fn offset_hours(&self, is_summer: bool) -> i32 {
        i32::from(self.utc_offset_hours.unwrap_or(0)) + i32::from(is_summer && self.summer.is_some())
    }

    pub(crate) fn weekday_value(&self, weekday: u8) -> u8 {
        if weekday == 7 && !self.sunday_is_seven { 0 } else { weekday }
    }

    /// How many bits of a frame depend on the time.
    pub(crate) const fn time_bits(&self) -> usize {
        let clock = self.minute.0.len() + self.hour.0.len();
        let days = self.day.0.len() + self.day_of_year.0.len() + self.weekday.0.len();
        clock + days + self.month.0.len() + self.year.0.len() + self.parities.len()
    }
}
