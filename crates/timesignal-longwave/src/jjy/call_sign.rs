//! Minutes 15 and 45, with their shutdown notice.

use timesignal_core::{Century, Date, Leap};
use timesignal_timecode::{Bcd, Bits, Coded, ParseError, Pattern, Slot, Symbol, Symbols};

use super::{JST_MINUTES, Jjy, MORSE, NOTICE};
use crate::minute::to_symbols;
use crate::wwvb::{DAY_OF_YEAR, HOUR, MINUTE};

const SHUTDOWN_START: Bcd = Bcd::new(&[52, 51, 50]);
const SHUTDOWN_BY_DAY: Slot = Slot::a(53);
const SHUTDOWN_LENGTH: Bcd = Bcd::new(&[55, 54]);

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

impl CallSign {
    pub(super) fn parse(bits: Bits) -> Result<Self, ParseError> {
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

    pub(super) fn emit(&self) -> Symbols {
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
        let symbols = to_symbols::<Jjy>(bits.bits(), Leap::Absent);
        Symbols::from_fn(Leap::Absent, |second| match symbols.get(usize::from(second)) {
            Some(&symbol) if MORSE >> second & 1 == 0 => symbol,
            _ => Symbol::Morse,
        })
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
