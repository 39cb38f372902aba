//! Writing a time into the bits of one minute, and reading it back.

use core::fmt;

use timesignal_core::{Century, Date, Notices, Utc};

use crate::{Bcd, Bits, Code, Pattern, Slot};

/// The first day of the year on which a leap-year bit has to be set: 29 February.
pub(crate) const LEAP_DAY: u16 = 60;

/// Why the symbols of a minute are no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ParseError {
    /// The number of seconds is not that of the minute which they name.
    Length,
    /// A marker is missing or misplaced, or a symbol is not one of this station's.
    Marker,
    /// A bit that never changes has the other value.
    FixedBit,
    /// A parity bit is wrong.
    Parity,
    /// A decimal digit is above 9.
    Digit,
    /// There is no such time or date, or the leap-year bit denies it.
    Calendar,
    /// The weekday is not that of the date.
    Weekday,
    /// The zone, DUT1 or leap bits have a value without a meaning.
    Flags,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Length => "the minute has the wrong number of seconds",
            Self::Marker => "a marker is missing or misplaced",
            Self::FixedBit => "a fixed bit has the wrong value",
            Self::Parity => "a parity bit is wrong",
            Self::Digit => "a decimal digit is above 9",
            Self::Calendar => "there is no such time or date",
            Self::Weekday => "the weekday is not that of the date",
            Self::Flags => "the flags have a value without a meaning",
        })
    }
}

impl core::error::Error for ParseError {}

impl Code {
    /// The bits that the time settles in the frame sent during the minute of `sent`: all but the flags.
    ///
    /// `is_summer` says whether the named time is summer time, for a code that has [`summer`](Self::summer).
    pub fn pattern(&self, sent: Utc, is_summer: bool) -> Pattern {
        let mut pattern = Pattern::UNKNOWN;
        self.write(&mut pattern, sent, Some(is_summer));
        pattern
    }

    /// [`pattern`](Self::pattern), in place. Without the zone, only the minute is settled.
    pub(crate) fn write(&self, pattern: &mut Pattern, sent: Utc, is_summer: Option<bool>) {
        let named = sent.minute_start(self.lead_minutes(is_summer == Some(true)));
        *pattern = self.fixed;
        self.minute.write(pattern, named.minute().into());
        let Some(is_summer) = is_summer else { return };
        let date = named.date();
        self.hour.write(pattern, named.hour().into());
        if self.day_of_year.is_sent() {
            self.day_of_year.write(pattern, date.ordinal());
        } else {
            self.day.write(pattern, date.day().into());
            self.month.write(pattern, date.month().into());
        }
        self.year.write(pattern, date.year() % 100);
        if self.weekday.is_sent() {
            self.weekday.write(pattern, self.weekday_value(date.weekday()).into());
        }
        self.write_parities(pattern);
        if let Some(slot) = self.leap_year
            && (!date.is_leap_year() || date.ordinal() >= LEAP_DAY)
        {
            pattern.set(slot, date.is_leap_year());
        }
        if let Some(summer) = self.summer {
            pattern.set(summer.flag, is_summer);
            if let Some(inverse) = summer.inverse {
                pattern.set(inverse, !is_summer);
            }
        }
        if let Some(slots) = self.interrupted(named.minute().into()) {
            pattern.forget(slots);
        }
    }

    /// Sets every parity bit to suit the rest of `pattern`, in which unknown bits count as 0.
    pub fn write_parities(&self, pattern: &mut Pattern) {
        for parity in self.parities {
            pattern.set(parity.slot, parity.of(&pattern.ones));
        }
    }

    /// The UTC minute during which `bits` were sent. They must be complete: no [`Interlude`](crate::Interlude).
    ///
    /// # Errors
    ///
    /// If a fixed bit, a parity, a digit, the calendar, the weekday or the zone is wrong.
    pub fn read(&self, bits: Bits, century: Century) -> Result<Utc, ParseError> {
        if (self.fixed.ones & !bits) | (self.fixed.zeros & bits) != Bits::NONE {
            return Err(ParseError::FixedBit);
        }
        if self.parities.iter().any(|parity| parity.of(&bits) != bits.get(parity.slot)) {
            return Err(ParseError::Parity);
        }
        let pattern = Pattern::from(bits);
        let number = |field: Bcd| field.read(&pattern).ok_or(ParseError::Digit);
        let small = |field: Bcd| u8::try_from(number(field)?).map_err(|_| ParseError::Calendar);
        let year = century.year(small(self.year)?);
        let date = match self.day_of_year.is_sent() {
            true => Date::from_ordinal(year, number(self.day_of_year)?),
            false => Date::new(year, small(self.month)?, small(self.day)?),
        };
        let date = date.ok_or(ParseError::Calendar)?;
        let named = Utc::new(date, small(self.hour)?, small(self.minute)?, 0).ok_or(ParseError::Calendar)?;
        if self.weekday.is_sent() && number(self.weekday)? != self.weekday_value(date.weekday()).into() {
            return Err(ParseError::Weekday);
        }
        let may_be_late = date.is_leap_year() && date.ordinal() < LEAP_DAY;
        if self.leap_year.is_some_and(|slot| bits.get(slot) != date.is_leap_year() && !may_be_late) {
            return Err(ParseError::Calendar);
        }
        let is_set = |slot: Slot| bits.get(slot);
        let is_summer = self.summer.is_some_and(|summer| is_set(summer.flag));
        if self.summer.and_then(|summer| summer.inverse).map(is_set) == Some(is_summer) {
            return Err(ParseError::Flags);
        }
        Ok(named.minute_start(-self.lead_minutes(is_summer)))
    }

    /// All that the known `flags` of the minute of `sent` say, with the zone of [`summer`](Self::summer)'s flag.
    pub fn read_notices(&self, flags: &Pattern, sent: Utc) -> Notices {
        let mut notices = (self.notices)(flags, sent);
        if let Some(summer) = self.summer {
            notices.summer_time = flags.get(summer.flag);
            notices.summer_time_change = flags.get(summer.warning);
        }
        let is_summer = if self.summer.is_some() { notices.summer_time } else { Some(false) };
        let zone = self.utc_offset_hours.and(is_summer);
        notices.utc_offset_minutes = zone.map(|is_summer| 60 * self.offset_hours(is_summer) as i16);
        notices
    }
}
