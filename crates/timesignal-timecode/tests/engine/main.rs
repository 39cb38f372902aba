//! The engine and the frame codec, on a station that does not exist.

mod bench;
mod codec;
mod codes;
mod following;
mod interference;
mod locking;
mod recovery;
mod resuming;
mod witness;
mod zones;

use timesignal_core::{Leap, Notices, Utc};
use timesignal_timecode::{Bcd, Bits, Code, Coded, Parity, Pattern, Slot};

/// It sends the date first, in UTC+5, and has its fields in an order and places of its own.
#[derive(Clone, Debug)]
struct Atlantis;

const LEAP_WARNING: Slot = Slot::a(50);
const LEAP_IS_DELETED: Slot = Slot::a(51);
/// Only stations that keep summer time send this.
const ZONE_WARNING: Slot = Slot::a(52);
const PARITIES: &[Parity] = &[Parity::odd(Slot::a(46), 3, 24), Parity::even(Slot::a(47), 30, 42)];

impl Coded for Atlantis {
    const CODE: &'static Code = &ATLANTIS;
}

const ATLANTIS: Code = {
    let mut code = Code::BLANK;
    let markers = Bits::seconds(&[0, 1, 27, 56]);
    let zeros = Bits::new(Bits::seconds(&[2, 25, 28, 43, 58, 59]), Bits::span(0, 59) & !markers);
    code.fixed = Pattern::new(Bits::new(Bits::seconds(&[26, 44, 57]), markers), zeros);
    code.year = Bcd::new(&[3, 4, 5, 6, 7, 8, 9, 10]);
    code.day = Bcd::new(&[16, 15, 14, 13, 12, 11]);
    code.month = Bcd::new(&[17, 18, 19, 20, 21]);
    code.weekday = Bcd::new(&[22, 23, 24]);
    code.hour = Bcd::new(&[30, 31, 32, 33, 34, 35]);
    code.minute = Bcd::new(&[42, 41, 40, 39, 38, 37, 36]);
    code.parities = PARITIES;
    code.utc_offset_hours = Some(5);
    code.leap_second = 55;
    code.flags = Bits::new(Bits::span(50, 51), 0);
    code.notices = |flags, _| {
        let mut notices = Notices::UNKNOWN;
        notices.leap = flags.get(LEAP_WARNING).zip(flags.get(LEAP_IS_DELETED)).map(|bits| match bits {
            (false, _) => Leap::Absent,
            (true, false) => Leap::Insert,
            (true, true) => Leap::Delete,
        });
        notices
    };
    code
};

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}
