#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod detector;
mod error;
mod frequency;
mod front_end;
mod gain;
mod input;
mod latch;
mod limiter;
mod spur;
mod tuner;

pub use error::Error;
pub use front_end::FrontEnd;
pub use input::Input;
pub use timesignal_dsp::Complex;
