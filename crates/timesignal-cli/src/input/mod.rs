//! Reads a signal from a file or a pipe, in constant memory, whatever its format.

mod audio;
mod binary;
mod columns;
mod detect;
mod edges;
mod levels;
mod observatory;
mod progress;
mod runs;
mod sigrok;
mod stamp;
mod stream;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use timesignal::{Instant, Level, Rate};

pub(crate) use self::audio::{Audio, Samples};
use self::audio::{Encoding, Reader};
pub(crate) use self::progress::Progress;
use self::stamp::TimeUnit;
use self::stream::Stream;
use crate::values;

/// The longest time without an edge or a log line. Transmitters stop for two days at most, and a decoder works
/// through a week in a few seconds.
const LONGEST_GAP: Duration = Duration::from_secs(7 * 86_400);

/// Above this rate, samples cost less as edges, and a receiver module has no detail that edges would lose.
const FASTEST_SAMPLED_HZ: f64 = 20_000.0;

/// How an input is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Text, a 0 or a 1 for each sample
    Levels,
    /// A byte for each sample; zero is low
    Bytes,
    /// Eight samples to a byte, the first in the top bit
    Bits,
    /// CSV, a time and a level for each edge
    #[value(alias = "csv")]
    Edges,
    /// A session file of sigrok (.sr)
    #[value(alias = "sr")]
    Sigrok,
    /// A log of the WWVB Observatory
    Observatory,
    /// Audio or IQ in a WAV file
    Wav,
    /// Audio or IQ in a FLAC file
    Flac,
    /// Raw audio or IQ, unsigned 8 bit
    U8,
    /// Raw audio or IQ, signed 16 bit, little-endian
    S16,
    /// Raw audio or IQ, 32 bit float, little-endian
    F32,
}

/// What the user says about an input.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub(crate) struct Options {
    /// The format, if it is not to be recognised from the content
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Samples a second, such as 50, 62.5, 1kHz or 32768/327; needed for levels, bytes, bits and raw audio
    #[arg(long, value_name = "HZ", value_parser = values::rate)]
    rate: Option<Rate>,
    /// Which of several channels to read, by name or by number from 0
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// The unit of the times in an edge file whose header does not name it
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    time_unit: Option<TimeUnit>,
    /// Take audio as pairs of I and Q [default: as two channels look; give --channel for stereo]
    #[arg(long, conflicts_with = "channel")]
    iq: bool,
}

/// An open input.
pub(crate) enum Input {
    /// The output of a receiver module.
    Logic(Box<dyn Source>),
    /// Samples of a waveform.
    Audio(Audio),
}

/// Which kind of [`Block`] an input gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// [`Block::Samples`], at this rate.
    Sampled(Rate),
    /// [`Block::Hold`].
    Edges,
}

/// What is known of the clock that an input's times are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamps {
    /// There is none: times count from the first sample.
    None,
    /// Each edge was stamped by a clock whose zero the input need not tell, such as a monotonic or a Unix clock. At
    /// an [`Instant`] it read [`Source::origin`] plus that instant.
    OwnClock,
}

/// The next stretch of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Block<'a> {
    /// Samples, perhaps none.
    Samples(&'a [Level]),
    /// The line was at `level` up to `until`.
    Hold { level: Level, until: Instant },
    /// Nothing was recorded up to `until`.
    Missed { until: Instant },
}

/// A reader of one format.
pub(crate) trait Source {
    /// Which kind of block it gives.
    fn timing(&self) -> Timing;

    /// The next block, as soon as there is one. All that precedes a fault is given before the error is.
    fn next(&mut self) -> Result<Option<Block<'_>>>;

    /// What the input's own clock read at [`Instant::ZERO`], in nanoseconds.
    fn origin(&self) -> i128 {
        0
    }

    /// What is known of that clock.
    fn stamps(&self) -> Stamps {
        Stamps::None
    }
}

/// Opens a file, or standard input for `-`.
pub(crate) fn open(path: &Path, options: &Options) -> Result<Input> {
    open_with_progress(path, options).map(|(input, _)| input)
}

