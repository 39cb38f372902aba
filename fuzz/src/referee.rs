//! What must hold for the output of every receiver and stage, whatever its input.

use timesignal::{Date, Fix, Instant, Status, Utc};

/// A grid that slews as fast as it can stays well within this, and one that drops or doubles a second does not.
const SECOND_NS: std::ops::Range<i64> = 500_000_000..1_500_000_000;
/// A second is reported no later than this after the next one began.
const LATEST_NS: i64 = 4_000_000_000;

#[derive(Default)]
pub struct Referee {
    now: Instant,
    last_second: Option<Instant>,
    /// When the last second was reported, or the last gap ended.
    heard: Instant,
}

impl Referee {
    /// The input has come up to `now`.
    pub fn advance(&mut self, now: Instant) {
        assert!(now >= self.now, "time runs back from {:?} to {now:?}", self.now);
        self.now = now;
    }

    /// The input up to now was missed, so no second is due for it.
    pub fn excuse(&mut self) {
        (self.heard, self.last_second) = (self.now, None);
    }

    /// A second that began at `start` has just been reported.
    pub fn second(&mut self, start: Instant, follows: bool) {
        assert!(start <= self.now, "a second begins at {start:?}, after {:?}", self.now);
        if let Some(last) = self.last_second.replace(start) {
            assert!(start >= last, "seconds run back from {last:?} to {start:?}");
            assert!(!follows || SECOND_NS.contains(&start.nanos_since(last)), "{start:?} follows {last:?}");
        }
        self.heard = self.now;
    }

    pub fn assert_ticking(&self) {
        assert!(
            self.now.nanos_since(self.heard) < LATEST_NS,
            "no second from {:?} to {:?}",
            self.heard,
            self.now
        );
    }

    pub fn fix(&self, fix: Fix) {
        assert_valid(fix.utc());
        assert!(fix.at() <= self.now, "{fix:?} is after {:?}", self.now);
    }
}

/// A receiver's status and its time tell the same.
pub fn assert_agree(status: Status, fix: Option<Fix>) {
    assert_eq!(status.lock(), fix.map(|fix| fix.lock()));
    assert!(status.progress() <= 100 && status.quality() <= 100, "{status:?}");
}

/// The date exists, second 60 ends a month, and the text reads back.
pub fn assert_valid(utc: Utc) {
    let date = utc.date();
    assert_eq!(Date::new(date.year(), date.month(), date.day()), Some(date));
    assert!(utc.hour() < 24 && utc.minute() < 60, "{utc}");
    assert!(utc.second() < 60 || utc.second() == 60 && utc.minutes_left_in_month() == 1, "{utc}");
    assert_eq!(utc.to_string().parse(), Ok(utc));
}
