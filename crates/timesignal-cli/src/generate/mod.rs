//! The `generate` command: writes a simulated signal.

mod audio;
mod chu;
mod faults;
mod longwave;
mod output;
mod phase;
mod wwv;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use timesignal::{Leap, Rate, Utc, each_station};

use self::audio::{Channel, Layout};
use self::faults::Faults;
use self::output::Format;
use crate::station::StationName;
use crate::{Outcome, values};

type Output = BufWriter<Box<dyn Write>>;

const LONGEST: Duration = Duration::from_secs(3660 * 86_400);

/// The arguments of `generate`.
#[derive(Args, Debug)]
pub(crate) struct Generate {
    /// The station to simulate
    #[arg(long, short, ignore_case = true)]
    station: StationName,
    /// UTC at the first sample, such as 2026-12-20T06:00:00Z [default: now]
    #[arg(long, value_name = "UTC")]
    start: Option<Utc>,
    /// The length of the signal, such as 90s, 10min or 2h
    #[arg(long, value_name = "SPAN", default_value = "5min", value_parser = values::span)]
    duration: Duration,
    /// A leap second at the end of the month of --start
    #[arg(long, value_name = "KIND", ignore_case = true)]
    leap_second: Option<LeapSecond>,
    /// UT1 minus UTC at the start, in seconds [default: 0, or -0.4 or 0.4 before a leap second]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = dut1_tenths)]
    dut1: Option<i8>,
    /// The file to write; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format [default: wav for .wav, edges for .csv, bits for .bits, bytes for .u8, else levels]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Samples a second, such as 50, 62.5, 1kHz or 32768/327 [default: 100; for audio, as suits the station]
    #[arg(long, value_name = "HZ", value_parser = values::rate)]
    rate: Option<Rate>,
    #[command(flatten)]
    faults: Faults,
    #[command(flatten)]
    channel: Channel,
    #[command(flatten)]
    longwave: longwave::Reception,
    #[command(flatten)]
    phase: phase::Code,
    #[command(flatten)]
    wwv: wwv::Interference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LeapSecond {
    Insert,
    Delete,
}

impl Generate {
    pub(crate) fn run(&self) -> Result<Outcome> {
        ensure!(self.duration <= LONGEST, "--duration is past the limit of 3660 days");
        let is_longwave = self.station.carrier_hz().is_some();
        ensure!(self.channel.mistune.is_none() || !is_longwave, "--mistune is for CHU, WWV and WWVH");
        ensure!(!self.longwave.is_asked_for() || is_longwave, "--spur and --detected are for longwave");
        ensure!(
            !self.wwv.is_asked_for() || self.station.is_wwv(),
            "--ionosphere, --other-station, --bpm, --speech, --subcarrier, --harmonics and --hum are for WWV and WWVH"
        );
        self.phase.check(self.station)?;
        let extension = values::extension(&self.output);
        ensure!(
            self.format.is_some() || !["flac", "vcd", "sr"].contains(&extension.as_str()),
            "a .{extension} file can be read but not written; name it .wav, .csv or .txt, or give --format"
        );
        match self.station {
            StationName::Keyed(_) => {
                let generate = self.station.pick(each_station!(S => longwave::generate::<S> as fn(&_) -> _));
                generate.context("there is no such station")?(self)
            }
            StationName::Als162 => longwave::als162(self),
            StationName::Chu => chu::generate(self),
            StationName::Wwv => wwv::generate(self, timesignal::wwv::Station::Wwv),
            StationName::Wwvh => wwv::generate(self, timesignal::wwv::Station::Wwvh),
        }
    }

    fn start(&self) -> Result<Utc> {
        self.start.or_else(now).context("this computer's clock is not set: give --start")
    }

    /// The leap second that ends the month of `start`, if one is asked for.
    fn leap(&self, start: Utc) -> Result<Option<Leap>> {
        let Some(leap) = self.leap_second else { return Ok(None) };
        let is_insert = leap == LeapSecond::Insert;
        let fits = self.dut1.is_none_or(|tenths| if is_insert { tenths < 0 } else { tenths > 0 });
        ensure!(fits, "--dut1 must be negative before an inserted second, and positive before a deleted one");
        ensure!(
            is_insert || start.second() < 59 || start.minutes_left_in_month() > 1,
            "--start is in the deleted second"
        );
        Ok(Some(if is_insert { Leap::Insert } else { Leap::Delete }))
    }

    /// The format that is asked for or that the file's name suggests, or else `default`.
    fn format(&self, default: Format) -> Format {
        self.format.or_else(|| Format::of(&self.output)).unwrap_or(default)
    }

    /// Writes `--duration` of audio, as WAV unless another format is asked for. Full scale is 1. With `--iq`, the
    /// `samples` are I and Q in turn.
    fn write_audio(&self, rate: Rate, samples: impl Iterator<Item = f32>) -> Result<Outcome> {
        ensure!(
            !self.faults.needs_module() || self.longwave.has_module(),
            "audio has no module's faults: use --snr, --fading and --clock-ppm, or --detected module"
        );
        let format = self.format(Format::Wav);
        let layout = Layout::new(format, rate, &self.channel, self.duration)?;
        self.write(format, |out| layout.write(samples, out))
    }

    /// Opens the output, and has `fill` write to it.
    fn write(&self, format: Format, fill: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<Outcome> {
        let is_stdout = self.output == Path::new("-");
        let name = if is_stdout { "the output".to_owned() } else { self.output.display().to_string() };
        let failure = || format!("cannot write {name}");
        let out: Box<dyn Write> = if is_stdout {
            ensure!(format.is_text() || !io::stdout().is_terminal(), "this format is binary: give --output");
            Box::new(io::stdout().lock())
        } else {
            Box::new(File::create(&self.output).with_context(failure)?)
        };
        let mut out = BufWriter::new(out);
        fill(&mut out).and_then(|()| out.flush()).with_context(failure)?;
        Ok(Outcome::Done)
    }
}

fn now() -> Option<Utc> {
    let unix = SystemTime::UNIX_EPOCH.elapsed().ok()?;
    Utc::from_unix(unix.as_secs().try_into().ok()?)?.with_nanosecond(unix.subsec_nanos())
}

fn dut1_tenths(text: &str) -> Result<i8> {
    let tenths =
        text.trim().trim_end_matches('s').parse::<f64>().ok().map(|seconds| (seconds * 10.0).round());
    Ok(tenths.filter(|tenths| tenths.abs() <= 9.0).context("expected -0.9 to 0.9")? as i8)
}
