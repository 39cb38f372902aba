#![doc = include_str!("../README.md")]
#![cfg_attr(target_os = "none", no_std)]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod calls;
mod memory;
mod values;

pub use calls::*;
pub use memory::{TS_RECEIVER_WORDS, TsReceiver};
pub use values::{
    TS_SNAPSHOT_BYTES, TsEvent, TsLocalTime, TsSnapshot, TsState, TsStatus, TsSummerRule, TsTime,
};

/// The receivers have no path that panics. If one did, a watchdog could end this, and C would see no unwinding.
#[cfg(target_os = "none")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
