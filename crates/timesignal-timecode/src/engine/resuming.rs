//! A time that comes from elsewhere than a lock: a snapshot, or a guess.

use core::time::Duration;

use timesignal_core::{Guess, Instant, Snapshot};

use super::Engine;
use super::bulletin::Bulletin;
use super::following::Record;
use crate::Pattern;
use crate::follower::{Follower, Standing};
use crate::history::Span;
use crate::odds::Nats;
use crate::search::{Search, Terms};
use crate::trust::Trust;

/// A guess leads its rivals by this much: odds of 7 to 1, which one fair reading gives.
const GUESS_MARGIN: Nats = Nats::lit("2");
/// Another station's signal may name a time too. So the fixed bits must settle the second by more than any one reading
/// can, and the readings must be as sure as they claim, but for one.
const GUESS_SECOND_LEAD: Nats = Nats::lit("8");
const GUESS_EXCUSED: Nats = Nats::lit("8");

impl<C, const SECONDS: usize> Engine<C, SECONDS> {
    /// What the engine has learnt by `now`, if it has a time.
    pub fn snapshot(&self, now: Instant) -> Option<Snapshot> {
        Some(self.clock.snapshot(now)?.with_established(self.record.is_established(self.code)))
    }

    /// Takes up the time of a `snapshot` that was made so long before `now`, in place of any other.
    pub fn resume(&mut self, snapshot: &Snapshot, asleep: Duration, now: Instant) {
        self.interrupt();
        self.clock.resume(snapshot, asleep, now);
        let (notices, minute) = snapshot.notices();
        self.bulletin = Bulletin { minute, notices };
        self.record = if snapshot.is_established() { Record::ESTABLISHED } else { Record::NONE };
        if let Some(minute) = self.clock.at(now).map(|fix| fix.utc().minute_start(0)) {
            self.announce(minute, self.code.read_notices(&Pattern::UNKNOWN, minute));
        }
        (self.reported, self.is_report_due) = (None, true);
    }

    /// The likeliest time by all of the history, if one leads at all and fits it. This is a whole search in one call.
    pub fn guess(&self) -> Option<Guess> {
        let window = self.history.window(Span::latest(self.history.len()));
        let terms = Terms { risk: self.risk, margin: GUESS_MARGIN, trust: Trust::FULL };
        let mut search = Search::NEW;
        let found = loop {
            if let Some(found) = search.step(self.code, window, &terms, self.century).ok()? {
                break found;
            }
        };
        let mut follower = Follower::new(self.code, found.start, Some(found.is_summer), terms.trust);
        follower.expect(self.code);
        for number in 0..window.len {
            follower.push(self.code, window.get(number), self.risk);
        }
        let fits = found.validity.is_positive()
            && search.second_lead >= GUESS_SECOND_LEAD
            && follower.audit.trust(GUESS_EXCUSED) == Some(Trust::FULL)
            && follower.standing(self.code, false) != Standing::Refuted;
        Some(Guess::new(self.latest.end, follower.next().filter(|_| fits)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fiction::*;

    #[test]
    fn there_is_no_guess_if_no_valid_time_is_likelier() {
        for (inverse, is_guessed) in [(56, true), (-56, false)] {
            let mut engine = Engine::<Fiction, 600>::new();
            engine.history = heard(utc(NOON), 120, |slot| match slot {
                INVERSE => inverse,
                _ if slot == ZONE || slot.is_b() => 56,
                _ => 19,
            });
            assert_eq!(engine.guess().is_some(), is_guessed);
        }
    }

    #[test]
    fn nor_if_the_fixed_bits_hardly_tell_the_second() {
        for (marker, is_guessed) in [(42, true), (29, false)] {
            let mut engine = Engine::<Fiction, 600>::new();
            engine.history =
                heard(
                    utc(NOON),
                    120,
                    |slot| if slot.is_b() { marker * i32::from(slot.second() == 0) } else { 56 },
                );
            assert_eq!(engine.guess().is_some(), is_guessed);
        }
    }
}
