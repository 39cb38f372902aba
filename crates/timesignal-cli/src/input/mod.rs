//! Reads a signal from a file or a pipe, in constant memory, whatever its format.

pub(crate) mod audio;
mod binary;
mod channel;
mod detect;
mod gpiomon;
mod gzip;
mod levels;
mod lulls;
mod monitor;
mod observatory;
mod port;
mod ppstest;
mod progress;
mod runs;
mod sigrok;
mod stamp;
mod strays;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod timeline;
mod vcd;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use timesignal::{Instant, Level, Rate};

pub(crate) use self::audio::{Audio, Samples};
use self::audio::{Encoding, Reader, sigmf};
pub(crate) use self::progress::Progress;
use self::stamp::TimeUnit;
pub(crate) use self::stream::Stream;
use self::text::Lines;
use crate::values;

/// Above this rate, samples cost less as edges, and a receiver module has no detail that edges would lose.
const FASTEST_SAMPLED_HZ: f64 = 20_000.0;

const NO_UNIT: &str = "this is neither CSV nor VCD: leave out --time-unit";

/// How an input is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Text, a 0 or a 1 for each sample
    Levels,
    /// A byte for each sample; zero is low
    Bytes,
    /// Eight samples to a byte, the first in the top bit
    Bits,
    /// A table such as CSV: edges, pulses, or samples with or without times
    #[value(alias = "csv")]
    Edges,
    /// The edge lines of gpiomon, from libgpiod 1 or 2, or of ppstest
    Gpiomon,
    /// A value change dump
    Vcd,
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
    /// Raw audio or IQ, signed 8 bit
    S8,
    /// Raw audio or IQ, signed 16 bit, little-endian
    S16,
    /// Raw audio or IQ, 32 bit float, little-endian
    F32,
    /// Raw IQ, known by the file's name.
    #[value(skip)]
    Iq(Encoding),
    /// Other audio, by what its kind is called.
    #[value(skip)]
    Coded(&'static str),
}

impl Format {
    fn is_text(self) -> bool {
        matches!(self, Self::Levels | Self::Edges | Self::Gpiomon | Self::Vcd | Self::Observatory)
    }
}

/// What the user says about an input.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub(crate) struct Options {
    /// The format, if it is not to be recognised from the content
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Samples a second, such as 50, 62.5, 1kHz or 32768/327; needed for samples that tell neither their rate nor their times
    #[arg(long, value_name = "HZ", value_parser = values::rate)]
    rate: Option<Rate>,
    /// Which of several channels to read, by name or by number from 0
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// The unit of the times in a table or a VCD file whose header does not name it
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

/// Opens a file, or standard input for `-`, with a view of how far the reading has come.
pub(crate) fn open_with_progress(path: &Path, options: &Options) -> Result<(Input, Progress)> {
    if options.format.is_none()
        && let Some((meta, stream)) = sigmf::find(path)?
    {
        let progress = stream.progress();
        return Ok((from_sigmf(&meta, stream, options)?, progress));
    }
    let stream = Stream::open(path)?;
    let progress = stream.progress();
    Ok((from_stream(stream, options)?, progress))
}

/// What messages call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        values::harmless(&path.to_string_lossy())
    }
}

/// Opens the samples that `meta` describes.
pub(crate) fn from_sigmf(meta: &sigmf::Meta, samples: Stream, options: &Options) -> Result<Input> {
    ensure!(options.time_unit.is_none(), NO_UNIT);
    Audio::new(meta.reader(samples, options.rate)?, options).map(Input::Audio)
}

/// Opens the bytes of a file or a pipe.
pub(crate) fn from_stream(mut stream: Stream, options: &Options) -> Result<Input> {
    // Raw samples may begin with any bytes, so there only the name tells of gzip.
    let is_raw = matches!(
        options.format,
        Some(Format::Bytes | Format::Bits | Format::U8 | Format::S8 | Format::S16 | Format::F32)
    );
    if (!is_raw || stream.extension() == "gz") && stream.peek(gzip::MAGIC.len())? == gzip::MAGIC {
        stream = gzip::unpacked(stream);
    }
    if stream.peek(1)?.is_empty() {
        return Ok(Input::Logic(Box::new(Empty)));
    }
    let (format, stream) = match options.format {
        Some(format) if format.is_text() => (format, text::decoded(stream)?),
        Some(format) => (format, stream),
        None => detect::format(stream, options)?,
    };
    let rate =
        || options.rate.context("samples do not tell their rate: give it with --rate, as in --rate 100");
    let (channel, unit) = (options.channel.as_deref(), options.time_unit);
    let has_channels = !matches!(format, Format::Levels | Format::Bits | Format::Observatory);
    ensure!(has_channels || channel.is_none(), "there is only one channel: leave out --channel");
    let has_unit = matches!(format, Format::Edges | Format::Vcd);
    ensure!(has_unit || unit.is_none(), NO_UNIT);

    let audio = |reader: Box<dyn Reader>| Audio::new(reader, options).map(Input::Audio);
    let is_iq = options.iq || detect::iq(&stream.extension()).is_some();
    let raw = |stream: Stream, encoding: Encoding| audio(audio::raw(stream, encoding, rate()?, is_iq));
    let source: Box<dyn Source> = match format {
        Format::Wav => return audio(audio::wav(stream)?),
        Format::Flac => return audio(audio::coded(stream, "FLAC")?),
        Format::Coded(name) => return audio(audio::coded(stream, name)?),
        Format::Iq(encoding) => return audio(audio::raw(stream, encoding, rate()?, true)),
        Format::U8 => return raw(stream, Encoding::U8),
        Format::S8 => return raw(stream, Encoding::S8),
        Format::S16 => return raw(stream, Encoding::S16),
        Format::F32 => return raw(stream, Encoding::F32),
        Format::Levels => Box::new(levels::Levels::new(stream, rate()?)),
        Format::Bytes => Box::new(binary::Binary::bytes(stream, rate()?, channel)?),
        Format::Bits => Box::new(binary::Binary::bits(stream, rate()?)),
        Format::Edges => table::open(Lines::new(stream), options)?,
        Format::Gpiomon => Box::new(gpiomon::Gpiomon::new(Lines::new(stream), channel)?),
        Format::Vcd => Box::new(vcd::Vcd::new(Lines::new(stream), channel, unit)?),
        Format::Sigrok => Box::new(sigrok::Sigrok::new(stream, options.rate, channel)?),
        Format::Observatory => Box::new(observatory::Log::new(Lines::new(stream), options.rate)?),
    };
    let has_times = source.stamps() == Stamps::OwnClock;
    ensure!(!has_times || options.rate.is_none(), "an edge file has its own times: leave out --rate");
    ensure!(!options.iq, "this is no audio: leave out --iq, or give --format u8, s8, s16 or f32");
    Ok(Input::Logic(match source.timing() {
        Timing::Edges => Box::new(lulls::SkipLulls::new(source)),
        Timing::Sampled(rate) if rate.as_f64() > FASTEST_SAMPLED_HZ => {
            Box::new(runs::AsEdges::new(source, rate))
        }
        Timing::Sampled(_) => source,
    }))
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
