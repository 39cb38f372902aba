//! Holding readings to their claims.
//!
//! Of the readings that claim n nats, one in 1 + e^n may be wrong. A time labels every reading as right or wrong, so
//! that can be counted. Where more are wrong, all evidence is scaled down until the claims are true.

use fixed::types::I16F16;

use crate::evidence::{Evidence, NAT_BITS, SIZES, SUREST, cost, nats};
use crate::odds::{Nats, either, exp, ln};

/// Trust is lowered in steps of this factor, which are fine enough to cost little time.
const STEP: I16F16 = I16F16::lit("0.84");
/// Readings that deserve less than this share of their claims say nothing of a time: it does not fit.
const LEAST: I16F16 = I16F16::lit("0.12");

/// The share of its claim that a reading is believed for: one that says 0, and one that says 1. A weak module often
/// errs only one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trust {
    zeros: I16F16,
    ones: I16F16,
    /// The most that any reading is taken to claim, in the unit of a `Soft`.
    ceiling: u8,
}

impl Trust {
    pub(crate) const FULL: Self = Self { zeros: I16F16::ONE, ones: I16F16::ONE, ceiling: SIZES[SUREST] };
    /// No reading counts for quite half the least margin, so two no longer decide.
    pub(crate) const WARY: Self = Self { ceiling: 47, ..Self::FULL };

    /// What a reading is believed to say for 1.
    pub(crate) fn weigh(self, reading: Evidence) -> Nats {
        let share = if reading.says_zero() { -(self.zeros >> NAT_BITS) } else { self.ones >> NAT_BITS };
        share * i32::from(reading.claim().min(self.ceiling))
    }

    /// The lesser trust of the two, for each kind of reading.
    pub(crate) fn min(self, other: Self) -> Self {
        Self {
            zeros: self.zeros.min(other.zeros),
            ones: self.ones.min(other.ones),
            ceiling: self.ceiling.min(other.ceiling),
        }
    }

    /// The greater.
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            zeros: self.zeros.max(other.zeros),
            ones: self.ones.max(other.ones),
            ceiling: self.ceiling.max(other.ceiling),
        }
    }
}

/// How much better a bit explains a reading than a tossed coin does, if the reading gives it this `support`.
pub(crate) fn gain(support: Nats) -> Nats {
    Nats::LN_2 - either(Nats::ZERO, -support)
}

/// How readings have fared against one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Audit {
    zeros: Ledger,
    ones: Ledger,
    /// The claims of the wrong readings that had the largest size.
    blunders: Nats,
}

impl Audit {
    pub(crate) const NEW: Self = Self { zeros: Ledger::EMPTY, ones: Ledger::EMPTY, blunders: Nats::ZERO };

    /// Takes a `reading` of a known `bit`. One that is not typical of the time's bits counts only as a blunder.
    pub(crate) fn add(&mut self, reading: Evidence, bit: bool, is_typical: bool) {
        let cost = cost(nats(reading.value()), bit);
        if reading.size() == SUREST {
            self.blunders = self.blunders.saturating_add(cost);
        }
        if !is_typical {
            return;
        }
        let sent = if bit { &mut self.ones.sent } else { &mut self.zeros.sent };
        *sent = sent.saturating_add(1);
        let ledger = if reading.value() > 0 { &mut self.ones } else { &mut self.zeros };
        if let Some(count) = ledger.counts.get_mut(reading.size()) {
            *count = count.saturating_add(1);
        }
        ledger.cost = ledger.cost.saturating_add(cost);
    }

    /// Forgets an eighth.
    pub(crate) fn fade(&mut self) {
        self.blunders -= self.blunders >> 3;
        for ledger in [&mut self.zeros, &mut self.ones] {
            for count in ledger.counts.iter_mut().chain([&mut ledger.sent]) {
                *count -= *count / 8;
            }
            ledger.cost -= ledger.cost >> 3;
        }
    }

    /// The trust that the readings deserve, if some nats of their errors are `excused`. There is none if the time
    /// does not fit.
    pub(crate) fn trust(&self, excused: Nats) -> Option<Trust> {
        // More zeros are sent than ones, so more readings that say 1 are wrong, even if they are honest.
        let logarithm = |sent: u16| ln(I16F16::from_bits(sent.into()));
        let (zeros, ones) = (logarithm(self.zeros.sent), logarithm(self.ones.sent));
        Some(Trust {
            zeros: self.zeros.share(zeros - ones, excused)?,
            ones: self.ones.share(ones - zeros, excused)?,
            ..if self.blunders > excused { Trust::WARY } else { Trust::FULL }
        })
    }
}

/// The readings that spoke for one value of their bit.
#[derive(Clone, Copy, Debug)]
struct Ledger {
    /// How many there were of each size.
    counts: [u16; SIZES.len()],
    /// The claims of those that were wrong.
    cost: Nats,
    /// How often that value was sent.
    sent: u16,
}

