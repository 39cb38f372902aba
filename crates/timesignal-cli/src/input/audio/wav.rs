//! WAV files as recorders really write them: with lengths that are wrong or unknown, or with many data chunks.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_PCM_ALAW, CODEC_ID_PCM_MULAW};
use timesignal::Rate;

use super::pcm::{Encoding, Pcm};
use super::{CONVERT, Reader, check_channels, coded};
use crate::input::stream::Stream;

const WHOLE_NUMBERS: u16 = 1;
const FLOATS: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xfffe;
/// The bytes of the longest format chunk, which is the extensible one.
const FORMAT_BYTES: u64 = 40;
/// The bytes of an `auxi` chunk that are searched. SDR Console's XML is the longest, at about 2 kB.
const AUXI_BYTES: u64 = 8 << 10;
/// So many bytes of samples show which end of four bytes holds their 24 bits.
const JUDGED_BYTES: usize = 1024;
/// What RF64 has for a length that stands in its `ds64` chunk.
const SEE_DS64: u64 = u32::MAX as u64;
/// The length of data that runs to the end of the input.
const ENDLESS: u64 = u64::MAX;
/// Chunks that are believed after the data, whatever the file's stated length.
const KNOWN: [&[u8; 4]; 7] = [b"data", b"kiwi", b"LIST", b"id3 ", b"ID3 ", b"cue ", b"JUNK"];

struct Wav {
    pcm: Pcm,
    /// Bytes left of this data chunk.
    left: u64,
    /// Whether a byte of padding is due after it.
    is_odd: bool,
    /// Bytes left of the file's stated length, once this chunk is done.
    stated: u64,
}

struct Chunk {
    id: [u8; 4],
    size: u64,
}

impl Chunk {
    const HEADER: usize = 8;

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (&id, rest) = bytes.split_first_chunk()?;
        Some(Self { id, size: u32::from_le_bytes(*rest.first_chunk()?).into() })
    }

    fn padded(&self) -> u64 {
        self.size.next_multiple_of(2)
    }

    /// Whether this is a header, and not samples that run on past their stated length.
    fn is_credible(&self, stated: u64) -> bool {
        let is_name = self.id.iter().all(|&byte| byte.is_ascii_alphanumeric() || b" _".contains(&byte));
        KNOWN.contains(&&self.id) || is_name && self.size + Self::HEADER as u64 <= stated
    }
}

pub(in crate::input) fn open(mut stream: Stream) -> Result<Box<dyn Reader>> {
    let head = stream.peek(12)?;
    ensure!(head.get(8..) == Some(b"WAVE"), "not a WAV file");
    let mut stated = Chunk::parse(head).map_or(0, |riff| riff.size.saturating_sub(4));
    stream.consume(12);
    let (mut format, mut long_size, mut centre_hz) = (None, None, None);
    loop {
        let mut chunk =
            Chunk::parse(stream.peek(Chunk::HEADER)?).context("the WAV file ends before its samples")?;
        if &chunk.id == b"data" {
            let Layout { encoding, channels, rate, law } =
                format.context("the WAV file has no format before its samples")?;
            chunk.size = long_size.filter(|_| chunk.size == SEE_DS64).unwrap_or(chunk.size);
            let pcm = Pcm { law, centre_hz, ..Pcm::new(stream, encoding, channels, rate) };
            let mut wav = Wav { pcm, left: 0, is_odd: false, stated };
            wav.enter(&chunk)?;
            if encoding == Encoding::S24Low && has_low_padding(wav.pcm.stream.peek(JUDGED_BYTES)?) {
                wav.pcm.encoding = Encoding::S32;
            }
            return Ok(Box::new(wav));
        }
        stream.consume(Chunk::HEADER);
        if &chunk.id == b"fmt " {
            format = Some(parse_format(stream.peek(chunk.size.min(FORMAT_BYTES) as usize)?)?);
        }
        if &chunk.id == b"auxi" {
            centre_hz = parse_centre(stream.peek(chunk.size.min(AUXI_BYTES) as usize)?);
        }
        if &chunk.id == b"ds64"
            && let [file, data] = stream.peek(16)?.as_chunks().0
        {
            // Halved at most, so that padding and a header can be added.
            let size = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).min(ENDLESS / 2);
            (stated, long_size) = (size(file).saturating_sub(4), Some(size(data)));
        }
        skip(&mut stream, chunk.padded())?;
        stated = stated.saturating_sub(Chunk::HEADER as u64 + chunk.padded());
    }
}

