//! Recognises a format from the start of an input, however a pipe delivers it.

use anyhow::{Result, bail};
use timesignal::Rate;

use super::stream::Stream;
use super::{Format, observatory, text};

/// The furthest that is looked ahead, past titles or a flat line.
const LONGEST_HEAD: usize = 1 << 20;

/// Packed samples of this long a time hold enough edges to judge by, and are too few for a time code.
const BINARY_SECONDS: f64 = 20.0;

/// Kinds of file that people may try, by their first bytes.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"OggS", "this is Ogg audio: convert it to WAV or FLAC"),
    (b"ID3", "this is MP3 audio: convert it to WAV or FLAC"),
    (b"<SALEAE>", "this is Saleae's binary format: export the capture as CSV"),
    (b"\x1f\x8b\x08", "this is compressed: pipe it through `gzip -dc`"),
    (b"\xfd7zXZ", "this is compressed: pipe it through `xz -dc`"),
    (b"\x28\xb5\x2f\xfd", "this is compressed: pipe it through `zstd -dc`"),
];

pub(super) fn format(stream: &mut Stream, rate: Option<Rate>) -> Result<Format> {
    let head = stream.peek(text::HEAD)?;
    match head.first_chunk() {
        Some(b"PK\x03\x04") => return Ok(Format::Sigrok),
        Some(b"RIFF" | b"RF64") => return Ok(Format::Wav),
        Some(b"fLaC") => return Ok(Format::Flac),
        _ => {}
    }
    if let Some((_, advice)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!(*advice);
    }
    let encoding = text::encoding(head);
    let mut length = text::HEAD;
    if encoding.is_none() {
        match stream.extension() {
            "bits" => return Ok(Format::Bits),
            "u8" => return Ok(Format::Bytes),
            _ => length = length.max(rate.map_or(0, |rate| (rate.as_f64() * BINARY_SECONDS / 8.0) as usize)),
        }
    }
    loop {
        let head = stream.peek(length.min(LONGEST_HEAD))?;
        let is_all = head.len() < length;
        let format = match encoding {
            Some(encoding) => text_format(&encoding.decode_with_bom_removal(head).0, is_all),
            None => binary_format(head, is_all)?,
        };
        match format {
            Some(format) => return Ok(format),
            None => length += length / 4,
        }
    }
}

/// `None` if more must be seen, which is never when this `is_all`.
fn text_format(head: &str, is_all: bool) -> Option<Format> {
    let lines = || head.split(['\n', '\r']).map(str::trim);
    if lines().any(observatory::is_log_line) {
        return Some(Format::Observatory);
    }
    let code = lines().filter_map(|line| line.split('#').next());
    let data: String = code.filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).collect();
    if data.len() < text::HEAD / 4 && !is_all {
        return None;
    }
    // An edge's row has a separator or another digit in every 20 characters. A stray character is left for the
    // reader of levels to point at.
    let is_level = |c: &char| matches!(c, '0' | '1') || c.is_whitespace();
    let others = data.chars().filter(|c| !is_level(c)).count();
    let is_levels = !data.is_empty() && (others == 0 || others * 30 < data.len());
    Some(if is_levels { Format::Levels } else { Format::Edges })
}

fn binary_format(head: &[u8], is_all: bool) -> Result<Option<Format>> {
    let changes = head.windows(2).filter(|pair| pair[0] != pair[1]).count();
    if changes < 8 && !is_all {
        return Ok(None);
    }
    if head.iter().all(|&byte| byte <= 1) {
        return Ok(Some(Format::Bytes));
    }
    // Packed samples are mostly bytes with one edge or none, and their edges both rise and fall.
    let edges = |byte: u8| ((byte ^ byte >> 1) & 0x7f).count_ones();
    let calm = head.iter().filter(|&&byte| edges(byte) <= 1).count();
    let has = |wanted: &dyn Fn(u8) -> bool| head.iter().any(|&byte| wanted(byte));
    let has_both_levels = has(&|byte| byte >= 0x80) && has(&|byte| byte < 0x80);
    if calm * 2 > head.len() && has_both_levels && has(&|byte| edges(byte) == 1) {
        return Ok(Some(Format::Bits));
    }
    bail!(
        "cannot tell the format: give --format bytes if it has a byte for each sample, --format bits if it has \
         eight samples to a byte, or --format u8, s16 or f32 if it is raw audio"
    )
}
