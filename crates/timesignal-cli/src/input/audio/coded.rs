//! The containers and codecs that `symphonia` reads: FLAC, MP3, Ogg Vorbis, AAC, ALAC and AIFF.

use std::fs::File;
use std::io::Seek;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use timesignal::Rate;

use super::{CONVERT, Reader, check_channels, mp4, pcm};
use crate::input::progress::Metered;
use crate::input::{Progress, Stream};

/// Samples that do not count as expansion: ten minutes of digital silence at 48 kHz, and a second or two of work.
const FREE_FRAMES: u64 = 1 << 25;

/// Bytes in which the format of an AIFF file is sought.
const AIFF_HEAD: usize = 1024;

struct Coded {
    /// What messages call the file.
    name: &'static str,
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    /// The rate and the number of channels, which the first packet sets.
    layout: Option<(u32, usize)>,
    /// The samples of the latest packet, until they are given.
    block: Vec<f32>,
    /// The stamp at which the next packet is due.
    due: Option<i64>,
    /// Frames that the encoder put before the recording, and that are still to be dropped.
    priming: u64,
    frames: u64,
    /// The frames that the header of an MP3 file promises. Nothing else there shows a loss.
    promised: Option<u64>,
    progress: Progress,
}

/// Opens a file of the kind that is called `name`.
pub(in crate::input) fn open(mut stream: Stream, name: &'static str) -> Result<Box<dyn Reader>> {
    let progress = stream.progress();
    // These may have their index or their format after the samples.
    let needs_seeking = match name {
        "AIFF" => !stream.peek(AIFF_HEAD)?.windows(4).any(|id| id == b"COMM"),
        _ => name == "MP4",
    };
    let mut edits = Vec::new();
    let source: Box<dyn MediaSource> = if needs_seeking {
        let mut file = stream.into_file()?;
        if name == "MP4" {
            edits = mp4::starts(&mut file).context("cannot read the MP4 header")?;
            file.rewind()?;
        }
        Box::new(file)
    } else {
        Box::new(ReadOnlySource::new(stream))
    };
    let source = MediaSourceStream::new(source, Default::default());
    let container = symphonia::default::get_probe()
        .probe(&Hint::new(), source, Default::default(), Default::default())
        .map_err(|error| {
            anyhow!("cannot read the {name} header ({error}); if other programs can, {CONVERT}")
        })?;
    let track = container.default_track(TrackType::Audio);
    let (track, codec) = (track.and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?))))
        .with_context(|| format!("the {name} file has no sound that can be read: {CONVERT}"))?;
    ensure!(codec.codec != CODEC_ID_OPUS, "this is Opus audio: {CONVERT}");
    codec.channels.as_ref().map_or(Ok(()), |channels| check_channels(channels.count()))?;
    let decoder = decoder(codec).with_context(|| format!("cannot decode this {name} file: {CONVERT}"))?;
    let start = edits.iter().find(|start| start.track == track.id).map_or(0, |start| start.ticks);
    let tick_s =
        track.time_base.map_or(0.0, |base| f64::from(base.numer.get()) / f64::from(base.denom.get()));
    let priming = (start as f64 * tick_s * f64::from(codec.sample_rate.unwrap_or(0))).round() as u64;

    let promised = track.num_frames.filter(|_| name == "MP3");
    let (track, block) = (track.id, Vec::new());
    let mut coded = Coded {
        name,
        container,
        decoder,
        track,
        layout: None,
        block,
        due: None,
        priming,
        frames: 0,
        promised,
        progress,
    };
    coded.fill()?;
    ensure!(coded.layout.is_some(), "the {name} file ends before its samples");
    Ok(Box::new(coded))
}

fn decoder(codec: &AudioCodecParameters) -> Result<Box<dyn AudioDecoder>> {
    Ok(symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default())?)
}

/// The sample that each byte stands for in a `law` such as mu-law.
pub(super) fn table(law: AudioCodecId) -> Result<Vec<f32>> {
    let mut codec = AudioCodecParameters::new();
    codec.for_codec(law).with_sample_rate(8000).with_max_frames_per_packet(256);
    codec.with_channels(symphonia::core::audio::layouts::CHANNEL_LAYOUT_MONO);
    let bytes = Packet::new(0, 0.into(), 256_u32.into(), Vec::from_iter(0..=u8::MAX));
    let mut samples = Vec::new();
    decoder(&codec)?.decode(&bytes)?.copy_to_vec_interleaved(&mut samples);
    Ok(samples)
}

impl Coded {
    /// Decodes packets until there are samples, or the file ends.
    fn fill(&mut self) -> Result<()> {
        while self.block.is_empty() {
            let seconds = self.layout.map_or(0.0, |(hz, _)| self.frames as f64 / f64::from(hz));
            let name = self.name;
            if !self.decode().with_context(|| format!("the {name} data is damaged at {seconds:.1} s"))? {
                if self.promised.take().is_some_and(|promised| promised > self.frames) {
                    self.progress
                        .warn(format!("the MP3 file is damaged or cut short: it has only {seconds:.1} s"));
                }
                break;
            }
            (self.progress.check_expansion(self.frames, FREE_FRAMES, "samples")).with_context(|| {
                format!("the {name} file is mostly silence: trim it, or convert it to WAV")
            })?;
        }
        Ok(())
    }

    /// Takes the next packet, if there is one.
    fn decode(&mut self) -> Result<bool> {
        let packet = match self.container.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track => packet,
            Ok(other) => return Ok(other.is_some()),
            Err(Error::ResetRequired) => bail!("another recording begins there"),
            Err(error) => bail!(error),
        };
        // A container passes over damage in silence, and all that follows would then come early.
        let length = [packet.dur, packet.trim_start, packet.trim_end]
            .iter()
            .fold(0_i64, |sum, part| sum.saturating_add_unsigned(part.get()));
        let due = self.due.replace(packet.pts.get().saturating_add(length));
        ensure!(
            due.is_none_or(|due| packet.pts.get().saturating_sub(due) < (length / 2).max(1)),
            "samples are missing"
        );

        let sound = self.decoder.decode(&packet)?;
        let layout = (sound.spec().rate(), sound.num_planes());
        check_channels(layout.1)?;
        ensure!(*self.layout.get_or_insert(layout) == layout, "the rate or the number of channels changes");
        sound.copy_to_vec_interleaved(&mut self.block);
        self.frames += sound.frames() as u64;
        let dropped = self.priming.min(sound.frames() as u64);
        self.priming -= dropped;
        self.block.drain(..dropped as usize * layout.1);
        Ok(true)
    }
}

impl Reader for Coded {
    fn rate(&self) -> Rate {
        Rate::hz(self.layout.map_or(0, |(hz, _)| hz))
    }

    fn channels(&self) -> usize {
        self.layout.map_or(0, |(_, channels)| channels)
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        self.fill()?;
        samples.extend(self.block.drain(..).map(pcm::finite));
        Ok(())
    }
}

impl MediaSource for Metered<File> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        self.inner().byte_len()
    }
}
