//! The Gregorian calendar.

const FIRST_YEAR: u16 = 1900;
const LAST_YEAR: u16 = 9999;

/// A day of the Gregorian calendar, in the years 1900 to 9999.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

impl Date {
    /// The date, if there is one. Months and days count from 1.
    pub const fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let date = Self { year, month, day };
        let exists = matches!((year, month), (FIRST_YEAR..=LAST_YEAR, 1..=12));
        if exists && day >= 1 && day <= date.days_in_month() { Some(date) } else { None }
    }

    /// The date of a day of the year, where 1 January is 1.
    pub const fn from_ordinal(year: u16, ordinal: u16) -> Option<Self> {
        if year < FIRST_YEAR || year > LAST_YEAR || ordinal == 0 {
            return None;
        }
        let date = Self::from_days(days_before(year) + ordinal as u32 - 1);
        if date.year == year { Some(date) } else { None }
    }

    /// The year.
    pub const fn year(self) -> u16 {
        self.year
    }

    /// The month, 1 to 12.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, 1 to 31.
    pub const fn day(self) -> u8 {
        self.day
    }

    /// The day of the year, 1 to 366.
    pub const fn ordinal(self) -> u16 {
        let (mut days, mut earlier) = (self.day as u16, self);
        while earlier.month > 1 {
            earlier.month -= 1;
            days += earlier.days_in_month() as u16;
        }
        days
    }

    /// The day of the week, from Monday 1 to Sunday 7.
    pub const fn weekday(self) -> u8 {
        // 1 January 1900 was a Monday.
        (self.days() % 7) as u8 + 1
    }

    /// Whether the year has a 29 February.
    pub const fn is_leap_year(self) -> bool {
        self.year.is_multiple_of(4) && (!self.year.is_multiple_of(100) || self.year.is_multiple_of(400))
    }

    /// The length of the month.
    pub const fn days_in_month(self) -> u8 {
        match self.month {
            2 => 28 + self.is_leap_year() as u8,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// Days since 1 January 1900.
    pub(crate) const fn days(self) -> u32 {
        days_before(self.year) + self.ordinal() as u32 - 1
    }

    /// The inverse of [`days`](Self::days).
    pub(crate) const fn from_days(days: u32) -> Self {
        // At the mean length of a year, this is the year or the one after it.
        let mut year = FIRST_YEAR + ((days + 2) * 400 / 146_097) as u16;
        if days_before(year) > days {
            year -= 1;
        }
        let (mut date, mut rest) = (Self { year, month: 1, day: 1 }, days - days_before(year));
        while rest >= date.days_in_month() as u32 {
            rest -= date.days_in_month() as u32;
            date.month += 1;
        }
        date.day += rest as u8;
        date
    }
}

/// Days from 1 January 1900 to 1 January of `year`.
const fn days_before(year: u16) -> u32 {
    let past = year as u32 - 1;
    let centuries = past / 100;
    past * 365 + past / 4 - centuries + centuries / 4 - 693_595
}

/// The hundred years in which a two-digit year falls. No longwave station sends the century.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Century(u16);

impl Century {
    /// 2000 to 2099.
    pub const DEFAULT: Self = Self(2000);

    /// The hundred years from `first_year`, which must be 1900 to 9900.
    pub const fn starting(first_year: u16) -> Option<Self> {
        if first_year >= FIRST_YEAR && first_year <= LAST_YEAR - 99 { Some(Self(first_year)) } else { None }
    }

    /// The first of the hundred years.
    pub const fn first_year(self) -> u16 {
        self.0
    }

    /// The year whose last two digits are those of `digits`.
    pub const fn year(self, digits: u8) -> u16 {
        self.0 + (10_000 + digits as u16 - self.0) % 100
    }
}

impl Default for Century {
    fn default() -> Self {
        Self::DEFAULT
    }
}
