#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod assembler;
mod autotune;
mod baseband;
mod burst;
pub mod civ;
mod format;
mod keeper;
mod majority;
mod minute;
mod modem;
mod monitor;
mod receiver;
mod serial;
mod soft;
mod uart;

pub use assembler::Assembler;
pub use autotune::Autotune;
pub use baseband::RateError;
pub use burst::{Burst, Verdict};
pub use format::{FormatA, FormatB, ParseError};
pub use keeper::HOLDOVER_LIMIT;
pub use majority::Majority;
pub use minute::{Alarms, Digit, Frame, Minute};
pub use modem::Modem;
pub use monitor::Clockstats;
pub use receiver::Receiver;
pub use serial::{Event, SerialReceiver};
pub use timesignal_dsp::Sample;
pub use uart::{Character, StopBits, Uart};

/// The station's name in lower case.
pub const NAME: &str = "chu";
