//! Following a known time second by second, and holding the signal against it.

use timesignal_core::{Leap, Notices, Utc};

use crate::evidence::{FINE_NAT, MARGIN, NAT, cost};
use crate::leap::LeapContest;
use crate::votes::{self, Votes};
use crate::{Code, Pattern, Slot, Soft};

/// The time is confirmed when the expected ones, and the expected zeros too, have gained this much over tossed
/// coins. Both are asked for, because a lopsided noise agrees with one kind.
const CONFIRMATION: i32 = 4 * FINE_NAT;
/// It takes this much after a lapse, since noise gets hours in which to get lucky.
const RECOVERY: i32 = 9 * FINE_NAT;
/// A confirmation lasts this many seconds: as long as the weakest usable signal needs for the next.
const PATIENCE_S: u8 = 120;
/// The time is refuted when the signal has lost this much against tossed coins.
const REFUTATION: i32 = 60 * FINE_NAT;
/// Past this, the time is in doubt and no longer counts as confirmed.
const DOUBT: i32 = 30 * FINE_NAT;
/// Each second is forgiven this much, so that a long run of mere noise refutes nothing.
const ALLOWANCE: i32 = FINE_NAT / 2;
/// Likewise each reading of a single bit.
const BIT_ALLOWANCE: i32 = NAT;
/// After this many seconds, a leap second that the signal has not settled is left to a new search.
const LEAP_PATIENCE_S: u16 = 600;

/// Why a time cannot be followed any further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// A good signal says otherwise.
    Refuted,
    /// The seconds cannot be counted across the end of the month.
    Count,
}

#[derive(Clone, Debug)]
pub(crate) struct Verifier {
    /// The minute of the second to come, and the seconds since its start.
    minute: Utc,
    second: u16,
    /// The length of this minute. Until it is known, `contest` runs and `second` may pass 60.
    leap: Option<Leap>,
    contest: LeapContest,
    expected: Pattern,
    votes: Votes,
    /// Whether this minute lies in summer time. A frame that names the next minute runs ahead of this.
    is_summer: Option<bool>,
    /// The gains of the expected zeros and ones since the last confirmation.
    gains: [i16; 2],
    doubt: i16,
    /// Seconds for which the last confirmation still holds.
    patience: u8,
}

impl Verifier {
    pub(crate) const fn new() -> Self {
        Self {
            minute: Utc::MIN,
            second: 0,
            leap: Some(Leap::Absent),
            contest: LeapContest::new(),
            expected: Pattern::UNKNOWN,
            votes: Votes::NONE,
            is_summer: None,
            gains: [0; 2],
            doubt: 0,
            patience: 0,
        }
    }

    /// Starts afresh, with `second` of `minute` to come.
    pub(crate) fn start(&mut self, code: &Code, minute: Utc, second: u8, is_summer: Option<bool>) {
        *self = Self::new();
        if let (Some(summer), Some(is_summer)) = (code.summer, is_summer) {
            self.votes.set(summer.flag, if is_summer { votes::LIMIT } else { -votes::LIMIT });
        }
        (self.minute, self.second, self.is_summer) = (minute, second.into(), is_summer);
        self.expect(code);
    }

    /// The second to come, unless that hangs on a leap second that is not settled.
    pub(crate) fn next(&self) -> Option<Utc> {
        self.leap.and_then(|_| self.minute.with_second(self.second as u8))
    }

    pub(crate) fn is_confirmed(&self) -> bool {
        self.patience > 0
    }

    /// Whether the latest second confirmed the time.
    pub(crate) fn is_fresh(&self) -> bool {
        self.patience == PATIENCE_S
    }

    pub(crate) fn minute(&self) -> Utc {
        self.minute
    }

    pub(crate) fn lapse(&mut self) {
        (self.patience, self.gains) = (0, [0; 2]);
    }

    /// Whether some one bit has been against the time, minute after minute.
    pub(crate) fn has_dissent(&self, code: &Code) -> bool {
        let mut slots = !code.flags;
        if let Some(summer) = code.summer {
            slots.set(summer.flag, false);
        }
        self.votes.most(&slots) >= MARGIN
    }

    /// What is sure of the station's notices in this minute.
    pub(crate) fn notices(&self, code: &Code) -> Notices {
        let mut flags = self.votes.verdicts(&code.flags);
        if let (Some(summer), Some(is_summer)) = (code.summer, self.is_summer) {
            flags.set(summer.flag, is_summer);
        }
        code.read_notices(&flags, self.minute)
    }

