//! Recognises a format from the start of an input. It looks no further than it must, and how a pipe cuts the input
//! changes nothing.

use anyhow::{Result, bail};
use timesignal::Rate;

use super::stream::Stream;
use super::{Format, columns, gpiomon, observatory, text, vcd};

/// The furthest that is looked ahead, past titles or a flat line.
const LONGEST_HEAD: usize = 1 << 20;

/// Text is judged in pieces of a line, or of this many bytes, since levels may come without line endings.
const LONGEST_PIECE: usize = 128;
/// No title, nor the start of an edge file, has this many digits that are all 0 or 1.
const ENOUGH_LEVELS: usize = 64;
/// A title may look like one row of an edge file, and the first block needs two anyway.
const ENOUGH_ROWS: usize = 2;

/// Packed samples of this long a time hold enough edges to judge by, and are too few for a time code.
const BINARY_SECONDS: f64 = 20.0;

/// Bytes that hold the longest of the marks with which files begin.
const MAGIC: usize = 8;

/// Kinds of file that people may try, by their first bytes.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"OggS", "this is Ogg audio: convert it to WAV or FLAC"),
    (b"ID3", "this is MP3 audio: convert it to WAV or FLAC"),
    (b"<SALEAE>", "this is Saleae's binary format: export the capture as CSV"),
    (b"\xd0\xcf\x11\xe0", "this is a spreadsheet: save it as CSV"),
    (b"\x1f\x8b\x08", "this is compressed: pipe it through `gzip -dc`"),
    (b"\xfd7zXZ", "this is compressed: pipe it through `xz -dc`"),
    (b"\x28\xb5\x2f\xfd", "this is compressed: pipe it through `zstd -dc`"),
];

/// The format, and the stream, [decoded](text::decoded) if it is text.
pub(super) fn format(mut stream: Stream, rate: Option<Rate>) -> Result<(Format, Stream)> {
    let head = stream.peek(MAGIC)?;
    if let Some((_, advice)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!(*advice);
    }
    let format = match head.first_chunk().copied().as_ref() {
        Some(b"PK\x03\x04") => Format::Sigrok,
        Some(b"RIFF" | b"RF64") => Format::Wav,
        Some(b"fLaC") => Format::Flac,
        _ if text::encoding(&mut stream)?.is_some() => {
            stream = text::decoded(stream)?;
            text_format(&mut stream, rate)?
        }
        _ => binary_format(&mut stream, rate)?,
    };
    Ok((format, stream))
}

fn text_format(stream: &mut Stream, rate: Option<Rate>) -> Result<Format> {
    let (mut tally, mut start) = (Tally::default(), 0);
    for end in 0..LONGEST_HEAD {
        let head = stream.peek(end + 1)?;
        let next = head.get(end);
        if matches!(next, None | Some(b'\n' | b'\r')) || end - start == LONGEST_PIECE {
            if let Some(format) = tally.add(String::from_utf8_lossy(&head[start..end]).trim()) {
                return Ok(format);
            }
            start = end;
        }
        if next.is_none() || tally.titles > text::MOST_TITLE_LINES {
            break;
        }
    }
    // The likelier reader can best say what is wrong.
    Ok(if tally.rows == 0 && (tally.levels > 0 || rate.is_some()) { Format::Levels } else { Format::Edges })
}

/// What the lines so far have been.
#[derive(Default)]
struct Tally {
    levels: usize,
    rows: usize,
    titles: u64,
}

impl Tally {
    /// The format, if this line settles it.
    fn add(&mut self, line: &str) -> Option<Format> {
        let code = line.split('#').next().unwrap_or_default();
        if code.bytes().all(|byte| matches!(byte, b'0' | b'1') || byte.is_ascii_whitespace()) {
            self.levels += code.bytes().filter(u8::is_ascii_digit).count();
            (self.levels >= ENOUGH_LEVELS).then_some(Format::Levels)
        } else if vcd::is_declaration(line) {
            Some(Format::Vcd)
        } else if observatory::is_log_line(line) {
            Some(Format::Observatory)
        } else if gpiomon::is_edge_line(line) {
            Some(Format::Gpiomon)
        } else if columns::is_data(line) {
            self.rows += 1;
            (self.rows >= ENOUGH_ROWS).then_some(Format::Edges)
        } else {
            self.titles += 1;
            None
        }
    }
}

fn binary_format(stream: &mut Stream, rate: Option<Rate>) -> Result<Format> {
    let mut length = match stream.extension() {
        "bits" => return Ok(Format::Bits),
        "u8" => return Ok(Format::Bytes),
        _ => text::HEAD.max(rate.map_or(0, |rate| (rate.as_f64() * BINARY_SECONDS / 8.0) as usize)),
    };
    loop {
        let head = stream.peek(length.min(LONGEST_HEAD))?;
        let changes = head.windows(2).filter(|pair| pair[0] != pair[1]).count();
        if changes >= 8 || head.len() < length {
            return packing(head);
        }
        length += length / 4;
    }
}

fn packing(head: &[u8]) -> Result<Format> {
    if head.iter().all(|&byte| byte <= 1) {
        return Ok(Format::Bytes);
    }
    // Packed samples are mostly bytes with one edge or none, and their edges both rise and fall.
    let edges = |byte: u8| ((byte ^ byte >> 1) & 0x7f).count_ones();
    let calm = head.iter().filter(|&&byte| edges(byte) <= 1).count();
    let has = |wanted: &dyn Fn(u8) -> bool| head.iter().any(|&byte| wanted(byte));
    let has_both_levels = has(&|byte| byte >= 0x80) && has(&|byte| byte < 0x80);
    if calm * 2 > head.len() && has_both_levels && has(&|byte| edges(byte) == 1) {
        return Ok(Format::Bits);
    }
    bail!(
        "cannot tell the format: give --format bytes if it has a byte for each sample, --format bits if it has \
         eight samples to a byte, or --format u8, s16 or f32 if it is raw audio"
    )
}
