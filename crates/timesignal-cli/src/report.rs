//! The records of `decode`, for people and for programs. Each is written out as soon as it is made.

use std::fmt;
use std::io::{self, StdoutLock, Write};

use serde::Serialize;
use timesignal::{Fix, Instant, Leap, Lock, Notices, Utc};

/// Writes records to standard output.
pub(crate) struct Report {
    out: StdoutLock<'static>,
    is_json: bool,
    station: &'static str,
    /// What the input's own clock read at its start, in nanoseconds.
    origin: i128,
    has_fix: bool,
}

impl Report {
    pub(crate) fn new(out: StdoutLock<'static>, is_json: bool, station: &'static str, origin: i128) -> Self {
        Self { out, is_json, station, origin, has_fix: false }
    }

    pub(crate) fn has_fix(&self) -> bool {
        self.has_fix
    }

    /// A minute that began `at`, and has been read on its own by `now`.
    pub(crate) fn frame(&mut self, now: Instant, at: Instant, utc: Utc) -> io::Result<()> {
        self.write(&Record::Frame(self.moment(now, at, utc)))
    }

    pub(crate) fn fix(&mut self, now: Instant, fix: &Fix) -> io::Result<()> {
        self.has_fix = true;
        self.write(&Record::Fix {
            state: match fix.lock() {
                Lock::Locked => "locked",
                Lock::Holdover => "holdover",
            },
            moment: self.moment(now, fix.at(), fix.utc()),
            uncertainty_s: fix.uncertainty().as_nanos().div_ceil(1000) as f64 / 1e6,
            clock_ppm: f64::from(fix.drift_ppb()) / 1e3,
            notices: fix.notices().into(),
        })
    }

    /// The receiver has dropped its time.
    pub(crate) fn lost(&mut self, now: Instant) -> io::Result<()> {
        self.write(&Record::Lost { t: self.seconds(now), station: self.station })
    }

    /// A line of monitor text, which for people is written as it is.
    pub(crate) fn line(
        &mut self,
        now: Instant,
        kind: &'static str,
        text: &impl fmt::Display,
    ) -> io::Result<()> {
        self.write(&Record::Monitor {
            t: self.seconds(now),
            kind,
            text: text.to_string(),
            station: self.station,
        })
    }

    fn moment(&self, now: Instant, at: Instant, utc: Utc) -> Moment {
        Moment { t: self.seconds(now), at: self.seconds(at), utc: utc.to_string(), station: self.station }
    }

    fn seconds(&self, instant: Instant) -> f64 {
        // Whole microseconds print short, and a Unix time of them is still exact in a double.
        (self.origin + i128::from(instant.as_nanos()) + 500).div_euclid(1000) as f64 / 1e6
    }

    /// An `event` that only some stations have. Programs get its `keys`, and people its `text`.
    pub(crate) fn other(
        &mut self,
        event: &'static str,
        now: Instant,
        at: Instant,
        keys: &impl Serialize,
        text: &str,
    ) -> io::Result<()> {
        self.write(&Other {
            event,
            t: self.seconds(now),
            at: self.seconds(at),
            station: self.station,
            keys,
            text,
        })
    }

    fn write(&mut self, record: &(impl Serialize + fmt::Display)) -> io::Result<()> {
        let mut line = if self.is_json { serde_json::to_string(record)? } else { record.to_string() };
        line.push('\n');
        self.out.write_all(line.as_bytes())?;
        self.out.flush()
    }
}

// The names of these variants and fields are the JSON keys, which programs rely on.

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Record {
    Frame(Moment),
    Fix {
        state: &'static str,
        #[serde(flatten)]
        moment: Moment,
        uncertainty_s: f64,
        clock_ppm: f64,
        #[serde(flatten)]
        notices: Known,
    },
    Monitor {
        t: f64,
        kind: &'static str,
        text: String,
        station: &'static str,
    },
    Lost {
        t: f64,
        station: &'static str,
    },
}

#[derive(Serialize)]
struct Other<'a, Keys> {
    event: &'static str,
    t: f64,
    at: f64,
    station: &'static str,
    #[serde(flatten)]
    keys: &'a Keys,
    #[serde(skip)]
    text: &'a str,
}

#[derive(Serialize)]
struct Moment {
    t: f64,
    at: f64,
    utc: String,
    station: &'static str,
}

/// The notices, of which only the known ones are written.
#[derive(Serialize)]
struct Known {
    #[serde(skip_serializing_if = "Option::is_none")]
    utc_offset_minutes: Option<i16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summer_time: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summer_time_change: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dut1_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    leap_second: Option<LeapSecond>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum LeapSecond {
    None,
    Insert,
    Delete,
}

impl From<Notices> for Known {
    fn from(notices: Notices) -> Self {
        Self {
            utc_offset_minutes: notices.utc_offset_minutes,
            summer_time: notices.summer_time,
            summer_time_change: notices.summer_time_change,
            dut1_s: notices.dut1_tenths.map(|tenths| f64::from(tenths) / 10.0),
            leap_second: notices.leap.map(|leap| match leap {
                Leap::Absent => LeapSecond::None,
                Leap::Insert => LeapSecond::Insert,
                Leap::Delete => LeapSecond::Delete,
            }),
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Frame(moment) => write!(f, "{moment}  frame, unconfirmed"),
            Self::Monitor { text, .. } => f.write_str(text),
            Self::Lost { t, .. } => write!(f, "{:20} at {t:9.3} s  the earlier time no longer holds", "lost"),
            Self::Fix { state, moment, uncertainty_s, notices, .. } => {
                write!(f, "{moment}  {state}, within {} ms{notices}", (uncertainty_s * 1e3).ceil())
            }
        }
    }
}

impl<Keys> fmt::Display for Other<'_, Keys> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:20} at {:9.3} s  {}", self.event, self.at, self.text)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:9.3} s", self.utc, self.at)
    }
}

impl fmt::Display for Known {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(minutes) = self.utc_offset_minutes {
            write!(f, ", zone UTC{:+}", f64::from(minutes) / 60.0)?;
        }
        if self.summer_time == Some(true) {
            f.write_str(", summer time")?;
        }
        if self.summer_time_change == Some(true) {
            f.write_str(", clocks change soon")?;
        }
        if let Some(seconds) = self.dut1_s {
            write!(f, ", DUT1 {seconds:+.1} s")?;
        }
        f.write_str(match self.leap_second {
            Some(LeapSecond::Insert) => ", leap second ahead",
            Some(LeapSecond::Delete) => ", negative leap second ahead",
            Some(LeapSecond::None) | None => "",
        })
    }
}
