//! Feeding the receivers of all stations, and the choice between them.

mod als162;
mod chu;
mod longwave;
mod news;
mod panel;
mod phase;
mod radio;
mod tone;
mod wwv;

use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use timesignal::{Century, Clock, Dcf77, Instant, Snapshot, TimeSource, Utc, Wwvb, each_station};

pub(crate) use self::news::{Detail, Extras, Mark, News, What};
pub(crate) use self::panel::{Candidate, Panel};
use crate::input::{Block, Samples};
use crate::signal::Form;
use crate::station::StationName;
use crate::values;

/// What the user says about the station.
#[derive(Args, Clone, Debug)]
pub(crate) struct Settings {
    /// The station that the receiver hears [default: it is worked out]
    #[arg(long, short, ignore_case = true)]
    pub(crate) station: Option<StationName>,
    /// The delay of the path and the receiver, such as 50ms, to be taken out of each fix
    #[arg(long, value_name = "SPAN", default_value = "0", value_parser = values::delay)]
    delay: Duration,
    /// Two-digit years fall in the hundred years from this one
    #[arg(long, value_name = "YEAR", default_value = "2000", value_parser = values::century)]
    first_year: Century,
    /// Where the carrier is in audio or IQ: its true frequency, or its tone [default: it is searched for; 0 for WWV]
    #[arg(long, value_name = "HZ", allow_hyphen_values = true, value_parser = values::frequency)]
    pub(crate) carrier: Option<f64>,
    /// The time of the input's first sample, which you vouch for, such as 2026-12-20T06:00:00Z. The signal then has only to settle the second
    #[arg(long, value_name = "UTC", requires = "within")]
    pub(crate) start: Option<Utc>,
    /// How far --start may be off, such as 2s
    #[arg(long, value_name = "SPAN", requires = "start", value_parser = values::span)]
    within: Option<Duration>,
}

impl Settings {
    /// The time that the user vouches for.
    fn snapshot(&self) -> Option<Snapshot> {
        Some(Snapshot::from_time(self.start?, self.within?))
    }

    fn clock(&self) -> Clock {
        Clock::new().with_delay(self.delay)
    }
}

/// A piece of the signal, in each form that a receiver may want.
#[derive(Clone, Copy)]
pub(crate) struct Heard<'a> {
    /// The logic levels, or those of the longwave carrier in the samples.
    pub(crate) levels: Option<Block<'a>>,
    /// How many nanoseconds after its own instant a level is known.
    lag_ns: i64,
    pub(crate) samples: Option<Samples<'a>>,
    /// The samples that gave the levels of a carrier, each run with the frequency that it was tuned to.
    pub(crate) tuned: &'a [(f64, Samples<'a>)],
}

/// Feeds the receiver of one station, and words its events.
pub(crate) trait Listener: Send {
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>);

    fn receiver(&self) -> &dyn TimeSource;

    fn receiver_mut(&mut self) -> &mut dyn TimeSource;

    /// Whether a minute that it read as starting at this instant is its own station's. Only the two stations that
    /// share a code can be in doubt.
    fn owns(&self, _minute: Instant) -> bool {
        true
    }

    /// The station that it hears in place of its own, if it can tell.
    fn hears_instead(&self) -> Option<StationName> {
        None
    }
}

/// A receiver for `station` in a signal of this form. The `levels` are those that longwave stations are read from.
fn listener(
    station: StationName,
    form: Form,
    levels: Form,
    settings: &Settings,
    extras: &Extras,
) -> Result<Box<dyn Listener>> {
    Ok(match station {
        StationName::WWVB => phase::listener::<Wwvb>(form, levels, settings)?,
        StationName::DCF77 => phase::listener::<Dcf77>(form, levels, settings)?,
        StationName::Keyed(_) => {
            let make = station.pick(each_station!(S => longwave::listener::<S> as fn(_, &_) -> _));
            make.context("there is no such station")?(levels, settings)
        }
        StationName::Als162 => als162::listener(form, settings)?,
        StationName::Chu => chu::listener(form, settings, extras)?,
        StationName::Wwv => wwv::listener(timesignal::wwv::Station::Wwv, form, settings, extras)?,
        StationName::Wwvh => wwv::listener(timesignal::wwv::Station::Wwvh, form, settings, extras)?,
    })
}
