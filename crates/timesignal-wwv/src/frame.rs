//! The time code of one minute.

use core::ops::Deref;

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_timecode::{Bcd, Bits, Code, Coded, ParseError, Pattern, Slot};

const MARKERS: u64 = Bits::seconds(&[9, 19, 29, 39, 49, 59]);
/// The markers repeat every 10 s, and on some days the zeros do too. Only the gap in second 0 always marks the minute.
const SIGNPOSTS: u64 = MARKERS | 1;
const ZEROS: u64 = Bits::seconds(&[0, 1, 8, 14, 18, 24, 27, 28, 34]) | Bits::span(42, 48);
const SUMMER_AT_START: Slot = Slot::a(2);
const LEAP_WARNING: Slot = Slot::a(3);
const YEAR: Bcd = Bcd::new(&[4, 5, 6, 7, 51, 52, 53, 54]);
const MINUTE: Bcd = Bcd::new(&[10, 11, 12, 13, 15, 16, 17]);
const HOUR: Bcd = Bcd::new(&[20, 21, 22, 23, 25, 26]);
const DAY_OF_YEAR: Bcd = Bcd::new(&[30, 31, 32, 33, 35, 36, 37, 38, 40, 41]);
const DUT1_IS_POSITIVE: Slot = Slot::a(50);
const SUMMER_AT_END: Slot = Slot::a(55);
const DUT1_SIZE: Bcd = Bcd::new(&[56, 57, 58]);

/// The code of both stations. Bit A is the subcarrier from 200 to 500 ms, and bit B is a marker or the gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeCode;

impl Coded for TimeCode {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        code.fixed =
            Pattern::new(Bits::new(MARKERS, SIGNPOSTS), Bits::new(ZEROS, Bits::span(0, 59) & !SIGNPOSTS));
        (code.minute, code.hour, code.day_of_year, code.year) = (MINUTE, HOUR, DAY_OF_YEAR, YEAR);
        code.flags = Bits::new(Bits::seconds(&[2, 3, 50]) | Bits::span(55, 58), 0);
        code.notices = notices;
        code
    };
}

/// What the 100 Hz subcarrier does in one second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Symbol {
    /// No pulse: second 0.
    Gap,
    /// A pulse up to 200 ms.
    Zero,
    /// A pulse up to 500 ms.
    One,
    /// A pulse up to 800 ms.
    Marker,
}

impl Symbol {
    /// `-`, `0`, `1` or `M`.
    pub const fn to_char(self) -> char {
        match self {
            Self::Gap => '-',
            Self::Zero => '0',
            Self::One => '1',
            Self::Marker => 'M',
        }
    }

    /// The inverse of [`to_char`](Self::to_char), in either letter case.
    pub const fn from_char(letter: char) -> Option<Self> {
        match letter {
            '-' => Some(Self::Gap),
            '0' => Some(Self::Zero),
            '1' => Some(Self::One),
            'M' | 'm' => Some(Self::Marker),
            _ => None,
        }
    }

    /// What stands in a second of the minute if it carries no 1.
    pub(crate) const fn blank(second: u8) -> Self {
        match (second, second % 10) {
            (0, _) => Self::Gap,
            (_, 9) => Self::Marker,
            _ => Self::Zero,
        }
    }
}

/// The 59 to 61 symbols of a minute. It dereferences to a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Symbols {
    symbols: [Symbol; 61],
    len: u8,
}

impl Deref for Symbols {
    type Target = [Symbol];

    fn deref(&self) -> &[Symbol] {
        self.symbols.get(..self.len.into()).unwrap_or_default()
    }
}

