//! BPC: 68.5 kHz from Shangqiu, China.
//!
//! The carrier drops on the second for 100, 200, 300 or 400 ms, which is a digit from 0 to 3. It does not drop in
//! seconds 0, 20 and 40, each of which begins a [`Frame`] that names its own start in China's time. The station is off
//! the air from 21:00 to 01:00 UTC, and gives no warning of a leap second.
//!
//! A digit's bits A and B are its Gray code, so that a pulse which is misjudged by 100 ms is one wrong bit, not two.
//! Bit B is the digit's 2, and bit A is set if its binary ones are odd in number.

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_sos::Shape;
use timesignal_timecode::{Bits, Code, Coded, Field, Parity, ParseError, Pattern, Slot};

use crate::keying::{Form, Pulses, Width};
use crate::minute::{to_bits, to_symbols};
use crate::station::sealed;
use crate::{Keying, MinuteFrame, Station, Symbol, Symbols};

/// The seconds of a frame.
pub const FRAME_SECONDS: usize = 20;

const GAPS: u64 = Bits::seconds(&[0, 20, 40]);
/// After each gap comes the frame's number, 0 to 2, and then a 0. No weekday has an 8, and no day a 32.
const FIXED: Pattern = Pattern::new(
    Bits::new(Bits::seconds(&[21, 41]), GAPS | Bits::seconds(&[41])),
    Bits::new(
        GAPS | GAPS << 2 | Bits::seconds(&[1]),
        GAPS << 2 | GAPS << 8 | GAPS << 11 | Bits::seconds(&[1, 21]),
    ),
);
const AFTERNOON: Slot = b(10);
const YEAR_64: Slot = b(19);
/// Each is the 1 of a digit whose 2 it does not cover. So bit A of that digit has both in it.
const PARITIES: &[Parity] = &[
    Parity::over(a(10), Bits::new(Bits::span(1, 9), Bits::seconds(&[10]))),
    Parity::over(a(19), Bits::new(Bits::span(11, 18), Bits::seconds(&[19]))),
];

const fn a(second: u8) -> Slot {
    Slot::a(second)
}

const fn b(second: u8) -> Slot {
    Slot::b(second)
}

/// The station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bpc;

impl sealed::Sealed for Bpc {}

impl Coded for Bpc {
    const CODE: &'static Code = &{
        let mut code = Code::BLANK;
        (code.fixed, code.period) = (FIXED, FRAME_SECONDS as u8);
        code.hour = Field::twelve_hour(&[a(4), b(4), a(3), b(3), AFTERNOON]).in_gray_pairs();
        code.minute = Field::binary(&[a(7), b(7), a(6), b(6), a(5), b(5)]).in_gray_pairs();
        (code.weekday, code.sunday_varies) = (Field::binary(&[a(9), b(9), a(8)]).in_gray_pairs(), true);
        code.day = Field::binary(&[a(13), b(13), a(12), b(12), a(11)]).in_gray_pairs();
        code.month = Field::binary(&[a(15), b(15), a(14), b(14)]).in_gray_pairs();
        code.year = Field::binary(&[a(18), b(18), a(17), b(17), a(16), b(16), YEAR_64]).in_gray_pairs();
        code.parities = PARITIES;
        code.utc_offset_hours = Some(8);
        code
    };
}

impl Station for Bpc {
    const NAME: &'static str = "bpc";
    const SUMMARY: &'static str = "China, 68.5 kHz";
    const CARRIER: u32 = 68_500;
    const KEYING: &'static Keying = &Keying {
        shape: Shape::new(&[(100, 5), (200, 2), (300, 3)]),
        pulse_is_full_carrier: false,
        widths: &[Width::new(100, 5), Width::new(200, 2), Width::new(300, 2), Width::new(400, 1)],
        most_stretch_ms: 40,
        most_skew_ms: Some(12),
        forms: &[
            Form::new(Symbol::Zero, Pulses::One(0), [false, false]),
            Form::new(Symbol::One, Pulses::One(1), [true, false]),
            Form::new(Symbol::Three, Pulses::One(3), [false, true]),
            // It too is one bit from its neighbour, the 0. Only its place tells it from a 3.
            Form::new(Symbol::Marker, Pulses::None, [false, true]).telling([false, true]),
            Form::new(Symbol::Two, Pulses::One(2), [true, true]),
        ],
        markers: GAPS,
    };
    type Frame = Minute;
}

