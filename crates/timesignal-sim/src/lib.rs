#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

pub mod als162;
pub mod chu;
mod civil;
mod keyer;
mod line;
mod module;
mod phase;
mod radio;
mod random;
mod signal;
mod sound_card;
mod station;
mod timeline;
mod transmitter;
mod waveform;
pub mod wwv;

pub use module::Module;
pub use num_complex::Complex32;
pub use radio::Radio;
pub use signal::{Run, Runs, Samples, Signal};
pub use sound_card::{Losses, coupled};
pub use station::Station;
pub use timesignal_longwave::{Bpc, Dcf77, Jjy, Msf, Wwvb};
pub use transmitter::Transmitter;
pub use waveform::Waveform;
