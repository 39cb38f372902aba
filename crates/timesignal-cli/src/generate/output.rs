//! Writes a signal in the formats that `decode` reads.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use clap::ValueEnum;
use timesignal::{Instant, Level, Rate};
use timesignal_sim::{Run, Signal, Station};

use crate::values;

/// How a signal is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Text, a 0 or a 1 for each sample and a line for each second
    Levels,
    /// A byte of 0 or 1 for each sample
    Bytes,
    /// Eight samples to a byte, the first in the top bit
    Bits,
    /// CSV, a time and a level for each edge
    #[value(alias = "csv")]
    Edges,
    /// Audio or IQ in a 16 bit WAV file
    Wav,
    /// Raw audio or IQ, unsigned 8 bit
    U8,
    /// Raw audio or IQ, signed 16 bit, little-endian
    S16,
    /// Raw audio or IQ, 32 bit float, little-endian
    F32,
}

impl Format {
    /// The format that a file's name suggests.
    pub(super) fn of(path: &Path) -> Option<Self> {
        match values::extension(path).as_str() {
            "csv" => Some(Self::Edges),
            "bits" => Some(Self::Bits),
            "u8" => Some(Self::Bytes),
            "wav" => Some(Self::Wav),
            _ => None,
        }
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Levels | Self::Edges)
    }

    pub(super) fn is_audio(self) -> bool {
        matches!(self, Self::Wav | Self::U8 | Self::S16 | Self::F32)
    }

    /// Writes the output of a module, which no audio format holds.
    pub(super) fn write<S: Station>(
        self,
        signal: &Signal<S>,
        rate: Rate,
        length: Duration,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut samples = signal.samples(rate, length).map(bit);
        match self {
            Self::Levels => write_levels(samples, rate.as_f64().round() as usize, out),
            Self::Bytes => samples.try_for_each(|sample| out.write_all(&[sample])),
            Self::Bits => write_bits(samples, out),
            Self::Edges => write_edges(signal.runs(length), out),
            Self::Wav | Self::U8 | Self::S16 | Self::F32 => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

fn bit(level: Level) -> u8 {
    u8::from(level == Level::HIGH)
}

fn write_levels(mut samples: impl Iterator<Item = u8>, width: usize, out: &mut impl Write) -> io::Result<()> {
    while let Some(first) = samples.next() {
        for sample in [first].into_iter().chain(samples.by_ref().take(width - 1)) {
            out.write_all(&[b'0' + sample])?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// The last sample is repeated to fill its byte.
fn write_bits(mut samples: impl Iterator<Item = u8>, out: &mut impl Write) -> io::Result<()> {
    while let Some(first) = samples.next() {
        out.write_all(&[(1..8).fold(first, |byte, _| byte << 1 | samples.next().unwrap_or(byte & 1))])?;
    }
    Ok(())
}

/// The last row repeats the level, to mark the end.
fn write_edges(runs: impl Iterator<Item = Run>, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"time_s,level\n")?;
    let mut row = |at: Instant, level: Level| {
        let micros = at.as_nanos() / 1000;
        writeln!(out, "{}.{:06},{}", micros / 1_000_000, micros % 1_000_000, bit(level))
    };
    let mut last = Run { level: Level::LOW, until: Instant::ZERO };
    for run in runs {
        row(last.until, run.level)?;
        last = run;
    }
    row(last.until, last.level)
}
