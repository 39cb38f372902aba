#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

pub mod dcf77;
mod decoder;
mod framer;
pub mod jjy;
mod levels;
pub mod msf;
mod station;
mod stretch;
mod symbol;
pub mod wwvb;

pub use dcf77::Dcf77;
pub use decoder::{Second, SymbolDecoder};
pub use framer::{Framed, Framer};
pub use jjy::Jjy;
pub use msf::Msf;
pub use station::{Keying, MinuteFrame, Station};
pub use symbol::{Symbol, Symbols};
pub use timesignal_timecode::ParseError;
pub use wwvb::Wwvb;
