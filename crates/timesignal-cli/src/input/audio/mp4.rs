//! Where the tracks of an MP4 file begin.
//!
//! An AAC encoder puts 1,024 samples or more before the recording, which is 128 ms at 8 kHz. The file's edit list
//! says so, and `symphonia` does not apply it.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// A recorder's header has a few dozen boxes on the way to its edit lists. The search ends after this many.
const MOST_BOXES: u32 = 1000;

/// The recording in a track begins so many of its ticks after the first sample.
pub(super) struct Start {
    pub(super) track: u32,
    pub(super) ticks: u64,
}

pub(super) fn starts(file: &mut (impl Read + Seek)) -> io::Result<Vec<Start>> {
    let end = file.seek(SeekFrom::End(0))?;
    let (mut at, mut track, mut starts) = (0, 0, Vec::new());
    for _ in 0..MOST_BOXES {
        // Enough for a box's header and two entries of an edit list.
        let mut head = Vec::new();
        file.seek(SeekFrom::Start(at))?;
        file.take(64).read_to_end(&mut head)?;
        let (header, size) = match number(&head, 0..4) {
            Some(1) => (16, number(&head, 8..16)),
            size => (8, size),
        };
        let (Some(size), Some(body)) = (size.filter(|&size| size >= header as u64), head.get(header..))
        else {
            break;
        };
        // The first byte of a body is its version, which says how wide its times are.
        let width = if body.first() == Some(&1) { 8 } else { 4 };
        let mut step = size;
        match &head[4..8] {
            b"moov" | b"trak" | b"edts" => step = header as u64,
            b"tkhd" => track = number(body, 4 + 2 * width..8 + 2 * width).unwrap_or(0) as u32,
            b"elst" => starts.extend(first_edit(body, width).map(|ticks| Start { track, ticks })),
            _ => {}
        }
        at = at.saturating_add(step).min(end);
    }
    Ok(starts)
}

/// The start of the first edit that is no pause. A pause starts at -1.
fn first_edit(list: &[u8], width: usize) -> Option<u64> {
    let places = (0..number(list, 4..8)?.min(2) as usize).map(|entry| 8 + entry * (2 * width + 4) + width);
    places.filter_map(|at| number(list, at..at + width)).find(|ticks| ticks >> (8 * width - 1) == 0)
}

fn number(bytes: &[u8], place: Range<usize>) -> Option<u64> {
    Some(bytes.get(place)?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}
