//! What the receivers tell, in terms that are the same for every station.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use serde::Serialize;
use timesignal::{Fix, Guess, Instant, Lock, Soft, Utc};

use crate::station::StationName;

/// Something that a receiver found out when the input had come to `now`.
#[derive(Clone, Debug)]
pub(crate) struct News {
    pub(crate) now: Instant,
    pub(crate) what: What,
}

impl News {
    /// Whether it is a fix that the signal confirms.
    pub(crate) fn is_lock(&self) -> bool {
        matches!(&self.what, What::Fix(fix) if fix.lock() == Lock::Locked)
    }

    /// Whether it only repeats the time that was given for the start, while the signal may yet confirm that.
    pub(super) fn is_echo(&self) -> bool {
        matches!(self.what, What::Fix(_)) && !self.is_lock() && self.now < Instant::from_millis(60_000)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum What {
    Second(Mark),
    /// A minute that has been read on its own. It was `utc` at `at`.
    Frame {
        at: Instant,
        utc: Utc,
    },
    /// The likeliest time, at the end of an input that gave no lock.
    Guess(Guess),
    Fix(Fix),
    Lost,
    Detail(Detail),
}

/// What one second was read as.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) start: Instant,
    pub(crate) letter: Option<char>,
    /// From 0, for a guess, to 1.
    pub(crate) confidence: f32,
}

impl Mark {
    /// A second that is as sure as the weaker of its bits. A marker is told by bit B alone.
    pub(super) fn new(start: Instant, letter: Option<char>, soft: Soft) -> Self {
        let (a, b) = (soft.a().abs(), soft.b().abs());
        let nats = if matches!(letter, Some('M' | '-')) { b } else { a.min(b) } as f32 / Soft::NAT as f32;
        Self { start, letter, confidence: (nats / 2.0).tanh() }
    }
}

/// What only some stations tell, on request. The names of the fields are JSON keys, which programs rely on.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Detail {
    Monitor {
        kind: &'static str,
        text: String,
    },
    Tick {
        #[serde(skip)]
        at: Instant,
        snr_db: f64,
    },
    Tone {
        #[serde(skip)]
        at: Instant,
        kind: &'static str,
        snr_db: f64,
        uncertainty_s: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        wwv_minus_wwvh_s: Option<f64>,
    },
    Minute {
        health: String,
        grade: String,
        score: f64,
        tone: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        drift_ms: Option<f64>,
    },
}

/// The [details](Detail) that are asked for.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "More records")]
pub(crate) struct Extras {
    /// Also print each minute's clockstats line, as NTP's driver does (CHU)
    #[arg(long)]
    pub(super) clockstats: bool,
    /// Also print each burst as a chuA or chuB line (CHU)
    #[arg(long)]
    pub(super) trace: bool,
    /// Also print these, as in ticks,tones (WWV and WWVH)
    #[arg(long, value_name = "KINDS", value_delimiter = ',', ignore_case = true)]
    pub(super) events: Vec<Kind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Kind {
    /// Each second's tick
    Ticks,
    /// The minute and hour tones of WWV, WWVH and CHU
    Tones,
    /// The health and the grade of each minute
    Minutes,
}

impl Extras {
    /// Refuses what `station` does not have.
    pub(crate) fn check(&self, station: Option<StationName>) -> Result<()> {
        ensure!(
            !(self.clockstats || self.trace) || station == Some(StationName::Chu),
            "--clockstats and --trace are for CHU, and need --station chu"
        );
        ensure!(
            self.events.is_empty() || station.is_some_and(StationName::is_wwv),
            "--events is for WWV and WWVH, and needs --station wwv or wwvh"
        );
        Ok(())
    }
}
