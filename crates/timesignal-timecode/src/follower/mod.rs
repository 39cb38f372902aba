//! Following a time second by second, and holding the signal against it.

mod agreement;
mod dissent;
mod flags;
mod leap;
#[cfg(test)]
mod tests;

use timesignal_core::{Leap, Notices, Utc};

use self::agreement::Agreement;
use self::dissent::Dissent;
use self::flags::Flags;
use self::leap::LeapContest;
use crate::evidence::{Evidence, support};
use crate::odds::Nats;
use crate::trust::{Audit, Trust, gain};
use crate::{Code, Pattern, Risk, Slot, Soft};

/// This much that is wrong does not lower the trust in a signal: it may be the start of a jump, which must be seen.
const EXCUSED: Nats = Nats::lit("28");

/// How a time stands with the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The latest second confirmed it.
    Fresh,
    /// A recent one did.
    Confirmed,
    /// Much has lately spoken against it.
    Doubtful,
    /// Nothing has confirmed it for long.
    Lapsed,
    /// A good signal says otherwise.
    Refuted,
}

/// What a second has brought.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// How much better the time explains it than tossed coins do, in the bits that depend on the time.
    pub(crate) gain: Nats,
    /// The month's last minute and its leap second, if this second settled that.
    pub(crate) leap: Option<(Utc, Leap)>,
}

/// The length of the present minute.
#[derive(Clone, Copy, Debug)]
enum Length {
    Known(Leap),
    /// It ends a month, and no warning has been heard. The count of its seconds may pass 60.
    Open(LeapContest),
    /// It has 60 seconds, but its frame may hold the leap second of the next, so no bit has a sure place.
    Shifted,
}

