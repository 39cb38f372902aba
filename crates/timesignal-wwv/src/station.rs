//! The two stations.

use crate::ToneKind;

/// They share their frequencies and their time code, and differ in the pitch of their ticks and minute tones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Station {
    /// Fort Collins, Colorado.
    Wwv,
    /// Kauai, Hawaii.
    Wwvh,
}

impl Station {
    /// The call sign, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Wwv => "wwv",
            Self::Wwvh => "wwvh",
        }
    }

    /// The pitch of the ticks and the minute tone.
    pub const fn tick_hz(self) -> u32 {
        match self {
            Self::Wwv => 1000,
            Self::Wwvh => 1200,
        }
    }

    /// The station that is not this one.
    #[must_use]
    pub const fn other(self) -> Self {
        match self {
            Self::Wwv => Self::Wwvh,
            Self::Wwvh => Self::Wwv,
        }
    }

    pub(crate) const fn minute_tone(self) -> ToneKind {
        match self {
            Self::Wwv => ToneKind::Wwv,
            Self::Wwvh => ToneKind::Wwvh,
        }
    }
}
