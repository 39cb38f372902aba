//! Writes audio and IQ, as WAV or raw.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use timesignal::Rate;
use timesignal_sim::Losses;

use super::Format;
use crate::values;

/// The path from the station to the samples.
#[derive(Args, Debug)]
#[command(next_help_heading = "Audio")]
pub(super) struct Channel {
    /// Write pairs of I and Q
    #[arg(long)]
    pub(super) iq: bool,
    /// Add white noise, this many dB below the signal; negative is above it
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    pub(super) snr: Option<f64>,
    /// Let the signal fade
    #[arg(long)]
    pub(super) fading: bool,
    /// Hear CHU, WWV or WWVH with a sideband radio that raises every tone by this much, or lowers it if negative
    #[arg(long, value_name = "HZ", allow_hyphen_values = true)]
    pub(super) mistune: Option<i16>,
    /// Where the carrier is: a tone, or a true frequency [default: the station's own; 0 for IQ]
    #[arg(long, value_name = "HZ", allow_hyphen_values = true, value_parser = values::frequency)]
    pub(super) carrier: Option<f64>,
    /// Lose this much of the audio at a time, untold, as in 100ms
    #[arg(long, value_name = "SPAN", value_parser = values::span)]
    lose: Option<Duration>,
    /// The time from one loss to the next
    #[arg(long, value_name = "SPAN", default_value = "90s", requires = "lose", value_parser = values::span)]
    lose_every: Duration,
}

impl Channel {
    /// Whether any option asks for audio.
    pub(super) fn is_used(&self) -> bool {
        self.iq || self.snr.is_some() || self.fading || self.carrier.is_some() || self.lose.is_some()
    }
}

pub(super) fn decibels(text: &str) -> Result<f64> {
    let number = text.to_lowercase().trim_end_matches("db").trim().parse::<f64>().ok();
    number.filter(|db| db.abs() <= 100.0).context("expected -100 to 100")
}

/// How samples are to be laid out in the output.
pub(super) struct Layout {
    format: Format,
    hz: u32,
    channels: u16,
    losses: Losses,
    /// The samples of all the channels together.
    count: u64,
}

impl Layout {
    pub(super) fn new(format: Format, rate: Rate, channel: &Channel, length: Duration) -> Result<Self> {
        ensure!(format.is_audio(), "this signal is audio: --format must be wav, u8, s16 or f32");
        let (hz, seconds) = rate.as_ratio();
        ensure!(format != Format::Wav || seconds == 1, "a WAV file needs a whole number for --rate");
        let channels = 1 + u16::from(channel.iq);
        let losses = Losses::new(rate, channel.lose.unwrap_or_default(), channel.lose_every);
        let frames = losses.left_of((length.as_secs_f64() * rate.as_f64()).round() as u64);
        Ok(Self { format, hz, channels, losses, count: frames * u64::from(channels) })
    }

    /// Full scale is 1, and the whole-number formats clip there.
    pub(super) fn write(
        &self,
        mut samples: impl Iterator<Item = f32>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.format == Format::Wav {
            out.write_all(&self.wav_header())?;
        }
        let frames = std::iter::from_fn(|| {
            Some([Some(samples.next()?), (self.channels > 1).then(|| samples.next()).flatten()])
        });
        let samples = self.losses.apply(frames).flatten().flatten();
        (0..self.count).zip(samples).try_for_each(|(_, sample)| match self.format {
            Format::U8 => out.write_all(&[(sample * 128.0 + 128.0).round() as u8]),
            Format::F32 => out.write_all(&sample.to_le_bytes()),
            _ => out.write_all(&((sample * 32_768.0).round() as i16).to_le_bytes()),
        })
    }

    /// A length past 4 GiB is written as the largest, which readers take to mean "up to the end".
    fn wav_header(&self) -> Vec<u8> {
        let size = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
        let frame = 2 * self.channels;
        let fields: [&[u8]; 12] = [
            b"RIFF",
            &size(36 + 2 * self.count),
            b"WAVEfmt ",
            &size(16),
            &1_u16.to_le_bytes(),
            &self.channels.to_le_bytes(),
            &self.hz.to_le_bytes(),
            &size(u64::from(self.hz) * u64::from(frame)),
            &frame.to_le_bytes(),
            &16_u16.to_le_bytes(),
            b"data",
            &size(2 * self.count),
        ];
        fields.concat()
    }
}
