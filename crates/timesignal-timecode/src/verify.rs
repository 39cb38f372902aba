//! Following a known time second by second, and holding the signal against it.

use timesignal_core::{Leap, Notices, Utc};

use crate::evidence::{Evidence, FINE_NAT, MARGIN, NAT, signed};
use crate::leap::LeapContest;
use crate::votes::{self, Votes};
use crate::{Code, Pattern, Slot, Soft, Summer};

/// The time is confirmed when the expected ones, and the expected zeros too, have gained this much over tossed
/// coins. Both are asked for, because a lopsided noise agrees with one kind.
const CONFIRMATION: i32 = 4 * FINE_NAT;
/// It takes this much after a lapse, since noise gets hours in which to get lucky.
const RECOVERY: i32 = 9 * FINE_NAT;
/// A confirmation lasts this many seconds: as long as the weakest usable signal needs for the next.
const PATIENCE_S: u8 = 120;
/// The time is refuted when the signal has lately spoken this much more against it than its noise explains.
const REFUTATION: i32 = 40 * FINE_NAT;
/// Past this, the time is in doubt and no longer counts as confirmed.
const DOUBT: i32 = 20 * FINE_NAT;
/// Each second is forgiven this much, so that a long run of mere noise refutes nothing.
const ALLOWANCE: i32 = FINE_NAT / 2;
/// One bit refutes the time alone when it has a margin against it. Each of its readings is forgiven this much.
const BIT_ALLOWANCE: i32 = NAT;
/// A wrong reading that was this sure is a blunder. Bursts of noise make them, and steady noise seldom does.
const BLUNDER: i32 = 3 * NAT;

/// Why a time cannot be followed any further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// A good signal says otherwise.
    Refuted,
    /// The seconds cannot be counted across the end of the month.
    Count,
}

/// How well the time's bits have been explained since the verifier started, in fine nats.
/// The sums wrap after some weeks; only a trial reads them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    /// The gain over tossed coins.
    pub(crate) gain: i32,
    /// The cost beyond twice what the noise explains.
    pub(crate) excess: i32,
    /// The cost beyond four thirds of that, times three. Above zero, the readings are less sure than they claim.
    pub(crate) surprise: i32,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Verifier {
    /// The length of this minute. Until it is known, `contest` runs and `second` may pass 60.
    leap: Option<Leap>,
    /// Whether this minute lies in summer time. A frame that names the next minute runs ahead of this.
    is_summer: Option<bool>,
    /// Seconds for which the last confirmation still holds.
    patience: u8,
    /// The blunders since the start.
    pub(crate) blunders: u8,

    contest: LeapContest,
    /// The minute of the second to come, and the seconds since its start.
    minute: Utc,
    second: u32,
    /// The gains of the expected zeros and ones since the last confirmation.
    gains: [i16; 2],
    doubt: i32,
    pub(crate) fit: Fit,
    expected: Pattern,
    votes: Votes,
}

impl Verifier {
    pub(crate) const fn new() -> Self {
        Self {
            leap: Some(Leap::Absent),
            is_summer: None,
            patience: 0,
            blunders: 0,

            contest: LeapContest::NEW,
            minute: Utc::MIN,
            second: 0,
            gains: [0; 2],
            doubt: 0,
            fit: Fit { gain: 0, excess: 0, surprise: 0 },
            expected: Pattern::UNKNOWN,
            votes: Votes::NONE,
        }
    }

    /// Starts afresh, with `second` of `minute` to come.
    #[inline(never)]
    pub(crate) fn start(&mut self, code: &Code, minute: Utc, second: u32, is_summer: Option<bool>) {
        *self = Self { minute, second, is_summer, ..Self::new() };
        if let (Some(summer), Some(is_summer)) = (code.summer, is_summer) {
            self.votes.set(summer.flag, signed(votes::LIMIT, !is_summer));
        }
        self.expect(code);
    }

    /// The second to come, unless that hangs on a leap second that is not settled.
    pub(crate) fn next(&self) -> Option<Utc> {
        self.leap.and_then(|_| self.minute.with_second(self.second as u8))
    }

    pub(crate) fn minute(&self) -> Utc {
        self.minute
    }

    pub(crate) fn is_weighing_leap(&self) -> bool {
        self.leap.is_none()
    }

    pub(crate) fn is_confirmed(&self) -> bool {
        self.patience > 0
    }

    /// Whether the latest second confirmed the time.
    pub(crate) fn is_fresh(&self) -> bool {
        self.patience == PATIENCE_S
    }

    pub(crate) fn lapse(&mut self) {
        (self.patience, self.gains) = (0, [0; 2]);
    }

    /// What is sure of the station's notices in this minute.
    #[inline(never)]
    pub(crate) fn notices(&self, code: &Code) -> Notices {
        let mut flags = Pattern::UNKNOWN;
        self.votes.write_verdicts(&code.flags, &mut flags);
        if let (Some(summer), Some(is_summer)) = (code.summer, self.is_summer) {
            flags.set(summer.flag, is_summer);
        }
        code.read_notices(&flags, self.minute)
    }

