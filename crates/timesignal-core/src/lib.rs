#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod clock;
mod date;
mod fix;
mod instant;
mod interop;
mod level;
mod local;
mod oscillator;
mod schedule;
mod slips;
mod snapshot;
mod source;
mod stage;
mod status;
mod summer;
mod text;
mod utc;

pub use clock::{Clock, Observation};
pub use date::{Century, Date};
pub use fix::{Codes, Fix, Leap, Lock, Notices};
pub use instant::{Instant, Rate};
pub use level::Level;
pub use local::{LocalTime, Zone};
pub use oscillator::Drift;
pub use schedule::Schedule;
pub use snapshot::{Snapshot, SnapshotError};
pub use source::{Guess, TimeSource};
pub use stage::{Stage, Then};
pub use status::{Obstacle, Status};
pub use summer::SummerRule;
pub use text::UtcError;
pub use utc::Utc;
