//! Works out which clock stamped a live edge, and moves the edge onto the raw clock.

use timesignal::Instant;

use super::clocks::Clocks;

/// A stamp is the system clock's if it is at most this many nanoseconds old by that clock.
const SYSTEM_AGE_NS: i128 = 1_000_000_000;
/// Less for the monotonic clock, since a logger that was switched on with the computer counts much the same.
const MONOTONIC_AGE_NS: i128 = 100_000_000;
/// A stamp may be rounded up by this much.
const ROUNDING_NS: i128 = 1_000_000;
/// Larger stamps are dates, from 2001 on. No other clock has run for so long.
const DATE_NS: i128 = 1_000_000_000 * 1_000_000_000;

/// When the end of a piece of signal was captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Capture {
    /// At this reading of the raw clock, or before it.
    By(i128),
    /// At a date that is not now.
    Recorded,
}

pub(super) struct Stamper {
    /// The stamp of [`Instant::ZERO`].
    origin: i128,
    /// The raw clock less the stamps' clock, when a stamp was first found fresh.
    first_gap: Option<i128>,
    /// How far the stamps' clock has been held back since then.
    correction: i128,
    latest: Instant,
}

impl Stamper {
    pub(super) fn new(origin: i128) -> Self {
        Self { origin, first_gap: None, correction: 0, latest: Instant::ZERO }
    }

    /// What the stamps' clock, as it is set now, would have read at [`Instant::ZERO`].
    pub(super) fn origin(&self) -> i128 {
        self.origin - self.correction
    }

    /// Takes an edge that was stamped `until` and has come at `now`. Gives its instant on a clock that nobody sets.
    pub(super) fn take(&mut self, until: Instant, now: &Clocks) -> (Instant, Capture) {
        let stamp = self.origin + i128::from(until.as_nanos());
        let own = [(now.system, SYSTEM_AGE_NS), (now.monotonic, MONOTONIC_AGE_NS)]
            .into_iter()
            .find(|(clock, oldest)| (-ROUNDING_NS..=*oldest).contains(&(clock - stamp)));
        let capture = match own {
            Some((clock, _)) => {
                let gap = now.raw - clock;
                self.correction = gap - *self.first_gap.get_or_insert(gap);
                Capture::By(stamp + gap)
            }
            None if stamp >= DATE_NS => Capture::Recorded,
            None => Capture::By(now.raw),
        };
        self.latest = self.latest.max(until.offset(self.correction as i64));
        (self.latest, capture)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: i128 = 1_000_000;
    const UNIX: i128 = 1_800_000_000_000 * MS;

    /// The clocks at `ms`, when chrony has slewed them by `slew_ms` and stepped the system clock by `step_ms`.
    fn clocks(ms: i128, slew_ms: i128, step_ms: i128) -> Clocks {
        let monotonic = (7000 + ms + slew_ms) * MS;
        Clocks { system: UNIX + (ms + slew_ms + step_ms) * MS, monotonic, raw: (5000 + ms) * MS }
    }

    #[test]
    fn steps_and_slews_are_taken_out_of_the_stamps() {
        for (origin, step_ms) in [(UNIX, 90_000), (7000 * MS, 0)] {
            let mut stamper = Stamper::new(origin);
            let first = stamper.take(Instant::from_millis(1000), &clocks(1003, 0, 0));
            assert_eq!(first, (Instant::from_millis(1000), Capture::By(6000 * MS)));
            let stamped = Instant::from_millis(2000 - 80 + step_ms);
            let second = stamper.take(stamped, &clocks(2040, -80, 90_000));
            assert_eq!(second, (Instant::from_millis(2000), Capture::By(7000 * MS)));
            assert_eq!(stamper.origin() + 2000 * MS, origin + i128::from(stamped.as_nanos()));
        }
    }

    #[test]
    fn other_stamps_tell_no_time_of_capture() {
        let capture = |origin| Stamper::new(origin).take(Instant::from_millis(1000), &clocks(1003, 0, 0)).1;
        assert_eq!(capture(UNIX - 5000 * MS), Capture::Recorded);
        assert_eq!(capture(UNIX + 50 * MS), Capture::Recorded);
        assert_eq!(capture(6500 * MS), Capture::By(6003 * MS));
    }
}
