//! Pricing the values of a field, and keeping the best two candidates.

use crate::bits::encode;
use crate::evidence::{MARGIN, NAT, cost};
use crate::{Bcd, Slot};

/// A candidate that costs more than this is refuted, whatever its rivals cost.
const MAX_COST: i32 = 16 * NAT;

/// The cost of each value of each digit of a field. Costs saturate well above any that a candidate survives.
#[derive(Clone, Debug)]
pub(crate) struct Prices([[u8; 10]; 3]);

impl Prices {
    pub(crate) fn new(field: Bcd, evidence: &dyn Fn(Slot) -> i32) -> Self {
        let mut digits = [[0_u8; 10]; 3];
        for (prices, seconds) in digits.iter_mut().zip(field.0.chunks(4)) {
            for (bit, &second) in seconds.iter().enumerate() {
                let evidence = evidence(Slot::a(second)).clamp(-255, 255);
                for (digit, price) in prices.iter_mut().enumerate() {
                    *price = price.saturating_add(cost(evidence, digit >> bit & 1 == 1) as u8);
                }
            }
        }
        Self(digits)
    }

    /// The cost of a value below 1000.
    #[inline]
    pub(crate) fn of(&self, value: u16) -> i32 {
        let code = encode(value) as usize;
        let price =
            |prices: &[u8; 10], digit: usize| prices.get(digit & 15).map_or(0, |&price| i32::from(price));
        let [units, tens, hundreds] = &self.0;
        price(units, code) + price(tens, code >> 4) + price(hundreds, code >> 8)
    }
}

/// Whether a value has an odd number of ones in its code.
pub(crate) fn is_odd(value: u16) -> bool {
    let code = encode(value);
    // Bit n of the constant is the parity of n.
    0x6996 >> ((code ^ code >> 4 ^ code >> 8) & 15) & 1 == 1
}

/// The cheapest candidate so far, and the cost of the runner-up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking<T> {
    best: Option<T>,
    cost: i16,
    runner_up: i16,
}

impl<T: Copy> Ranking<T> {
    pub(crate) const fn new() -> Self {
        let limit = (MAX_COST + MARGIN) as i16;
        Self { best: None, cost: limit, runner_up: limit }
    }

    /// Whether a candidate that costs at least `cost` can still change the outcome.
    pub(crate) fn admits(&self, cost: i32) -> bool {
        cost < i32::from(self.runner_up).min(i32::from(self.cost) + MARGIN)
    }

    pub(crate) fn offer(&mut self, candidate: T, cost: i32) {
        if cost < self.cost.into() {
            *self = Self { best: Some(candidate), cost: cost as i16, runner_up: self.cost };
        } else if cost < self.runner_up.into() {
            self.runner_up = cost as i16;
        }
    }

    /// The winner and its lead, which is exact up to [`MARGIN`]. There is none if all are refuted.
    pub(crate) fn winner(&self) -> Option<(T, i32)> {
        let best = self.best.filter(|_| i32::from(self.cost) <= MAX_COST)?;
        Some((best, i32::from(self.runner_up - self.cost).min(MARGIN)))
    }
}

/// A cost for each of 60 candidates: seconds of the minute, or minutes of the hour.
#[derive(Clone, Debug)]
pub(crate) struct Sixty([i16; 60]);

impl Sixty {
    pub(crate) const ZERO: Self = Self([0; 60]);

    /// Adds to the cost of candidate `plus - minus`, modulo 60. Both are below 60.
    #[inline]
    pub(crate) fn add(&mut self, plus: usize, minus: usize, cost: i32) {
        if let Some(sum) = self.0.get_mut(if plus < minus { plus + 60 - minus } else { plus - minus }) {
            *sum = sum.saturating_add(cost as i16);
        }
    }

    /// Removes the cheapest candidate, and gives it with its cost.
    pub(crate) fn take_cheapest(&mut self) -> Option<(u8, i32)> {
        let (candidate, cost) = self.0.iter_mut().enumerate().min_by_key(|(_, cost)| **cost)?;
        let cost = core::mem::replace(cost, i16::MAX);
        (cost < i16::MAX).then_some((candidate as u8, cost.into()))
    }
}
