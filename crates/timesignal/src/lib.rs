#![doc = include_str!("../README.md")]
#![no_std]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

#[cfg(feature = "als162")]
mod als162_receiver;
#[cfg(feature = "carrier")]
mod carrier_receiver;
#[cfg(feature = "phase")]
mod merger;
#[cfg(feature = "phase")]
mod phase_receiver;
mod pin;
mod receiver;
mod travel;

#[cfg(feature = "als162")]
pub use als162_receiver::Als162Receiver;
#[cfg(feature = "carrier")]
pub use carrier_receiver::CarrierReceiver;
#[cfg(feature = "phase")]
pub use phase_receiver::PhaseReceiver;
pub use pin::PinReceiver;
pub use receiver::{Event, Receiver, SmallReceiver};
#[cfg(feature = "carrier")]
pub use timesignal_carrier as carrier;
#[cfg(feature = "chu")]
pub use timesignal_chu as chu;
pub use timesignal_core::{
    Century, Clock, Codes, Date, Drift, Fix, Guess, Instant, Leap, Level, LocalTime, Lock, Notices,
    Observation, Obstacle, Rate, Schedule, Snapshot, SnapshotError, Stage, Status, SummerRule, Then,
    TimeSource, Utc, UtcError, Zone,
};
#[cfg(feature = "bpc")]
pub use timesignal_longwave::{Bpc, bpc};
#[cfg(feature = "dcf77")]
pub use timesignal_longwave::{Dcf77, dcf77};
#[cfg(feature = "jjy")]
pub use timesignal_longwave::{Jjy, jjy};
pub use timesignal_longwave::{Keying, Profile, Station, each_station};
#[cfg(feature = "msf")]
pub use timesignal_longwave::{Msf, msf};
#[cfg(feature = "wwvb")]
pub use timesignal_longwave::{Wwvb, wwvb};
#[cfg(feature = "phase")]
pub use timesignal_phase as phase;
#[cfg(feature = "als162")]
pub use timesignal_phase::als162;
pub use timesignal_sos::Counter;
pub use timesignal_timecode::{Framed, Framer, MinuteFrame, ParseError, Risk, Second, Soft, Symbol, Symbols};
#[cfg(feature = "wwv")]
pub use timesignal_wwv as wwv;
pub use travel::TravelReceiver;
