//! JJY: 40 kHz from Fukushima and 60 kHz from Kyushu, Japan.
//!
//! The carrier rises on the second for 800 ms (0), 500 ms (1) or 200 ms (marker). A frame names the minute in which
//! it is sent, in Japan's civil time. Minutes 15 and 45 carry the call sign and a shutdown notice in place of the
//! year, the weekday and the leap warning.

use timesignal_core::{Century, Date, Leap, Notices, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bcd, Bits, Code, Coded, Interlude, Parity, ParseError, Pattern, Slot};

use crate::station::{Lane, Span, sealed};
use crate::symbol::{check_length, leap_in, to_bits};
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
const SHUTDOWN_START: Bcd = Bcd::new(&[52, 51, 50]);
const SHUTDOWN_BY_DAY: Slot = Slot::a(53);
const SHUTDOWN_LENGTH: Bcd = Bcd::new(&[55, 54]);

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
        code.year = Bcd::new(&[48, 47, 46, 45, 44, 43, 42, 41]);
        code.weekday = Bcd::new(&[52, 51, 50]);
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
    const CARRIER: u32 = 40_000;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(200, 1), (500, 3), (800, 6)]),
        pulse_is_full_carrier: true,
        pulse: Span::millis(40, 160),
        rest: Span::millis(840, 960),
        lanes: [
            Lane { span: Span::millis(500, 800), pulse_is_one: false },
            Lane { span: Span::millis(200, 500), pulse_is_one: false },
        ],
        marker: None,
        symbols: [Symbol::Zero, Symbol::One, Symbol::Zero, Symbol::Marker],
        marker_bits: [true, true],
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

/// A minute with the call sign. It has no year, so it cannot be placed on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CallSign {
    /// The day of the year in Japan, 1 to 366.
    pub day_of_year: u16,
    /// The hour in Japan.
    pub hour: u8,
    /// 15 or 45.
    pub minute: u8,
    /// The planned shutdown, if there is one.
    pub shutdown: Option<Shutdown>,
}

/// Notice that the transmitter will stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shutdown {
    /// How soon.
    pub start: ShutdownStart,
    /// Whether it stops by day only.
    pub by_day_only: bool,
    /// For how long, if that is given.
    pub length: Option<ShutdownLength>,
}

/// The time within which a shutdown begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum ShutdownStart {
    /// Seven days.
    Week = 1,
    /// Three to six days.
    Days,
    /// Two days.
    TwoDays,
    /// 24 hours.
    Day,
    /// 12 hours.
    HalfDay,
    /// Two hours.
    TwoHours,
}

/// How long a shutdown lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum ShutdownLength {
    /// Seven days or more, or not known.
    Long = 1,
    /// Two to six days.
    Days,
    /// Less than two days.
    Short,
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
                    Symbols::from_bits::<Jjy>(bits.bits(), leap_in(sent, leap))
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

impl CallSign {
    fn parse(bits: Bits) -> Result<Self, ParseError> {
        // The rest of the frame is checked as that of an ordinary minute in 2000, which has all 366 days.
        let day = DAY_OF_YEAR.read(&bits.into()).ok_or(ParseError::Digit)?;
        let weekday = Date::from_ordinal(2000, day).ok_or(ParseError::Calendar)?.weekday() % 7;
        let mut ordinary = Pattern::from(bits & !Bits::new(NOTICE, 0));
        Jjy::CODE.weekday.write(&mut ordinary, weekday.into());
        let civil = Jjy::CODE.read(ordinary.bits(), Century::DEFAULT)?.minute_start(JST_MINUTES);
        Ok(Self {
            day_of_year: day,
            hour: civil.hour(),
            minute: civil.minute(),
            shutdown: Shutdown::parse(bits)?,
        })
    }

    fn emit(&self) -> Symbols {
        let mut bits = Jjy::CODE.fixed;
        MINUTE.write(&mut bits, self.minute.into());
        HOUR.write(&mut bits, self.hour.into());
        DAY_OF_YEAR.write(&mut bits, self.day_of_year);
        Jjy::CODE.write_parities(&mut bits);
        if let Some(shutdown) = self.shutdown {
            SHUTDOWN_START.write(&mut bits, shutdown.start as u16);
            bits.set(SHUTDOWN_BY_DAY, shutdown.by_day_only);
            SHUTDOWN_LENGTH.write(&mut bits, shutdown.length.map_or(0, |length| length as u16));
        }
        let mut symbols = Symbols::from_bits::<Jjy>(bits.bits(), Leap::Absent);
        for (second, symbol) in symbols.all.iter_mut().enumerate() {
            if MORSE >> second & 1 == 1 {
                *symbol = Symbol::Morse;
            }
        }
        symbols
    }
}

impl Shutdown {
    fn parse(bits: Bits) -> Result<Option<Self>, ParseError> {
        let start = match SHUTDOWN_START.read(&bits.into()) {
            _ if bits & Bits::new(NOTICE, 0) == Bits::NONE => return Ok(None),
            Some(1) => ShutdownStart::Week,
            Some(2) => ShutdownStart::Days,
            Some(3) => ShutdownStart::TwoDays,
            Some(4) => ShutdownStart::Day,
            Some(5) => ShutdownStart::HalfDay,
            Some(6) => ShutdownStart::TwoHours,
            _ => return Err(ParseError::Flags),
        };
        let length = match SHUTDOWN_LENGTH.read(&bits.into()) {
            Some(1) => Some(ShutdownLength::Long),
            Some(2) => Some(ShutdownLength::Days),
            Some(3) => Some(ShutdownLength::Short),
            _ => None,
        };
        Ok(Some(Self { start, by_day_only: bits.get(SHUTDOWN_BY_DAY), length }))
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
