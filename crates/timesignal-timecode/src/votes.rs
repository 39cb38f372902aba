//! A running tally for every bit of the minute.

use crate::evidence::{MARGIN, NAT};
use crate::{Bits, Pattern, Slot};

/// A tally holds half of the evidence, so that 20 nats fit a byte.
const SCALE: i32 = 2;
/// No tally grows past this, so that a flag can change within minutes.
pub(crate) const LIMIT: i32 = 20 * NAT;

/// For a flag, the evidence that it is set. For a bit that the time settles, what speaks against the time.
#[derive(Clone, Debug)]
pub(crate) struct Votes([[i8; 60]; 2]);

impl Votes {
    pub(crate) const NONE: Self = Self([[0; 60]; 2]);

    pub(crate) fn get(&self, slot: Slot) -> i32 {
        let [a, b] = &self.0;
        if slot.is_b() { b } else { a }
            .get(usize::from(slot.second()))
            .map_or(0, |&tally| SCALE * i32::from(tally))
    }

    pub(crate) fn set(&mut self, slot: Slot, evidence: i32) {
        let [a, b] = &mut self.0;
        if let Some(tally) = if slot.is_b() { b } else { a }.get_mut(usize::from(slot.second())) {
            *tally = (evidence.clamp(-LIMIT, LIMIT) / SCALE) as i8;
        }
    }

    /// Adds evidence. It is scaled before it is added, so that rounding favours neither side.
    pub(crate) fn add(&mut self, slot: Slot, evidence: i32) {
        self.set(slot, self.get(slot) + evidence / SCALE * SCALE);
    }

    /// The value of a flag, once it is sure.
    pub(crate) fn verdict(&self, slot: Slot) -> Option<bool> {
        (self.get(slot).abs() >= MARGIN).then(|| self.get(slot) > 0)
    }

    pub(crate) fn clear(&mut self, slots: &Bits) {
        each(slots, &mut |slot| self.set(slot, 0));
    }

    pub(crate) fn verdicts(&self, slots: &Bits) -> Pattern {
        let mut pattern = Pattern::UNKNOWN;
        each(slots, &mut |slot| {
            if let Some(value) = self.verdict(slot) {
                pattern.set(slot, value);
            }
        });
        pattern
    }

    /// The largest tally among `slots`.
    pub(crate) fn most(&self, slots: &Bits) -> i32 {
        let mut most = 0;
        each(slots, &mut |slot| most = most.max(self.get(slot)));
        most
    }
}

fn each(slots: &Bits, visit: &mut dyn FnMut(Slot)) {
    slots.each_second(false, |second| visit(Slot::a(second as u8)));
    slots.each_second(true, |second| visit(Slot::b(second as u8)));
}
