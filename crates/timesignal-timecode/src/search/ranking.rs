//! Keeping the best two candidates.

use super::{Setback, Stage};
use crate::odds::Nats;

/// Past this cost, that the bits are no valid time at all explains them better than a candidate does.
const MOST_COST: Nats = Nats::lit("16");

/// The cheapest candidate so far, and the cost of the runner-up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking<T> {
    best: Option<T>,
    cost: Nats,
    runner_up: Nats,
    margin: Nats,
}

impl<T: Copy> Ranking<T> {
    /// A ranking whose winner must lead by `margin`.
    pub(crate) fn new(margin: Nats) -> Self {
        Self { best: None, cost: MOST_COST + margin, runner_up: MOST_COST + margin, margin }
    }

    /// Whether a candidate that costs at least `cost` can still change the outcome.
    pub(crate) fn admits(&self, cost: Nats) -> bool {
        cost < self.runner_up && cost < self.cost + self.margin
    }

    pub(crate) fn offer(&mut self, candidate: T, cost: Nats) {
        self.runner_up = self.runner_up.min(cost.max(self.cost));
        if cost < self.cost {
            (self.best, self.cost) = (Some(candidate), cost);
        }
    }

    /// The candidate that leads by the margin, and its cost.
    pub(crate) fn winner(&self, stage: Stage) -> Result<(T, Nats), Setback> {
        let best = self.best.filter(|_| self.cost <= MOST_COST).ok_or(Setback::MISFIT)?;
        stage.require(self.runner_up - self.cost, self.margin)?;
        Ok((best, self.cost))
    }
}

/// A cost for each of 60 candidates: seconds of the minute, or minutes of the hour.
#[derive(Clone, Debug)]
pub(crate) struct Sixty([Nats; 60]);

impl Sixty {
    pub(crate) const ZERO: Self = Self([Nats::ZERO; 60]);

    /// Adds to the cost of a candidate that is below 120, and is taken modulo 60.
    #[inline(always)]
    pub(crate) fn add(&mut self, candidate: usize, cost: Nats) {
        if let Some(sum) = self.0.get_mut(if candidate < 60 { candidate } else { candidate - 60 }) {
            *sum += cost;
        }
    }

    /// Adds to the cost of candidate `first + n` for each bit n that is set in `mask`.
    pub(crate) fn add_to_each(&mut self, mut mask: u32, mut first: usize, cost: Nats) {
        while mask != 0 && cost.is_positive() {
            if mask & 1 == 1 {
                self.add(first, cost);
            }
            // Most masks are sparse.
            let step = if mask & 0b1110 == 0 { 4 } else { 1 };
            (mask, first) = (mask >> step, first + step);
        }
    }

    /// Removes the cheapest candidate, and gives it with its cost. When none is left, that is the highest there is.
    pub(crate) fn take_cheapest(&mut self) -> (u8, Nats) {
        let cheapest = (0..).zip(&mut self.0).min_by_key(|(_, cost)| **cost);
        cheapest.map_or((0, Nats::MAX), |(candidate, cost)| (candidate, core::mem::replace(cost, Nats::MAX)))
    }
}

#[cfg(test)]
mod tests {
    use timesignal_core::Obstacle;

    use super::*;

    fn ranked(costs: &[i32]) -> Ranking<usize> {
        let mut ranking = Ranking::new(Nats::ONE * 12);
        costs.iter().enumerate().for_each(|(candidate, &cost)| ranking.offer(candidate, Nats::ONE * cost));
        ranking
    }

    #[test]
    fn the_winner_leads_by_the_margin_and_fits() {
        let winner = |costs: &[i32]| {
            let result = ranked(costs).winner(Stage::Date);
            result.map(|(candidate, _)| candidate).map_err(|setback| (setback.obstacle, setback.progress))
        };
        assert_eq!([winner(&[3, 15]), winner(&[20, 15, 3]), winner(&[16])], [Ok(0), Ok(2), Ok(0)]);
        assert_eq!(winner(&[3, 14, 40]), Err((Obstacle::Unsure, 87)));
        assert_eq!(winner(&[9, 3]), Err((Obstacle::Unsure, 75)));
        assert_eq!(winner(&[3, 3]), Err((Obstacle::Unsure, 60)));
        assert_eq!(winner(&[17]), Err((Obstacle::Misfit, 30)));
    }

    #[test]
    fn only_a_candidate_that_can_change_the_outcome_is_admitted() {
        let admits = |costs: &[i32], cost: i32| ranked(costs).admits(Nats::ONE * cost);
        assert!(admits(&[], 27) && admits(&[3], 14) && admits(&[3, 8], 7));
        assert!(!admits(&[], 28) && !admits(&[3], 15) && !admits(&[3, 8], 8));
    }
}
