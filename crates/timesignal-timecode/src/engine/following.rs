//! Keeping a lock, and letting go of it.

use timesignal_core::{Codes, Notices};

use super::bulletin::Bulletin;
use super::{Engine, State};
use crate::Code;
use crate::follower::Standing;
use crate::odds::Nats;
use crate::trust::Trust;

/// A time is established when the signal has borne it out, since the lock, as well as this many flawless frames do.
const ESTABLISHING_FRAMES: i32 = 7;
/// A second that gains this much was plainly heard, so if input has slipped, its edge is passed on at once.
const SURE_GAIN: Nats = Nats::lit("0.65");

/// How the clock's time has fared with the signal. It outlasts a holdover.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    /// The gain of the time's bits over tossed coins.
    gain: Nats,
    /// How far the readings have been found to deserve trust.
    pub(super) trust: Trust,
}

impl Record {
    pub(super) const NONE: Self = Self { gain: Nats::ZERO, trust: Trust::FULL };

    pub(super) const ESTABLISHED: Self = Self { gain: Nats::MAX, ..Self::NONE };

    /// Whether the time has been confirmed for so long that a lone dissent is likelier to be interference.
    pub(super) fn is_established(&self, code: &Code) -> bool {
        self.gain >= Nats::LN_2 * ESTABLISHING_FRAMES * code.time_bits() as i32
    }
}

impl<C, const SECONDS: usize> Engine<C, SECONDS> {
    /// Holds the latest second against the time that is followed.
    pub(super) fn follow(&mut self) {
        let State::Following(follower) = &mut self.state else { return };
        let minute = follower.minute();
        let outcome = follower.push(self.code, self.latest.soft, self.risk);
        let is_established = self.record.is_established(self.code);
        if !is_established {
            self.record.gain += outcome.gain.max(Nats::ZERO);
        }
        let standing = follower.standing(self.code, is_established);
        let has_turned = follower.minute() != minute;
        if has_turned {
            follower.review_trust();
            self.record.trust = follower.trust;
        }
        if let Some((last_minute, leap)) = outcome.leap {
            let mut notices = Notices::UNKNOWN;
            notices.leap = Some(leap);
            self.announce(last_minute, notices);
        }
        if has_turned {
            self.announce_followed();
        }
        match standing {
            Standing::Fresh => self.vouch(),
            Standing::Confirmed if self.has_stepped && outcome.gain >= SURE_GAIN => self.vouch(),
            // A phase code is more exact than the clock is a few seconds later.
            Standing::Confirmed if self.latest.codes == Codes::MainAndPhase => self.vouch(),
            Standing::Confirmed => {}
            Standing::Doubtful => {
                self.clock.coast();
                self.is_report_due = true;
            }
            Standing::Lapsed => {
                self.clock.coast();
                self.state = State::Resting;
            }
            Standing::Refuted => self.drop_time(),
        }
    }

    /// Tells the clock the notices that the follower has.
    pub(super) fn announce_followed(&mut self) {
        if let State::Following(follower) = &self.state {
            self.announce(follower.minute(), follower.notices(self.code));
        }
    }

    /// Tells the clock the time that the follower has.
    pub(super) fn vouch(&mut self) {
        if let State::Following(follower) = &self.state
            && let Some(utc) = follower.next()
        {
            self.clock.observe(self.latest.before(utc));
            self.has_stepped = false;
        }
    }

    /// Forgets a time that the signal has refuted, and the evidence, in which old and new are mixed.
    pub(super) fn drop_time(&mut self) {
        self.interrupt();
        self.forget_time();
        (self.has_misled, self.is_report_due) = (true, true);
    }

    pub(super) fn forget_time(&mut self) {
        self.clock.unset();
        (self.record, self.bulletin) = (Record::NONE, Bulletin::NONE);
    }
}

#[cfg(test)]
mod tests {
    use core::time::Duration;

    use timesignal_core::Instant;

    use super::*;
    use crate::Reading;
    use crate::fiction::*;
    use crate::follower::Follower;

    #[test]
    fn between_confirmations_the_clock_hears_only_of_a_phase_code_and_of_a_sure_step() {
        for (codes, end_ms, size, is_told) in [
            (Codes::Main, 1000, 56, false),
            (Codes::MainAndPhase, 1000, 0, true),
            (Codes::Main, 900, 56, true),
            (Codes::Main, 900, 19, false),
        ] {
            let (mut engine, start) = (Engine::<Fiction>::new(), later(utc(NOON), 11));
            let mut follower = Follower::new(&CODE, start, None, Trust::FULL);
            follower.expect(&CODE);
            follower.confirm();
            engine.state = State::Following(follower);
            let end = Instant::from_millis(end_ms);
            engine.push(Reading::new(reading(&CODE, start, |_| size), end, Duration::ZERO).with_codes(codes));
            assert_eq!(engine.clock.at(end).is_some(), is_told, "{codes:?} {end_ms} {size}");
        }
    }
}
