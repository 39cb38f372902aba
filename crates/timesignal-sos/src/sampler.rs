//! The time for which the input has had its present level.

use timesignal_core::Rate;

/// A slower rate is taken for this one, 10 Hz. It shows no pulse either, and keeps the work for a sample bounded.
const LONGEST_PERIOD_NS: u64 = 100_000_000;

/// Adds up sample periods. Both fields are nanoseconds with 32 bits of fraction, so that no error builds up.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    /// It begins one period below zero, so that the first sample comes at zero.
    run: i64,
    period: i64,
}

impl Sampler {
    pub(crate) const fn new(rate: Rate) -> Self {
        let (ticks, seconds) = rate.as_ratio();
        let whole = rate.instant(1).as_nanos();
        let fraction = ((seconds as u64 * 1_000_000_000 - whole * ticks as u64) << 32).div_ceil(ticks as u64);
        let period =
            if whole < LONGEST_PERIOD_NS { (whole << 32) + fraction } else { LONGEST_PERIOD_NS << 32 } as i64;
        Self { run: -period, period }
    }

    #[inline(always)]
    pub(crate) const fn period_ns(&self) -> i32 {
        (self.period >> 32) as i32
    }

    #[inline(always)]
    pub(crate) const fn run_ns(&self) -> i32 {
        (self.run >> 32) as i32
    }

    #[inline(always)]
    pub(crate) fn add_period(&mut self) {
        self.run += self.period;
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, nanos: i32) {
        self.run += i64::from(nanos) << 32;
    }
}
