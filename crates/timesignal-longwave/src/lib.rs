#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

pub mod bpc;
pub mod dcf77;
mod decoder;
pub mod jjy;
mod keying;
mod minute;
pub mod msf;
mod station;
pub mod wwvb;

pub use bpc::Bpc;
pub use dcf77::Dcf77;
pub use decoder::{Shapes, SymbolDecoder};
pub use jjy::Jjy;
pub use keying::Keying;
pub use msf::Msf;
pub use station::{Profile, Station};
pub use timesignal_timecode::{Framed, Framer, MinuteFrame, ParseError, Second, Symbol, Symbols};
pub use wwvb::Wwvb;
