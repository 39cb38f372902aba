//! Dates and times as RFC 3339 text.

use core::fmt;
use core::str::FromStr;

use crate::{Date, Utc};

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year(), self.month(), self.day())
    }
}

impl fmt::Display for Utc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{:02}:{:02}:{:02}", self.date(), self.hour(), self.minute(), self.second())?;
        let fraction = |digits: usize| 10_u32.pow(9 - digits as u32);
        let exact = [0, 3, 6].into_iter().find(|&digits| self.nanosecond().is_multiple_of(fraction(digits)));
        let digits = f.precision().or(exact).map_or(9, |digits| digits.min(9));
        if digits > 0 {
            write!(f, ".{:0digits$}", self.nanosecond() / fraction(digits))?;
        }
        f.write_str("Z")
    }
}

impl fmt::Debug for Utc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a text, or another library's time, is no [`Utc`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum UtcError {
    /// It is not of the form `2026-12-20T06:00:00Z`.
    Form,
    /// There is no such day in the years 1900 to 9999.
    Date,
    /// There is no such time on that day.
    Time,
}

impl fmt::Display for UtcError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Form => "expected a UTC time such as 2026-12-20T06:00:00Z",
            Self::Date => "no such day in the years 1900 to 9999",
            Self::Time => "no such time on that day",
        })
    }
}

impl core::error::Error for UtcError {}

/// Reads `2026-12-20T06:00:00.25Z` in either letter case. The seconds, their fraction and the `Z` may be left
/// out, and a space may stand for the `T`.
impl FromStr for Utc {
    type Err = UtcError;

    fn from_str(text: &str) -> Result<Self, UtcError> {
        let text = text.trim();
        let text = text.strip_suffix(['Z', 'z']).or(text.strip_suffix("+00:00")).unwrap_or(text);
        let (date, time) = split(text, &['T', 't', ' '])?;
        let (year, date) = split(date, &['-'])?;
        let (month, day) = split(date, &['-'])?;
        let (hour, time) = split(time, &[':'])?;
        let (minute, second) = time.split_once(':').unwrap_or((time, "0"));
        let (second, fraction) = second.split_once('.').unwrap_or((second, "0"));
        let scale = 9_usize.checked_sub(fraction.len()).ok_or(UtcError::Form)?;
        let nanosecond = number::<u32>(fraction)? * 10_u32.pow(scale as u32);

        let date = Date::new(number(year)?, number(month)?, number(day)?).ok_or(UtcError::Date)?;
        let utc = Self::new(date, number(hour)?, number(minute)?, number(second)?);
        utc.and_then(|utc| utc.with_nanosecond(nanosecond)).ok_or(UtcError::Time)
    }
}

fn split<'a>(text: &'a str, marks: &[char]) -> Result<(&'a str, &'a str), UtcError> {
    text.split_once(marks).ok_or(UtcError::Form)
}

fn number<T: FromStr>(text: &str) -> Result<T, UtcError> {
    let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_digits).ok_or(UtcError::Form)
}
