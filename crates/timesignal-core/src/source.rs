//! What every receiver has in common.

use core::time::Duration;

use crate::{Clock, Fix, Instant, Snapshot, Status, Utc};

/// A receiver of any station and any kind of input, but for how it is fed. It can be used as `dyn`.
pub trait TimeSource {
    /// How far the input has come.
    fn instant(&self) -> Instant;

    /// The clock, which tells UTC at any instant.
    fn clock(&self) -> &Clock;

    /// Whether the receiver is locked, why not, and how far along it is.
    fn status(&self) -> Status;

    /// Takes it that the input up to `until` was missed, as in sleep. The next sample comes one period after that.
    ///
    /// The events of that time are dropped. An instant in the past does nothing.
    fn skip(&mut self, until: Instant);

    /// Takes up the time of a `snapshot` that was made so long ago, by the oscillator that times the input. If another
    /// clock has timed the sleep, give [`Snapshot::after`] and no span.
    ///
    /// The receiver is in holdover at once, and locks as soon as the signal has settled the second. It vouches for the
    /// rest of the time on your word, until the signal contradicts it.
    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration);

    /// What the receiver has learnt, to keep through a sleep in which it is lost. There is none without a time.
    fn snapshot(&self) -> Option<Snapshot> {
        self.clock().snapshot(self.instant())
    }

    /// The likeliest time by the evidence so far, where that is too little for a lock. It takes as long as a whole
    /// search, so it is for the end of a recording.
    fn guess(&self) -> Option<Guess> {
        None
    }

    /// UTC at the latest input, if the receiver has a time.
    fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The start of the next second of UTC: when to raise a pulse, or to set a clock that has whole seconds.
    fn next_second(&self) -> Option<Fix> {
        self.clock().next_second(self.instant())
    }
}

impl<T: TimeSource + ?Sized> TimeSource for &mut T {
    fn instant(&self) -> Instant {
        T::instant(self)
    }

    fn clock(&self) -> &Clock {
        T::clock(self)
    }

    fn status(&self) -> Status {
        T::status(self)
    }

    fn skip(&mut self, until: Instant) {
        T::skip(self, until);
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        T::resume(self, snapshot, asleep);
    }

    fn snapshot(&self) -> Option<Snapshot> {
        T::snapshot(self)
    }

    fn guess(&self) -> Option<Guess> {
        T::guess(self)
    }
}

/// A time that nothing has confirmed. Unlike a [`Fix`], it can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Guess {
    /// The instant of the input at which a second began, with no delay taken out.
    pub at: Instant,
    /// That second.
    pub utc: Utc,
}

impl Guess {
    /// The guess that it was `utc` at `at`.
    pub const fn new(at: Instant, utc: Utc) -> Self {
        Self { at, utc }
    }
}
