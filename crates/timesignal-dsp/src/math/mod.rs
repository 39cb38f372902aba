//! The arithmetic that the fronts share. It is no part of the public interface.

mod float;
mod mean;
pub mod table;

pub use self::float::{Phasor, TINY, ZERO, centred, decibels, peak, root, square, turn, turns_of};
pub use self::mean::{Floor, Mean};
