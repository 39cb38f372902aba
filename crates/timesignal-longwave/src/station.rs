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

/// The one list of longwave stations. It makes an array of an expression's value for each, in which the name before
/// the arrow is the station's type. The array grows when a station is added, so don't name its length.
///
/// ```
/// use timesignal_longwave::{Station, each_station};
///
/// assert!(each_station!(S => (S::NAME, S::CARRIER)).contains(&("bpc", 68_500)));
/// ```
#[macro_export]
macro_rules! each_station {
    ($name:ident => $value:expr) => {
        $crate::each_station!(@ $name, $value, Wwvb, Dcf77, Msf, Jjy, Bpc)
    };
    (@ $name:ident, $value:expr, $($station:ident),*) => {
        [$({
            type $name = $crate::$station;
            $value
        }),*]
    };
}

pub(crate) mod sealed {
    pub trait Sealed {}
}
