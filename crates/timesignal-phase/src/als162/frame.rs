//! The code of ALS162, and one minute of it.

use core::ops::Range;

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_longwave::Dcf77;
use timesignal_timecode::{Bits, Code, Coded, MinuteFrame, ParseError, Pattern, Slot, Symbol, Symbols};

const INSERT_WARNING: Slot = Slot::a(1);
const DELETE_WARNING: Slot = Slot::a(2);
/// Half the number of ones among the [`COUNTED`], with the lowest bit first. The parities make that number even.
const COUNT: Range<u8> = 3..7;
const COUNTED: Range<u8> = 21..59;
const HOLIDAY_EVE: Slot = Slot::a(13);
const HOLIDAY: Slot = Slot::a(14);
const SERVICE: Slot = Slot::a(15);
const CHANGE_WARNING: Slot = Slot::a(16);
const SUMMER: Slot = Slot::a(17);
const REST: u8 = 59;

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Als162;

impl Als162 {
    /// The carrier frequency in hertz.
    pub const CARRIER: u32 = 162_000;
}

impl Coded for Als162 {
    const CODE: &'static Code = &{
        let (mut code, dcf77) = (Code::BLANK, Dcf77::CODE);
        (code.fixed, code.parities, code.summer) = (dcf77.fixed, dcf77.parities, dcf77.summer);
        (code.minute, code.hour, code.weekday) = (dcf77.minute, dcf77.hour, dcf77.weekday);
        (code.day, code.month, code.year) = (dcf77.day, dcf77.month, dcf77.year);
        (code.sunday_is_seven, code.names_next_minute, code.utc_offset_hours) = (true, true, Some(1));
        code.reserved = Bits::new(Bits::span(7, 12) | Bits::seconds(&[19]), 0);
        (code.leap_second, code.leap_minutes) = (3, 2);
        code.flags = Bits::of(&[INSERT_WARNING, DELETE_WARNING, CHANGE_WARNING]);
        code.hourly_flags = code.flags;
        code.notices = notices;
        code
    };
}

/// One minute of ALS162.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent. It names the next.
    pub sent: Utc,
    /// Whether the named minute is in CEST, not CET.
    pub summer_time: bool,
    /// Whether the zone changes at the end of the named hour.
    pub summer_time_change: bool,
    /// The leap second that it warns of.
    pub leap_warning: Leap,
    /// The leap second that it holds. That counts only in a month's last minute, or in the one before, as in 2016.
    pub leap: Leap,
    /// Whether the named day is a public holiday in France.
    pub holiday: bool,
    /// Whether the day after it is one.
    pub holiday_eve: bool,
    /// The service bit, which has not been seen set.
    pub service: bool,
}

impl Frame {
    /// The frame sent in the minute of `sent`, in CET and with no flags set.
    pub const fn new(sent: Utc) -> Self {
        Self {
            sent: sent.minute_start(0),
            summer_time: false,
            summer_time_change: false,
            leap_warning: Leap::Absent,
            leap: Leap::Absent,
            holiday: false,
            holiday_eve: false,
            service: false,
        }
    }

    fn held_leap(&self) -> Leap {
        let may_hold = self.sent.minutes_left_in_month() <= u32::from(Als162::CODE.leap_minutes);
        if may_hold { self.leap } else { Leap::Absent }
    }

    fn bits(&self) -> Pattern {
        let mut bits = Als162::CODE.pattern(self.sent, self.summer_time);
        let pairs = COUNTED.filter(|&second| bits.bits().get(Slot::a(second))).count() / 2;
        COUNT.for_each(|second| bits.set(Slot::a(second), pairs >> (second - COUNT.start) & 1 == 1));
        bits.set(INSERT_WARNING, self.leap_warning == Leap::Insert);
        bits.set(DELETE_WARNING, self.leap_warning == Leap::Delete);
        bits.set(HOLIDAY_EVE, self.holiday_eve);
        bits.set(HOLIDAY, self.holiday);
        bits.set(SERVICE, self.service);
        bits.set(CHANGE_WARNING, self.summer_time_change);
        bits
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[(-1, Symbol::Marker)];

    /// A wrong count of ones is a [`ParseError::Parity`].
    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let leap = Leap::of_minute(symbols.len()).ok_or(ParseError::Length)?;
        let mut bits = Bits::NONE;
        for (&symbol, second) in symbols.iter().zip(0..=u8::MAX) {
            match (Als162::CODE.position(second, leap), symbol) {
                (Some(REST), Symbol::Marker) => bits.set(Slot::b(REST), true),
                (Some(second @ ..REST), Symbol::One) => bits.set(Slot::a(second), true),
                (Some(..REST) | None, Symbol::Zero) => {}
                _ => return Err(ParseError::Marker),
            }
        }
        let frame = Self {
            sent: Als162::CODE.read(bits, century)?,
            summer_time: bits.get(SUMMER),
            summer_time_change: bits.get(CHANGE_WARNING),
            leap_warning: match (bits.get(INSERT_WARNING), bits.get(DELETE_WARNING)) {
                (false, false) => Leap::Absent,
                (true, false) => Leap::Insert,
                (false, true) => Leap::Delete,
                (true, true) => return Err(ParseError::Flags),
            },
            leap,
            holiday: bits.get(HOLIDAY),
            holiday_eve: bits.get(HOLIDAY_EVE),
            service: bits.get(SERVICE),
        };
        let due = frame.bits().bits();
        if COUNT.map(Slot::a).any(|slot| bits.get(slot) != due.get(slot)) {
            return Err(ParseError::Parity);
        }
        if frame.held_leap() == leap { Ok(frame) } else { Err(ParseError::Length) }
    }

    fn emit(&self) -> Symbols {
        let (bits, leap) = (self.bits().bits(), self.held_leap());
        Symbols::from_fn(leap, |second| match Als162::CODE.position(second, leap) {
            Some(REST) => Symbol::Marker,
            Some(second) if bits.get(Slot::a(second)) => Symbol::One,
            _ => Symbol::Zero,
        })
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        Als162::CODE.read_notices(&self.bits(), self.sent)
    }
}

/// A warning counts in the month's last hour. The lack of one says nothing: in 2016 it ended two minutes early.
fn notices(flags: &Pattern, sent: Utc) -> Notices {
    let mut notices = Notices::UNKNOWN;
    notices.leap = match (flags.get(INSERT_WARNING), flags.get(DELETE_WARNING)) {
        _ if sent.minutes_left_in_month() > 60 => None,
        (Some(true), Some(false)) => Some(Leap::Insert),
        (Some(false), Some(true)) => Some(Leap::Delete),
        _ => None,
    };
    notices
}