/// Like [`open`], with a view of how far the reading has come.
pub(crate) fn open_with_progress(path: &Path, options: &Options) -> Result<(Input, Progress)> {
    let stream = Stream::open(path)?;
    let progress = stream.progress();
    Ok((from_stream(stream, options)?, progress))
}

/// What messages call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

fn from_stream(mut stream: Stream, options: &Options) -> Result<Input> {
    if stream.peek(1)?.is_empty() {
        return Ok(Input::Logic(Box::new(Empty)));
    }
    let format = match options.format {
        Some(format) => format,
        None => detect::format(&mut stream, options.rate)?,
    };
    let rate =
        || options.rate.context("samples do not tell their rate: give it with --rate, as in --rate 100");
    let channel = options.channel.as_deref();
    let has_channels = !matches!(format, Format::Levels | Format::Bits | Format::Observatory);
    ensure!(has_channels || channel.is_none(), "there is only one channel: leave out --channel");
    let is_edges = format == Format::Edges;
    ensure!(is_edges || options.time_unit.is_none(), "this is no edge file: leave out --time-unit");

    let audio = |reader: Box<dyn Reader>| Audio::new(reader, options).map(Input::Audio);
    let raw = |stream: Stream, encoding: Encoding| audio(audio::raw(stream, encoding, rate()?, options.iq));
    let source: Box<dyn Source> = match format {
        Format::Wav => return audio(audio::wav(stream)?),
        Format::Flac => return audio(audio::flac(stream)?),
        Format::U8 => return raw(stream, Encoding::U8),
        Format::S16 => return raw(stream, Encoding::S16),
        Format::F32 => return raw(stream, Encoding::F32),
        Format::Levels => Box::new(levels::Levels::new(text::decoded(stream)?, rate()?)),
        Format::Bytes => Box::new(binary::Binary::bytes(stream, rate()?, channel)?),
        Format::Bits => Box::new(binary::Binary::bits(stream, rate()?)),
        Format::Edges => {
            let edges = edges::Edges::new(text::Lines::new(stream)?, channel, options.time_unit)?;
            ensure!(options.rate.is_none(), "an edge file has its own times: leave out --rate");
            Box::new(edges)
        }
        Format::Sigrok => Box::new(sigrok::Sigrok::new(stream.into_file()?, options.rate, channel)?),
        Format::Observatory => Box::new(observatory::Log::new(text::Lines::new(stream)?, options.rate)?),
    };
    ensure!(!options.iq, "this is no audio: leave out --iq, or give --format u8, s16 or f32");
    Ok(Input::Logic(match source.timing() {
        Timing::Sampled(rate) if rate.as_f64() > FASTEST_SAMPLED_HZ => {
            Box::new(runs::AsEdges::new(source, rate))
        }
        _ => source,
    }))
}

/// Finds a channel among `names`: by its name in any letter case, or else by its number.
fn pick_channel(names: &[&str], wanted: Option<&str>) -> Result<usize> {
    let list = || names.iter().map(|name| text::quoted(name)).collect::<Vec<_>>().join(", ");
    let Some(wanted) = wanted.map(str::trim) else {
        ensure!(
            names.len() == 1,
            "there are {} channels: choose one of {} with --channel",
            names.len(),
            list()
        );
        return Ok(0);
    };
    (names.iter().position(|&name| name == wanted))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()))
        .or_else(|| wanted.parse().ok().filter(|&number| number < names.len()))
        .with_context(|| format!("no channel {}: --channel must be one of {}", text::quoted(wanted), list()))
}

/// Refuses a gap that is surely a fault in the input, and would take long to work through.
fn check_gap(nanos: u128) -> Result<()> {
    const DAY_NANOS: f64 = 86_400e9;
    let (days, limit) = (nanos as f64 / DAY_NANOS, LONGEST_GAP.as_nanos() as f64 / DAY_NANOS);
    ensure!(days <= limit, "a gap of {days:.1} days is past the limit of {limit}");
    Ok(())
}

/// An input of no bytes, which is the same in every format.
struct Empty;

impl Source for Empty {
    fn timing(&self) -> Timing {
        Timing::Edges
    }

    fn next(&mut self) -> Result<Option<Block<'_>>> {
        Ok(None)
    }
}
