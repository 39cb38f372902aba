//! How a receiver is doing.

use core::fmt;

use crate::Lock;

/// What stands between a receiver and a lock, in the order in which they are overcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Obstacle {
    /// The input does not change.
    FlatLine,
    /// The input changes, but not once a second.
    NoRhythm,
    /// Seconds are found, but not the start of the minute.
    NoMinute,
    /// The likeliest time does not lead its rivals by enough yet.
    Unsure,
    /// No time explains the symbols as well as their noise says that it should.
    Misfit,
}

impl Obstacle {
    pub(crate) const fn words(self) -> &'static str {
        match self {
            Self::FlatLine => "flat line",
            Self::NoRhythm => "no one-second rhythm",
            Self::NoMinute => "minute not found",
            Self::Unsure => "gathering evidence",
            Self::Misfit => "the symbols fit no time",
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words())
    }
}

/// Whether a receiver has the time, why not, and how far along it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Status {
    obstacle: Option<Obstacle>,
    has_time: bool,
    progress: u8,
    quality: u8,
}

impl Status {
    /// The status of a receiver whose time, if it has one, is carried by `lock`.
    ///
    /// The `obstacle` and the `progress` count unless it is locked. The figures are in percent.
    pub const fn new(lock: Option<Lock>, obstacle: Obstacle, progress: u8, quality: u8) -> Self {
        let (has_time, quality) = (lock.is_some(), at_most(100, quality));
        match lock {
            Some(Lock::Locked) => Self { obstacle: None, has_time, progress: 100, quality },
            _ => Self { obstacle: Some(obstacle), has_time, progress: at_most(99, progress), quality },
        }
    }

    /// What carries the time, if there is one.
    pub const fn lock(&self) -> Option<Lock> {
        match (self.has_time, self.obstacle) {
            (false, _) => None,
            (true, None) => Some(Lock::Locked),
            (true, Some(_)) => Some(Lock::Holdover),
        }
    }

    /// Why the receiver is not locked; `None` when it is.
    pub const fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    /// How far the receiver is on its way to a lock, in percent. It falls when evidence does.
    pub const fn progress(&self) -> u8 {
        self.progress
    }

    /// The signal's quality, from 0 (none) to 100 (clean). It follows within seconds: turn the antenna by it.
    pub const fn quality(&self) -> u8 {
        self.quality
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.obstacle {
            None => f.write_str("locked")?,
            Some(obstacle) if self.has_time => write!(f, "holdover: {obstacle}")?,
            Some(obstacle) => write!(f, "{obstacle}, {} % of the way", self.progress)?,
        }
        write!(f, ", signal quality {} %", self.quality)
    }
}

const fn at_most(limit: u8, value: u8) -> u8 {
    if value > limit { limit } else { value }
}
