//! Holding readings to their claims.
//!
//! Of the readings that claim n nats, one in 1 + e^n may be wrong. A time labels every reading as right or wrong, so
//! that can be counted. Where more are wrong, all evidence is scaled down until the claims are true.

use fixed::types::I16F16;

use crate::evidence::{Evidence, NAT_BITS, SIZES, cost, nats};
use crate::odds::{Nats, either, exp, ln};

/// Trust is lowered in steps of this factor, which are fine enough to cost little time.
const STEP: I16F16 = I16F16::lit("0.84");
/// Readings that deserve less than this share of their claims say nothing of a time: it does not fit.
const LEAST: I16F16 = I16F16::lit("0.12");

/// Once a reading of the largest size has been wrong, none is believed for more than this, so two no longer decide.
const AFTER_BLUNDER: I16F16 = I16F16::lit("0.84");

/// The share of its claim that a reading is believed for: one that says 0, and one that says 1. A weak module often
/// errs only one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trust {
    zeros: I16F16,
    ones: I16F16,
}

impl Trust {
    pub(crate) const FULL: Self = Self { zeros: I16F16::ONE, ones: I16F16::ONE };

    /// What a reading is believed to say for 1.
    pub(crate) fn weigh(self, reading: Evidence) -> Nats {
        let value = reading.value();
        ((if value > 0 { self.ones } else { self.zeros }) >> NAT_BITS) * value
    }

    /// The lesser trust of the two, for each kind of reading.
    pub(crate) fn min(self, other: Self) -> Self {
        Self { zeros: self.zeros.min(other.zeros), ones: self.ones.min(other.ones) }
    }

    /// The greater.
    pub(crate) fn max(self, other: Self) -> Self {
        Self { zeros: self.zeros.max(other.zeros), ones: self.ones.max(other.ones) }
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
        if reading.size() == SIZES.len() - 1 {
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
        let trust = Trust {
            zeros: self.zeros.share(zeros - ones, excused)?,
            ones: self.ones.share(ones - zeros, excused)?,
        };
        let most = if self.blunders > excused { AFTER_BLUNDER } else { I16F16::ONE };
        Some(trust.min(Trust { zeros: most, ones: most }))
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
