//! A station for the unit tests. One marker opens its minute, and it has summer time and no parity.

use timesignal_core::Utc;

use crate::history::History;
use crate::odds::Nats;
use crate::search::Terms;
use crate::trust::Trust;
use crate::{Bits, Code, Coded, Field, Interlude, Pattern, Risk, Slot, Soft, Summer};

pub(crate) struct Fiction;

pub(crate) const ZONE: Slot = Slot::a(50);
pub(crate) const INVERSE: Slot = Slot::a(51);
/// A flag that is not sent in minute 15.
pub(crate) const FLAG: Slot = Slot::a(53);

pub(crate) const CODE: Code = {
    let mut code = Code::BLANK;
    code.fixed = Pattern::new(Bits::new(0, 1), Bits::new(0, Bits::span(1, 59)));
    code.minute = Field::new(&[1, 2, 3, 4, 5, 6, 7]);
    code.hour = Field::new(&[11, 12, 13, 14, 15, 16]);
    code.day = Field::new(&[21, 22, 23, 24, 25, 26]);
    code.month = Field::new(&[27, 28, 29, 30, 31]);
    code.year = Field::new(&[40, 41, 42, 43, 44, 45, 46, 47]);
    code.utc_offset_hours = Some(1);
    code.summer = Some(Summer::new(ZONE, Some(INVERSE), Slot::a(52)));
    code.flags = Bits::new(Bits::span(52, 53), 0);
    code.interlude = Some(Interlude::new(&[15], Bits::of(&[FLAG])));
    code
};

impl Coded for Fiction {
    const CODE: &'static Code = &CODE;
}

pub(crate) const TERMS: Terms =
    Terms { risk: Risk::DEFAULT, margin: Risk::DEFAULT.margin(), trust: Trust::FULL };

/// Noon on a day in winter.
pub(crate) const NOON: &str = "2030-01-10T12:00";

pub(crate) fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

pub(crate) fn later(utc: Utc, seconds: i64) -> Utc {
    Utc::from_unix(utc.unix() + seconds).unwrap()
}

pub(crate) fn in_nats(number: f32) -> Nats {
    Nats::from_num(number)
}

/// What is sent in the second `at`, with each bit read at the `size` for its slot. A negative size is a wrong reading.
pub(crate) fn reading(code: &Code, at: Utc, size: impl Fn(Slot) -> i32) -> Soft {
    let sent = code.pattern(at, code.expects_summer(at));
    let read = |slot| sent.get(slot).map_or(0, |bit| if bit { size(slot) } else { -size(slot) });
    Soft::new(read(Slot::a(at.second())), read(Slot::b(at.second())))
}

/// So many such readings from `start` on.
pub(crate) fn heard(start: Utc, seconds: i64, size: impl Fn(Slot) -> i32) -> History<600> {
    let mut history = History::new();
    (0..seconds).for_each(|n| history.push(reading(&CODE, later(start, n), &size)));
    history
}
