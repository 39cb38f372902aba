//! What each fuzz target makes of its bytes, and the properties that it asserts. Each has a `Case` with a `check`.

pub mod chu_stages;
pub mod civ;
pub mod files;
pub mod frames;
pub mod receivers;
mod referee;
mod start;
pub mod tracker;

#[allow(dead_code, reason = "the rest of the program is not here")]
#[path = "../../crates/timesignal-cli/src/input/mod.rs"]
mod input;
#[allow(dead_code, reason = "the rest of the program is not here")]
#[path = "../../crates/timesignal-cli/src/values.rs"]
mod values;

/// One of `choices`, by a byte of the fuzzer's.
fn pick<T: Copy>(choices: &[T], byte: u8) -> T {
    choices[usize::from(byte) % choices.len()]
}
