//! What a longwave station is: a way of keying the carrier, a time code and a frame.

use core::fmt::Debug;

use timesignal_timecode::{Coded, MinuteFrame};

use crate::Keying;

/// A longwave station. The trait is sealed, so that it can grow.
pub trait Station: Coded + Copy + Debug + Send + Sync + sealed::Sealed + 'static {
    /// The name, in lower case.
    const NAME: &'static str;
    /// The carrier frequency in hertz. JJY has a second transmitter at 60 kHz.
    const CARRIER: u32;
    /// How the symbols are sent.
    const KEYING: &'static Keying;
    /// What one minute says.
    type Frame: MinuteFrame;
}

pub(crate) mod sealed {
    pub trait Sealed {}
}