/// What the format chunk says.
struct Layout {
    encoding: Encoding,
    channels: usize,
    rate: Rate,
    law: Option<Vec<f32>>,
}

fn parse_format(bytes: &[u8]) -> Result<Layout> {
    let word = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).context("the WAV format is cut short");
        word.map(|&word| u16::from_le_bytes(word))
    };
    let kind = if word(0)? == EXTENSIBLE { word(24)? } else { word(0)? };
    let (channels, hz) = (usize::from(word(2)?), u32::from(word(4)?) | u32::from(word(6)?) << 16);
    let bits = word(14)?;
    let encoding = match (kind, bits.div_ceil(8)) {
        (WHOLE_NUMBERS | A_LAW | MU_LAW, 1) => Encoding::U8,
        (WHOLE_NUMBERS, 2) => Encoding::S16,
        (WHOLE_NUMBERS, 3) if usize::from(word(12)?) == 4 * channels => Encoding::S24Low,
        (WHOLE_NUMBERS, 3) => Encoding::S24,
        (WHOLE_NUMBERS, 4) => Encoding::S32,
        (FLOATS, 4) => Encoding::F32,
        (FLOATS, 8) => Encoding::F64,
        _ => bail!("cannot read WAV encoding {kind} with {bits} bits: {CONVERT}"),
    };
    check_channels(channels)?;
    let law = match kind {
        A_LAW => Some(coded::table(CODEC_ID_PCM_ALAW)?),
        MU_LAW => Some(coded::table(CODEC_ID_PCM_MULAW)?),
        _ => None,
    };
    Ok(Layout { encoding, channels, rate: Rate::hz(hz), law })
}

/// Whether samples of 24 bits fill the high end of their four bytes. `arecord` puts them in the low end.
fn has_low_padding(bytes: &[u8]) -> bool {
    let samples = bytes.as_chunks::<4>().0;
    samples.iter().all(|sample| sample[0] == 0) && samples.iter().any(|&sample| sample != [0; 4])
}

/// The centre frequency in an `auxi` chunk: after two dates of 16 bytes, or in SDR Console's XML.
fn parse_centre(bytes: &[u8]) -> Option<f64> {
    // Without its zeros, UTF-16 reads as ASCII.
    let text: String =
        bytes.iter().filter(|byte| (1..0x80).contains(*byte)).map(|&byte| char::from(byte)).collect();
    if text.starts_with("<?xml") {
        return text.split_once("RadioCenterFreq=\"")?.1.split('"').next()?.parse().ok();
    }
    Some(u32::from_le_bytes(*bytes.get(32..)?.first_chunk()?).into())
}

fn skip(stream: &mut Stream, bytes: u64) -> io::Result<()> {
    io::copy(&mut stream.take(bytes), &mut io::sink()).map(drop)
}

impl Wav {
    /// Goes into the data chunk, or past any other chunk, whose header is next.
    fn enter(&mut self, chunk: &Chunk) -> io::Result<()> {
        self.pcm.stream.consume(Chunk::HEADER);
        self.stated = self.stated.saturating_sub(Chunk::HEADER as u64 + chunk.padded());
        if &chunk.id == b"data" {
            (self.left, self.is_odd) = (chunk.size, chunk.size % 2 == 1);
            return Ok(());
        }
        (self.left, self.is_odd) = (0, false);
        skip(&mut self.pcm.stream, chunk.padded())
    }

    /// Looks at what follows the stated end of a chunk.
    fn cross(&mut self) -> io::Result<()> {
        let gap = self.left as usize + usize::from(self.is_odd);
        let ahead = self.pcm.stream.peek(gap + Chunk::HEADER)?;
        match ahead.get(gap..).and_then(Chunk::parse) {
            Some(chunk) if chunk.is_credible(self.stated) => {
                self.pcm.stream.consume(gap);
                return self.enter(&chunk);
            }
            None if ahead.len() == gap => self.pcm.stream.consume(gap),
            _ => {}
        }
        self.left = ENDLESS;
        Ok(())
    }
}

impl Reader for Wav {
    fn rate(&self) -> Rate {
        self.pcm.rate
    }

    fn channels(&self) -> usize {
        self.pcm.channels
    }

    fn centre_hz(&self) -> Option<f64> {
        self.pcm.centre_hz
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        while self.left < self.pcm.frame_bytes() as u64 {
            self.cross()?;
        }
        self.left -= self.pcm.read_within(self.left, samples)?;
        Ok(())
    }
}
