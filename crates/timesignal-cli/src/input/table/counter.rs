//! Follows a clock that starts again from zero: a counter that wraps, or the time of day.

use crate::input::stamp::{NANOS_PER_SECOND, Stamp, TimeUnit};

/// The widths of counters. That of 30 bits is MicroPython's.
const BITS: [u32; 4] = [16, 24, 30, 32];
/// What `micros()` counts to, in nanoseconds. A sketch may divide it, and print it in any unit.
const MICROS_NS: i128 = 1000 << 32;
/// A signal has an edge every 2 s. After a longer wait than this, a smaller count may as well be from a restart, which
/// hides how much time has passed.
const LONGEST_WRAP_NS: i128 = 10 * NANOS_PER_SECOND;
/// Nor does a wrap take more than this part of the counter's range. For the time of day that is 90 minutes.
const WRAP_SHARE: i128 = 16;

#[derive(Default)]
pub(super) struct Counter {
    last: Option<Stamp>,
    /// The nanoseconds of all wraps so far.
    carried: i128,
}

impl Counter {
    /// The nanoseconds of the next `stamp`. A step back that is no wrap stays one.
    pub(super) fn nanos(&mut self, stamp: Stamp, unit: TimeUnit) -> i128 {
        if let Some(last) = self.last.replace(stamp) {
            self.carried += wrap(last, stamp, unit).unwrap_or(0);
        }
        stamp.nanos(unit).saturating_add(self.carried)
    }
}

/// The range of the clock in nanoseconds, if it has wrapped between two stamps.
fn wrap(last: Stamp, next: Stamp, unit: TimeUnit) -> Option<i128> {
    let (from, to) = (last.nanos(unit), next.nanos(unit));
    let back = from.checked_sub(to).filter(|&back| back > 0)?;
    let fits = |range: i128, longest: i128| {
        from < range && (0..=longest.min(range / WRAP_SHARE)).contains(&(range - back))
    };
    if let (Stamp::Dial { range, .. }, Stamp::Dial { .. }) = (last, next) {
        return fits(range, range).then_some(range);
    }
    let ranges = BITS.map(|bits| Stamp::Number(NANOS_PER_SECOND << bits).nanos(unit));
    ranges.into_iter().chain([MICROS_NS]).find(|&range| fits(range, LONGEST_WRAP_NS))
}
