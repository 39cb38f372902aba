//! Uses the modem and the UART alone: copies the bytes of a Bell 103 link to standard output.
//!
//! Usage: `link RATE STOP_BITS < audio`, where the audio is raw, 16-bit, little-endian, in the answer tones.

use std::io::{Read, Write, stdin, stdout};

use timesignal_chu::{Modem, StopBits, Uart};
use timesignal_core::{Rate, Stage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (rate, stop_bits) = match &arguments[..] {
        [rate, bits] if bits == "1" => (rate.parse()?, StopBits::One),
        [rate, bits] if bits == "2" => (rate.parse()?, StopBits::Two),
        _ => return Err("usage: link RATE 1|2 < audio".into()),
    };
    let mut link = Modem::new(Rate::hz(rate))?.then(Uart::new(stop_bits));
    let (mut input, mut output, mut sample) = (stdin().lock(), stdout().lock(), [0; 2]);
    let audio =
        std::iter::from_fn(|| input.read_exact(&mut sample).ok().map(|()| i16::from_le_bytes(sample)));
    // A little silence lets the last character out.
    for character in audio.chain((0..rate / 50).map(|_| 0)).filter_map(|sample| link.push(sample)) {
        output.write_all(&[character.byte])?;
    }
    Ok(output.flush()?)
}
