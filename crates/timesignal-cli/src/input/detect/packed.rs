//! Tells logic samples in bytes or bits from each other, and from raw audio.

use anyhow::{Result, bail};
use timesignal::Rate;

use super::LONGEST_HEAD;
use crate::input::{Format, Stream, text};

/// Packed samples of this long a time hold enough edges to judge by, and are too few for a time code.
const JUDGED_SECONDS: f64 = 20.0;
/// A run of one level that is shorter than this many seconds is no part of any station's code.
const SPIKE_S: f64 = 0.025;
/// Noise does not put this many times more spikes at one place in a word than at another,
const LOPSIDED: usize = 2;
/// once there are this many to go by.
const FEW_SPIKES: usize = 32;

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

/// Whether spikes come at some places in a word of 16 bits far more than at others, as the low bits of quiet audio do.
fn has_words(head: &[u8], rate: Option<Rate>) -> bool {
    let longest = rate.map_or(0.0, Rate::as_f64) * SPIKE_S;
    let bit = |at: usize| head[at / 8] << (at % 8) & 0x80;
    let (mut spikes, mut start) = ([0; 16], 0);
    for end in (1..head.len() * 8).filter(|&at| bit(at) != bit(at - 1)) {
        spikes[end % 16] += usize::from(((end - start) as f64) < longest);
        start = end;
    }
    spikes.sort_unstable();
    spikes[15] > LOPSIDED * spikes[0] + FEW_SPIKES
}
