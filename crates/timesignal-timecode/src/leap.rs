//! Telling from the signal whether a month ends with a leap second, when no warning has said so.

use timesignal_core::Leap;

use crate::evidence::{MARGIN, cost};
use crate::{Code, Pattern, Slot, Soft};

/// The evidence against each length of the month's last minute.
#[derive(Clone, Debug)]
pub(crate) struct LeapContest {
    absent: i16,
    insert: i16,
    delete: i16,
}

impl LeapContest {
    pub(crate) const NEW: Self = Self { absent: 0, insert: 0, delete: 0 };
    /// A contest that has not ended after this many seconds is given up. The sums stay within 16 bits.
    pub(crate) const PATIENCE_S: u32 = 280;

    /// Weighs the second that comes `elapsed` seconds after the start of that minute, whose bits are `expected`.
    /// Gives the outcome once it is sure.
    #[inline(never)]
    pub(crate) fn weigh(
        &mut self,
        code: &Code,
        expected: &Pattern,
        elapsed: u32,
        soft: Soft,
    ) -> Option<Leap> {
        let cost = |leap| cost_if(leap, code, expected, elapsed, soft) as i16;
        self.absent += cost(Leap::Absent);
        self.insert += cost(Leap::Insert);
        self.delete += cost(Leap::Delete);
        let leads = |own: i16, one: i16, other: i16| i32::from(one.min(other)) - i32::from(own) >= MARGIN;
        if leads(self.absent, self.insert, self.delete) {
            Some(Leap::Absent)
        } else if leads(self.insert, self.absent, self.delete) {
            Some(Leap::Insert)
        } else {
            leads(self.delete, self.absent, self.insert).then_some(Leap::Delete)
        }
    }
}

#[inline(never)]
fn cost_if(leap: Leap, code: &Code, expected: &Pattern, elapsed: u32, soft: Soft) -> i32 {
    let (pattern, position) = match elapsed.checked_sub(leap.seconds_in_minute().into()) {
        Some(later) => (&code.fixed, Some((later % 60) as u8)),
        None => (expected, code.position(elapsed as u8, leap)),
    };
    let against = |slot: Slot| pattern.get(slot).map_or(0, |bit| cost(soft.bit(slot.is_b()).value(), bit));
    position.map_or(0, |second| against(Slot::a(second)) + against(Slot::b(second)))
}