/// One minute of WWV or WWVH. It has no parity, so a frame on its own can be wrong.
///
/// ```
/// use timesignal_core::Century;
/// use timesignal_wwv::{Frame, Symbol};
///
/// let heard = "-01010000M100100100M101001000M010000100M010000000M001001100M";
/// let symbols: Vec<Symbol> = heard.chars().filter_map(Symbol::from_char).collect();
/// let frame = Frame::parse(&symbols, Century::DEFAULT)?;
/// assert_eq!(frame.sent.to_string(), "2021-08-10T15:29:00Z");
/// assert_eq!((frame.dut1_tenths, frame.summer_at_start, frame.summer_at_end), (-1, true, true));
/// assert_eq!(*frame.emit(), symbols);
/// # Ok::<(), timesignal_wwv::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent.
    pub sent: Utc,
    /// UT1 minus UTC in tenths of a second, -7 to 7. `emit` limits it to that.
    pub dut1_tenths: i8,
    /// Whether this month ends with a leap second: inserted if DUT1 is negative, else deleted.
    pub leap_warning: bool,
    /// Whether US daylight time holds at the start of this UTC day.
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

    /// Reads the symbols of a minute, from second 0 on.
    ///
    /// # Errors
    /// If a marker, a fixed bit, a digit, the date or the number of seconds is wrong.
    pub fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        if !(59..=61).contains(&symbols.len()) {
            return Err(ParseError::Length);
        }
        let mut bits = Bits::new(MARKERS, SIGNPOSTS);
        for (second, &symbol) in (0..).zip(symbols) {
            match (Symbol::blank(second), symbol) {
                (Symbol::Zero, Symbol::One) if second == 60 => return Err(ParseError::FixedBit),
                (Symbol::Zero, Symbol::One) => bits.set(Slot::a(second), true),
                (blank, _) if blank == symbol => {}
                _ => return Err(ParseError::Marker),
            }
        }
        let frame = Self {
            sent: TimeCode::CODE.read(bits, century)?,
            dut1_tenths: dut1(&bits.into()).ok_or(ParseError::Flags)?,
            leap_warning: bits.get(LEAP_WARNING),
            summer_at_start: bits.get(SUMMER_AT_START),
            summer_at_end: bits.get(SUMMER_AT_END),
        };
        if usize::from(frame.seconds()) == symbols.len() { Ok(frame) } else { Err(ParseError::Length) }
    }

    /// The symbols of the minute, with its leap second if it has one.
    pub fn emit(&self) -> Symbols {
        let bits = self.bits().bits();
        let symbols = core::array::from_fn(|second| match Symbol::blank(second as u8) {
            Symbol::Zero if bits.get(Slot::a(second as u8)) => Symbol::One,
            blank => blank,
        });
        Symbols { symbols, len: self.seconds() }
    }

    /// The flags, in the form that all stations share.
    pub fn notices(&self) -> Notices {
        notices(&self.bits(), self.sent)
    }

    fn seconds(&self) -> u8 {
        let is_last = self.sent.minutes_left_in_month() == 1;
        direction(self.leap_warning && is_last, self.dut1_tenths).seconds_in_minute()
    }

    fn bits(&self) -> Pattern {
        let mut bits = TimeCode::CODE.pattern(self.sent, false);
        DUT1_SIZE.write(&mut bits, self.dut1_tenths.unsigned_abs().min(7).into());
        bits.set(DUT1_IS_POSITIVE, self.dut1_tenths >= 0);
        bits.set(LEAP_WARNING, self.leap_warning);
        bits.set(SUMMER_AT_START, self.summer_at_start);
        bits.set(SUMMER_AT_END, self.summer_at_end);
        bits
    }
}

fn dut1(flags: &Pattern) -> Option<i8> {
    let size = DUT1_SIZE.read(flags)? as i8;
    Some(if flags.get(DUT1_IS_POSITIVE)? { size } else { -size })
}

/// The warning has no sign. A leap second always brings DUT1 nearer to zero.
const fn direction(leap_warning: bool, dut1_tenths: i8) -> Leap {
    match (leap_warning, dut1_tenths) {
        (false, _) => Leap::Absent,
        (true, ..0) => Leap::Insert,
        (true, 0..) => Leap::Delete,
    }
}

fn notices(flags: &Pattern, _: Utc) -> Notices {
    let mut notices = Notices::UNKNOWN;
    notices.dut1_tenths = dut1(flags);
    notices.summer_time = flags.get(SUMMER_AT_START);
    notices.summer_time_change =
        notices.summer_time.zip(flags.get(SUMMER_AT_END)).map(|(start, end)| start != end);
    notices.leap = match flags.get(LEAP_WARNING) {
        Some(true) => notices.dut1_tenths.map(|dut1| direction(true, dut1)),
        warning => warning.map(|_| Leap::Absent),
    };
    notices
}