impl Ledger {
    const EMPTY: Self = Self { counts: [0; SIZES.len()], cost: Nats::ZERO, sent: 0 };

    /// The largest share of their claims at which the wrong readings are no more than are due, which is the likeliest
    /// share. The value has the `odds` to be sent.
    fn share(&self, odds: Nats, excused: Nats) -> Option<I16F16> {
        let ladder = core::iter::successors(Some(I16F16::ONE), |&share| Some(share * STEP));
        ladder
            .take_while(|&share| share >= LEAST)
            .find(|&share| self.cost <= excused || self.cost - excused <= self.due(share, odds))
    }

    fn due(&self, share: I16F16, odds: Nats) -> Nats {
        SIZES.iter().zip(&self.counts).filter(|(_, count)| **count > 0).fold(
            Nats::ZERO,
            |sum, (&size, &count)| {
                let claim = nats(size.into());
                let error_rate = exp(-either(Nats::ZERO, (share >> NAT_BITS) * i32::from(size) + odds));
                sum.saturating_add((claim * error_rate).saturating_mul_int(count.into()))
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Soft;

    /// 2.4 nats, of which one reading in 12 may be wrong; and 7 nats.
    const FAIR: i32 = 19;
    const SURE: i32 = 56;

    fn reading(value: i32) -> Evidence {
        Soft::new(value, 0).bit(false)
    }

    /// Readings of one `size`: so many right and wrong ones of zeros that were sent, and so many of ones.
    fn audit(size: i32, zeros: [usize; 2], ones: [usize; 2]) -> Audit {
        let mut audit = Audit::NEW;
        for (bit, value, count) in
            [(false, -size, zeros[0]), (false, size, zeros[1]), (true, size, ones[0]), (true, -size, ones[1])]
        {
            (0..count).for_each(|_| audit.add(reading(value), bit, true));
        }
        audit
    }

    /// The shares for readings that say 0 and that say 1, in percent.
    fn shares(audit: &Audit, excused: i32) -> Option<[i32; 2]> {
        let trust = audit.trust(Nats::ONE * excused)?;
        Some([trust.zeros, trust.ones].map(|share| (share * 100).round().to_num()))
    }

    #[test]
    fn trust_falls_until_the_claims_are_true() {
        let with_wrong = |wrong| shares(&audit(FAIR, [1000 - wrong, wrong], [1000 - wrong, wrong]), 0);
        // One in five is wrong at 1.39 nats, which is 58 % of the claim. The next step below that is 50 %.
        assert_eq!([80, 100, 200, 500].map(with_wrong), [Some([100; 2]), Some([84; 2]), Some([50; 2]), None]);
    }

    #[test]
    fn errors_one_way_lower_the_trust_in_one_kind() {
        assert_eq!(shares(&audit(FAIR, [700, 300], [1000, 0]), 0), Some([100, 50]));
        assert_eq!(shares(&audit(FAIR, [1000, 0], [700, 300]), 0), Some([50, 100]));
    }

    #[test]
    fn honest_readings_keep_their_trust_when_one_value_is_rare() {
        assert_eq!(shares(&audit(FAIR, [1840, 160], [460, 40]), 0), Some([100; 2]));
        assert_eq!(shares(&audit(FAIR, [460, 40], [1840, 160]), 0), Some([100; 2]));
    }

    #[test]
    fn what_is_excused_lowers_no_trust() {
        let two_wrong = audit(SURE, [50, 2], [50, 0]);
        assert_eq!(two_wrong.trust(Nats::ONE * 14), Some(Trust::FULL));
        assert_eq!([13, 7].map(|excused| shares(&two_wrong, excused)), [[100, 84], [100, 50]].map(Some));
    }

    #[test]
    fn after_a_blunder_anywhere_two_readings_fall_short_of_the_margin() {
        for (size, two_nats) in [(SURE, 11.75), (42, 14.0)] {
            let mut audit = audit(SURE, [50, 0], [50, 0]);
            audit.add(reading(size), false, false);
            let twice = |value| (audit.trust(Nats::ZERO).unwrap().weigh(reading(value)) * 2).to_num::<f32>();
            assert_eq!([SURE, -SURE, 42].map(twice), [two_nats, -two_nats, 10.5]);
        }
    }

    #[test]
    fn errors_fade_and_their_rate_stays() {
        let mut steady = audit(FAIR, [8000, 2000], [8000, 2000]);
        let mut blunders = audit(SURE, [50, 2], [50, 0]);
        // 14 nats fall under 7 when an eighth has gone six times.
        for minute in 0..8 {
            assert_eq!(shares(&steady, 0), Some([50; 2]));
            assert_eq!(blunders.trust(Nats::ONE * 7) == Some(Trust::FULL), minute >= 6);
            steady.fade();
            blunders.fade();
        }
    }
}
