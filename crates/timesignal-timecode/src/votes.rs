//! A running tally for every bit of the minute.

use crate::evidence::{MARGIN, NAT};
use crate::{Bits, Pattern, Slot};

/// A tally holds half of the evidence, so that 20 nats fit a byte.
const SCALE: i32 = 2;
/// No tally grows past this, so that a flag can change within minutes.
pub(crate) const LIMIT: i32 = 20 * NAT;

/// For a flag, the evidence that it is set. For a bit that the time settles, what speaks against the time.
#[derive(Clone, Debug)]
pub(crate) struct Votes([i8; 128]);

impl Votes {
    pub(crate) const NONE: Self = Self([0; 128]);

    #[inline(never)]
    pub(crate) fn get(&self, slot: Slot) -> i32 {
        self.0.get(slot.index()).map_or(0, |&tally| SCALE * i32::from(tally))
    }

    pub(crate) fn set(&mut self, slot: Slot, evidence: i32) {
        if let Some(tally) = self.0.get_mut(slot.index()) {
            *tally = (evidence.clamp(-LIMIT, LIMIT) / SCALE) as i8;
        }
    }

    /// Adds evidence. It is scaled before it is added, so that rounding favours neither side.
    pub(crate) fn add(&mut self, slot: Slot, evidence: i32) {
        self.set(slot, self.get(slot) + evidence / SCALE * SCALE);
    }

    /// The value of a flag, once it is sure.
    pub(crate) fn verdict(&self, slot: Slot) -> Option<bool> {
        let tally = self.get(slot);
        (tally.abs() >= MARGIN).then_some(tally > 0)
    }

    #[inline(never)]
    pub(crate) fn clear(&mut self, slots: &Bits) {
        for slot in Slot::all() {
            if slots.get(slot) {
                self.set(slot, 0);
            }
        }
    }

    #[inline(never)]
    pub(crate) fn write_verdicts(&self, slots: &Bits, pattern: &mut Pattern) {
        for slot in Slot::all() {
            if slots.get(slot)
                && let Some(value) = self.verdict(slot)
            {
                pattern.set(slot, value);
            }
        }
    }
}
