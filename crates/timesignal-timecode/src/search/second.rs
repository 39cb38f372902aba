//! Which second of the minute is it? The bits that never change tell.

use super::frames::Frames;
use super::ranking::Sixty;
use super::{Setback, Stage};
use crate::odds::Nats;
use crate::{Code, Slot};

/// This many of the window's 60 columns make one step.
const COLUMNS_PER_STEP: u8 = 10;
/// A second that leads by this much is tried. The time that is then found must make up the rest of the margin.
const LEAST_LEAD: Nats = Nats::lit("4");

#[derive(Clone, Debug)]
pub(crate) struct SecondSearch {
    column: u8,
    /// For each second that the window might begin with, the evidence against it.
    costs: Sixty,
}

impl SecondSearch {
    pub(crate) const NEW: Self = Self { column: 0, costs: Sixty::ZERO };

    /// Ends with the second that the window begins with, and its lead. The `frames` must be cut as if that were 0.
    pub(crate) fn step(&mut self, code: &Code, frames: &Frames) -> Result<Option<(u8, Nats)>, Setback> {
        let (ones, zeros) = (code.fixed.ones.masks(), (code.fixed.zeros | code.reserved).masks());
        let (frames, count) = (Frames { period: 60, ..*frames }, frames.count());
        for _ in 0..COLUMNS_PER_STEP {
            let a = frames.column(Slot::a(self.column), 0..count);
            self.charge(if a.is_positive() { zeros.0 } else { ones.0 }, a.abs());
            let b = frames.column(Slot::b(self.column), 0..count);
            self.charge(if b.is_positive() { zeros.1 } else { ones.1 }, b.abs());
            self.column += 1;
        }
        if self.column < 60 {
            return Ok(None);
        }
        // Even the true second has costs, from reserved bits and from interludes, so only the lead counts.
        let ((second, least), (_, next)) = (self.costs.take_cheapest(), self.costs.take_cheapest());
        Stage::Second.require(next - least, LEAST_LEAD)?;
        Ok(Some((second, next - least)))
    }

    /// The present column speaks by `cost` against its being any of `seconds`.
    fn charge(&mut self, seconds: u64, cost: Nats) {
        let first = 60 - usize::from(self.column);
        self.costs.add_to_each(seconds as u32, first, cost);
        self.costs.add_to_each((seconds >> u32::BITS) as u32, first + u32::BITS as usize, cost);
    }
}
