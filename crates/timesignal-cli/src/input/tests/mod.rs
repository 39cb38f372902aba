mod edges;
mod pipes;
mod samples;
mod sigrok;

use std::io::{self, Cursor, Read};

use super::*;

pub(super) fn open_with(reader: impl Read + Send + Sync + 'static, flags: &str) -> Result<Input> {
    #[derive(clap::Parser)]
    struct Flags {
        #[command(flatten)]
        options: Options,
    }
    let flags: Flags = clap::Parser::parse_from(["decode"].into_iter().chain(flags.split_whitespace()));
    from_stream(Stream::new(reader), &flags.options)
}

/// What a source gave: samples as `0` and `1`, holds as `1<0.5 `, gaps as `?<3 `, then any error.
fn read_from(reader: impl Read + Send + Sync + 'static, flags: &str) -> String {
    let digit = |level: Level| if level == Level::HIGH { '1' } else { '0' };
    let mut seen = String::new();
    let result = open_with(reader, flags).and_then(|input| {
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
