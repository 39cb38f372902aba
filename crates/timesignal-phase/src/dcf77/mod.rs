//! DCF77's phase code: 512 pseudo-random *chips* in each second, which turn the carrier by 15.6° one way or the other.
//!
//! A 0 sends the chips as they are, and a 1 sends their complement. Seconds 15 to 58 repeat the bits of the amplitude
//! code, and the rest mark the minute.

mod chips;
mod correlator;
mod frame;
mod marks;
mod pulses;
mod reader;
mod search;
mod track;

pub use chips::{CHIPS, CYCLES_IN_CHIP, FIRST_CYCLE, chip};
pub use frame::Frame;

/// Bins in a second: nearly four for each chip.
const BIN_HZ: u32 = 2500;
const BIN_NS: i64 = 1_000_000_000 / BIN_HZ as i64;
const BIN_US: f32 = BIN_NS as f32 / 1000.0;
