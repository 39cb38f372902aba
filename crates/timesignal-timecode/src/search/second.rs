//! Which second of the minute is it? The bits that never change tell.

use super::ranking::Sixty;
use super::window::Window;
use crate::evidence::MARGIN;
use crate::history::History;
use crate::{Bits, Code, Slot};

/// This many of the window's 60 columns make one step.
const COLUMNS_PER_STEP: u8 = 5;

/// No column counts for more than this, which keeps the sum of all within 16 bits.
const LIMIT: i32 = 255;
const MINUTE: Bits = Bits::new(Bits::span(0, 59), Bits::span(0, 59));

#[derive(Clone, Debug)]
pub(crate) struct SecondSearch {
    /// For each second that the window might begin with, the evidence against it.
    costs: Sixty,
    column: u8,
}

impl SecondSearch {
    pub(crate) const fn new() -> Self {
        Self { costs: Sixty::ZERO, column: 0 }
    }

    /// Ends with the second that the window begins with, and its lead. The window must be taken to begin with 0.
    pub(crate) fn step(&mut self, code: &Code, history: &History, window: &Window) -> Option<(u8, i32)> {
        let zeros = code.fixed.zeros | code.reserved;
        for column in self.column..self.column + COLUMNS_PER_STEP {
            for slot in Slot::both(column) {
                let evidence = window.sum(history, window.frames(), slot).clamp(-LIMIT, LIMIT);
                let mut charge = |seconds: &Bits, cost| {
                    seconds.each_second(slot.is_b(), |second| self.costs.add(second, column.into(), cost));
                };
                // Only differences count, so to charge most seconds is to credit the few others.
                match evidence {
                    0 => {}
                    ..0 => charge(&code.fixed.ones, -evidence),
                    1.. if zeros.count(slot.is_b()) <= 30 => charge(&zeros, evidence),
                    1.. => charge(&(MINUTE & !zeros), -evidence),
                }
            }
        }
        self.column += COLUMNS_PER_STEP;
        (self.column >= 60).then(|| match (self.costs.take_cheapest(), self.costs.take_cheapest()) {
            (Some((second, cost)), Some((_, runner_up))) => (second, MARGIN.min(runner_up - cost)),
            _ => (0, 0),
        })
    }
}
