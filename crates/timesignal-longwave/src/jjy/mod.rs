//! JJY: 40 kHz from Fukushima and 60 kHz from Kyushu, Japan.
//!
//! The carrier rises on the second for 800 ms (0), 500 ms (1) or 200 ms (marker). A frame names the minute in which
//! it is sent, in Japan's civil time. Minutes 15 and 45 carry the call sign and a shutdown notice in place of the
//! year, the weekday and the leap warning.

mod call_sign;

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bits, Code, Coded, Field, Interlude, Parity, ParseError, Pattern, Slot};

pub use self::call_sign::{CallSign, Shutdown, ShutdownLength, ShutdownStart};
use crate::keying::{Form, Pulses, Width};
use crate::minute::{check_length, to_bits, to_symbols};
use crate::station::sealed;
use crate::wwvb::{DAY_OF_YEAR, HOUR, MARKERS, MINUTE};
use crate::{Keying, MinuteFrame, Station, Symbol, Symbols};

const ZEROS: u64 = Bits::seconds(&[4, 10, 11, 14, 20, 21, 24, 34, 35, 55, 56, 57, 58]);
/// Kept for a summer time that Japan does not have.
const SPARE: u64 = Bits::seconds(&[38, 40]);
const PARITIES: &[Parity] = &[Parity::even(Slot::a(36), 12, 18), Parity::even(Slot::a(37), 1, 8)];
const LEAP_WARNING: Slot = Slot::a(53);
const LEAP_IS_INSERTED: Slot = Slot::a(54);
const JST_MINUTES: i32 = 9 * 60;

const CALL_SIGN_MINUTES: [u8; 2] = [15, 45];
const MORSE: u64 = Bits::span(40, 48);
const NOTICE: u64 = Bits::span(50, 55);

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Jjy;

impl sealed::Sealed for Jjy {}

impl Coded for Jjy {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        code.fixed =
            Pattern::new(Bits::new(MARKERS, MARKERS), Bits::new(ZEROS, Bits::span(0, 59) & !MARKERS));
        code.reserved = Bits::new(SPARE, 0);
        (code.minute, code.hour, code.day_of_year) = (MINUTE, HOUR, DAY_OF_YEAR);
        code.year = Field::new(&[48, 47, 46, 45, 44, 43, 42, 41]);
        code.weekday = Field::new(&[52, 51, 50]);
        code.parities = PARITIES;
        code.utc_offset_hours = Some(9);
        code.leap_second = 59;
        code.interlude = Some(Interlude::new(&CALL_SIGN_MINUTES, Bits::new(MORSE | NOTICE, MORSE)));
        code.flags = Bits::new(Bits::span(53, 54), 0);
        code.notices = notices;
        code
    };
}

impl Station for Jjy {
    const NAME: &'static str = "jjy";
    const SUMMARY: &'static str = "Japan, 40 and 60 kHz";
    const CARRIER: u32 = 40_000;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(200, 1), (500, 3), (800, 6)]),
        pulse_is_full_carrier: true,
        widths: &[Width::new(200, 1), Width::new(500, 3), Width::new(800, 6)],
        most_stretch_ms: 80,
        most_skew_ms: None,
        forms: &[
            Form::new(Symbol::Zero, Pulses::One(2), [false, false]),
            Form::new(Symbol::One, Pulses::One(1), [true, false]),
            Form::new(Symbol::Marker, Pulses::One(0), [true, true]).telling([false, true]),
        ],
        markers: MARKERS,
    };
    type Frame = Frame;
}

/// One minute of JJY.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Frame {
    /// Any minute but 15 and 45.
    Time(Time),
    /// Minute 15 or 45.
    CallSign(CallSign),
}

/// A minute with the whole date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Time {
    /// The minute in which the frame is sent.
    pub sent: Utc,
    /// The leap second at the end of this UTC month.
    pub leap: Leap,
}

impl Frame {
    /// The frame sent in the minute of `sent`, with the leap second of its month and the planned shutdown.
    /// It keeps whichever of the two that minute carries.
    pub fn new(sent: Utc, leap: Leap, shutdown: Option<Shutdown>) -> Self {
        let civil = sent.minute_start(JST_MINUTES);
        if CALL_SIGN_MINUTES.contains(&civil.minute()) {
            let (day_of_year, hour, minute) = (civil.date().ordinal(), civil.hour(), civil.minute());
            Self::CallSign(CallSign { day_of_year, hour, minute, shutdown })
        } else {
            Self::Time(Time { sent: sent.minute_start(0), leap })
        }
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
        (-1, Symbol::Marker),
    ];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let (bits, found) = to_bits::<Jjy>(symbols, MORSE)?;
        if MINUTE.read(&bits.into()).is_some_and(|minute| CALL_SIGN_MINUTES.contains(&(minute as u8))) {
            let call_sign = CallSign::parse(bits)?;
            return if found == Leap::Absent {
                Ok(Self::CallSign(call_sign))
            } else {
                Err(ParseError::Length)
            };
        }
        let (bits, _) = to_bits::<Jjy>(symbols, 0)?;
        let time =
            Time { sent: Jjy::CODE.read(bits, century)?, leap: leap(&bits.into()).ok_or(ParseError::Flags)? };
        check_length(time.sent, time.leap, found).map(|()| Self::Time(time))
    }

    fn emit(&self) -> Symbols {
        match *self {
            Self::Time(Time { sent, leap }) => match Self::new(sent, leap, None) {
                Self::CallSign(call_sign) => call_sign.emit(),
                Self::Time(_) => {
                    let mut bits = Jjy::CODE.pattern(sent, false);
                    bits.set(LEAP_WARNING, leap != Leap::Absent);
                    bits.set(LEAP_IS_INSERTED, leap == Leap::Insert);
                    to_symbols::<Jjy>(bits.bits(), leap.in_minute(sent))
                }
            },
            Self::CallSign(call_sign) => call_sign.emit(),
        }
    }

    fn sent(&self) -> Option<Utc> {
        match self {
            Self::Time(time) => Some(time.sent),
            Self::CallSign(_) => None,
        }
    }

    fn notices(&self) -> Notices {
        let mut notices = Jjy::CODE.read_notices(&Pattern::UNKNOWN, Utc::MIN);
        if let Self::Time(time) = self {
            notices.leap = Some(time.leap);
        }
        notices
    }
}

fn leap(flags: &Pattern) -> Option<Leap> {
    match (flags.get(LEAP_WARNING)?, flags.get(LEAP_IS_INSERTED)?) {
        (false, false) => Some(Leap::Absent),
        (true, true) => Some(Leap::Insert),
        (true, false) => Some(Leap::Delete),
        (false, true) => None,
    }
}

fn notices(flags: &Pattern, _: Utc) -> Notices {
    let mut notices = Notices::UNKNOWN;
    notices.summer_time = Some(false);
    notices.leap = leap(flags);
    notices
}
