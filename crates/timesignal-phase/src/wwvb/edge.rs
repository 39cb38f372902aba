//! Times the fall of the carrier that ends a second.
//!
//! The phase bit lasts beyond that fall, so once it is known, the mean over a gate around the fall grows in step with
//! its lateness. The flip itself comes in the reduced carrier, and is only a third as large a step.

use timesignal_dsp::math::{root, square};

use super::REDUCED;
use super::model::Levels;
use crate::grid::Grid;
use crate::odds::{Mean, within};
use crate::trace::{Noise, Spans};

/// The gate reaches this many deviations of the grid to either side, within limits. The next bit begins at 0.1 s.
const GATE_DEVIATIONS: f32 = 4.0;
const LEAST_GATE_S: f32 = 0.015;
const MOST_GATE_S: f32 = 0.1;
/// An error in the carrier's size moves the edge by up to this share of the gate.
const GATE_ALLOWANCE: f32 = 0.15;
/// The edge of another station lies this far from WWVB's. It moves the result by a share of that if the ones and the
/// zeros are not equally many.
const OTHER_EDGE_S: f32 = 0.015;
const OTHER_SHARE: f32 = 0.4;
/// A filter that takes all contrast from the 0.1 s on either side of the edge makes it uncertain by this much.
const SMEAR_S: f32 = 0.2;
const MEMORY_S: f32 = 64.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Edge {
    /// The mean of the step over the edge, of what it should be, and the variance of one.
    step: Mean<f32>,
    expected: Mean<f32>,
    variance: Mean<f32>,
}

impl Edge {
    /// How far the gate reaches to either side.
    pub(super) fn gate_s(&self, grid: &Grid) -> f32 {
        within(GATE_DEVIATIONS * grid.deviation_us() * 1e-6 + self.smear_s(), LEAST_GATE_S, MOST_GATE_S)
    }

    /// The part of the grid's error that its own variance does not tell.
    pub(super) fn allowance_us(&self, grid: &Grid, levels: Levels) -> f32 {
        let other_s = OTHER_SHARE * OTHER_EDGE_S * within(levels.lift.abs() / levels.size, 0.0, 10.0);
        1e6 * (GATE_ALLOWANCE * self.gate_s(grid) + other_s + self.smear_s())
    }

    /// Measures the end of a `second` whose carrier has this mean `sign` by all that lies before the gate.
    pub(super) fn measure(
        &mut self,
        grid: &mut Grid,
        second: Spans<'_>,
        noise: Noise,
        levels: Levels,
        sign: f32,
    ) {
        let gate_s = self.gate_s(grid);
        let (full, middle) = (sign * levels.size, (1.0 + REDUCED) / 2.0);
        let seconds_for_share = 2.0 * gate_s / (1.0 - REDUCED);
        // The other station is off for the second half of the gate.
        let share = (second.mean(1.0 - gate_s, 1.0 + gate_s).re - levels.lift / 2.0) / full;
        let of_noise = noise.variance(2.0 * gate_s) / square(full);
        let of_sign = (1.0 / square(sign) - 1.0) * square(middle);
        let variance =
            (of_noise + of_sign) * square(seconds_for_share) + square(OTHER_EDGE_S * levels.lift / full);
        // No gain control is so steady that an edge is exact to a hundredth of the gate.
        let variance = variance + square(gate_s / 100.0);
        grid.measure(1.0, 1e6 * (share - middle) * seconds_for_share, 1e12 * variance);

        let step = second.mean(0.9, 0.98).re - levels.lift - second.mean(1.02, 1.1).re;
        self.step.add(sign * step, MEMORY_S);
        self.expected.add(sign * full * (1.0 - REDUCED), MEMORY_S);
        self.variance.add(square(sign) * 2.0 * noise.variance(0.08), MEMORY_S);
    }

    /// How much a narrow filter has smeared the edge, as far as that stands out of the noise.
    fn smear_s(&self) -> f32 {
        let by_chance = 2.0 * root(self.variance.get() / self.variance.count());
        SMEAR_S * within(1.0 - (self.step.get() + by_chance) / self.expected.get(), 0.0, 1.0)
    }
}
