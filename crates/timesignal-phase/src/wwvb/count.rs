//! The count of minutes in the century, and where a frame has its bits and their parities.

use timesignal_core::{Century, Date, Utc};

/// The bits of a count.
pub(super) const BITS: usize = 26;
/// The second that sends each bit, from the lowest up.
pub(super) const SECONDS: [u8; BITS] =
    [46, 45, 44, 43, 42, 41, 40, 38, 37, 36, 35, 34, 33, 32, 31, 30, 28, 27, 26, 25, 24, 23, 22, 21, 20, 18];
/// The lowest bit is sent in this second too.
pub(super) const COPY_SECOND: u8 = 19;
/// For each parity bit from the lowest up: the second that sends it, and the bits of the count that it covers.
pub(super) const PARITIES: [(u8, u32); 5] =
    [(17, 0x0B3_E375), (16, 0x167_C6EA), (15, 0x2CF_8DD4), (14, 0x12C_F8DD), (13, 0x259_F1BA)];

/// The five parity bits of a count. Together they are a Hamming code, so two counts' frames differ in three bits.
pub(super) fn parities(count: u32) -> u32 {
    PARITIES.iter().rev().fold(0, |bits, (_, covered)| bits << 1 | (count & covered).count_ones() & 1)
}

/// The bits that a count puts into its frame, with that of second 0 as the lowest.
pub(super) fn write(count: u32) -> u64 {
    let place = |(n, second): (usize, u8), word: u32| u64::from(word >> n & 1) << second;
    let own: u64 = SECONDS.into_iter().enumerate().map(|bit| place(bit, count)).sum();
    let word = parities(count);
    let checks: u64 = PARITIES.iter().enumerate().map(|(n, &(second, _))| place((n, second), word)).sum();
    own | checks | place((0, COPY_SECOND), count)
}

/// The seconds that [`write`] fills.
pub(super) const FILLED: u64 = ((1 << 47) - (1 << 13)) & !(1 << 29 | 1 << 39);

/// The count in a frame's bits, unchecked.
pub(super) fn read(bits: u64) -> u32 {
    SECONDS.iter().rev().fold(0, |count, second| count << 1 | (bits >> second & 1) as u32)
}

pub(super) fn of(utc: Utc) -> u32 {
    century_start(utc.date().year()).map_or(0, |start| utc.minutes_since(start) as u32)
}

/// The minute in `century` that has this count, if there is one.
pub(super) fn minute(count: u32, century: Century) -> Option<Utc> {
    let years = century.first_year()..century.first_year() + 100;
    [years.start, years.end].into_iter().find_map(|year| {
        let minute = century_start(year)?.minute_start(i32::try_from(count).ok()?);
        (years.contains(&minute.date().year()) && of(minute) == count).then_some(minute)
    })
}

fn century_start(year: u16) -> Option<Utc> {
    Utc::new(Date::new(year / 100 * 100, 1, 1)?, 0, 0, 0)
}
