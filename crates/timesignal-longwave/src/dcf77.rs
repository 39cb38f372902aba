//! DCF77: 77.5 kHz from Mainflingen, Germany.
//!
//! The carrier drops on the second for 100 ms (0) or 200 ms (1), and not at all in the minute's last second. A frame
//! names the minute after it, in German civil time.

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bits, Code, Coded, Field, Parity, ParseError, Pattern, Slot, Summer};

use crate::keying::{Form, Pulses, Width};
use crate::minute::{check_length, to_bits, to_symbols};
use crate::station::sealed;
use crate::{Keying, MinuteFrame, Station, Symbol, Symbols};

const GAP: u64 = Bits::seconds(&[59]);
const WEATHER: core::ops::Range<u8> = 1..15;
const CALL: Slot = Slot::a(15);
const CHANGE_WARNING: Slot = Slot::a(16);
const SUMMER: Slot = Slot::a(17);
const WINTER: Slot = Slot::a(18);
const LEAP_WARNING: Slot = Slot::a(19);
const PARITIES: &[Parity] = &[
    Parity::even(Slot::a(28), 21, 27),
    Parity::even(Slot::a(35), 29, 34),
    Parity::even(Slot::a(58), 36, 57),
];

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dcf77;

impl sealed::Sealed for Dcf77 {}

impl Coded for Dcf77 {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        let zeros = Bits::new(Bits::seconds(&[0, 59]), Bits::span(0, 58));
        code.fixed = Pattern::new(Bits::new(Bits::seconds(&[20]), GAP), zeros);
        code.minute = Field::new(&[21, 22, 23, 24, 25, 26, 27]);
        code.hour = Field::new(&[29, 30, 31, 32, 33, 34]);
        code.day = Field::new(&[36, 37, 38, 39, 40, 41]);
        (code.weekday, code.sunday_is_seven) = (Field::new(&[42, 43, 44]), true);
        code.month = Field::new(&[45, 46, 47, 48, 49]);
        code.year = Field::new(&[50, 51, 52, 53, 54, 55, 56, 57]);
        code.parities = PARITIES;
        (code.names_next_minute, code.utc_offset_hours) = (true, Some(1));
        code.summer = Some(Summer::new(SUMMER, Some(WINTER), CHANGE_WARNING));
        code.leap_second = 59;
        code.flags = Bits::new(Bits::seconds(&[16, 19]), 0);
        code.hourly_flags = code.flags;
        code.notices = notices;
        code
    };
}

impl Station for Dcf77 {
    const NAME: &'static str = "dcf77";
    const SUMMARY: &'static str = "Germany, 77.5 kHz";
    const CARRIER: u32 = 77_500;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(100, 6), (200, 4)]),
        pulse_is_full_carrier: false,
        widths: &[Width::new(100, 6), Width::new(200, 4)],
        most_stretch_ms: 80,
        most_skew_ms: None,
        forms: &[
            Form::new(Symbol::Zero, Pulses::One(0), [false, false]),
            Form::new(Symbol::One, Pulses::One(1), [true, false]),
            Form::new(Symbol::Marker, Pulses::None, [false, true]).telling([false, true]),
        ],
        markers: GAP,
    };
    type Frame = Frame;
}

/// One minute of DCF77.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent. It names the next.
    pub sent: Utc,
    /// Whether the named minute is in CEST, not CET.
    pub summer_time: bool,
    /// Whether the zone changes at the end of this hour.
    pub summer_time_change: bool,
    /// Whether a leap second is inserted at the end of this hour. The code defines no deleted one.
    pub leap_warning: bool,
    /// The call bit: the transmitter reports trouble.
    pub call: bool,
    /// The 14 encrypted bits of weather and civil warnings, with second 1 as the lowest.
    pub weather: u16,
}

impl Frame {
    /// The frame sent in the minute of `sent`, in CET and with no flags set.
    pub const fn new(sent: Utc) -> Self {
        let sent = sent.minute_start(0);
        Self {
            sent,
            summer_time: false,
            summer_time_change: false,
            leap_warning: false,
            call: false,
            weather: 0,
        }
    }

    const fn leap(&self) -> Leap {
        if self.leap_warning { Leap::Insert } else { Leap::Absent }
    }

    fn bits(&self) -> Pattern {
        let mut bits = Dcf77::CODE.pattern(self.sent, self.summer_time);
        for second in WEATHER {
            bits.set(Slot::a(second), self.weather >> (second - WEATHER.start) & 1 == 1);
        }
        bits.set(CALL, self.call);
        bits.set(CHANGE_WARNING, self.summer_time_change);
        bits.set(LEAP_WARNING, self.leap_warning);
        bits
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[(-1, Symbol::Marker)];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let (bits, leap) = to_bits::<Dcf77>(symbols, 0)?;
        let frame = Self {
            sent: Dcf77::CODE.read(bits, century)?,
            summer_time: bits.get(SUMMER),
            summer_time_change: bits.get(CHANGE_WARNING),
            leap_warning: bits.get(LEAP_WARNING),
            call: bits.get(CALL),
            weather: WEATHER.rev().fold(0, |word, second| word << 1 | u16::from(bits.get(Slot::a(second)))),
        };
        check_length(frame.sent, frame.leap(), leap).map(|()| frame)
    }

    fn emit(&self) -> Symbols {
        to_symbols::<Dcf77>(self.bits().bits(), self.leap().in_minute(self.sent))
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        Dcf77::CODE.read_notices(&self.bits(), self.sent)
    }
}

/// The warning speaks of this hour, so it tells of the month's end only in the month's last hour.
fn notices(flags: &Pattern, sent: Utc) -> Notices {
    let mut notices = Notices::UNKNOWN;
    let warning = flags.get(LEAP_WARNING).filter(|_| sent.hour() == 23 && sent.minutes_left_in_month() <= 60);
    notices.leap = warning.map(|is_set| if is_set { Leap::Insert } else { Leap::Absent });
    notices
}
