//! Telling from the signal whether a month ends with a leap second, when no warning has said so.

use timesignal_core::Leap;

use crate::evidence::{MARGIN, cost};
use crate::{Code, Pattern, Slot, Soft};

const RIVALS: [Leap; 3] = [Leap::Absent, Leap::Insert, Leap::Delete];

/// The evidence against each length of the month's last minute.
#[derive(Clone, Debug)]
pub(crate) struct LeapContest([u16; 3]);

impl LeapContest {
    pub(crate) const fn new() -> Self {
        Self([0; 3])
    }

    /// Weighs the second that comes `elapsed` seconds after the start of that minute, whose bits are `expected`.
    /// Gives the outcome once it is sure.
    pub(crate) fn weigh(
        &mut self,
        code: &Code,
        expected: &Pattern,
        elapsed: u16,
        soft: Soft,
    ) -> Option<Leap> {
        for (sum, leap) in self.0.iter_mut().zip(RIVALS) {
            let (pattern, position) = match elapsed.checked_sub(leap.seconds_in_minute().into()) {
                Some(later) => (&code.fixed, Some((later % 60) as u8)),
                None => (expected, code.position(elapsed as u8, leap)),
            };
            let bits = position
                .map_or(code.leap_bits.map(Some), |second| Slot::both(second).map(|slot| pattern.get(slot)));
            for (bit, evidence) in bits.into_iter().zip([soft.a(), soft.b()]) {
                *sum = sum.saturating_add(bit.map_or(0, |bit| cost(evidence, bit) as u16));
            }
        }
        let leads = |own: u16| {
            self.0.iter().filter(|&&rival| i32::from(rival) < i32::from(own) + MARGIN).count() == 1
        };
        self.0.iter().zip(RIVALS).find_map(|(&sum, leap)| leads(sum).then_some(leap))
    }
}
