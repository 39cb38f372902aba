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
