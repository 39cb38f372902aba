//! Samples as plain numbers, alone or inside a WAV file.

use std::io::{self, BufRead};

use anyhow::Result;
use timesignal::Rate;

use super::Reader;
use crate::input::stream::Stream;

/// Float samples are held within this, so that sums of their squares stay finite. Files that are scaled like 32 bit
/// whole numbers still fit.
const LARGEST: f32 = 4e9;

/// A float sample, or silence in place of one that is out of all range.
pub(super) fn finite(sample: f32) -> f32 {
    if sample.abs() <= LARGEST { sample } else { 0.0 }
}

/// How one sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    U8,
    S8,
    U16,
    S16,
    S24,
    /// 24 bits in the low end of four bytes, which is ALSA's `S24_LE`.
    S24Low,
    U32,
    S32,
    F32,
    F64,
}

impl Encoding {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 => 1,
            Self::U16 | Self::S16 => 2,
            Self::S24 => 3,
            Self::S24Low | Self::U32 | Self::S32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Reads little-endian samples.
    fn decode(self, bytes: &[u8], samples: &mut Vec<f32>) {
        fn each<const N: usize>(bytes: &[u8], samples: &mut Vec<f32>, decode: impl Fn([u8; N]) -> f32) {
            samples.extend(bytes.as_chunks().0.iter().map(|&sample| decode(sample)));
        }
        let whole = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
        match self {
            Self::U8 => each(bytes, samples, |[byte]| f32::from(byte) / 128.0 - 1.0),
            Self::S8 => each(bytes, samples, |[byte]| f32::from(byte as i8) / 128.0),
            Self::U16 => each(bytes, samples, |bytes| f32::from(u16::from_le_bytes(bytes)) / 32_768.0 - 1.0),
            Self::S16 => each(bytes, samples, |bytes| f32::from(i16::from_le_bytes(bytes)) / 32_768.0),
            Self::S24 => each(bytes, samples, |[low, middle, high]| whole([0, low, middle, high])),
            Self::S24Low => each(bytes, samples, |[low, middle, high, _]| whole([0, low, middle, high])),
            Self::U32 => each(bytes, samples, |[a, b, c, top]| whole([a, b, c, top ^ 0x80])),
            Self::S32 => each(bytes, samples, whole),
            Self::F32 => each(bytes, samples, |bytes| finite(f32::from_le_bytes(bytes))),
            Self::F64 => each(bytes, samples, |bytes| finite(f64::from_le_bytes(bytes) as f32)),
        }
    }
}

/// Frames, one after another.
pub(super) struct Pcm {
    pub(super) stream: Stream,
    pub(super) encoding: Encoding,
    pub(super) channels: usize,
    pub(super) rate: Rate,
    pub(super) is_big_endian: bool,
    /// The sample for each byte, if they are companded.
    pub(super) law: Option<Vec<f32>>,
    pub(super) is_iq: bool,
    pub(super) centre_hz: Option<f64>,
}

/// Samples with no header.
pub(in crate::input) fn open(stream: Stream, encoding: Encoding, rate: Rate, is_iq: bool) -> Box<dyn Reader> {
    Box::new(Pcm { is_iq, ..Pcm::new(stream, encoding, 1 + usize::from(is_iq), rate) })
}

impl Pcm {
    pub(super) fn new(stream: Stream, encoding: Encoding, channels: usize, rate: Rate) -> Self {
        Self {
            stream,
            encoding,
            channels,
            rate,
            is_big_endian: false,
            law: None,
            is_iq: false,
            centre_hz: None,
        }
    }

    pub(super) fn frame_bytes(&self) -> usize {
        self.encoding.bytes() * self.channels
    }

    /// Reads the whole frames that are at hand within `most` bytes, and gives the bytes used.
    pub(super) fn read_within(&mut self, most: u64, samples: &mut Vec<f32>) -> io::Result<u64> {
        let frame = self.frame_bytes();
        self.stream.peek(frame)?;
        let bytes = self.stream.fill_buf()?;
        let used = bytes.len().min(usize::try_from(most).unwrap_or(usize::MAX)) / frame * frame;
        let bytes = &bytes[..used];
        if let Some(law) = &self.law {
            samples.extend(bytes.iter().map(|&byte| law[usize::from(byte)]));
        } else if self.is_big_endian {
            let turned = bytes.chunks(self.encoding.bytes()).flat_map(|sample| sample.iter().rev().copied());
            self.encoding.decode(&turned.collect::<Vec<_>>(), samples);
        } else {
            self.encoding.decode(bytes, samples);
        }
        self.stream.consume(used);
        Ok(used as u64)
    }
}

impl Reader for Pcm {
    fn rate(&self) -> Rate {
        self.rate
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn is_iq(&self) -> bool {
        self.is_iq
    }

    fn centre_hz(&self) -> Option<f64> {
        self.centre_hz
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        self.read_within(u64::MAX, samples)?;
        Ok(())
    }
}
