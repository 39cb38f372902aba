//! Time stamps from a counter that wraps.

use timesignal_core::{Instant, Rate};

/// Turns the readings of a wrapping hardware counter into instants. The first reading is [`Instant::ZERO`].
///
/// It must see a reading at least once in seven eighths of a wrap. A reading in the last eighth is taken to be a
/// little old, as when an interrupt stamped an edge just before the main loop read the counter.
///
/// ```
/// # use timesignal_core::{Instant, Rate};
/// # use timesignal_sos::Counter;
/// let mut counter = Counter::new(Rate::hz(1000), 16);
/// counter.instant(65_500);
/// assert_eq!(counter.instant(64), Instant::from_millis(100));
/// ```
#[derive(Clone, Debug)]
pub struct Counter {
    rate: Rate,
    mask: u64,
    latest: Option<u64>,
    ticks: u64,
}

impl Counter {
    /// A counter of `bits` bits, 8 to 64, that counts up at `rate`.
    pub const fn new(rate: Rate, bits: u8) -> Self {
        let mask = match bits {
            ..8 => 0xFF,
            8..64 => (1 << bits) - 1,
            64.. => u64::MAX,
        };
        Self { rate, mask, latest: None, ticks: 0 }
    }

    /// The instant at which the counter read `stamp`.
    pub fn instant(&mut self, stamp: u64) -> Instant {
        let latest = *self.latest.get_or_insert(stamp);
        let behind = latest.wrapping_sub(stamp) & self.mask;
        if behind <= self.mask / 8 {
            return self.rate.instant(self.ticks.saturating_sub(behind));
        }
        self.ticks = self.ticks.saturating_add(stamp.wrapping_sub(latest) & self.mask);
        self.latest = Some(stamp);
        self.rate.instant(self.ticks)
    }
}
