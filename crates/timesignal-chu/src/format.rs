//! The two kinds of burst: what their ten digits say, and when they are sent.

use core::fmt;
use core::ops::{Range, RangeInclusive};

use timesignal_core::{Date, Leap, Notices, Utc};

pub(crate) const SECOND_NS: i64 = 1_000_000_000;
/// Eleven bits at 300 bit/s.
pub(crate) const CHARACTER_NS: i64 = 11 * SECOND_NS / 300;
/// The last stop bit ends this long after the second.
pub(crate) const END_NS: i64 = SECOND_NS / 2;
/// The characters of a burst, and the digits of each half.
pub(crate) const LENGTH: usize = 10;
pub(crate) const HALF: usize = LENGTH / 2;
pub(crate) const B_SECOND: u8 = 31;
pub(crate) const A_SECONDS: RangeInclusive<u8> = 32..=39;

/// The digits of a field, the most significant first.
pub(crate) type Field = Range<usize>;

pub(crate) const MARKER: Field = 0..1;
pub(crate) const DAY: Field = 1..4;
pub(crate) const HOUR: Field = 4..6;
pub(crate) const MINUTE: Field = 6..8;
pub(crate) const SECOND: Field = 8..10;
/// What [`MARKER`] holds.
pub(crate) const SIX: u16 = 6;

pub(crate) const FLAGS: Field = 0..1;
pub(crate) const DUT1: Field = 1..2;
pub(crate) const YEAR: Field = 2..6;
pub(crate) const TAI: Field = 6..8;
pub(crate) const DAYLIGHT: Field = 8..10;

const NEGATIVE: u8 = 1;
const INSERT: u8 = 2;
const DELETE: u8 = 4;
const PARITY: u8 = 8;

/// One half of a burst. Digit `n` is in bits `4 n` and up, so the bits are in the order in which they are sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digits(pub(crate) u64);

impl Digits {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.iter().take(HALF).rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)))
    }

    pub(crate) const fn digit(self, place: usize) -> u8 {
        (self.0 >> (4 * place)) as u8 & 15
    }

    /// Sets a field that is still zero to the last digits of `value`.
    pub(crate) fn with(self, field: Field, value: u16) -> Self {
        self.with_radix(field, value, 10)
    }

    pub(crate) fn with_radix(mut self, field: Field, mut value: u16, radix: u16) -> Self {
        for place in field.rev() {
            self.0 |= u64::from(value % radix) << (4 * place);
            value /= radix;
        }
        self
    }

    fn decimal(self, mut field: Field) -> Result<u16, ParseError> {
        field.try_fold(0, |value, place| match self.digit(place) {
            digit @ ..10 => Ok(value * 10 + u16::from(digit)),
            _ => Err(ParseError::Digit),
        })
    }

    /// The half, and then its copy with the bits of `mask` turned over.
    fn burst(self, mask: u8) -> [u8; LENGTH] {
        core::array::from_fn(|n| (self.0 >> (8 * (n % HALF))) as u8 ^ if n < HALF { 0 } else { mask })
    }

    fn of_burst(bytes: [u8; LENGTH], mask: u8) -> Result<Self, ParseError> {
        let digits = Self::from_bytes(&bytes);
        if digits.burst(mask) == bytes { Ok(digits) } else { Err(ParseError::Halves) }
    }
}

/// Why ten bytes are not a burst of some format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ParseError {
    /// The second half is not the copy, or the inverse, of the first.
    Halves,
    /// A decimal digit is over 9.
    Digit,
    /// A field holds a value that is never sent.
    Range,
    /// The flags have odd parity.
    Parity,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Halves => "the halves of the burst do not match",
            Self::Digit => "a decimal digit is over 9",
            Self::Range => "a field is out of range",
            Self::Parity => "the flags have odd parity",
        })
    }
}

impl core::error::Error for ParseError {}

/// The burst of seconds 32 to 39: the time of the second in which it is sent.
///
/// ```
/// use timesignal_chu::FormatA;
///
/// let a = FormatA::parse([0x06, 0x85, 0x12, 0x92, 0x93, 0x06, 0x85, 0x12, 0x92, 0x93])?;
/// assert_eq!((a.day, a.hour, a.minute, a.second), (58, 21, 29, 39));
/// # Ok::<(), timesignal_chu::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FormatA {
    /// The day of the year, 1 to 366.
    pub day: u16,
    /// The hour of UTC.
    pub hour: u8,
    /// The minute.
    pub minute: u8,
    /// The second, 32 to 39.
    pub second: u8,
}

impl FormatA {
    /// The burst that names the second of `utc`.
    pub const fn new(utc: Utc) -> Self {
        Self { day: utc.date().ordinal(), hour: utc.hour(), minute: utc.minute(), second: utc.second() }
    }

    /// Reads the bytes of a burst, in the order sent.
    ///
    /// # Errors
    /// [`ParseError`] unless the burst is flawless.
    pub fn parse(bytes: [u8; LENGTH]) -> Result<Self, ParseError> {
        Self::read(Digits::of_burst(bytes, 0)?)
    }

