//! The `decode` command: feeds an input to a receiver and reports what comes out.

mod carrier;
mod chu;
mod longwave;
mod tone;
mod wwv;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use timesignal::{Century, Clock, Dcf77, Instant, Jjy, Msf, Status, Wwvb};

use crate::input::{self, Audio, Samples};
use crate::report::Report;
use crate::station::StationName;
use crate::{Outcome, values};

const CANNOT_WRITE: &str = "cannot write the output";

/// The arguments of `decode`.
#[derive(Args, Debug)]
pub(crate) struct Decode {
    /// The signal; - is standard input
    file: PathBuf,
    /// The station that the receiver hears
    #[arg(long, short, ignore_case = true)]
    station: StationName,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// The delay of the path and the receiver, such as 50ms, to be taken out of each fix
    #[arg(long, value_name = "SPAN", default_value = "0", value_parser = values::delay)]
    delay: Duration,
    /// Two-digit years fall in the hundred years from this one
    #[arg(long, value_name = "YEAR", default_value = "2000", value_parser = values::century)]
    first_year: Century,
    /// Where the carrier is in audio or IQ: its true frequency, or its tone [default: it is searched for; 0 for WWV]
    #[arg(long, value_name = "HZ", allow_hyphen_values = true, value_parser = values::frequency)]
    carrier: Option<f64>,
    /// Also print each minute's clockstats line, as NTP's driver does (CHU)
    #[arg(long)]
    clockstats: bool,
    /// Also print each burst as a chuA or chuB line (CHU)
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    wwv: wwv::Extras,
    #[command(flatten)]
    input: input::Options,
}

impl Decode {
    pub(crate) fn run(&self) -> Result<Outcome> {
        ensure!(
            !(self.clockstats || self.trace) || self.station == StationName::Chu,
            "--clockstats and --trace are for CHU"
        );
        ensure!(self.wwv.events.is_empty() || self.station.is_wwv(), "--events is for WWV and WWVH");
        let input = input::open(&self.file, &self.input).with_context(|| self.name())?;
        match self.station {
            StationName::Wwvb => longwave::decode::<Wwvb>(self, input),
            StationName::Dcf77 => longwave::decode::<Dcf77>(self, input),
            StationName::Msf => longwave::decode::<Msf>(self, input),
            StationName::Jjy => longwave::decode::<Jjy>(self, input),
            StationName::Chu => chu::decode(self, input),
            StationName::Wwv => wwv::decode(self, timesignal::wwv::Station::Wwv, input),
            StationName::Wwvh => wwv::decode(self, timesignal::wwv::Station::Wwvh, input),
        }
    }

    /// What messages call the input.
    fn name(&self) -> String {
        input::name(&self.file)
    }

    fn clock(&self) -> Clock {
        Clock::new().with_delay(self.delay)
    }

    /// The writer of records, for an input whose own clock starts at `origin` nanoseconds.
    fn report(&self, station: &'static str, origin: i128) -> Report {
        Report::new(io::stdout().lock(), self.json, station, origin)
    }

    /// Gives each block of `audio` to `feed`, which writes the records.
    fn each_block(
        &self,
        audio: &mut Audio,
        mut feed: impl FnMut(Samples<'_>) -> io::Result<()>,
    ) -> Result<()> {
        while let Some(samples) = audio.next().with_context(|| self.name())? {
            feed(samples).context(CANNOT_WRITE)?;
        }
        Ok(())
    }
}

/// How a run over `length` of input ended. The `advice` is shown if there was no fix.
fn outcome(report: &Report, status: Status, length: Instant, advice: &str) -> Outcome {
    if report.has_fix() {
        Outcome::Done
    } else if length == Instant::ZERO {
        Outcome::NoTime("no time found: the input is empty".to_owned())
    } else {
        let seconds = length.as_secs_f64();
        Outcome::NoTime(format!("no time found in {seconds:.0} s of signal ({status}): {advice}"))
    }
}
