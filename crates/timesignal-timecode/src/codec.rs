//! Writing a time into the bits of one minute, and reading it back.

use core::fmt;

use timesignal_core::{Century, Date, Notices, Utc};

use crate::{Bits, Code, Field, Pattern, Slot};

/// The first day of the year on which a leap-year bit has to be right: 29 February or 1 March.
const LEAP_DAY: u16 = 60;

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
        let named = sent.minute_start(self.lead_minutes(is_summer));
        let date = named.date();
        let mut pattern = self.fixed;
        for offset in self.sendings() {
            self.minute.write_at(&mut pattern, offset, named.minute().into());
            self.hour.write_at(&mut pattern, offset, named.hour().into());
            self.write_date(&mut pattern, offset, date);
            for parity in self.parities {
                parity.write_if_known(&mut pattern, offset);
            }
        }
        if let Some(summer) = self.summer {
            pattern.set(summer.flag, is_summer);
            if let Some(inverse) = summer.inverse {
                pattern.set(inverse, !is_summer);
            }
        }
        pattern.forget(self.interrupted(named.minute()));
        pattern
    }

    /// Writes the bits that `date` settles, without their parities, for the sending at `offset`.
    pub(crate) fn write_date(&self, pattern: &mut Pattern, offset: u8, date: Date) {
        self.day_of_year.write_at(pattern, offset, date.ordinal());
        self.day.write_at(pattern, offset, date.day().into());
        self.month.write_at(pattern, offset, date.month().into());
        self.year.write_at(pattern, offset, date.year() % 100);
        if let Some(weekday) = self.weekday_number(date) {
            self.weekday.write_at(pattern, offset, weekday.into());
        }
        if let Some((slot, is_set)) = self.leap_year.zip(leap_year_bit(date)) {
            pattern.set(slot, is_set);
        }
    }

    /// What is sent as the weekday of `date`, if that is certain.
    fn weekday_number(&self, date: Date) -> Option<u8> {
        match date.weekday() {
            7 if self.sunday_varies => None,
            7 if !self.sunday_is_seven => Some(0),
            weekday => Some(weekday),
        }
    }

    /// Sets every parity bit to suit the rest of `pattern`, in which unknown bits count as 0.
    pub fn write_parities(&self, pattern: &mut Pattern) {
        for offset in self.sendings() {
            for parity in self.parities {
                pattern.set(parity.slot.later(offset), parity.of(pattern.ones, offset));
            }
        }
    }

    /// The UTC minute during which `bits` were sent. They must be complete: no [`Interlude`](crate::Interlude).
    /// Of fields that are sent several times, the first sending is read.
    ///
    /// # Errors
    ///
    /// If a fixed bit, a parity, a digit, the calendar, the weekday or the zone is wrong.
    pub fn read(&self, bits: Bits, century: Century) -> Result<Utc, ParseError> {
        if (self.fixed.ones & !bits) | (self.fixed.zeros & bits) != Bits::NONE {
            return Err(ParseError::FixedBit);
        }
        if self.parities.iter().any(|parity| parity.of(bits, 0) != bits.get(parity.slot)) {
            return Err(ParseError::Parity);
        }
        let pattern = Pattern::from(bits);
        let number = |field: Field| field.read(&pattern).ok_or(ParseError::Digit);
        let small = |field: Field| u8::try_from(number(field)?).map_err(|_| ParseError::Calendar);
        let year = century.year(small(self.year)?);
        let date = match self.day_of_year.is_sent() {
            true => Date::from_ordinal(year, number(self.day_of_year)?),
            false => Date::new(year, small(self.month)?, small(self.day)?),
        };
        let date = date.ok_or(ParseError::Calendar)?;
        let named = Utc::new(date, small(self.hour)?, small(self.minute)?, 0).ok_or(ParseError::Calendar)?;
        if self.weekday.is_sent() {
            let sent = number(self.weekday)?;
            if !self.weekday_number(date).map_or(matches!(sent, 0 | 7), |due| sent == u16::from(due)) {
                return Err(ParseError::Weekday);
            }
        }
        if self.leap_year.zip(leap_year_bit(date)).is_some_and(|(slot, is_set)| bits.get(slot) != is_set) {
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
        notices.utc_offset_minutes = self.utc_offset_minutes(notices.summer_time);
        notices
    }

    /// The zone of the named time, if it is a civil time and its season does not matter or is known.
    pub(crate) fn utc_offset_minutes(&self, is_summer: Option<bool>) -> Option<i16> {
        let is_summer = if self.summer.is_some() { is_summer } else { Some(false) };
        self.utc_offset_hours.and(is_summer).map(|is_summer| 60 * self.offset_hours(is_summer) as i16)
    }
}

/// The leap-year bit of `date`, unless the station may not have changed it yet for the new year.
fn leap_year_bit(date: Date) -> Option<bool> {
    let follows_leap_year = Date::new(date.year() - 1, 2, 29).is_some();
    let may_be_late = date.ordinal() < LEAP_DAY && (date.is_leap_year() || follows_leap_year);
    (!may_be_late).then_some(date.is_leap_year())
}
