//! Places in the minute that keep contradicting the time, and whether the time has jumped or they have gone bad.

use fixed::types::I6F2;

use crate::evidence::coarse;
use crate::odds::Nats;
use crate::{Bits, Code, Risk, Slot};

/// A place dissents when this much has lately spoken against the time there.
const DISSENT: Nats = Risk::DEFAULT.margin();
/// No tally grows past this, so that two sure readings end a dissent.
const LIMIT: Nats = Nats::lit("20");
/// Each reading is forgiven this much, so that days of mere noise make no dissent.
const ALLOWANCE: Nats = Nats::lit("0.5");
/// Interference on a timer of its own drifts off its place within this many minutes. A jump stays.
const LASTING_MINUTES: u8 = 60;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dissent {
    tallies: [I6F2; 128],
    places: Bits,
    /// Whether dissenting bits of the time were expected to be 0, and to be 1.
    kinds: [bool; 2],
    /// For how long some bit of the time has dissented.
    minutes: u8,
}

impl Dissent {
    pub(crate) const NONE: Self =
        Self { tallies: [I6F2::ZERO; 128], places: Bits::NONE, kinds: [false; 2], minutes: 0 };

    pub(crate) fn is_at(&self, slot: Slot) -> bool {
        self.places.get(slot)
    }

    /// Takes a reading that gives the expected `bit` this `support`.
    pub(crate) fn add(&mut self, code: &Code, slot: Slot, bit: bool, support: Nats) {
        let Some(tally) = self.tallies.get_mut(slot.index()) else { return };
        let against = (Nats::from(*tally) - support - ALLOWANCE).max(Nats::ZERO).min(LIMIT);
        *tally = coarse(against);
        self.places.set(slot, against >= DISSENT);
        if against >= DISSENT && support.is_negative() && code.fixed.get(slot).is_none() {
            let [zeros, ones] = &mut self.kinds;
            *(if bit { ones } else { zeros }) = true;
        }
    }

    pub(crate) fn end_minute(&mut self, code: &Code) {
        (self.kinds, self.minutes) = match self.in_time(code) {
            Bits::NONE => ([false; 2], 0),
            _ => (self.kinds, self.minutes.saturating_add(1)),
        };
    }

    /// Whether the signal now names another time.
    ///
    /// A time that `is_established` yields only to what interference does not do: that forces the line to one level,
    /// knows nothing of parity, and moves on.
    pub(crate) fn shows_jump(&self, code: &Code, is_established: bool) -> bool {
        if self.kinds == [false; 2] {
            return false;
        }
        let places = self.in_time(code);
        let keeps_parity = || {
            let covered =
                code.parities.iter().map(|parity| places & (parity.over | Bits::of(&[parity.slot])));
            covered.clone().any(|bits| bits != Bits::NONE) && !covered.clone().any(Bits::is_odd)
        };
        places != Bits::NONE
            && (!is_established
                || self.kinds == [true; 2]
                || self.minutes >= LASTING_MINUTES
                || keeps_parity())
    }

    /// The dissenting places whose bits depend on the time. The others cannot show a jump by whole minutes.
    fn in_time(&self, code: &Code) -> Bits {
        self.places & !code.fixed.known()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parity;
    use crate::fiction::{CODE, in_nats};

    /// Whether an established time yields to these readings: each a second, its expected bit, and its support.
    fn yields(readings: &[(u8, bool, f32)]) -> bool {
        const PARITIES: &[Parity] = &[Parity::even(Slot::a(8), 1, 7)];
        let (code, mut dissent) = (Code { parities: PARITIES, ..CODE }, Dissent::NONE);
        for &(second, bit, support) in readings {
            dissent.add(&code, Slot::a(second), bit, in_nats(support));
        }
        dissent.shows_jump(&code, true)
    }

    #[test]
    fn faint_readings_never_add_up_to_a_dissent() {
        for (support, dissents) in [(-0.5, false), (-1.0, true)] {
            let mut dissent = Dissent::NONE;
            (0..100).for_each(|_| dissent.add(&CODE, Slot::a(1), true, in_nats(support)));
            assert_eq!(dissent.is_at(Slot::a(1)), dissents);
        }
    }

    #[test]
    fn only_wrong_readings_at_a_dissenting_place_count_for_its_kind() {
        assert!(yields(&[(40, false, -20.0), (41, true, -13.0)]));
        assert!(!yields(&[(40, false, -20.0), (41, true, -7.0)]));
        assert!(!yields(&[(40, false, -20.0), (40, true, 2.0)]));
    }

    #[test]
    fn places_keep_a_parity_only_if_it_covers_them() {
        let both_wrong = |seconds: [u8; 2]| yields(&seconds.map(|second| (second, false, -20.0)));
        assert_eq!([[1, 2], [1, 8], [1, 40], [40, 41]].map(both_wrong), [true, true, false, false]);
    }
}
