//! Tells logic samples in bytes or bits from each other, and from raw audio.

use anyhow::{Result, bail};
use timesignal::Rate;

use super::LONGEST_HEAD;
use crate::input::{Format, Stream, text};

/// Packed samples of this long a time hold enough edges to judge by, and are too few for a time code.
const JUDGED_SECONDS: f64 = 20.0;
/// No station's code has more edges in a second.
const EDGES_PER_SECOND: f64 = 4.0;
/// Noise does not put this many times more edges at one place in a word than at another,
const LOPSIDED: usize = 4;
/// once there are this many to go by.
const FEW_EDGES: usize = 16;

pub(super) fn format(stream: &mut Stream, rate: Option<Rate>) -> Result<Format> {
    let mut length = match stream.extension().as_str() {
        "bits" => return Ok(Format::Bits),
        "u8" => return Ok(Format::Bytes),
        _ => text::HEAD.max(rate.map_or(0, |rate| (rate.as_f64() * JUDGED_SECONDS / 8.0) as usize)),
    };
    loop {
        let head = stream.peek(length.min(LONGEST_HEAD))?;
        let changes = head.windows(2).filter(|pair| pair[0] != pair[1]).count();
        if changes >= 8 || head.len() < length {
            return packing(head, rate);
        }
        length += length / 4;
    }
}

fn packing(head: &[u8], rate: Option<Rate>) -> Result<Format> {
    if head.iter().all(|&byte| byte <= 1) {
        return Ok(Format::Bytes);
    }
    // Packed samples are mostly bytes with one edge or none, and their edges both rise and fall.
    let edges = |byte: u8| ((byte ^ byte >> 1) & 0x7f).count_ones();
    let calm = head.iter().filter(|&&byte| edges(byte) <= 1).count();
    let has = |wanted: &dyn Fn(u8) -> bool| head.iter().any(|&byte| wanted(byte));
    let has_both_levels = has(&|byte| byte >= 0x80) && has(&|byte| byte < 0x80);
    if calm * 2 > head.len() && has_both_levels && has(&|byte| edges(byte) == 1) && !has_words(head, rate) {
        return Ok(Format::Bits);
    }
    bail!(
        "cannot tell the format: give --format bytes if it has a byte for each sample, --format bits if it has \
         eight samples to a byte, or --format u8, s8, s16 or f32 if it is raw audio"
    )
}

/// Whether the bits change at some places in a word far more than at others, as those of quiet audio do.
fn has_words(head: &[u8], rate: Option<Rate>) -> bool {
    let mut edges = [0; 15];
    for word in head.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word)) {
        for (place, count) in edges.iter_mut().enumerate() {
            *count += usize::from((word ^ word >> 1) >> place & 1);
        }
    }
    // At some rates, all of the code's own edges fall at one place.
    let flat = head.iter().take_while(|&&byte| byte == head[0]).count();
    let hz = rate.map_or(crate::values::SLOWEST_HZ, Rate::as_f64);
    let own = ((head.len() - flat) as f64 * 8.0 / hz * EDGES_PER_SECOND) as usize;
    edges.sort_unstable();
    edges[edges.len() - 1] > own + LOPSIDED * edges[0] + FEW_EDGES
}
