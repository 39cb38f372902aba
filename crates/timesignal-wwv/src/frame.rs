//! The time code of one minute.

use timesignal_core::{Century, Leap, Notices, SummerRule, Utc};
use timesignal_timecode::{
    Bcd, Bits, Code, Coded, MinuteFrame, ParseError, Pattern, Slot, Symbol, Symbols, nist,
};

const MARKERS: u64 = Bits::seconds(&[9, 19, 29, 39, 49, 59]);
/// The markers repeat every 10 s, and on some days the zeros do too. Only the gap in second 0 always marks the minute.
const SIGNPOSTS: u64 = MARKERS | 1;
const ZEROS: u64 = Bits::seconds(&[0, 1, 8, 14, 18, 24, 27, 28, 34]) | Bits::span(42, 48);
const YEAR: Bcd = Bcd::new(&[4, 5, 6, 7, 51, 52, 53, 54]);
const MINUTE: Bcd = Bcd::new(&[10, 11, 12, 13, 15, 16, 17]);
const HOUR: Bcd = Bcd::new(&[20, 21, 22, 23, 25, 26]);
const DAY_OF_YEAR: Bcd = Bcd::new(&[30, 31, 32, 33, 35, 36, 37, 38, 40, 41]);
const DUT1_IS_POSITIVE: Slot = Slot::a(50);
const DUT1_SIZE: Bcd = Bcd::new(&[56, 57, 58]);
const FLAGS: nist::Flags =
    nist::Flags { leap_warning: Slot::a(3), summer_at_start: Slot::a(2), summer_at_end: Slot::a(55) };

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
        (code.notices, code.summer_rule) = (notices, Some(SummerRule::Us));
        code
    };
}

/// One minute of WWV or WWVH. It has no parity, so a frame on its own can be wrong.
///
/// The 100 Hz subcarrier is on up to 200 ms for a 0, up to 500 ms for a 1 and up to 800 ms for a marker.
///
/// ```
/// use timesignal_core::Century;
/// use timesignal_wwv::{Frame, MinuteFrame, Symbols};
///
/// let symbols: Symbols = "-01010000M100100100M101001000M010000100M010000000M001001100M".parse()?;
/// let frame = Frame::parse(&symbols, Century::DEFAULT)?;
/// assert_eq!(frame.sent.to_string(), "2021-08-10T15:29:00Z");
/// assert_eq!((frame.dut1_tenths, frame.summer_at_start, frame.summer_at_end), (-1, true, true));
/// assert_eq!(frame.emit(), symbols);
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

    /// The leap second of this very minute.
    const fn leap(&self) -> Leap {
        nist::leap(self.leap_warning, self.dut1_tenths).in_minute(self.sent)
    }

    fn bits(&self) -> Pattern {
        let mut bits = TimeCode::CODE.pattern(self.sent, false);
        DUT1_SIZE.write(&mut bits, self.dut1_tenths.unsigned_abs().min(7).into());
        bits.set(DUT1_IS_POSITIVE, self.dut1_tenths >= 0);
        bits.set(FLAGS.leap_warning, self.leap_warning);
        bits.set(FLAGS.summer_at_start, self.summer_at_start);
        bits.set(FLAGS.summer_at_end, self.summer_at_end);
        bits
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[
        (0, Symbol::Gap),
        (9, Symbol::Marker),
        (19, Symbol::Marker),
        (29, Symbol::Marker),
        (39, Symbol::Marker),
        (49, Symbol::Marker),
        (59, Symbol::Marker),
    ];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let leap = Leap::of_minute(symbols.len()).ok_or(ParseError::Length)?;
        let mut bits = Bits::new(MARKERS, SIGNPOSTS);
        for (second, &symbol) in (0..).zip(symbols) {
            match (blank(second), symbol) {
                (Symbol::Zero, Symbol::One) if second == 60 => return Err(ParseError::FixedBit),
                (Symbol::Zero, Symbol::One) => bits.set(Slot::a(second), true),
                (blank, _) if blank == symbol => {}
                _ => return Err(ParseError::Marker),
            }
        }
        let frame = Self {
            sent: TimeCode::CODE.read(bits, century)?,
            dut1_tenths: dut1(&bits.into()).ok_or(ParseError::Flags)?,
            leap_warning: bits.get(FLAGS.leap_warning),
            summer_at_start: bits.get(FLAGS.summer_at_start),
            summer_at_end: bits.get(FLAGS.summer_at_end),
        };
        if frame.leap() == leap { Ok(frame) } else { Err(ParseError::Length) }
    }

    fn emit(&self) -> Symbols {
        let bits = self.bits().bits();
        Symbols::from_fn(self.leap(), |second| match blank(second) {
            Symbol::Zero if bits.get(Slot::a(second)) => Symbol::One,
            blank => blank,
        })
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        notices(&self.bits(), self.sent)
    }
}

/// What stands in a second of the minute if it carries no 1.
const fn blank(second: u8) -> Symbol {
    match (second, second % 10) {
        (0, _) => Symbol::Gap,
        (_, 9) => Symbol::Marker,
        _ => Symbol::Zero,
    }
}

fn dut1(flags: &Pattern) -> Option<i8> {
    let size = DUT1_SIZE.read(flags)? as i8;
    Some(if flags.get(DUT1_IS_POSITIVE)? { size } else { -size })
}

fn notices(flags: &Pattern, _: Utc) -> Notices {
    FLAGS.notices(flags, dut1(flags))
}
