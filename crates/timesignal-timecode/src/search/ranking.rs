//! Pricing the values of a field, and keeping the best two candidates.

use crate::bits::encode;
use crate::evidence::{MARGIN, NAT, cost};
use crate::{Bcd, Slot};

/// A candidate that costs more than this is refuted, whatever its rivals cost.
const MAX_COST: i32 = 16 * NAT;

/// The cost of each value of each digit of a field. Costs saturate well above any that a candidate survives.
#[derive(Clone, Debug)]
pub(crate) struct Prices([u8; 30]);

impl Prices {
    pub(crate) const FREE: Self = Self([0; 30]);

    /// Adds the costs that follow from the evidence for each bit of the field.
    #[inline(never)]
    pub(crate) fn add(&mut self, field: Bcd, evidence: &dyn Fn(Slot) -> i32) {
        for (bit, &second) in field.0.iter().enumerate() {
            let evidence = evidence(Slot::a(second));
            for digit in 0..10 {
                if let Some(price) = self.0.get_mut(bit / 4 * 10 + digit) {
                    *price = (i32::from(*price) + cost(evidence, digit >> (bit % 4) & 1 == 1)).min(255) as u8;
                }
            }
        }
    }

    /// The cost of a value below 1000.
    #[inline(never)]
    pub(crate) fn of(&self, value: u32) -> i32 {
        let code = encode(value) as usize;
        let price = |place: usize| self.0.get(place).map_or(0, |&price| i32::from(price));
        price(code & 15) + price(10 + (code >> 4 & 15)) + price(20 + (code >> 8))
    }
}

/// Whether a value has an odd number of ones in its code.
pub(crate) fn is_odd(value: u32) -> bool {
    let code = encode(value);
    // Bit n of the constant is the parity of n.
    0x6996 >> ((code ^ code >> 4 ^ code >> 8) & 15) & 1 == 1
}

/// The cheapest candidate so far, and the cost of the runner-up. A candidate is three small numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking {
    pub(crate) best: [u8; 3],
    cost: i32,
    runner_up: i32,
}

impl Ranking {
    pub(crate) const NEW: Self = Self { best: [0; 3], cost: MAX_COST + MARGIN, runner_up: MAX_COST + MARGIN };

    /// Whether a candidate that costs at least `cost` can still change the outcome.
    pub(crate) fn admits(&self, cost: i32) -> bool {
        cost < self.runner_up && cost < self.cost + MARGIN
    }

    #[inline(never)]
    pub(crate) fn offer(&mut self, candidate: [u8; 3], cost: i32) {
        self.runner_up = self.runner_up.min(cost.max(self.cost));
        if cost < self.cost {
            (self.best, self.cost) = (candidate, cost);
        }
    }

    /// The best one's lead, which is exact up to [`MARGIN`]. There is none if all are refuted.
    pub(crate) fn lead(&self) -> Option<i32> {
        (self.cost <= MAX_COST).then_some(self.runner_up - self.cost)
    }
}

/// A cost for each of 60 candidates: seconds of the minute, or minutes of the hour.
#[derive(Clone, Debug)]
pub(crate) struct Sixty([i16; 60]);

impl Sixty {
    pub(crate) const ZERO: Self = Self([0; 60]);

    /// Adds to the cost of a candidate, modulo 60. It is below 120, and the sum stays within 16 bits.
    #[inline(always)]
    pub(crate) fn add(&mut self, candidate: usize, cost: i32) {
        if let Some(sum) = self.0.get_mut(if candidate < 60 { candidate } else { candidate - 60 }) {
            *sum += cost as i16;
        }
    }

    /// Adds to the cost of candidate `first + n` for each bit n that is set in `mask`.
    #[inline(never)]
    pub(crate) fn add_to_each(&mut self, mut mask: u32, mut first: usize, cost: i32) {
        while mask != 0 {
            if mask & 7 == 0 {
                (mask, first) = (mask >> 3, first + 3);
                continue;
            }
            if mask & 1 == 1 {
                self.add(first, cost);
            }
            (mask, first) = (mask >> 1, first + 1);
        }
    }

    /// Removes the cheapest candidate, and gives it with its cost. When none is left, that is very high.
    #[inline(never)]
    pub(crate) fn take_cheapest(&mut self) -> (usize, i32) {
        let mut cheapest = (0, i16::MAX.into());
        for (candidate, &cost) in self.0.iter().enumerate() {
            if i32::from(cost) < cheapest.1 {
                cheapest = (candidate, cost.into());
            }
        }
        if let Some(cost) = self.0.get_mut(cheapest.0) {
            *cost = i16::MAX;
        }
        cheapest
    }
}