    /// Takes the second to come. Gives the leap second if this second settled it.
    #[inline(never)]
    pub(crate) fn push(&mut self, code: &Code, soft: Soft) -> Result<Option<Leap>, Loss> {
        self.patience = self.patience.saturating_sub(1);
        let mut settled = None;
        if let Some(leap) = self.leap {
            if let Some(second) = code.position(self.second as u8, leap) {
                self.weigh(code, Slot::a(second), soft.bit(false));
                self.weigh(code, Slot::b(second), soft.bit(true));
                self.judge()?;
            }
        } else if self.second < LeapContest::PATIENCE_S {
            settled = self.contest.weigh(code, &self.expected, self.second, soft);
            self.leap = settled;
        } else {
            return Err(Loss::Count);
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

    #[inline(never)]
    fn weigh(&mut self, code: &Code, slot: Slot, evidence: Evidence) {
        if let Some(summer) = code.summer
            && (slot == summer.flag || Some(slot) == summer.inverse)
        {
            self.votes.add(summer.flag, signed(evidence.value(), slot != summer.flag));
        } else if let Some(bit) = self.expected.get(slot) {
            self.compare(slot, evidence, bit, code.fixed.get(slot).is_none());
        } else if code.flags.get(slot)
            && !code.interrupted(self.minute.minute().into()).is_some_and(|slots| slots.get(slot))
        {
            self.votes.add(slot, evidence.value());
        }
    }

    fn compare(&mut self, slot: Slot, evidence: Evidence, bit: bool, depends_on_time: bool) {
        let against = signed(evidence.value(), bit);
        let cost = against.max(0) * (FINE_NAT / NAT);
        let (gain, excess) = (evidence.gain() - cost, cost - 2 * evidence.expected_cost());
        if let Some(sum) = self.gains.get_mut(usize::from(bit)) {
            *sum = (i32::from(*sum) + gain).clamp(0, 2 * RECOVERY) as i16;
        }
        self.doubt += excess;
        self.blunders += u8::from(against >= BLUNDER && self.blunders < u8::MAX);
        // A wrong time may differ in one bit. A wrong second never does, and modules do spoil one marker again and again.
        if depends_on_time {
            let dissent = (self.votes.get(slot) + against - BIT_ALLOWANCE).max(0);
            self.votes.set(slot, dissent);
            if dissent >= MARGIN {
                self.doubt = 2 * REFUTATION;
            }
            self.fit.gain = self.fit.gain.wrapping_add(gain);
        }
        // A fixed bit A that is misread shows that the time's bits can be, even if they agree with each other.
        if depends_on_time || !slot.is_b() {
            self.fit.excess = self.fit.excess.wrapping_add(excess);
            self.fit.surprise = self.fit.surprise.wrapping_add(cost + 2 * excess);
        }
    }

    fn judge(&mut self) -> Result<(), Loss> {
        self.doubt = (self.doubt - ALLOWANCE).max(0);
        let needed = if self.is_confirmed() { CONFIRMATION } else { RECOVERY };
        if self.doubt >= REFUTATION {
            return Err(Loss::Refuted);
        } else if self.doubt >= DOUBT {
            self.lapse();
        } else if i32::from(self.gains[0].min(self.gains[1])) >= needed {
            (self.patience, self.gains) = (PATIENCE_S, [0; 2]);
        }
        Ok(())
    }

    fn turn_minute(&mut self, code: &Code) {
        self.minute = self.minute.minute_start(1);
        if let Some(summer) = code.summer {
            self.follow_zone(summer, self.minute.minute_start(code.names_next_minute.into()));
        }
        if self.minute.minute() == 0 {
            self.votes.clear(if self.minute.hour() == 0 { &code.flags } else { &code.hourly_flags });
        }
        self.expect(code);
    }

    /// Makes the zone's tally ready for the frame that names `named`.
    fn follow_zone(&mut self, summer: Summer, named: Utc) {
        let tally = self.votes.get(summer.flag);
        if tally == 0 || tally.abs() >= MARGIN {
            self.is_summer = self.votes.verdict(summer.flag);
        }
        if named.hour() == 1 && named.minute() == 0 {
            let date = named.date();
            match self.votes.verdict(summer.warning) {
                Some(true) => self.votes.set(summer.flag, -tally),
                // With the warning unheard, the zone is unknown on the days on which it usually changes.
                None if matches!((date.month(), date.day(), date.weekday()), (3 | 10, 25.., 7)) => {
                    self.votes.set(summer.flag, 0);
                }
                _ => {}
            }
        }
    }

    /// Works out this minute's bits and its length.
    #[inline(never)]
    fn expect(&mut self, code: &Code) {
        let is_summer = code.summer.map_or(Some(false), |summer| self.votes.verdict(summer.flag));
        code.write(&mut self.expected, self.minute, is_summer);
        self.contest = LeapContest::NEW;
        let is_last = self.minute.minutes_left_in_month() == 1;
        self.leap = if is_last { self.notices(code).leap } else { Some(Leap::Absent) };
    }
}
