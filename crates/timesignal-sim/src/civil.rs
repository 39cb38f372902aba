//! When summer time holds, by the laws of today.

use timesignal_core::{Date, Utc};

/// Whether Europe has summer time: from 01:00 UTC on the last Sunday of March to that of October.
pub(crate) fn european_summer(utc: Utc) -> bool {
    let date = utc.date();
    // Both months have 31 days, so the last Sunday is the first from the 25th on.
    let has_changed = (date.day(), utc.hour()) >= (first_sunday_from(date, 25), 1);
    match date.month() {
        3 => has_changed,
        10 => !has_changed,
        month => (4..10).contains(&month),
    }
}

/// Whether Europe's clocks change after the start of `minute`, and no more than `minutes` after it.
pub(crate) fn european_change_within(minute: Utc, minutes: i32) -> bool {
    european_summer(minute) != european_summer(minute.minute_start(minutes))
}

/// Whether the US has summer time at the start and at the end of a UTC day. It begins on the second Sunday of
/// March and ends on the first of November.
pub(crate) fn us_summer(date: Date) -> (bool, bool) {
    let changed = |earliest: u8| {
        let sunday = first_sunday_from(date, earliest);
        (date.day() > sunday, date.day() >= sunday)
    };
    match date.month() {
        3 => changed(8),
        11 => (!changed(1).0, !changed(1).1),
        month => ((4..11).contains(&month), (4..11).contains(&month)),
    }
}

/// The day of the first Sunday in the month of `date` that is not before the day `earliest`.
fn first_sunday_from(date: Date, earliest: u8) -> u8 {
    // Five whole weeks keep the difference above zero.
    earliest + (35 + date.day() - date.weekday() - earliest) % 7
}
