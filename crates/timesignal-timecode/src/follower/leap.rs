//! Telling from the signal whether a month ends with a leap second, when no warning has said so.

use timesignal_core::Leap;

use crate::evidence::cost;
use crate::odds::Nats;
use crate::trust::Trust;
use crate::{Code, Pattern, Slot, Soft};

const LEAPS: [Leap; 3] = [Leap::Absent, Leap::Insert, Leap::Delete];

/// The evidence against each length of the month's last minute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeapContest([Nats; LEAPS.len()]);

impl LeapContest {
    pub(crate) const NEW: Self = Self([Nats::ZERO; LEAPS.len()]);

    /// Weighs the second that comes `elapsed` seconds after the start of that minute, whose bits are `expected`.
    pub(crate) fn weigh(&mut self, code: &Code, expected: &Pattern, elapsed: u8, soft: Soft, trust: Trust) {
        for (sum, leap) in self.0.iter_mut().zip(LEAPS) {
            let (pattern, position) = match elapsed.checked_sub(leap.seconds_in_minute()) {
                Some(later) => (&code.fixed, Some(later % 60)),
                None => (expected, code.position(elapsed, leap)),
            };
            for slot in position.into_iter().flat_map(|second| [Slot::a(second), Slot::b(second)]) {
                if let Some(bit) = pattern.get(slot) {
                    *sum = sum.saturating_add(cost(trust.weigh(soft.bit(slot.is_b())), bit));
                }
            }
        }
    }

    /// The length that leads both others by `margin`.
    pub(crate) fn winner(&self, margin: Nats) -> Option<Leap> {
        let leads =
            |own: Nats| self.0.iter().filter(|&&cost| cost - own >= margin).count() == LEAPS.len() - 1;
        LEAPS.into_iter().zip(self.0).find(|&(_, cost)| leads(cost)).map(|(leap, _)| leap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bits;

    #[test]
    fn a_length_must_lead_both_others() {
        let winner = |costs: [i32; 3]| LeapContest(costs.map(Nats::from_num)).winner(Nats::ONE * 12);
        assert_eq!([[5, 17, 30], [17, 5, 17], [30, 17, 5]].map(winner), LEAPS.map(Some));
        assert_eq!([[5, 16, 30], [0, 0, 30], [0; 3]].map(winner), [None; 3]);
    }

    #[test]
    fn the_marker_of_the_next_minute_tells_the_length() {
        let mut code = Code::BLANK;
        let markers = Bits::seconds(&[0, 9]);
        code.fixed = Pattern::new(Bits::new(0, markers), Bits::new(0, Bits::span(0, 59) & !markers));
        for leap in LEAPS {
            let mut contest = LeapContest::NEW;
            for elapsed in 50..75_u8 {
                let is_marker = matches!(elapsed.checked_sub(leap.seconds_in_minute()), Some(0 | 9));
                let soft = Soft::new(0, if is_marker { 56 } else { -56 });
                contest.weigh(&code, &code.fixed, elapsed, soft, Trust::FULL);
            }
            assert_eq!(contest.winner(Nats::ONE * 20), Some(leap));
        }
    }
}
