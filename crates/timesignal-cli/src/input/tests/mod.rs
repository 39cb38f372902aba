mod edges;
mod logs;
mod measured;
mod packed;
mod pipes;
mod pulses;
mod samples;
mod sigrok;

use std::io::{self, Cursor, Read};

use super::*;

pub(super) fn open_with(reader: impl Read + Send + Sync + 'static, flags: &str) -> Result<Input> {
    from_stream(Stream::new(reader), &options(flags))
}

pub(super) fn options(flags: &str) -> Options {
    #[derive(clap::Parser)]
    struct Flags {
        #[command(flatten)]
        options: Options,
    }
    <Flags as clap::Parser>::parse_from(["decode"].into_iter().chain(flags.split_whitespace())).options
}

/// What a source gave: samples as `0` and `1`, holds as `1<0.5 `, gaps as `?<3 `, then any `[warnings]`, then
/// any error.
fn read_from(reader: impl Read + Send + Sync + 'static, flags: &str) -> String {
    let digit = |level: Level| if level.get() > 0 { '1' } else { '0' };
    let mut seen = String::new();
    let stream = Stream::new(reader);
    let progress = stream.progress();
    let result = from_stream(stream, &options(flags)).and_then(|input| {
        let Input::Logic(mut source) = input else { anyhow::bail!("audio") };
        while let Some(block) = source.next()? {
            match block {
                Block::Samples(samples) => seen.extend(samples.iter().copied().map(digit)),
                Block::Hold { level, until } => seen += &format!("{}<{} ", digit(level), until.as_secs_f64()),
                Block::Missed { until } => seen += &format!("?<{} ", until.as_secs_f64()),
            }
        }
        Ok(())
    });
    seen.extend(progress.take_warnings().iter().map(|warning| format!("[{warning}]")));
    result.map_or_else(|error| format!("{seen}! {error:#}"), |()| seen.clone())
}

pub(super) fn read(bytes: impl AsRef<[u8]>, flags: &str) -> String {
    read_from(Cursor::new(bytes.as_ref().to_vec()), flags)
}

/// A pipe that brings so many bytes at a time.
pub(super) struct Trickle(pub(super) Cursor<Vec<u8>>, pub(super) usize);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(out)
    }
}

#[track_caller]
pub(super) fn assert_has(text: String, part: &str) {
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}

/// Checks a file in every encoding and line ending, in either letter case, and with each separator for its `¦`.
#[track_caller]
fn assert_reads(file: &str, flags: &str, expected: &str) {
    for separator in if file.contains('¦') { &[",", ";", "\t", "|", ", "][..] } else { &[""] } {
        let file = file.replace('¦', separator);
        assert_eq!(read(file.to_uppercase(), flags), expected, "{:?}", file.to_uppercase());
        assert_eq!(read(file.to_lowercase(), flags), expected, "{:?}", file.to_lowercase());
        for bytes in encodings(&file) {
            assert_eq!(read(&bytes, flags), expected, "{file:?} as {:?}", &bytes[..8]);
        }
    }
}

pub(super) fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", text.replace('\n', ending));
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    all
}
