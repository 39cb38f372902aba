//! This computer's clocks.

/// Their readings at one moment, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clocks {
    /// Unix time, which chrony steps and slews.
    pub(super) system: i128,
    /// The clock that chrony only slews.
    pub(super) monotonic: i128,
    /// The clock that it leaves alone. Outside Linux, this is the monotonic one.
    pub(super) raw: i128,
}

impl Clocks {
    pub(super) fn read() -> Self {
        use rustix::time::{ClockId, clock_gettime};
        #[cfg(any(target_os = "linux", target_os = "android"))]
        const RAW: ClockId = ClockId::MonotonicRaw;
        #[cfg(not(any(target_os = "linux", target_os = "android")))]
        const RAW: ClockId = ClockId::Monotonic;
        /// Readings that took longer than this many nanoseconds were interrupted, and are taken again.
        const PROMPT_NS: i128 = 100_000;
        const TRIES: usize = 4;

        let read = |clock| {
            let time = clock_gettime(clock);
            i128::from(time.tv_sec) * 1_000_000_000 + i128::from(time.tv_nsec)
        };
        let all =
            || Self { raw: read(RAW), system: read(ClockId::Realtime), monotonic: read(ClockId::Monotonic) };
        (0..TRIES).map(|_| all()).find(|clocks| read(RAW) - clocks.raw < PROMPT_NS).unwrap_or_else(all)
    }
}
