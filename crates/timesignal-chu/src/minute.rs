//! What the majority decoder makes of a minute.

use timesignal_core::{Instant, Utc};

use crate::FormatB;

/// The digits that are voted on: all of format A but the units of the second.
pub(crate) const VOTED: usize = 9;

/// The outcome of the vote on one digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Digit {
    /// This code, 0 to 15, had more than half of the votes.
    Won(u8),
    /// There were no votes.
    Miss,
    /// The leading code had no more than half of the votes.
    SoftError,
    /// Two codes tied for the lead.
    HardError,
}

/// What went wrong in a minute. Only a frame alarm leaves it its [`Frame`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Alarms {
    /// A burst was noise, out of frame or out of order.
    pub frame: bool,
    /// The winning digits are no time, or the year is not known.
    pub format: bool,
    /// A digit had no majority, or there were under three bursts.
    pub decoder: bool,
    /// There were under 20 time stamps.
    pub timestamp: bool,
}

impl Alarms {
    /// The alarms as driver 7 numbers them: 1 frame, 2 format, 4 decoder, 8 time stamp.
    pub const fn bits(self) -> u8 {
        self.frame as u8 | (self.format as u8) << 1 | (self.decoder as u8) << 2 | (self.timestamp as u8) << 3
    }
}

/// A minute that has passed the majority rules. It is unconfirmed and can be wrong: set no clock by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The start of the minute, or its second 39 if it began before the first sample.
    pub utc: Utc,
    /// When that was, by the time stamps, taking the input's clock to be exact.
    pub at: Instant,
}

/// The result of one minute's bursts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Minute {
    /// The time, if the minute passed.
    pub frame: Option<Frame>,
    /// The digits `6 d d d h h m m 3`.
    pub digits: [Digit; VOTED],
    /// The latest flawless format B, if it is from this minute or still holds.
    pub format_b: Option<FormatB>,
    /// What went wrong.
    pub alarms: Alarms,
    /// The bursts of format A, up to 8.
    pub bursts: u8,
    /// The decoding distance: the fewest votes that any digit's leading code had, up to 16.
    pub distance: u8,
    /// The votes of all the leading codes together, up to 144.
    pub metric: u8,
    /// The time stamps, up to 80.
    pub stamps: u8,
    /// The second of the last burst that had one, or else 0.
    pub last_second: u8,
}
