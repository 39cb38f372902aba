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

#[cfg(test)]
mod tests {
    use super::*;

    /// Ends a second in which the zeros and the ones gained so much, and tells whether it confirmed the time.
    fn confirms(agreement: &mut Agreement, gains: [f32; 2]) -> bool {
        for (bit, gain) in [false, true].into_iter().zip(gains) {
            agreement.add(bit, Nats::ZERO, Nats::from_num(gain));
        }
        agreement.end_second();
        agreement.is_fresh()
    }

    /// After so many wrong readings of expected zeros and of expected ones, each of this size.
    fn denied(counts: [usize; 2], nats: f32) -> Agreement {
        let mut agreement = Agreement::NONE;
        for (bit, count) in [false, true].into_iter().zip(counts) {
            (0..count).for_each(|_| agreement.add(bit, Nats::from_num(-nats), Nats::ZERO));
        }
        agreement
    }

    #[test]
    fn both_kinds_must_gain_anew_for_each_confirmation() {
        let mut agreement = Agreement::NONE;
        assert!(!confirms(&mut agreement, [50.0, 3.9]));
        assert!(confirms(&mut agreement, [0.0, 0.2]));
        assert!(!confirms(&mut agreement, [3.9, 50.0]));
        assert!(confirms(&mut agreement, [0.2, 0.0]));
    }

    #[test]
    fn old_gains_do_not_outlast_much_loss() {
        for (loss, is_confirmed) in [(13.9, true), (14.1, false)] {
            let mut agreement = Agreement::NONE;
            confirms(&mut agreement, [1000.0, 0.0]);
            assert_eq!(confirms(&mut agreement, [-loss, 4.0]), is_confirmed);
        }
    }

    #[test]
    fn a_confirmation_lapses_in_two_minutes_and_the_next_takes_more() {
        for (seconds, has_lapsed) in [(1, false), (118, false), (120, true), (500, true)] {
            let mut agreement = Agreement::NONE;
            agreement.confirm();
            (0..seconds).for_each(|_| agreement.end_second());
            assert_eq!(agreement.has_lapsed(), has_lapsed);
            assert_eq!(confirms(&mut agreement, [8.9; 2]), !has_lapsed);
            assert_eq!(confirms(&mut agreement, [0.2; 2]), has_lapsed);
            assert!(confirms(&mut agreement, [4.0; 2]));
        }
    }

    #[test]
    fn only_sure_readings_cast_doubt_and_right_ones_lift_it() {
        assert!(!denied([100, 100], 2.9).is_in_doubt());
        assert!(denied([4, 4], 3.0).is_in_doubt() && !denied([4, 3], 3.0).is_in_doubt());
        let mut agreement = denied([3, 0], 7.0);
        assert!(agreement.is_in_doubt());
        agreement.add(false, Nats::ONE, Nats::ZERO);
        assert!(!agreement.is_in_doubt());
    }

    #[test]
    fn a_time_in_doubt_is_not_confirmed() {
        assert!(confirms(&mut denied([1, 1], 7.0), [9.0; 2]));
        assert!(!confirms(&mut denied([2, 2], 7.0), [9.0; 2]));
    }

    #[test]
    fn a_refutation_takes_much_doubt_and_both_kinds() {
        let refutes = |counts| denied(counts, 7.0).refutes();
        assert_eq!([[5, 1], [1, 5], [3, 3]].map(refutes), [true; 3]);
        assert_eq!([[3, 2], [100, 0], [0, 100]].map(refutes), [false; 3]);
    }
}
