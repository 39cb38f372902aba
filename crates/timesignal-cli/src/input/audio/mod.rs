//! Audio and IQ from any container, as blocks of `f32` with a full scale of 1.

mod coded;
mod mp4;
mod pair;
mod pcm;
pub(crate) mod sigmf;
#[cfg(test)]
mod tests;
mod wav;

use anyhow::{Error, Result, ensure};
use num_complex::Complex32;
use timesignal::Rate;

pub(super) use self::coded::open as coded;
pub(crate) use self::pcm::Encoding;
pub(super) use self::pcm::open as raw;
pub(super) use self::wav::open as wav;
use super::{Options, channel};
use crate::values::SLOWEST_HZ;

/// Two channels are judged on this many seconds of sound, which hold a whole pulse of any station.
const JUDGED_SECONDS: f64 = 2.0;
/// Nor on more samples than this, so that a fast or silent input takes little memory.
const MOST_JUDGED: usize = 1 << 23;

/// More than any sound card has.
const MOST_CHANNELS: usize = 64;

/// The remedy for audio that is not read.
pub(super) const CONVERT: &str = "convert it to WAV, as with `ffmpeg -i FILE out.wav`";

fn check_channels(count: usize) -> Result<()> {
    ensure!((1..=MOST_CHANNELS).contains(&count), "{count} channels: the limit is 1 to {MOST_CHANNELS}");
    Ok(())
}

/// The reader of one container.
pub(super) trait Reader {
    fn rate(&self) -> Rate;

    fn channels(&self) -> usize;

    /// Whether the file says that its two channels are I and Q.
    fn is_iq(&self) -> bool {
        false
    }

    /// The frequency that the radio was tuned to, if the file tells.
    fn centre_hz(&self) -> Option<f64> {
        None
    }

    /// Adds whole frames to `samples`, as soon as there are any. It adds none at the end.
    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()>;
}

/// The next stretch of a waveform. One input gives only one kind. Every sample is finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Samples<'a> {
    Real(&'a [f32]),
    Iq(&'a [Complex32]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Take {
    Channel(usize),
    Iq,
}

/// One channel of audio, or a stream of IQ.
pub(crate) struct Audio {
    reader: Box<dyn Reader>,
    rate: Rate,
    take: Take,
    /// Frames that have been read and not given yet, and the fault that followed them.
    frames: Vec<f32>,
    fault: Option<Error>,
    real: Vec<f32>,
    iq: Vec<Complex32>,
}

impl Audio {
    pub(super) fn new(reader: Box<dyn Reader>, options: &Options) -> Result<Self> {
        let (rate, channels) = (options.rate.unwrap_or(reader.rate()), reader.channels());
        let hz = rate.as_f64();
        ensure!(hz >= SLOWEST_HZ, "the rate is {hz} Hz, and at least {SLOWEST_HZ} are needed: give --rate");
        let (frames, real, iq) = (Vec::new(), Vec::new(), Vec::new());
        let mut audio = Self { reader, rate, take: Take::Iq, frames, fault: None, real, iq };
        if options.iq || audio.reader.is_iq() && options.channel.is_none() {
            ensure!(channels == 2, "--iq needs two channels, and this has {channels}");
        } else if channels == 2 && options.channel.is_none() {
            audio.take = audio.judge_pair();
        } else {
            let numbers: Vec<String> = (0..channels).map(|number| number.to_string()).collect();
            let numbers = numbers.iter().map(String::as_str).collect();
            let names: Vec<&str> = if channels == 2 { vec!["left", "right"] } else { numbers };
            audio.take = Take::Channel(channel::pick(&names, options.channel.as_deref())?);
        }
        Ok(audio)
    }

    pub(crate) fn rate(&self) -> Rate {
        self.rate
    }

    pub(crate) fn is_iq(&self) -> bool {
        self.take == Take::Iq
    }

    /// The true frequency of 0 Hz in IQ, if the file tells.
    pub(crate) fn centre_hz(&self) -> Option<f64> {
        self.reader.centre_hz().filter(|&hz| self.is_iq() && hz > 0.0)
    }

    /// The next block, as soon as there is one. All that precedes a fault is given before the error is.
    pub(crate) fn next(&mut self) -> Result<Option<Samples<'_>>> {
        if self.frames.is_empty() {
            self.fault.take().map_or_else(|| self.reader.read(&mut self.frames), Err)?;
        }
        if self.frames.is_empty() {
            return Ok(None);
        }
        self.real.clear();
        self.iq.clear();
        let frames = self.frames.chunks_exact(self.reader.channels());
        match self.take {
            Take::Iq => self.iq.extend(frames.map(|frame| Complex32::new(frame[0], frame[1]))),
            Take::Channel(_) if self.reader.channels() == 1 => {
                std::mem::swap(&mut self.real, &mut self.frames);
            }
            Take::Channel(channel) => self.real.extend(frames.map(|frame| frame[channel])),
        }
        self.frames.clear();
        Ok(Some(if self.is_iq() { Samples::Iq(&self.iq) } else { Samples::Real(&self.real) }))
    }

    /// Reads the first seconds of sound of two channels, and judges what they are.
    fn judge_pair(&mut self) -> Take {
        let wanted = 2 * (self.rate.as_f64() * JUDGED_SECONDS) as usize;
        let mut silent = 0;
        while self.frames.len() < (silent + wanted).min(MOST_JUDGED) && self.fault.is_none() {
            let had = self.frames.len();
            self.fault = self.reader.read(&mut self.frames).err();
            if self.frames.len() == had {
                break;
            }
            silent += self.frames[silent..].iter().take_while(|&&sample| sample == 0.0).count();
        }
        let end = self.frames.len().min(silent + wanted).min(MOST_JUDGED);
        pair::judge(self.frames[..end].as_chunks().0, self.rate)
    }
}
