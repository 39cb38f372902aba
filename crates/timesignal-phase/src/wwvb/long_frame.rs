//! The six-minute frame, which tells only the half hour of the day and whether it is summer.

use timesignal_core::{Leap, Utc};
use timesignal_timecode::{ParseError, Symbol, Symbols};

use super::frame::symbol;

/// The minutes of each half hour in which it is sent.
const MINUTES: core::ops::Range<u8> = 10..16;
const BITS: usize = 360;
/// A frame is the sequence from some place on, the timing word, and the first part again backwards.
const PERIOD: usize = 127;
/// The sequence begins with seven ones, and each later bit is the sum of those 2, 5, 6 and 7 before it.
/// Its first bit is the lowest here.
const SEQUENCE: u128 = {
    let (mut bits, mut n) = (0x7F_u128, 7);
    while n < PERIOD {
        bits |= ((bits >> (n - 2) ^ bits >> (n - 5) ^ bits >> (n - 6) ^ bits >> (n - 7)) & 1) << n;
        n += 1;
    }
    bits
};
/// Its last bit is the lowest here.
const TIMING_WORD: u128 = 0x347_5966_E30B_4E95_0B8B_5B7F_8124;

/// Six minutes of WWVB's phase code, from minute 10 or 40 of an hour.
///
/// On a day when summer time begins or ends, hours 4 to 10 send other sequences, which are not covered here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LongFrame {
    /// The half hour of the UTC day, 0 to 47. `emit` takes it modulo 48.
    pub half_hour: u8,
    /// Whether US summer time holds.
    pub summer_time: bool,
}

impl LongFrame {
    /// The frame that `minute` belongs to, and which of its six minutes that is, if it is one of them.
    pub fn during(minute: Utc, summer_time: bool) -> Option<(Self, usize)> {
        let frame = Self { half_hour: 2 * minute.hour() + minute.minute() / 30, summer_time };
        MINUTES.clone().position(|own| own == minute.minute() % 30).map(|part| (frame, part))
    }

    /// Reads the 360 symbols of a frame.
    ///
    /// # Errors
    /// If there are not 360, or they are not exactly those of a frame.
    pub fn parse(symbols: &[Symbol]) -> Result<Self, ParseError> {
        if symbols.len() != BITS {
            return Err(ParseError::Length);
        }
        let mut frames = (0..96).map(|n| Self { half_hour: n / 2, summer_time: n % 2 == 1 });
        let is_sent =
            |frame: &Self| symbols.iter().enumerate().all(|(n, &read)| read == symbol(frame.bit(n)));
        frames.find(is_sent).ok_or(ParseError::FixedBit)
    }

    /// The symbols of its six minutes.
    pub fn emit(&self) -> [Symbols; 6] {
        core::array::from_fn(|part| {
            Symbols::from_fn(Leap::Absent, |second| symbol(self.bit(60 * part + usize::from(second))))
        })
    }

    /// The bit of second `n`, from 0 to 359.
    pub(super) fn bit(self, n: usize) -> bool {
        let shift = 2 * usize::from(self.half_hour % 48) + usize::from(self.summer_time);
        let from_end = (BITS - 1).saturating_sub(n);
        match n.min(from_end) {
            place @ ..PERIOD => SEQUENCE >> ((place + shift) % PERIOD) & 1 == 1,
            _ => TIMING_WORD >> (from_end - PERIOD) & 1 == 1,
        }
    }
}
