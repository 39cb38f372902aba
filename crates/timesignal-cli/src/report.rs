//! The records of `decode`, for people and for programs.

use std::fmt;

use anyhow::Result;
use serde::Serialize;
use timesignal::{Codes, Instant, Leap, Lock, Notices, Schedule};

use crate::listen::{Detail, News, What};
use crate::station::StationName;

/// Turns news into lines of output.
pub(crate) struct Report {
    pub(crate) is_json: bool,
    /// What the input's own clock read at its start, in nanoseconds.
    pub(crate) origin: i128,
}

impl Report {
    /// The line for `news`, if it has one.
    pub(crate) fn line(&self, station: StationName, news: &News) -> Result<Option<String>> {
        let Some(record) = self.record(station, news) else { return Ok(None) };
        Ok(Some(if self.is_json { serde_json::to_string(&record)? } else { record.to_string() } + "\n"))
    }

    fn record<'a>(&self, station: StationName, news: &'a News) -> Option<Record<'a>> {
        let record = |event, at: Option<Instant>, rest| Record {
            event,
            state: None,
            t: self.seconds(news.now),
            at: at.map(|at| self.seconds(at)),
            utc: None,
            station,
            rest,
        };
        Some(match &news.what {
            What::Second(_) => return None,
            What::Lost => record("lost", None, None),
            What::Frame { at, utc } => {
                Record { utc: Some(utc.to_string()), ..record("frame", Some(*at), None) }
            }
            What::Guess(guess) => {
                Record { utc: Some(guess.utc.to_string()), ..record("guess", Some(guess.at), None) }
            }
            What::Fix(fix) => {
                let fix = fix.at_whole_second();
                let rest = Rest::Fix {
                    uncertainty_s: fix.uncertainty().as_nanos().div_ceil(1000) as f64 / 1e6,
                    clock_ppm: f64::from(fix.drift_ppb()) / 1e3,
                    codes: codes(station, fix.codes()),
                    notices: fix.notices().into(),
                };
                Record {
                    state: Some(if fix.lock() == Lock::Locked { "locked" } else { "holdover" }),
                    utc: Some(fix.utc().to_string()),
                    ..record("fix", Some(fix.at()), Some(rest))
                }
            }
            What::Detail(detail) => {
                let (event, at) = match *detail {
                    Detail::Monitor { .. } => ("monitor", None),
                    Detail::Tick { at, .. } => ("tick", Some(at)),
                    Detail::Tone { at, .. } => ("tone", Some(at)),
                    Detail::Minute { .. } => ("minute", Some(news.now)),
                };
                record(event, at, Some(Rest::Detail(detail)))
            }
        })
    }

    fn seconds(&self, instant: Instant) -> f64 {
        // Whole microseconds print short, and a Unix time of them is still exact in a double.
        (self.origin + i128::from(instant.as_nanos()) + 500).div_euclid(1000) as f64 / 1e6
    }
}

/// The names of the codes that a longwave fix rests on.
fn codes(station: StationName, codes: Codes) -> &'static [&'static str] {
    match codes {
        _ if station.carrier_hz().is_none() => &[],
        Codes::MainAndPhase => &["amplitude", "phase"],
        _ => &["amplitude"],
    }
}

// The names of these fields are the JSON keys, which programs rely on.

#[derive(Serialize)]
struct Record<'a> {
    event: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<&'static str>,
    t: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    utc: Option<String>,
    station: StationName,
    #[serde(flatten)]
    rest: Option<Rest<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Rest<'a> {
    Fix {
        uncertainty_s: f64,
        clock_ppm: f64,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        codes: &'static [&'static str],
        #[serde(flatten)]
        notices: Known,
    },
    Detail(&'a Detail),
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
    summer_time_schedule: Option<Schedule>,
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
            summer_time_schedule: notices.summer_time_schedule,
            dut1_s: notices.dut1_tenths.map(|tenths| f64::from(tenths) / 10.0),
            leap_second: notices.leap.map(|leap| match leap {
                Leap::Absent => LeapSecond::None,
                Leap::Insert => LeapSecond::Insert,
                Leap::Delete => LeapSecond::Delete,
            }),
        }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Rest::Detail(Detail::Monitor { text, .. })) = self.rest {
            return f.write_str(text);
        }
        let (heading, at) = (self.utc.as_deref().unwrap_or(self.event), self.at.unwrap_or(self.t));
        let is_fine = matches!(self.rest, Some(Rest::Fix { uncertainty_s: ..1e-3, .. }));
        let (width, digits) = if is_fine { (12, 6) } else { (9, 3) };
        write!(f, "{heading:20} at {at:width$.digits$} s  {} ", self.station)?;
        match &self.rest {
            Some(Rest::Fix { uncertainty_s, codes, notices, .. }) => {
                let state = self.state.unwrap_or_default();
                let (bound, unit) = if is_fine {
                    ((uncertainty_s * 1e6).round(), "us")
                } else {
                    ((uncertainty_s * 1e3).ceil(), "ms")
                };
                let by = if codes.contains(&"phase") { " by its phase code" } else { "" };
                write!(f, "{state}, within {bound} {unit}{by}{notices}")
            }
            Some(Rest::Detail(detail)) => describe(detail, f),
            None if self.utc.is_some() => write!(f, "{}, unconfirmed", self.event),
            None => f.write_str("no longer vouches for the earlier time"),
        }
    }
}

fn describe(detail: &Detail, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match detail {
        Detail::Monitor { text, .. } => f.write_str(text),
        Detail::Tick { snr_db, .. } => write!(f, "{snr_db:.1} dB"),
        Detail::Tone { kind, snr_db, uncertainty_s, wwv_minus_wwvh_s, .. } => {
            write!(f, "hears {kind}, {snr_db:.1} dB, within {:.1} ms", 1e3 * uncertainty_s)?;
            wwv_minus_wwvh_s.iter().try_for_each(|s| write!(f, ", wwv {:+.2} ms from wwvh", 1e3 * s))
        }
        Detail::Minute { health, grade, score, .. } => write!(f, "{health}, grade {grade} ({score:.0})"),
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
        match self.summer_time_schedule {
            Some(Schedule::Begins { month, day, hour }) => {
                write!(f, ", summer from {month:02}-{day:02} {hour:02}:00")?;
            }
            Some(Schedule::Ends { month, day, hour }) => {
                write!(f, ", summer until {month:02}-{day:02} {hour:02}:00")?;
            }
            _ => {}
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
