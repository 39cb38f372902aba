#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bits;
mod code;
mod engine;
mod evidence;
mod frame;
mod history;
mod leap;
mod pace;
mod reading;
mod search;
mod trial;
mod verify;
mod votes;

pub use bits::{Bcd, Bits, Pattern, Slot};
pub use code::{Code, Coded, Interlude, Parity, Summer};
pub use engine::Engine;
pub use evidence::Soft;
pub use frame::ParseError;
pub use reading::{Reading, Report};
