#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bits;
mod code;
mod codec;
mod engine;
mod evidence;
mod frame;
mod framer;
mod history;
mod leap;
#[doc(hidden)]
pub mod nist;
mod pace;
mod probation;
mod reading;
mod search;
mod symbol;
mod trial;
mod verify;
mod votes;

pub use bits::{Bcd, Bits, Pattern, Slot};
pub use code::{Code, Coded, Interlude, Parity, Summer};
pub use codec::ParseError;
pub use engine::Engine;
pub use evidence::Soft;
pub use frame::MinuteFrame;
pub use framer::{Framed, Framer};
pub use reading::{Reading, Report};
pub use symbol::{Second, Symbol, Symbols};
