//! The stations that the program knows.

use std::fmt;

use clap::ValueEnum;
use serde::Serialize;
use timesignal::als162::Als162;
use timesignal::{Bpc, Dcf77, Jjy, Msf, Station, Wwvb};

/// A station, as `--station` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StationName {
    /// United States, 60 kHz
    Wwvb,
    /// Germany, 77.5 kHz
    Dcf77,
    /// United Kingdom, 60 kHz
    Msf,
    /// Japan, 40 and 60 kHz
    Jjy,
    /// China, 68.5 kHz
    Bpc,
    /// France, 162 kHz
    Als162,
    /// Canada, shortwave
    Chu,
    /// United States, Colorado, shortwave
    Wwv,
    /// United States, Hawaii, shortwave
    Wwvh,
}

impl StationName {
    pub(crate) fn is_wwv(self) -> bool {
        matches!(self, Self::Wwv | Self::Wwvh)
    }

    /// The frequency of a longwave station.
    pub(crate) fn carrier_hz(self) -> Option<u32> {
        match self {
            Self::Wwvb => Some(Wwvb::CARRIER),
            Self::Dcf77 => Some(Dcf77::CARRIER),
            Self::Msf => Some(Msf::CARRIER),
            Self::Jjy => Some(Jjy::CARRIER),
            Self::Bpc => Some(Bpc::CARRIER),
            Self::Als162 => Some(Als162::CARRIER),
            Self::Chu | Self::Wwv | Self::Wwvh => None,
        }
    }
}

/// The name that `--station` takes.
impl fmt::Display for StationName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}
