//! WWVB's phase code: one bit a second, of which a 1 turns the carrier over.
//!
//! A bit begins 0.1 s into its second. Most minutes send a [`Frame`] with the number of the minute in the century.
//! Minutes 10 to 15 and 40 to 45 of each hour may send a [`LongFrame`] instead, and any minute may send a message.

mod count;
mod edge;
mod fold;
mod frame;
mod long_frame;
mod model;
mod reader;
mod schedule;
mod witness;

pub use frame::Frame;
pub use long_frame::LongFrame;

/// The size of the reduced carrier.
const REDUCED: f32 = 0.141;
