//! WWVB: 60 kHz from Fort Collins, Colorado.
//!
//! The carrier drops on the second for 200 ms (0), 500 ms (1) or 800 ms (marker). A frame names the UTC minute in
//! which it is sent, and has no parity.

use timesignal_core::{Century, Leap, Notices, SummerRule, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bits, Code, Coded, Field, ParseError, Pattern, Slot, nist};

use crate::keying::{Form, Pulses, Width};
use crate::minute::{check_length, to_bits, to_symbols};
use crate::station::sealed;
use crate::{Keying, MinuteFrame, Station, Symbol, Symbols};

// JJY shares these.
pub(crate) const MARKERS: u64 = Bits::seconds(&[0, 9, 19, 29, 39, 49, 59]);
pub(crate) const MINUTE: Field = Field::new(&[8, 7, 6, 5, 3, 2, 1]);
pub(crate) const HOUR: Field = Field::new(&[18, 17, 16, 15, 13, 12]);
pub(crate) const DAY_OF_YEAR: Field = Field::new(&[33, 32, 31, 30, 28, 27, 26, 25, 23, 22]);

const ZEROS: u64 = Bits::seconds(&[4, 10, 11, 14, 20, 21, 24, 34, 35, 44, 54]);
const YEAR: Field = Field::new(&[53, 52, 51, 50, 48, 47, 46, 45]);
const DUT1_SIGN: Field = Field::new(&[38, 37, 36]);
const DUT1_SIZE: Field = Field::new(&[43, 42, 41, 40]);
const FLAGS: nist::Flags =
    nist::Flags { leap_warning: Slot::a(56), summer_at_start: Slot::a(58), summer_at_end: Slot::a(57) };
const PLUS: u16 = 0b101;
const MINUS: u16 = 0b010;
const LEAP_YEAR: Slot = Slot::a(55);

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wwvb;

impl sealed::Sealed for Wwvb {}

impl Coded for Wwvb {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        code.fixed =
            Pattern::new(Bits::new(MARKERS, MARKERS), Bits::new(ZEROS, Bits::span(0, 59) & !MARKERS));
        (code.minute, code.hour, code.day_of_year, code.year) = (MINUTE, HOUR, DAY_OF_YEAR, YEAR);
        code.leap_year = Some(LEAP_YEAR);
        (code.leap_second, code.leap_bits) = (60, [true, true]);
        code.flags = Bits::new(Bits::span(36, 38) | Bits::span(40, 43) | Bits::span(56, 58), 0);
        (code.notices, code.summer_rule) = (notices, Some(SummerRule::Us));
        code
    };
}

impl Station for Wwvb {
    const NAME: &'static str = "wwvb";
    const SUMMARY: &'static str = "United States, 60 kHz";
    const CARRIER: u32 = 60_000;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(200, 6), (500, 3), (800, 1)]),
        pulse_is_full_carrier: false,
        widths: &[Width::new(200, 6), Width::new(500, 3), Width::new(800, 1)],
        most_stretch_ms: 80,
        most_skew_ms: None,
        forms: &[
            Form::new(Symbol::Zero, Pulses::One(0), [false, false]),
            Form::new(Symbol::One, Pulses::One(1), [true, false]),
            Form::new(Symbol::Marker, Pulses::One(2), [true, true]).telling([false, true]),
        ],
        markers: MARKERS,
    };
    type Frame = Frame;
}

/// One minute of WWVB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent.
    pub sent: Utc,
    /// UT1 minus UTC in tenths of a second, -9 to 9. `emit` limits it to that.
    pub dut1_tenths: i8,
    /// Whether this month ends with a leap second: inserted if DUT1 is negative, else deleted.
    pub leap_warning: bool,
    /// Whether US summer time holds at the start of this UTC day.
    pub summer_at_start: bool,
    /// Whether it holds at the end.
    pub summer_at_end: bool,
}

impl Frame {
    /// The frame sent in the minute of `sent`, with no flags set.
    pub const fn new(sent: Utc) -> Self {
        Self {
            sent: sent.minute_start(0),
            dut1_tenths: 0,
            leap_warning: false,
            summer_at_start: false,
            summer_at_end: false,
        }
    }

    /// Whether the year is a leap year. The bit that says so is checked against the year.
    pub const fn is_leap_year(&self) -> bool {
        self.sent.date().is_leap_year()
    }

    const fn leap(&self) -> Leap {
        nist::leap(self.leap_warning, self.dut1_tenths)
    }

    fn bits(&self) -> Pattern {
        let mut bits = Wwvb::CODE.pattern(self.sent, false);
        DUT1_SIGN.write(&mut bits, if self.dut1_tenths < 0 { MINUS } else { PLUS });
        DUT1_SIZE.write(&mut bits, self.dut1_tenths.unsigned_abs().min(9).into());
        bits.set(LEAP_YEAR, self.is_leap_year());
        bits.set(FLAGS.leap_warning, self.leap_warning);
        bits.set(FLAGS.summer_at_start, self.summer_at_start);
        bits.set(FLAGS.summer_at_end, self.summer_at_end);
        bits
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[
        (0, Symbol::Marker),
        (9, Symbol::Marker),
        (19, Symbol::Marker),
        (29, Symbol::Marker),
        (39, Symbol::Marker),
        (49, Symbol::Marker),
        (59, Symbol::Marker),
    ];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let (bits, leap) = to_bits::<Wwvb>(symbols, 0)?;
        let frame = Self {
            sent: Wwvb::CODE.read(bits, century)?,
            dut1_tenths: dut1(&bits.into()).ok_or(ParseError::Flags)?,
            leap_warning: bits.get(FLAGS.leap_warning),
            summer_at_start: bits.get(FLAGS.summer_at_start),
            summer_at_end: bits.get(FLAGS.summer_at_end),
        };
        check_length(frame.sent, frame.leap(), leap).map(|()| frame)
    }

    fn emit(&self) -> Symbols {
        to_symbols::<Wwvb>(self.bits().bits(), self.leap().in_minute(self.sent))
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        Wwvb::CODE.read_notices(&self.bits(), self.sent)
    }
}

fn dut1(flags: &Pattern) -> Option<i8> {
    let size = DUT1_SIZE.read(flags)? as i8;
    match DUT1_SIGN.read(flags)? {
        PLUS => Some(size),
        MINUS => Some(-size),
        _ => None,
    }
}

fn notices(flags: &Pattern, _: Utc) -> Notices {
    FLAGS.notices(flags, dut1(flags))
}
