//! Recognises a format from the start of an input. It looks no further than it must, and how a pipe cuts the input
//! changes nothing.

mod lines;
mod packed;

use anyhow::{Result, bail};

use super::audio::{CONVERT, Encoding};
use super::stream::Stream;
use super::{Format, Options, gzip, text};

/// The furthest that is looked ahead, past titles or a flat line.
const LONGEST_HEAD: usize = 1 << 20;

/// Bytes that hold the longest of the marks with which files begin.
const MAGIC: usize = 8;

/// Audio that is not read, by its first bytes.
const FOREIGN_AUDIO: [(&[u8], &str); 8] = [
    (b"caff\0", "CAF"),
    (b"riff\x2e\x91", "Wave64 (W64)"),
    (b".snd", "Sun AU"),
    (b"RIFX", "big-endian WAV"),
    (b"\x1a\x45\xdf\xa3", "WebM or Matroska"),
    (b"\x30\x26\xb2\x75", "WMA"),
    (b"#!AMR", "AMR"),
    (b"wvpk", "WavPack"),
];

/// Other kinds of file that people may try.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"<SALEAE>", "this is Saleae's binary format: export the capture as CSV"),
    (b"\xd0\xcf\x11\xe0", "this is a spreadsheet: save it as CSV"),
    (gzip::MAGIC, "this is compressed twice: pipe it through `gzip -dc`"),
    (b"BZh91AY&", "this is compressed: pipe it through `bzip2 -dc`"),
    (b"\xfd7zXZ", "this is compressed: pipe it through `xz -dc`"),
    (b"\x28\xb5\x2f\xfd", "this is compressed: pipe it through `zstd -dc`"),
];

/// The format, and the stream, [decoded](text::decoded) if it is text.
pub(super) fn format(mut stream: Stream, options: &Options) -> Result<(Format, Stream)> {
    let extension = stream.extension();
    let head = stream.peek(MAGIC)?;
    if let Some((_, name)) = FOREIGN_AUDIO.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!("this is {name} audio: {CONVERT}");
    }
    if let Some((_, advice)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!(*advice);
    }
    let format = match (head, extension.as_str()) {
        ([b'P', b'K', 3, 4, ..], _) => Format::Sigrok,
        ([b'R', b'I', b'F', b'F', ..] | [b'R', b'F', b'6', b'4', ..], _) => Format::Wav,
        ([b'f', b'L', b'a', b'C', ..], _) => Format::Flac,
        (_, "sigmf") => {
            bail!("this is a SigMF archive: unpack it with `tar -xf`, and name its .sigmf-meta file")
        }
        _ => match iq(&extension)
            .map(Format::Iq)
            .or(coded(head, &extension, options.rate.is_some()).map(Format::Coded))
        {
            Some(format) => format,
            None if text::encoding(&mut stream)?.is_some() => {
                return lines::format(text::decoded(stream)?, options);
            }
            None => match packed::format(&mut stream, options.rate) {
                Err(_) if text::follows_garbage(&mut stream)? => return lines::format(stream, options),
                format => format?,
            },
        },
    };
    Ok((format, stream))
}

/// The samples of the raw IQ that has this `extension`.
pub(super) fn iq(extension: &str) -> Option<Encoding> {
    match extension {
        "cu8" => Some(Encoding::U8),
        "cs8" | "sc8" => Some(Encoding::S8),
        "cs16" | "sc16" => Some(Encoding::S16),
        "cf32" | "fc32" | "cfile" => Some(Encoding::F32),
        _ => None,
    }
}

/// What a file for [`Format::Coded`] is called. A title may begin with the same letters, but not go on as these do.
fn coded(head: &[u8], extension: &str, has_rate: bool) -> Option<&'static str> {
    Some(match (head, extension) {
        ([b'O', b'g', b'g', b'S', 0, ..], _) => "Ogg",
        ([0, _, _, _, b'f', b't', b'y', b'p'], _) => "MP4",
        ([b'F', b'O', b'R', b'M', size @ ..], _)
            if !size.iter().all(|byte| (b'\t'..=b'~').contains(byte)) =>
        {
            "AIFF"
        }
        ([b'I', b'D', b'3', 2..=4, ..], _) | (_, "mp3") => "MP3",
        (_, "aac") => "AAC",
        // Bare frames begin as packed samples may, but those come with a rate.
        ([0xff, 0xe2 | 0xe3 | 0xf2 | 0xf3 | 0xfa | 0xfb, ..], _) if !has_rate => "MP3",
        ([0xff, 0xf1 | 0xf9, ..], _) if !has_rate => "AAC",
        _ => return None,
    })
}
