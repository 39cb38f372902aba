#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

pub mod als162;
mod baseband;
mod carrier;
pub mod dcf77;
mod front;
mod grid;
mod input;
mod kalman;
mod limiter;
mod mixer;
mod odds;
mod second;
mod trace;
pub mod wwvb;

pub use front::{Front, PhaseCoded};
pub use input::Input;
pub use second::{Second, Testimony};
pub use timesignal_carrier::{Complex, Error};
