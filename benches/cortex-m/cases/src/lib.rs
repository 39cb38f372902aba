//! What the benchmark measures. To add a case, implement [`Case`] in a module and name it in [`cases!`].
#![cfg_attr(not(feature = "host"), no_std)]

pub mod als162;
pub mod carrier;
pub mod chu;
mod digest;
pub mod longwave;
pub mod phase;
pub mod wwv;

use core::fmt::Debug;

pub use digest::Digest;
pub use timesignal;
use timesignal::Fix;

/// Hands the name, type and cores of every case to the macro `$then`.
#[macro_export]
macro_rules! cases {
    ($then:ident) => {
        $then! {
            "dcf77": longwave::Full<timesignal::Dcf77>, [M0, M3, M4F];
            "msf": longwave::Full<timesignal::Msf>, [M0];
            "wwvb": longwave::Full<timesignal::Wwvb>, [M0];
            "jjy": longwave::Full<timesignal::Jjy>, [M0];
            "bpc": longwave::Full<timesignal::Bpc>, [M0];
            "chu": chu::Audio, [M3];
            "dcf77-small": longwave::Small<timesignal::Dcf77>, [M0];
            "msf-small": longwave::Small<timesignal::Msf>, [M0];
            "wwvb-small": longwave::Small<timesignal::Wwvb>, [M0];
            "jjy-small": longwave::Small<timesignal::Jjy>, [M0];
            "bpc-small": longwave::Small<timesignal::Bpc>, [M0];
            "wwv": wwv::Wwv, [M4F];
            "goertzel": carrier::Bin, [M3];
            "dcf77-adc": carrier::Adc, [M3];
            "dcf77-phase": phase::Dcf77, [M4F];
            "wwvb-phase": phase::Wwvb, [M4F];
            "als162": als162::Adc, [M4F];
        }
    };
}

/// A receiver or a block as a firmware would use it. The size of the type is its state.
pub trait Case: Sized {
    /// What one call takes: a sample, or an array of them.
    type Input: bytemuck::Pod;
    /// What a call may give. Target and host must agree on its `Debug` text.
    type Output: Debug;
    /// What [`report`](Self::report) gives. Target and host must agree on its `Debug` text.
    type Report: Debug;

    /// The calls of [`feed`](Self::feed) in a second of signal.
    const CALLS_PER_SECOND: usize;
    /// The limits, which hold on each of the case's cores.
    const BUDGET: Budget;
    /// The Cargo profile: `release` is built for size, and `speed` for speed.
    const PROFILE: &str = "release";

    /// The state at power-up.
    fn new() -> Self;

    /// The call whose instructions are counted.
    fn feed(&mut self, input: &Self::Input) -> Option<Self::Output>;

    /// What a firmware asks once a second. It counts for flash, stack and the slowest call.
    fn report(&self) -> Self::Report;

    /// The present time, if the case has one. While it has none, or is in holdover, it counts as acquiring.
    fn now(&self) -> Option<Fix>;

    /// The signals to measure on.
    #[cfg(feature = "host")]
    fn signals() -> Vec<Signal<Self::Input>>;
}

/// The most that a case may take. Sizes are in bytes and work is in instructions.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub state: u64,
    /// Flash added to an empty program.
    pub flash: u64,
    pub stack: u64,
    /// Work for a second of signal while locked.
    pub locked: u64,
    /// Work for a second of signal while not locked.
    pub acquiring: u64,
    pub slowest_call: u64,
    /// Whether float routines, formatting and panic paths are barred.
    pub is_lean: bool,
}

impl Budget {
    /// No limits.
    pub const NONE: Self = Self {
        state: u64::MAX,
        flash: u64::MAX,
        stack: u64::MAX,
        locked: u64::MAX,
        acquiring: u64::MAX,
        slowest_call: u64::MAX,
        is_lean: false,
    };
}

/// The input of one run, and what a case must make of it.
#[cfg(feature = "host")]
pub struct Signal<Input> {
    pub name: &'static str,
    pub inputs: Vec<Input>,
    /// Whether a fix tells the true time.
    pub is_right: Box<dyn Fn(&Fix) -> bool>,
    /// The seconds within which the case must lock, if it must.
    pub lock_within: Option<usize>,
}