    /// The bytes of the burst, in the order sent.
    pub fn emit(&self) -> [u8; LENGTH] {
        self.digits().burst(0)
    }

    /// The time, if `year` has such a day.
    pub fn utc(&self, year: u16) -> Option<Utc> {
        Utc::new(Date::from_ordinal(year, self.day)?, self.hour, self.minute, self.second)
    }

    pub(crate) fn read(digits: Digits) -> Result<Self, ParseError> {
        let [marker, day, hour, minute, second] =
            [MARKER, DAY, HOUR, MINUTE, SECOND].map(|f| digits.decimal(f));
        let read = Self { day: day?, hour: hour? as u8, minute: minute? as u8, second: second? as u8 };
        let is_time = matches!((read.day, read.hour, read.minute), (1..=366, ..24, ..60));
        if marker? == SIX && is_time && A_SECONDS.contains(&read.second) {
            Ok(read)
        } else {
            Err(ParseError::Range)
        }
    }

    pub(crate) fn digits(&self) -> Digits {
        let time =
            Digits(0).with(DAY, self.day).with(HOUR, self.hour.into()).with(MINUTE, self.minute.into());
        time.with(MARKER, SIX).with(SECOND, self.second.into())
    }
}

/// The burst of second 31: the year, and what travels beside the time.
///
/// ```
/// use timesignal_chu::FormatB;
///
/// let b = FormatB::parse([0x10, 0x91, 0x89, 0x13, 0x00, 0xEF, 0x6E, 0x76, 0xEC, 0xFF])?;
/// assert_eq!((b.dut1_tenths, b.year, b.tai_minus_utc), (1, 1998, 31));
/// # Ok::<(), timesignal_chu::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FormatB {
    /// The year, with its century.
    pub year: u16,
    /// UT1 minus UTC in tenths of a second, -9 to 9.
    pub dut1_tenths: i8,
    /// The leap second at the end of the month.
    pub leap: Leap,
    /// TAI minus UTC in seconds, up to 99.
    pub tai_minus_utc: u8,
    /// The code of Canada's pattern of daylight time, with its first digit in the high four bits. It is no flag.
    pub daylight_code: u8,
}

impl FormatB {
    /// The burst of `year`, with no warning and zero in every other field.
    pub const fn new(year: u16) -> Self {
        Self { year, dut1_tenths: 0, leap: Leap::Absent, tai_minus_utc: 0, daylight_code: 0 }
    }

    /// Reads the bytes of a burst, in the order sent.
    ///
    /// # Errors
    /// [`ParseError`] unless the burst is flawless.
    pub fn parse(bytes: [u8; LENGTH]) -> Result<Self, ParseError> {
        Self::read(Digits::of_burst(bytes, 0xFF)?)
    }

    /// The bytes of the burst, in the order sent.
    pub fn emit(&self) -> [u8; LENGTH] {
        let warning = match self.leap {
            Leap::Absent => 0,
            Leap::Insert => INSERT,
            Leap::Delete => DELETE,
        };
        let flags = warning | if self.dut1_tenths < 0 { NEGATIVE } else { 0 };
        Digits(0)
            .with_radix(FLAGS, (flags | (PARITY * (flags.count_ones() % 2) as u8)).into(), 16)
            .with(DUT1, self.dut1_tenths.unsigned_abs().min(9).into())
            .with(YEAR, self.year)
            .with(TAI, self.tai_minus_utc.into())
            .with_radix(DAYLIGHT, self.daylight_code.into(), 16)
            .burst(0xFF)
    }

    /// DUT1 and the leap second, as a [`Fix`](timesignal_core::Fix) carries them.
    pub const fn notices(&self) -> Notices {
        let mut notices = Notices::UNKNOWN;
        (notices.dut1_tenths, notices.leap) = (Some(self.dut1_tenths), Some(self.leap));
        notices
    }

    pub(crate) fn read(digits: Digits) -> Result<Self, ParseError> {
        let (sign, leap) = read_flags(digits.digit(FLAGS.start))?;
        Ok(Self {
            year: digits.decimal(YEAR)?,
            dut1_tenths: sign * digits.decimal(DUT1)? as i8,
            leap,
            tai_minus_utc: digits.decimal(TAI)? as u8,
            daylight_code: digits.digit(DAYLIGHT.start) << 4 | digits.digit(DAYLIGHT.start + 1),
        })
    }
}

/// The sign of DUT1, and the leap second.
pub(crate) fn read_flags(flags: u8) -> Result<(i8, Leap), ParseError> {
    let leap = match flags & (INSERT | DELETE) {
        _ if flags.count_ones() % 2 == 1 => return Err(ParseError::Parity),
        0 => Leap::Absent,
        INSERT => Leap::Insert,
        DELETE => Leap::Delete,
        _ => return Err(ParseError::Range),
    };
    Ok((if flags & NEGATIVE == 0 { 1 } else { -1 }, leap))
}
