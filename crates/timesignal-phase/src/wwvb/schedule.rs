//! The word that tells the next change of summer time.

use timesignal_core::{Date, Schedule};

/// For changes at 01:00, 02:00 and 03:00, the words of eight Sundays in a row. Those of a beginning count from the
/// first Sunday of March, and those of an end from four weeks before the first of November.
const BEGINS: [[u8; 8]; 3] = [
    [0b110001, 0b100110, 0b100101, 0b010101, 0b111110, 0b010110, 0b110111, 0b111101],
    [0b101010, 0b011011, 0b001110, 0b000001, 0b000010, 0b001000, 0b001101, 0b101001],
    [0b000100, 0b100000, 0b110100, 0b101100, 0b111000, 0b010000, 0b110010, 0b011100],
];
const ENDS: [[u8; 8]; 3] = [
    [0b110111, 0b010101, 0b110001, 0b010110, 0b100110, 0b111110, 0b100101, 0b111101],
    [0b001101, 0b000001, 0b101010, 0b001000, 0b011011, 0b000010, 0b001110, 0b101001],
    [0b110010, 0b101100, 0b000100, 0b010000, 0b100000, 0b111000, 0b110100, 0b011100],
];
/// Today's law gives this word all year.
pub(super) const USUAL: u8 = 0b011011;
pub(super) const RESERVED: u8 = 0b110000;
const UNLISTED: u8 = 0b100011;
const NO_SUMMER: u8 = 0b000111;
const ALWAYS_SUMMER: u8 = 0b101111;

/// What `word` means on a day that ends in summer time or not. The reserved and unused words mean nothing.
pub(super) fn read(word: u8, today: Date, is_summer: bool) -> Option<Schedule> {
    match word {
        UNLISTED => return Some(Schedule::Unlisted),
        NO_SUMMER => return Some(Schedule::NoSummer),
        ALWAYS_SUMMER => return Some(Schedule::AlwaysSummer),
        _ => {}
    }
    let table = if is_summer { &ENDS } else { &BEGINS };
    let place = table.as_flattened().iter().position(|&listed| listed == word)?;
    let (hour, week) = (1 + (place / 8) as u8, (place % 8) as u16);
    let year = today.year() + u16::from(!is_summer && today.month() > 6);
    let first = Date::new(year, if is_summer { 11 } else { 3 }, 1)?;
    let first_sunday = first.ordinal() + 7 - u16::from(first.weekday());
    let date = Date::from_ordinal(year, first_sunday + 7 * week - if is_summer { 28 } else { 0 })?;
    let (month, day) = (date.month(), date.day());
    Some(if is_summer { Schedule::Ends { month, day, hour } } else { Schedule::Begins { month, day, hour } })
}

/// The word for a schedule. One that is in no table is sent as unlisted.
pub(super) fn write(schedule: Schedule, today: Date, is_summer: bool) -> u8 {
    (0..64).find(|&word| read(word, today, is_summer) == Some(schedule)).unwrap_or(UNLISTED)
}
