#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod agc;
mod average;
mod biquad;
mod butterworth;
mod comb;
mod decimator;
mod envelope;
mod error;
mod fir;
mod gauge;
mod goertzel;
mod iq;
#[doc(hidden)]
pub mod math;
mod mixer;
mod peak;
mod phase;
mod real;
mod ring;
mod sample;
pub mod sampling;
mod slicer;
mod tone;
mod window;

pub use agc::Agc;
pub use average::{BlockAverage, DcBlock, ExponentialAverage, MovingAverage};
pub use biquad::{Biquad, Cascade};
pub use butterworth::Passband;
pub use comb::Comb;
pub use decimator::Decimator;
pub use envelope::{Envelope, Power};
pub use error::Error;
pub use fir::Fir;
pub use fixed::types::{I1F15, I1F31, I4F28, I8F56};
#[doc(hidden)]
pub use gauge::Gauge;
pub use goertzel::Goertzel;
pub use iq::Iq;
pub use mixer::{Mixer, Oscillator};
pub use num_complex::Complex;
pub use peak::{parabola_apex, triangle_apex};
pub use phase::Phase;
pub use real::Real;
#[doc(hidden)]
pub use ring::Ring;
pub use sample::{Convert, Sample, Signal};
pub use slicer::Slicer;
pub use timesignal_core::{Rate, Stage, Then};
pub use tone::{Burst, Match, ToneDetector, ToneFilter};
pub use window::Window;
