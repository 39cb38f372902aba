//! When summer time holds.

use crate::Utc;

/// A law that says when clocks go an hour forward, and back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SummerRule {
    /// The EU and the UK, since 1996: from 01:00 UTC on the last Sunday of March to then on that of October.
    Eu,
    /// The US and Canada, since 2007: from 02:00 by the wall clock on the second Sunday of March to then on the first
    /// Sunday of November.
    Us,
}

impl SummerRule {
    /// Whether summer time holds at `utc`, in a zone whose winter time is `offset_minutes` ahead of UTC.
    pub const fn holds(self, utc: Utc, offset_minutes: i16) -> bool {
        let offset = offset_minutes as i32;
        match self {
            Self::Eu => is_past(utc, -60, 3, 25) && !is_past(utc, -60, 10, 25),
            Self::Us => is_past(utc, offset - 120, 3, 8) && !is_past(utc, offset - 60, 11, 1),
        }
    }
}

/// Whether, `minutes` after `utc`, the year has come to the first Sunday of `month` from `day` on.
const fn is_past(utc: Utc, minutes: i32, month: u8, day: u8) -> bool {
    let date = utc.minute_start(minutes).date();
    date.month() > month || (date.month() == month && date.day() >= day + date.weekday() % 7)
}
