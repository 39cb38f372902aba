//! The time from one sample to the next.

use timesignal_core::Rate;

/// A slower rate is taken for this one, 10 Hz. It shows no pulse either, and keeps the work for a sample bounded.
const LONGEST_PERIOD_NS: u64 = 100_000_000;

/// Deals out a period in whole nanoseconds, so that they add up.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    /// The period, with 32 bits of fraction.
    period: u64,
    /// The time to the next sample, likewise. The first sample is due at once.
    due: u64,
}

impl Sampler {
    pub(crate) const fn new(rate: Rate) -> Self {
        let (ticks, seconds) = rate.as_ratio();
        let whole = rate.instant(1).as_nanos();
        let fraction = ((seconds as u64 * 1_000_000_000 - whole * ticks as u64) << 32).div_ceil(ticks as u64);
        Self {
            period: if whole < LONGEST_PERIOD_NS {
                (whole << 32) + fraction
            } else {
                LONGEST_PERIOD_NS << 32
            },
            due: 0,
        }
    }

    pub(crate) const fn period_ns(&self) -> u32 {
        (self.period >> 32) as u32
    }

    /// Makes the next sample due a whole period from now.
    pub(crate) fn restart(&mut self) {
        self.due = self.period;
    }

    #[inline(always)]
    pub(crate) fn next_ns(&mut self) -> u32 {
        let nanos = (self.due >> 32) as u32;
        self.due = self.period + (self.due & 0xFFFF_FFFF);
        nanos
    }
}
