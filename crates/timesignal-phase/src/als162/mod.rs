//! ALS162: 162 kHz from Allouis, France. Its amplitude is constant, and all is in its phase.
//!
//! The phase moves in straight lines between *corners* 25 ms apart, each at -1, 0 or +1 radian. An *element* of 100 ms
//! goes up, down and back. Each second but the minute's last has one that falls through zero on the second, the *mark*.
//! A 1 has another right after it. The rest of the second is *filler*, an idle data channel that repeats every minute.
//!
//! A frame names the minute after it in French civil time, with the fields of DCF77.

mod filler;
mod fold;
mod frame;
mod front;
mod reader;
mod shape;

pub use frame::{Als162, Frame};
pub use front::{Front, Heard};
pub use shape::Shape;
