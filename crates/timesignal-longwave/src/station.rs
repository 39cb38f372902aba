//! What a longwave station is: a way of keying the carrier, a time code and a frame.

use core::fmt::Debug;

use timesignal_timecode::{Code, Coded, MinuteFrame};

use crate::Keying;

/// A longwave station. The trait is sealed, so that it can grow.
pub trait Station: Coded + Copy + Debug + Send + Sync + sealed::Sealed + 'static {
    /// The name, in lower case.
    const NAME: &'static str;
    /// Its country and frequencies, for a person who has to choose.
    const SUMMARY: &'static str;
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
        $crate::each_station!(@ $name, $value, Dcf77, Msf, Wwvb, Jjy, Bpc)
    };
    (@ $name:ident, $value:expr, $($station:ident),*) => {
        [$({
            type $name = $crate::$station;
            $value
        }),*]
    };
}

/// A [`Station`] as a value, for a choice at run time.
#[derive(Debug)]
pub struct Profile {
    name: &'static str,
    carrier: u32,
    keying: &'static Keying,
    code: &'static Code,
}

impl Profile {
    /// Every station that a module's pin can carry.
    pub const ALL: &[&Self] = &each_station!(S => Self::of::<S>());

    /// That of a station.
    pub const fn of<S: Station>() -> &'static Self {
        const { &Self { name: S::NAME, carrier: S::CARRIER, keying: S::KEYING, code: S::CODE } }
    }

    /// Its [`NAME`](Station::NAME).
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Its [`CARRIER`](Station::CARRIER).
    pub const fn carrier(&self) -> u32 {
        self.carrier
    }

    /// Its [`KEYING`](Station::KEYING).
    pub const fn keying(&self) -> &'static Keying {
        self.keying
    }

    /// Its [`CODE`](Coded::CODE).
    pub const fn code(&self) -> &'static Code {
        self.code
    }
}

impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Profile {}

pub(crate) mod sealed {
    pub trait Sealed {}
}
