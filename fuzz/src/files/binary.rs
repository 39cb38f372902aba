//! The binary formats: samples, sigrok's sessions and audio.

use std::io::{Cursor, Write};

use arbitrary::Arbitrary;
use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::reading::Reading;
use super::{Edit, Journey, Signal};
use crate::pick;

#[derive(Arbitrary, Debug)]
pub struct Case {
    format: Format,
    signal: Signal,
    journey: Journey,
}

#[derive(Arbitrary, Debug)]
enum Format {
    Bytes,
    Bits,
    /// A zip's checksums stop damage from reaching the metadata, so that may be changed before it is packed.
    Sigrok {
        unit: u8,
        bit: u8,
        chunk: Option<u8>,
        is_packed: bool,
        metadata: Option<Edit>,
    },
    Raw,
    Wav {
        encoding: u8,
        channels: u8,
        is_extensible: bool,
        length: Length,
    },
    Flac,
    /// One of [`CODED`], whatever the signal.
    Coded(u8),
    /// A WAV file of one channel in a form that some recorder has.
    Recorded(u8),
    /// The samples in one of [`DATATYPES`], with metadata that may be changed.
    Sigmf {
        datatype: u8,
        metadata: Option<Edit>,
    },
}

macro_rules! samples {
    ($($extension:literal),*) => {
        [$(include_bytes!(concat!("../../../crates/timesignal-cli/src/input/audio/tests/samples/tone.", $extension))),*]
    };
}
const CODED: [&[u8]; 6] = samples!("mp3", "ogg", "m4a", "aac", "aiff", "opus");

/// Types of SigMF, and a negative and a positive sample.
const DATATYPES: [(&str, [&[u8]; 2]); 4] = [
    ("ru8", [&[0x40], &[0xc0]]),
    ("ri16_be", [&[0xc0, 0], &[0x40, 0]]),
    ("ru16_le", [&[0, 0x40], &[0, 0xc0]]),
    ("rf32_le", ENCODINGS[4].1),
];

/// How a WAV file states the length of its samples.
#[derive(Arbitrary, Debug)]
enum Length {
    Right,
    Zero,
    Largest,
    Rf64,
}

/// Each encoding's number in WAV, and a negative and a positive sample.
const ENCODINGS: [(u16, [&[u8]; 2]); 6] = [
    (1, [&[0x40], &[0xc0]]),
    (1, [&[0, 0xc0], &[0, 0x40]]),
    (1, [&[0, 0, 0xc0], &[0, 0, 0x40]]),
    (1, [&[0, 0, 0, 0xc0], &[0, 0, 0, 0x40]]),
    (3, [&(-0.5_f32).to_le_bytes(), &0.5_f32.to_le_bytes()]),
    (3, [&(-0.5_f64).to_le_bytes(), &0.5_f64.to_le_bytes()]),
];

impl Case {
    pub fn check(&self) {
        let samples = &self.signal.0;
        let (file, flags) = match &self.format {
            Format::Bytes => (self.encode([&[0], &[1]]), "--rate 50"),
            Format::Bits => {
                let pack = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
                (samples.chunks(8).map(pack).collect(), "--rate 50 --format bits")
            }
            Format::Sigrok { unit, bit, chunk, is_packed, metadata } => {
                (self.sigrok(usize::from(unit % 4) + 1, *bit, *chunk, *is_packed, metadata.as_ref()), "")
            }
            Format::Raw => (self.encode(ENCODINGS[4].1), "--rate 50 --format f32"),
            Format::Wav { encoding, channels, is_extensible, length } => {
                (self.wav(*encoding, u16::from(channels % 3) + 1, *is_extensible, length), "--channel 0")
            }
            Format::Flac => (self.flac(), ""),
            Format::Coded(choice) => return self.journey.check(None, pick(&CODED, *choice).to_vec(), ""),
            Format::Recorded(form) => (self.recorded(*form), ""),
            Format::Sigmf { datatype, metadata } => return self.sigmf(*datatype, metadata.as_ref()),
        };
        let is_changed = matches!(self.format, Format::Sigrok { metadata: Some(_), .. });
        self.journey.check((!is_changed).then_some(&self.signal), file, flags);
    }

    fn encode(&self, values: [&[u8]; 2]) -> Vec<u8> {
        self.signal.0.iter().flat_map(|&level| values[usize::from(level)]).copied().collect()
    }

