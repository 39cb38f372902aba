#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod civil;
mod keyer;
mod line;
mod module;
mod random;
mod signal;
mod station;
mod timeline;
mod transmitter;

pub use module::Module;
pub use signal::{Run, Runs, Samples, Signal};
pub use station::Station;
pub use timesignal_longwave::{Dcf77, Jjy, Msf, Wwvb};
pub use transmitter::Transmitter;