    /// The bits expected in the second to come, if the time settles them and they are not the same in every minute.
    pub(crate) fn time_bits(&self, code: &Code) -> [Option<bool>; 2] {
        Slot::both(self.second as u8)
            .map(|slot| self.expected.get(slot).filter(|_| code.fixed.get(slot).is_none()))
    }

    /// Takes the second to come. Gives the leap second if this second settled it.
    pub(crate) fn push(&mut self, code: &Code, soft: Soft) -> Result<Option<Leap>, Loss> {
        self.patience = self.patience.saturating_sub(1);
        let mut settled = None;
        match self.leap {
            Some(leap) => {
                if let Some(second) = code.position(self.second as u8, leap) {
                    self.weigh(code, second, soft)?;
                }
            }
            None if self.second >= LEAP_PATIENCE_S => return Err(Loss::Count),
            None => {
                settled = self.contest.weigh(code, &self.expected, self.second, soft);
                self.leap = settled;
            }
        }
        self.second += 1;
        while let Some(rest) =
            self.leap.and_then(|leap| self.second.checked_sub(leap.seconds_in_minute().into()))
        {
            self.second = rest;
            self.turn_minute(code);
        }
        Ok(settled)
    }

    fn weigh(&mut self, code: &Code, second: u8, soft: Soft) -> Result<(), Loss> {
        let mut doubt = i32::from(self.doubt) - ALLOWANCE;
        for slot in Slot::both(second) {
            let evidence = soft.bit(slot.is_b());
            if let Some(summer) = code.summer
                && (slot == summer.flag || Some(slot) == summer.inverse)
            {
                self.votes
                    .add(summer.flag, if slot == summer.flag { evidence.value() } else { -evidence.value() });
            } else if let Some(bit) = self.expected.get(slot) {
                let against = cost(evidence.value(), bit) - cost(evidence.value(), !bit);
                self.votes.set(slot, (self.votes.get(slot) + against - BIT_ALLOWANCE).max(0));
                if self.votes.get(slot) >= votes::LIMIT {
                    return Err(Loss::Refuted);
                }
                let [zeros, ones] = &mut self.gains;
                let gain = if bit { ones } else { zeros };
                *gain = (i32::from(*gain) + evidence.gain(bit)).clamp(0, 2 * RECOVERY) as i16;
                doubt -= if slot.is_b() { evidence.gain(bit).min(0) } else { evidence.gain(bit) };
            } else if code.flags.get(slot) && !code.interrupted(self.minute.minute()).get(slot) {
                self.votes.add(slot, evidence.value());
            }
        }
        self.doubt = doubt.max(0) as i16;
        let needed = if self.is_confirmed() { CONFIRMATION } else { RECOVERY };
        if doubt >= REFUTATION {
            return Err(Loss::Refuted);
        } else if doubt >= DOUBT {
            self.lapse();
        } else if self.gains.iter().all(|&gain| i32::from(gain) >= needed) {
            (self.patience, self.gains) = (PATIENCE_S, [0; 2]);
        }
        Ok(())
    }

    fn turn_minute(&mut self, code: &Code) {
        self.minute = self.minute.minute_start(1);
        if let Some(summer) = code.summer {
            self.is_summer = self
                .votes
                .verdict(summer.flag)
                .or(self.is_summer.filter(|_| self.votes.get(summer.flag) != 0));
            let named = self.minute.minute_start(code.names_next_minute.into());
            if (named.hour(), named.minute()) == (1, 0) {
                let date = named.date();
                let is_usual_day = matches!((date.month(), date.day(), date.weekday()), (3 | 10, 25.., 7));
                match self.votes.verdict(summer.warning) {
                    Some(true) => self.votes.set(summer.flag, -self.votes.get(summer.flag)),
                    None if is_usual_day => self.votes.set(summer.flag, 0),
                    _ => {}
                }
            }
        }
        if self.minute.minute() == 0 {
            self.votes.clear(if self.minute.hour() == 0 { &code.flags } else { &code.hourly_flags });
        }
        self.expect(code);
    }

    /// Works out this minute's bits and its length.
    fn expect(&mut self, code: &Code) {
        let is_summer = code.summer.map_or(Some(false), |summer| self.votes.verdict(summer.flag));
        self.expected = code.pattern(self.minute, is_summer == Some(true));
        if is_summer.is_none() {
            self.expected.intersect(&code.pattern(self.minute, true));
        }
        self.contest = LeapContest::new();
        let is_last = self.minute.minutes_left_in_month() == 1;
        self.leap = if is_last { self.notices(code).leap } else { Some(Leap::Absent) };
    }
}
