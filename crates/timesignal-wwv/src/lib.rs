#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod agc;
mod anchor;
mod bank;
mod decoder;
mod error;
mod frame;
mod iq;
mod minute;
mod receiver;
mod scout;
mod seconds;
mod station;
mod tone;
mod tuning;

pub use anchor::Anchor;
pub use error::Error;
pub use frame::Frame;
pub use iq::Demodulator;
pub use minute::{Grade, Health, Quality};
pub use receiver::{Event, Receiver};
pub use seconds::Tick;
pub use station::Station;
pub use timesignal_dsp::{Complex, Sample};
pub use timesignal_timecode::{Framed, Framer, MinuteFrame, ParseError, Second, Symbol, Symbols};
pub use tone::{Tone, ToneDetector, ToneKind, Tones};