impl Length {
    fn seconds(&self) -> Option<u8> {
        match self {
            Self::Known(leap) => Some(leap.seconds_in_minute()),
            Self::Open(_) => None,
            Self::Shifted => Some(60),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Follower {
    /// The minute of the second to come, and the seconds since its start.
    minute: Utc,
    second: u8,
    length: Length,
    /// Whether this minute lies in summer time. A frame that names the next minute runs ahead of this.
    is_summer: Option<bool>,
    expected: Pattern,
    pub(crate) trust: Trust,
    /// What the readings deserved at the last review.
    deserved: Trust,
    pub(crate) audit: Audit,
    agreement: Agreement,
    dissent: Dissent,
    flags: Flags,
}

impl Follower {
    /// A follower with the second `start` to come, whose frame may be known to name a summer time or not. Call
    /// [`expect`](Self::expect) once it is in its place.
    pub(crate) fn new(code: &Code, start: Utc, is_summer: Option<bool>, trust: Trust) -> Self {
        Self {
            minute: start.minute_start(0),
            second: start.second(),
            length: Length::Known(Leap::Absent),
            // The zone can change with the hour.
            is_summer: is_summer.filter(|_| start.minute() < 59),
            expected: Pattern::UNKNOWN,
            trust,
            deserved: trust,
            audit: Audit::NEW,
            agreement: Agreement::NONE,
            dissent: Dissent::NONE,
            flags: Flags::new(code, is_summer),
        }
    }

    /// The second to come, unless that hangs on a leap second that is not settled.
    pub(crate) fn next(&self) -> Option<Utc> {
        (!matches!(self.length, Length::Open(_))).then(|| self.minute.with_second(self.second))?
    }

    pub(crate) fn minute(&self) -> Utc {
        self.minute
    }

    /// Takes it that the time has just been confirmed by other means.
    pub(crate) fn confirm(&mut self) {
        self.agreement.confirm();
    }

    /// How the time stands. One that `is_established` outlasts single seconds that have gone bad.
    pub(crate) fn standing(&self, code: &Code, is_established: bool) -> Standing {
        if self.agreement.refutes() || self.dissent.shows_jump(code, is_established) {
            Standing::Refuted
        } else if self.agreement.has_lapsed() {
            Standing::Lapsed
        } else if self.agreement.is_in_doubt() {
            Standing::Doubtful
        } else if self.agreement.is_fresh() {
            Standing::Fresh
        } else {
            Standing::Confirmed
        }
    }

    /// What is sure of the station's notices in this minute.
    pub(crate) fn notices(&self, code: &Code) -> Notices {
        let mut flags = self.flags.known(code.flags);
        if let Some((summer, is_summer)) = code.summer.zip(self.is_summer) {
            flags.set(summer.flag, is_summer);
        }
        code.read_notices(&flags, self.minute)
    }

    /// Lets the trust follow the signal of the last minutes. It is due once a minute.
    ///
    /// Trust falls a minute late. The wrong bits of a jump look like noise until they are read again, and must not
    /// lower the weight of that second reading.
    pub(crate) fn review_trust(&mut self) {
        let deserved = self.audit.trust(EXCUSED).unwrap_or(self.trust);
        (self.trust, self.deserved) = (deserved.max(self.deserved), deserved);
        self.audit.fade();
    }

    /// Takes the second to come.
    pub(crate) fn push(&mut self, code: &Code, soft: Soft, risk: Risk) -> Outcome {
        let mut outcome = Outcome { gain: Nats::ZERO, leap: None };
        match &mut self.length {
            Length::Known(leap) => {
                if let Some(second) = code.position(self.second, *leap) {
                    outcome.gain = self.weigh(code, Slot::a(second), soft.bit(false))
                        + self.weigh(code, Slot::b(second), soft.bit(true));
                }
            }
            Length::Shifted => {}
            Length::Open(contest) => {
                contest.weigh(code, &self.expected, self.second, soft, self.trust);
                if let Some(leap) = contest.winner(risk.margin()) {
                    (self.length, outcome.leap) = (Length::Known(leap), Some((self.minute, leap)));
                }
            }
        }
        self.agreement.end_second();
        self.second = self.second.saturating_add(1);
        while let Some(rest) = self.length.seconds().and_then(|seconds| self.second.checked_sub(seconds)) {
            self.second = rest;
            self.turn_minute(code);
        }
        outcome
    }

    /// Takes one reading, and gives its gain if its bit depends on the time.
    fn weigh(&mut self, code: &Code, slot: Slot, reading: Evidence) -> Nats {
        let evidence = self.trust.weigh(reading);
        if let Some(summer) = code.summer
            && (slot == summer.flag || Some(slot) == summer.inverse)
        {
            self.flags.add(summer.flag, support(evidence, slot == summer.flag));
        } else if let Some(bit) = self.expected.get(slot) {
            let (support, depends_on_time) = (support(evidence, bit), code.fixed.get(slot).is_none());
            let gain = gain(support);
            if !self.dissent.is_at(slot) {
                self.agreement.add(bit, support, gain);
            }
            self.dissent.add(code, slot, bit, support);
            // A fixed bit A is read as the time's bits are, and so shows their errors even where they agree.
            self.audit.add(reading, bit, depends_on_time || !slot.is_b());
            if depends_on_time {
                return gain;
            }
        } else if code.flags.get(slot) && !code.interrupted(self.minute.minute()).get(slot) {
            self.flags.add(slot, evidence);
        }
        Nats::ZERO
    }

    fn turn_minute(&mut self, code: &Code) {
        self.minute = self.minute.minute_start(1);
        self.is_summer = code.summer.and_then(|summer| self.flags.get(summer.flag));
        self.dissent.end_minute(code);
        self.flags.begin_minute(code, self.minute);
        self.expect(code);
    }

    /// Works out this minute's bits and its length. Until the signal has told the zone, the law does.
    pub(crate) fn expect(&mut self, code: &Code) {
        let zone = code.summer.and_then(|summer| self.flags.get(summer.flag));
        self.expected = code.pattern(self.minute, zone.unwrap_or_else(|| code.expects_summer(self.minute)));
        self.length = match self.minute.minutes_left_in_month() {
            1 => self.notices(code).leap.map_or(Length::Open(LeapContest::NEW), Length::Known),
            left if left <= u32::from(code.leap_minutes) => Length::Shifted,
            _ => Length::Known(Leap::Absent),
        };
    }
}
