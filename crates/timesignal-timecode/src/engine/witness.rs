//! A second code of the station as a witness, such as WWVB's phase code. It has a search of its own.

use timesignal_core::{Notices, Utc};

use super::{Engine, State};
use crate::follower::Standing;
use crate::odds::Nats;

/// A time that is told is held against this many of the latest seconds.
const TRIAL_S: usize = 120;

impl<C, const SECONDS: usize> Engine<C, SECONDS> {
    /// Takes the word of another code of the station that `utc` begins as the latest second ends, and its `notices`.
    /// By that code alone, the time leads all others, and there being none, by `lead_nats`.
    ///
    /// If the lead passes the [risk](Self::set_risk) and the readings do not speak against the time, that is a lock,
    /// or confirms the present one. Call it after [`push`](Self::push), in each second that bears the time out.
    pub fn corroborate(&mut self, utc: Utc, lead_nats: u8, notices: Notices) {
        let lead = Nats::ONE * i32::from(lead_nats);
        if lead < self.risk.margin() {
            return;
        }
        match &mut self.state {
            State::Following(follower) if follower.next() == Some(utc) => {
                if follower.standing(self.code, self.record.is_established(self.code)) != Standing::Doubtful {
                    follower.confirm();
                    self.vouch();
                }
                // As a minute begins, the notices are those of the one before.
                if utc.second() > 0 {
                    self.announce(utc.minute_start(0), notices);
                }
            }
            // No trial may reach over the end of a month, where a leap second would shift the readings.
            _ if utc.minutes_left_in_month() == 1 => {}
            _ => {
                let into_month =
                    if utc.date().day() > 1 { TRIAL_S } else { utc.unix().rem_euclid(86_400) as usize };
                self.try_told(utc, lead, self.history.len().min(TRIAL_S).min(into_month));
            }
        }
    }
}
