//! Which second of the minute is it? The bits that never change tell.

use super::ranking::{Ranking, Sixty};
use super::window::{ALL_FRAMES, Frames};
use crate::{Code, Slot};

/// This many of the window's 60 columns make one step.
const COLUMNS_PER_STEP: u8 = 5;
/// No column counts for more than this, which keeps the sum of all within 16 bits.
const LIMIT: i32 = 255;

#[derive(Clone, Debug)]
pub(crate) struct SecondSearch {
    column: u8,
    /// For each second that the window might begin with, the evidence against it.
    costs: Sixty,
}

impl SecondSearch {
    pub(crate) const fn new() -> Self {
        Self { column: 0, costs: Sixty::ZERO }
    }

    /// Ranks the seconds that the window may begin with, and gives `true` when that is done.
    /// The `frames` must be cut as if it began with 0.
    #[inline(never)]
    pub(crate) fn step(&mut self, code: &Code, frames: &impl Frames, ranking: &mut Ranking) -> bool {
        let (ones, zeros, reserved) =
            (code.fixed.ones.masks(), code.fixed.zeros.masks(), code.reserved.masks());
        for _ in 0..COLUMNS_PER_STEP {
            let a = frames.sum(Slot::a(self.column), 0, ALL_FRAMES);
            self.charge(if a > 0 { zeros.0 | reserved.0 } else { ones.0 }, a);
            let b = frames.sum(Slot::b(self.column), 0, ALL_FRAMES);
            self.charge(if b > 0 { zeros.1 | reserved.1 } else { ones.1 }, b);
            self.column += 1;
        }
        if self.column < 60 {
            return false;
        }
        // Even the true second has costs, from reserved bits and from interludes. The trial will judge the fit.
        let (second, floor) = self.costs.take_cheapest();
        ranking.offer([second as u8, 0, 0], 0);
        ranking.offer([0; 3], self.costs.take_cheapest().1 - floor);
        true
    }

    /// The evidence in the present column speaks against its being any of `seconds`.
    fn charge(&mut self, seconds: u64, evidence: i32) {
        let (first, cost) = (60 - usize::from(self.column), evidence.abs().min(LIMIT));
        if cost != 0 {
            self.costs.add_to_each(seconds as u32, first, cost);
            self.costs.add_to_each((seconds >> 32) as u32, first + 32, cost);
        }
    }
}
