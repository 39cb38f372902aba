//! Conversions to and from `chrono`, whose types most RTC drivers take.
//!
//! `chrono` writes a leap second as second 59 with a fraction of a second or more.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, Timelike};

use crate::{Date, Utc, UtcError};

const SECOND_NS: u32 = 1_000_000_000;

impl From<Date> for NaiveDate {
    fn from(date: Date) -> Self {
        // Every `Date` is within chrono's range.
        Self::from_ymd_opt(date.year().into(), date.month().into(), date.day().into()).unwrap_or_default()
    }
}

impl From<Utc> for NaiveDateTime {
    fn from(utc: Utc) -> Self {
        let nanos = utc.nanosecond() + if utc.second() == 60 { SECOND_NS } else { 0 };
        let (hour, minute, second) = (utc.hour().into(), utc.minute().into(), utc.second().min(59).into());
        NaiveDate::from(utc.date()).and_hms_nano_opt(hour, minute, second, nanos).unwrap_or_default()
    }
}

impl From<Utc> for DateTime<chrono::Utc> {
    fn from(utc: Utc) -> Self {
        NaiveDateTime::from(utc).and_utc()
    }
}

/// Fails outside the years 1900 to 9999.
impl TryFrom<NaiveDate> for Date {
    type Error = UtcError;

    fn try_from(date: NaiveDate) -> Result<Self, UtcError> {
        let year = u16::try_from(date.year()).ok();
        year.and_then(|year| Self::new(year, date.month() as u8, date.day() as u8)).ok_or(UtcError::Date)
    }
}

/// Takes the time to be UTC. Fails outside the years 1900 to 9999, and for a leap second that ends no month.
impl TryFrom<NaiveDateTime> for Utc {
    type Error = UtcError;

    fn try_from(time: NaiveDateTime) -> Result<Self, UtcError> {
        let second = time.second() + time.nanosecond() / SECOND_NS;
        let utc = Self::new(time.date().try_into()?, time.hour() as u8, time.minute() as u8, second as u8);
        utc.and_then(|utc| utc.with_nanosecond(time.nanosecond() % SECOND_NS)).ok_or(UtcError::Time)
    }
}

/// Fails as for a `NaiveDateTime`.
impl TryFrom<DateTime<chrono::Utc>> for Utc {
    type Error = UtcError;

    fn try_from(time: DateTime<chrono::Utc>) -> Result<Self, UtcError> {
        time.naive_utc().try_into()
    }
}
