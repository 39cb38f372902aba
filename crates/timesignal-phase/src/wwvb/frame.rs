//! The one-minute frame. Its bits are kept in a word, with that of second 0 as the lowest.

use timesignal_core::{Century, Leap, Notices, Schedule, Utc};
use timesignal_timecode::{MinuteFrame, ParseError, Symbol, Symbols};

use super::{count, schedule};

/// A number in some seconds of the minute, of which the first sends its highest bit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field(pub(super) &'static [u8]);

impl Field {
    pub(super) const fn write(self, mut value: u16) -> u64 {
        let (mut bits, mut seconds) = (0, self.0);
        while let [rest @ .., last] = seconds {
            (bits, value, seconds) = (bits | (value as u64 & 1) << *last, value >> 1, rest);
        }
        bits
    }

    pub(super) const fn filled(self) -> u64 {
        self.write(u16::MAX)
    }

    fn read(self, bits: u64) -> u16 {
        self.0.iter().fold(0, |value, second| value << 1 | (bits >> second & 1) as u16)
    }
}

/// The word that opens a frame, and tells one with the time from one with a message. Second 59 is 0 in both.
pub(super) const SYNC: Field = Field(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
pub(super) const TIME_SYNC: u16 = 0b0_0111_0110_1000;
pub(super) const MESSAGE_SYNC: u16 = 0b1_1010_0011_1010;
pub(super) const LAST: Field = Field(&[59]);
pub(super) const STATE: Field = Field(&[47, 48, 50, 51, 52]);
pub(super) const SCHEDULE: Field = Field(&[53, 54, 55, 56, 57, 58]);
const NOTICE: Field = Field(&[49]);
/// These have no meaning yet, and are sent as they are in NIST's example.
const RESERVED: Field = Field(&[29, 39]);
const RESERVED_VALUE: u16 = 0b01;

/// The words in [`STATE`] of a day in standard time and of one in summer time, in a month with no leap second.
pub(super) const USUAL_STATES: [u16; 2] = [
    State { summer_at_start: false, summer_at_end: false, leap: Leap::Absent }.word(),
    State { summer_at_start: true, summer_at_end: true, leap: Leap::Absent }.word(),
];

/// What the word in [`STATE`] says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State {
    pub(super) summer_at_start: bool,
    pub(super) summer_at_end: bool,
    pub(super) leap: Leap,
}

impl State {
    const fn word(self) -> u16 {
        let [absent, insert, delete] = match (self.summer_at_start, self.summer_at_end) {
            (false, false) => [0b01000, 0b11001, 0b00100],
            (false, true) => [0b10110, 0b11010, 0b10000],
            (true, true) => [0b00011, 0b11111, 0b01101],
            (true, false) => [0b10101, 0b11100, 0b01110],
        };
        match self.leap {
            Leap::Absent => absent,
            Leap::Insert => insert,
            Leap::Delete => delete,
        }
    }

    /// All twelve, each with its word.
    pub(super) fn all() -> impl Iterator<Item = (u16, Self)> {
        let summers = [(false, false), (false, true), (true, true), (true, false)];
        let states = summers.into_iter().flat_map(|(summer_at_start, summer_at_end)| {
            [Leap::Absent, Leap::Insert, Leap::Delete].map(|leap| Self {
                summer_at_start,
                summer_at_end,
                leap,
            })
        });
        states.map(|state| (state.word(), state))
    }

    pub(super) fn notices(self) -> Notices {
        let mut notices = Notices::UNKNOWN;
        notices.summer_time = Some(self.summer_at_start);
        notices.summer_time_change = Some(self.summer_at_start != self.summer_at_end);
        notices.leap = Some(self.leap);
        notices
    }
}