    fn sigmf(&self, datatype: u8, edit: Option<&Edit>) {
        let (datatype, values) = pick(&DATATYPES, datatype);
        let global =
            format!(r#""core:datatype": "{datatype}", "core:sample_rate": 50, "core:num_channels": 1"#);
        let capture = r#""core:frequency": 77500, "core:header_bytes": 0"#;
        let mut metadata = format!(r#"{{"global": {{{global}}}, "captures": [{{{capture}}}]}}"#).into_bytes();
        edit.inspect(|edit| edit.apply(&mut metadata));
        let reading = Reading::of_sigmf(metadata, self.encode(values));
        if edit.is_none() {
            assert_eq!((reading.runs_ms(), reading.error), (self.signal.runs_ms(), None));
        }
    }

    /// mu-law, A-law, or 24 bits in four bytes, after an `auxi` chunk.
    fn recorded(&self, form: u8) -> Vec<u8> {
        let forms: [(u16, u16, [&[u8]; 2]); 3] = [
            (7, 8, [&[0x10], &[0x90]]),
            (6, 8, [&[0x2a], &[0xaa]]),
            (1, 24, [&[1, 0, 0xc0, 0], &[1, 0, 0x40, 0]]),
        ];
        let (kind, bits, values) = pick(&forms, form);
        let frame = values[0].len() as u16;
        let format = [kind, 1, 50, 0, 50 * frame, 0, frame, bits].map(u16::to_le_bytes);
        let chunks = [
            chunk(b"fmt ", format.as_flattened()),
            chunk(b"auxi", &[1; 68]),
            chunk(b"data", &self.encode(values)),
        ];
        chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
    }

    fn sigrok(
        &self,
        unit: usize,
        bit: u8,
        chunk: Option<u8>,
        is_packed: bool,
        edit: Option<&Edit>,
    ) -> Vec<u8> {
        let bit = usize::from(bit) % (8 * unit);
        let high = 1_u32 << bit;
        let samples = self.encode([&(!high).to_le_bytes()[..unit], &high.to_le_bytes()[..unit]]);
        let mut metadata = format!(
            "[device 1]\ncapturefile=logic-1\nunitsize={unit}\nsamplerate=50 Hz\nprobe{}=Data\n",
            bit + 1
        )
        .into_bytes();
        edit.inspect(|edit| edit.apply(&mut metadata));
        let method = if is_packed { CompressionMethod::Deflated } else { CompressionMethod::Stored };
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, bytes: &[u8]| {
            zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
            zip.write_all(bytes).unwrap();
        };
        add("metadata", &metadata);
        match chunk {
            Some(size) => (1..)
                .zip(samples.chunks(usize::from(size) + 301))
                .for_each(|(n, bytes)| add(&format!("logic-1-{n}"), bytes)),
            None => add("logic-1", &samples),
        }
        zip.finish().unwrap().into_inner()
    }

    fn wav(&self, encoding: u8, channels: u16, is_extensible: bool, length: &Length) -> Vec<u8> {
        let (kind, values) = pick(&ENCODINGS, encoding);
        let [low, high] = values.map(|value| value.repeat(channels.into()));
        let (samples, frame, bits) =
            (self.encode([&low, &high]), low.len() as u16, values[0].len() as u16 * 8);
        let mut words = vec![kind, channels, 50, 0, 50 * frame, 0, frame, bits];
        if is_extensible {
            words.extend([22, bits, 0, 0, kind, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b]);
            words[0] = 0xfffe;
        }
        let format = chunk(b"fmt ", &words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
        let body = |head: &[u8], data: Vec<u8>, tail: &[u8]| [b"WAVE", head, &format, &data, tail].concat();
        let list = chunk(b"LIST", b"INFO");
        match length {
            Length::Right => chunk(b"RIFF", &body(&[], chunk(b"data", &samples), &list)),
            Length::Zero => claim(b"RIFF", 0, &body(&[], claim(b"data", 0, &samples), &[])),
            Length::Largest => claim(b"RIFF", u32::MAX, &body(&[], claim(b"data", u32::MAX, &samples), &[])),
            Length::Rf64 => {
                let sizes = chunk(b"ds64", &[0, samples.len() as u64, 0].map(u64::to_le_bytes).concat());
                claim(b"RF64", u32::MAX, &body(&sizes, claim(b"data", u32::MAX, &samples), &list))
            }
        }
    }

    /// One channel of 8 bits at 50 Hz, in verbatim frames of 200 samples.
    fn flac(&self) -> Vec<u8> {
        let mut file = b"fLaC\x80\0\0\x22\0\xc8\0\xc8\0\0\0\0\0\0\0\x03\x20\x70".to_vec();
        file.extend([0; 20]);
        for (number, samples) in (0..).zip(self.encode([&[0xc0], &[0x40]]).chunks(200)) {
            let mut frame = vec![0xff, 0xf8, 0x60, 0x02, number, 199];
            frame.extend([(crc(&frame, 0x0700) >> 8) as u8, 0x02]);
            frame.extend(samples);
            frame.extend(crc(&frame, 0x8005).to_be_bytes());
            file.extend(frame);
        }
        file
    }
}

/// A chunk of a WAV file that claims to have this `size`.
fn claim(id: &[u8], size: u32, body: &[u8]) -> Vec<u8> {
    [id, &size.to_le_bytes(), body].concat()
}

fn chunk(id: &[u8], body: &[u8]) -> Vec<u8> {
    claim(id, body.len() as u32, body)
}

/// FLAC's checksums. That of 8 bits is in the top byte, as its polynomial is.
fn crc(bytes: &[u8], polynomial: u16) -> u16 {
    let shift = |sum: u16, _| (sum << 1) ^ (polynomial * (sum >> 15));
    bytes.iter().fold(0, |sum, &byte| (0..8).fold(sum ^ u16::from(byte) << 8, shift))
}
