#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod edges;
mod gap;
mod polled;
mod power;
mod queue;

pub use edges::{Edges, Span};
pub use polled::Polled;
pub use power::Power;
pub use queue::{Decoder, Overrun, Queue, Sampler};
