//! The stations that the program knows.

use std::fmt;
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::{Serialize, Serializer};
use timesignal::als162::Als162;
use timesignal::{Dcf77, Station, Wwvb, each_station};

/// A station, as `--station` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StationName {
    /// One of the library's list of longwave stations that send pulses.
    Keyed(&'static Keyed),
    Als162,
    Chu,
    Wwv,
    Wwvh,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Keyed {
    name: &'static str,
    summary: &'static str,
    carrier_hz: u32,
}

impl StationName {
    pub(crate) const DCF77: Self = Self::of::<Dcf77>();
    pub(crate) const WWVB: Self = Self::of::<Wwvb>();

    const fn of<S: Station>() -> Self {
        Self::Keyed(&const { Keyed { name: S::NAME, summary: S::SUMMARY, carrier_hz: S::CARRIER } })
    }

    /// Its own among the values that [`each_station!`] made, if it is in that list.
    pub(crate) fn pick<T>(self, values: impl IntoIterator<Item = T>) -> Option<T> {
        let stations = each_station!(S => Self::of::<S>());
        values.into_iter().zip(stations).find_map(|(value, station)| (station == self).then_some(value))
    }

    pub(crate) fn is_wwv(self) -> bool {
        matches!(self, Self::Wwv | Self::Wwvh)
    }

    /// The frequency of a longwave station.
    pub(crate) fn carrier_hz(self) -> Option<u32> {
        match self {
            Self::Keyed(keyed) => Some(keyed.carrier_hz),
            Self::Als162 => Some(Als162::CARRIER),
            Self::Chu | Self::Wwv | Self::Wwvh => None,
        }
    }

    fn name_and_help(self) -> (&'static str, &'static str) {
        match self {
            Self::Keyed(keyed) => (keyed.name, keyed.summary),
            Self::Als162 => ("als162", "France, 162 kHz"),
            Self::Chu => ("chu", "Canada, shortwave"),
            Self::Wwv => ("wwv", "United States, Colorado, shortwave"),
            Self::Wwvh => ("wwvh", "United States, Hawaii, shortwave"),
        }
    }
}

impl ValueEnum for StationName {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<StationName>> = LazyLock::new(|| {
            let others = [StationName::Als162, StationName::Chu, StationName::Wwv, StationName::Wwvh];
            each_station!(S => StationName::of::<S>()).into_iter().chain(others).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = self.name_and_help();
        Some(PossibleValue::new(name).help(help))
    }
}

/// The name that `--station` takes.
impl fmt::Display for StationName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name_and_help().0)
    }
}

impl Serialize for StationName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
