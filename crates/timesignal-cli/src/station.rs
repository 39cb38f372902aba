//! The stations that the program knows.

use clap::ValueEnum;

/// A station, as `--station` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum StationName {
    /// United States, 60 kHz
    Wwvb,
    /// Germany, 77.5 kHz
    Dcf77,
    /// United Kingdom, 60 kHz
    Msf,
    /// Japan, 40 and 60 kHz
    Jjy,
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
}
