//! MSF: 60 kHz from Anthorn, England.
//!
//! The carrier is off for the first 100 ms of a second, then for the next 100 ms if bit A is 1, and for the 100 ms
//! after those if bit B is 1. In second 0 it is off for 500 ms. A frame names the minute after it, in UK civil time.

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bits, Code, Coded, Field, Parity, ParseError, Pattern, Slot, Summer};

use crate::keying::{Form, Pulses, Width};
use crate::minute::{check_length, to_bits, to_symbols};
use crate::station::sealed;
use crate::{Keying, MinuteFrame, Station, Symbol, Symbols};

const MARKER: u64 = Bits::seconds(&[0]);
/// Each sign of DUT1 has eight B bits from this second on, of which the first n are set for n tenths.
const DUT1_PLUS: u8 = 1;
const DUT1_MINUS: u8 = 9;
const CHANGE_WARNING: Slot = Slot::b(53);
const SUMMER: Slot = Slot::b(58);
const PARITIES: &[Parity] = &[
    Parity::odd(Slot::b(54), 17, 24),
    Parity::odd(Slot::b(55), 25, 35),
    Parity::odd(Slot::b(56), 36, 38),
    Parity::odd(Slot::b(57), 39, 51),
];

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Msf;

impl sealed::Sealed for Msf {}

impl Coded for Msf {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        code.fixed = Pattern::new(
            Bits::new(MARKER | Bits::span(53, 58), MARKER),
            Bits::new(Bits::seconds(&[52, 59]), 0),
        );
        code.reserved = Bits::new(Bits::span(1, 16), Bits::span(17, 52) | Bits::seconds(&[59]));
        code.year = Field::new(&[24, 23, 22, 21, 20, 19, 18, 17]);
        code.month = Field::new(&[29, 28, 27, 26, 25]);
        code.day = Field::new(&[35, 34, 33, 32, 31, 30]);
        code.weekday = Field::new(&[38, 37, 36]);
        code.hour = Field::new(&[44, 43, 42, 41, 40, 39]);
        code.minute = Field::new(&[51, 50, 49, 48, 47, 46, 45]);
        code.parities = PARITIES;
        (code.names_next_minute, code.utc_offset_hours) = (true, Some(0));
        code.summer = Some(Summer::new(SUMMER, None, CHANGE_WARNING));
        code.leap_second = 17;
        code.flags = Bits::new(0, Bits::span(1, 16) | Bits::seconds(&[53]));
        code.hourly_flags = Bits::new(0, Bits::seconds(&[53]));
        code.notices = notices;
        code
    };
}

impl Station for Msf {
    const NAME: &'static str = "msf";
    const SUMMARY: &'static str = "United Kingdom, 60 kHz";
    const CARRIER: u32 = 60_000;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(100, 6), (200, 3), (300, 1)]),
        pulse_is_full_carrier: false,
        widths: &[Width::new(100, 6), Width::new(200, 3), Width::new(300, 1), Width::new(500, 0)],
        most_stretch_ms: 80,
        most_skew_ms: None,
        forms: &[
            Form::new(Symbol::Zero, Pulses::One(0), [false, false]),
            Form::new(Symbol::One, Pulses::One(1), [true, false]),
            Form::new(Symbol::Two, Pulses::Two { first: 0, restart_ms: 200, second: 2 }, [false, true]),
            Form::new(Symbol::Three, Pulses::One(2), [true, true]),
            Form::new(Symbol::Marker, Pulses::One(3), [true, true]).telling([false, false]),
        ],
        markers: MARKER,
    };
    type Frame = Frame;
}

/// One minute of MSF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent. It names the next.
    pub sent: Utc,
    /// Whether the named minute is in BST, not GMT.
    pub summer_time: bool,
    /// Whether the zone changes within 61 minutes.
    pub summer_time_change: bool,
    /// UT1 minus UTC in tenths of a second, -8 to 8. `emit` limits it to that.
    pub dut1_tenths: i8,
    /// The leap second of this very minute, for MSF gives no warning. `emit` heeds it only in a month's last minute.
    pub leap: Leap,
}

impl Frame {
    /// The frame sent in the minute of `sent`, in GMT and with no flags set.
    pub const fn new(sent: Utc) -> Self {
        Self {
            sent: sent.minute_start(0),
            summer_time: false,
            summer_time_change: false,
            dut1_tenths: 0,
            leap: Leap::Absent,
        }
    }

    fn bits(&self) -> Pattern {
        let mut bits = Msf::CODE.pattern(self.sent, self.summer_time);
        for n in 0..8 {
            bits.set(Slot::b(DUT1_PLUS + n), self.dut1_tenths > n as i8);
            bits.set(Slot::b(DUT1_MINUS + n), self.dut1_tenths < -(n as i8));
        }
        bits.set(CHANGE_WARNING, self.summer_time_change);
        bits
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[(0, Symbol::Marker)];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let (bits, leap) = to_bits::<Msf>(symbols, 0)?;
        let frame = Self {
            sent: Msf::CODE.read(bits, century)?,
            summer_time: bits.get(SUMMER),
            summer_time_change: bits.get(CHANGE_WARNING),
            dut1_tenths: dut1(&bits.into()).ok_or(ParseError::Flags)?,
            leap,
        };
        check_length(frame.sent, leap, leap).map(|()| frame)
    }

    fn emit(&self) -> Symbols {
        to_symbols::<Msf>(self.bits().bits(), self.leap.in_minute(self.sent))
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        let mut notices = Msf::CODE.read_notices(&self.bits(), self.sent);
        notices.leap = (self.sent.minutes_left_in_month() == 1).then_some(self.leap);
        notices
    }
}

fn dut1(flags: &Pattern) -> Option<i8> {
    let count = |first: u8| {
        (0..8).try_fold(0, |ones, n| match flags.get(Slot::b(first + n))? {
            true => (ones == n).then_some(n + 1),
            false => Some(ones),
        })
    };
    match (count(DUT1_PLUS)?, count(DUT1_MINUS)?) {
        (plus, 0) => Some(plus as i8),
        (0, minus) => Some(-(minus as i8)),
        _ => None,
    }
}

fn notices(flags: &Pattern, _: Utc) -> Notices {
    let mut notices = Notices::UNKNOWN;
    notices.dut1_tenths = dut1(flags);
    notices
}