/// One minute of WWVB's phase code. Its symbols are zeros and ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The minute in which the frame is sent.
    pub sent: Utc,
    /// Whether US summer time holds at the start of this UTC day.
    pub summer_at_start: bool,
    /// Whether it holds at the end.
    pub summer_at_end: bool,
    /// The leap second that ends this month.
    pub leap: Leap,
    /// The next change of summer time after this day. There is none if the frame has a word without a meaning.
    pub schedule: Option<Schedule>,
    /// Whether NIST has published a notice about the station.
    pub has_notice: bool,
}

impl Frame {
    /// The frame sent in the minute of `sent`, with the schedule of today's law and no leap second or notice.
    pub fn new(sent: Utc, summer_at_start: bool, summer_at_end: bool) -> Self {
        Self {
            sent: sent.minute_start(0),
            summer_at_start,
            summer_at_end,
            leap: Leap::Absent,
            schedule: schedule::read(schedule::USUAL, sent.date(), summer_at_end),
            has_notice: false,
        }
    }

    const fn state(&self) -> State {
        State { summer_at_start: self.summer_at_start, summer_at_end: self.summer_at_end, leap: self.leap }
    }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[
        (0, Symbol::Zero),
        (1, Symbol::Zero),
        (2, Symbol::One),
        (3, Symbol::One),
        (4, Symbol::One),
        (5, Symbol::Zero),
        (6, Symbol::One),
        (7, Symbol::One),
        (8, Symbol::Zero),
        (9, Symbol::One),
        (10, Symbol::Zero),
        (11, Symbol::Zero),
        (12, Symbol::Zero),
    ];

    /// A wrong parity is refused, never corrected: the code would turn every two wrong bits into a wrong time. A
    /// message, or a minute of a [`LongFrame`](super::LongFrame), has the wrong [fixed bits](ParseError::FixedBit).
    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let leap = Leap::of_minute(symbols.len()).ok_or(ParseError::Length)?;
        let bits = symbols.iter().rev().try_fold(0, |bits: u64, symbol| match symbol {
            Symbol::Zero | Symbol::One => Ok(bits << 1 | u64::from(*symbol == Symbol::One)),
            _ => Err(ParseError::Marker),
        })?;
        if SYNC.read(bits) != TIME_SYNC || bits >= LAST.filled() {
            return Err(ParseError::FixedBit);
        }
        if count::write(count::read(bits)) != bits & count::FILLED {
            return Err(ParseError::Parity);
        }
        let sent = count::minute(count::read(bits), century).ok_or(ParseError::Calendar)?;
        let (_, state) = State::all().find(|&(word, _)| word == STATE.read(bits)).ok_or(ParseError::Flags)?;
        if state.leap.in_minute(sent) != leap {
            return Err(ParseError::Length);
        }
        Ok(Self {
            sent,
            summer_at_start: state.summer_at_start,
            summer_at_end: state.summer_at_end,
            leap: state.leap,
            schedule: schedule::read(SCHEDULE.read(bits) as u8, sent.date(), state.summer_at_end),
            has_notice: NOTICE.read(bits) == 1,
        })
    }

    fn emit(&self) -> Symbols {
        let word = self.schedule.map(|next| schedule::write(next, self.sent.date(), self.summer_at_end));
        let bits = SYNC.write(TIME_SYNC)
            | count::write(count::of(self.sent))
            | RESERVED.write(RESERVED_VALUE)
            | STATE.write(self.state().word())
            | NOTICE.write(self.has_notice.into())
            | SCHEDULE.write(word.unwrap_or(schedule::RESERVED).into());
        Symbols::from_fn(self.leap.in_minute(self.sent), |second| symbol(bits >> second & 1 == 1))
    }

    fn sent(&self) -> Option<Utc> {
        Some(self.sent)
    }

    fn notices(&self) -> Notices {
        let mut notices = self.state().notices();
        notices.summer_time_schedule = self.schedule;
        notices
    }
}

pub(super) const fn symbol(bit: bool) -> Symbol {
    if bit { Symbol::One } else { Symbol::Zero }
}
