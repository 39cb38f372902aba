#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod buckets;
mod counter;
mod edge;
mod folds;
mod grid;
mod sampler;
mod shape;
mod tick;
mod tracker;

pub use counter::Counter;
pub use shape::Shape;
pub use tick::Tick;
pub use tracker::Tracker;

/// The buckets of a second. Each is 20 ms long.
pub const BUCKETS: usize = 50;
