#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bits;
mod code;
mod codec;
mod engine;
mod evidence;
#[cfg(test)]
mod fiction;
mod field;
mod follower;
mod frame;
mod framer;
mod history;
pub mod nist;
pub mod odds;
mod pace;
mod reading;
mod risk;
mod search;
mod symbol;
mod trust;

pub use bits::{Bits, Pattern, Slot};
pub use code::{Code, Coded, Interlude, Summer};
pub use codec::ParseError;
pub use engine::Engine;
pub use evidence::Soft;
pub use field::{Bcd, Field, Parity};
pub use frame::MinuteFrame;
pub use framer::{Framed, Framer};
pub use reading::{Reading, Report};
pub use risk::Risk;
pub use symbol::{Second, Symbol, Symbols};