/// Twenty seconds of BPC.
///
/// Its checks are weak. None sees a wrong afternoon flag, or a 1 for a 2 in the time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// When it begins: second 0, 20 or 40 of a minute.
    pub sent: Utc,
    /// Whether a Sunday is sent as 7, as older descriptions have it, and not as 0.
    pub sunday_is_seven: bool,
}

impl Frame {
    /// The frame that is being sent at `utc`.
    pub fn new(utc: Utc) -> Self {
        let minute = utc.minute_start(0);
        let second = utc.second().min(59) / FRAME_SECONDS as u8 * FRAME_SECONDS as u8;
        Self { sent: minute.with_second(second).unwrap_or(minute), sunday_is_seven: false }
    }

    /// Reads the symbols of a frame, of which the first is the gap, a [`Symbol::Marker`].
    ///
    /// # Errors
    ///
    /// The first check that fails.
    pub fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let symbols: &[Symbol; FRAME_SECONDS] = symbols.try_into().map_err(|_| ParseError::Length)?;
        let number = [Symbol::Zero, Symbol::One, Symbol::Two].iter().position(|&digit| digit == symbols[1]);
        let number = number.ok_or(ParseError::FixedBit)?;
        let mut minute = [*symbols; 3];
        for (frame, digit) in minute.iter_mut().zip([Symbol::Zero, Symbol::One, Symbol::Two]) {
            frame[1] = digit;
        }
        // The first sending is the one that is read, so its parity loses this frame's number.
        let (mut bits, _) = to_bits::<Bpc>(minute.as_flattened(), 0)?;
        bits.set(a(10), bits.get(a(10)) != (number > 0));
        let sent = Bpc::CODE.read(bits, century)?;
        Ok(Self {
            sent: sent.with_second((number * FRAME_SECONDS) as u8).unwrap_or(sent),
            sunday_is_seven: Bpc::CODE.weekday.read(&bits.into()) == Some(7),
        })
    }

    /// The symbols that the station sends for this frame.
    pub fn emit(&self) -> [Symbol; FRAME_SECONDS] {
        let minute = Minute { sent: self.sent, sunday_is_seven: self.sunday_is_seven }.emit();
        let first = usize::from(Self::new(self.sent).sent.second());
        core::array::from_fn(|second| minute.get(first + second).copied().unwrap_or(Symbol::Marker))
    }
}

/// The three frames of a minute, which agree. What a minute with a leap second holds is not known, so it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Minute {
    /// The minute in which they are sent, and which they name.
    pub sent: Utc,
    /// Whether a Sunday is sent as 7, and not as 0.
    pub sunday_is_seven: bool,
}

impl Minute {
    /// The frames sent in the minute of `sent`.
    pub const fn new(sent: Utc) -> Self {
        Self { sent: sent.minute_start(0), sunday_is_seven: false }
    }
}

impl MinuteFrame for Minute {
    const LANDMARKS: &'static [(i8, Symbol)] =
        &[(0, Symbol::Marker), (20, Symbol::Marker), (40, Symbol::Marker)];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let ([first, middle, last], []) = symbols.as_chunks::<FRAME_SECONDS>() else {
            return Err(ParseError::Length);
        };
        let Frame { sent, sunday_is_seven } = Frame::parse(first, century)?;
        let minute = Self { sent: sent.minute_start(0), sunday_is_seven };
        Frame::parse(middle, century).and(Frame::parse(last, century))?;
        if *minute.emit() == *symbols { Ok(minute) } else { Err(ParseError::Calendar) }
    }

    fn emit(&self) -> Symbols {
        let mut code = Bpc::CODE.clone();
        (code.sunday_varies, code.sunday_is_seven) = (false, self.sunday_is_seven);
        to_symbols::<Bpc>(code.pattern(self.sent, false).bits(), Leap::Absent)
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        Bpc::CODE.read_notices(&Pattern::UNKNOWN, self.sent)
    }
}
