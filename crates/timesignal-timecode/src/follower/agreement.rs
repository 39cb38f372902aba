//! Whether the signal of the last minutes bears a time out.
//!
//! The readings of expected zeros and of expected ones are kept apart. Interference forces the line to one level, so it
//! agrees with one kind and contradicts the other. Only a signal does either to both.

use crate::odds::Nats;

/// The time is confirmed when each kind has gained this much over tossed coins.
const CONFIRMATION: Nats = Nats::lit("4");
/// It takes this much after a lapse, since noise gets hours in which to be lucky.
const RECOVERY: Nats = Nats::lit("9");
/// A confirmation lasts this many seconds: as long as the weakest usable signal needs for the next.
const PATIENCE_S: u8 = 120;
/// Only a reading that is this sure casts doubt. Noise, however long, can end a lock but never the time.
const SURE: Nats = Nats::lit("3");
/// Each reading is forgiven this much: twice what honest readings of that size cost on average.
const ALLOWANCE: Nats = Nats::lit("0.3");
/// With this much against it, the time is in doubt and is not confirmed.
const DOUBT: Nats = Nats::lit("20");
/// With this much it is refuted, if each kind has had a part of at least one sure reading.
const REFUTATION: Nats = Nats::lit("38");
const PART: Nats = Nats::lit("6");

#[derive(Clone, Copy, Debug)]
struct Kind {
    /// Since the last confirmation.
    gain: Nats,
    /// The cost of late, beyond the allowance.
    doubt: Nats,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Agreement {
    zeros: Kind,
    ones: Kind,
    /// Seconds for which the last confirmation still holds.
    patience_s: u8,
    /// The gain that the next takes.
    needed: Nats,
}

impl Agreement {
    pub(crate) const NONE: Self = {
        let kind = Kind { gain: Nats::ZERO, doubt: Nats::ZERO };
        Self { zeros: kind, ones: kind, patience_s: 0, needed: CONFIRMATION }
    };

    /// Takes a reading that gives the expected `bit` this `support`, and this `gain` over a tossed coin.
    pub(crate) fn add(&mut self, bit: bool, support: Nats, gain: Nats) {
        let kind = if bit { &mut self.ones } else { &mut self.zeros };
        kind.gain = (kind.gain + gain).max(Nats::ZERO).min(RECOVERY * 2);
        let against = if support <= -SURE { -support } else { Nats::ZERO };
        kind.doubt = (kind.doubt + against - ALLOWANCE).max(Nats::ZERO).min(REFUTATION);
    }

    pub(crate) fn end_second(&mut self) {
        if self.patience_s == 1 {
            self.needed = RECOVERY;
        }
        self.patience_s = self.patience_s.saturating_sub(1);
        if self.zeros.gain.min(self.ones.gain) >= self.needed && !self.is_in_doubt() {
            self.confirm();
        }
    }

    pub(crate) fn confirm(&mut self) {
        (self.patience_s, self.zeros.gain, self.ones.gain) = (PATIENCE_S, Nats::ZERO, Nats::ZERO);
        self.needed = CONFIRMATION;
    }

    /// Whether the latest second confirmed the time.
    pub(crate) fn is_fresh(&self) -> bool {
        self.patience_s == PATIENCE_S
    }

    pub(crate) fn has_lapsed(&self) -> bool {
        self.patience_s == 0
    }

    pub(crate) fn is_in_doubt(&self) -> bool {
        self.zeros.doubt + self.ones.doubt >= DOUBT
    }

    pub(crate) fn refutes(&self) -> bool {
        self.zeros.doubt + self.ones.doubt >= REFUTATION && self.zeros.doubt.min(self.ones.doubt) >= PART
    }
}
