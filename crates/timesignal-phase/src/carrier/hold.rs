//! The loop that holds the carrier's phase. It is as wide as the noise allows, so a strong carrier may drift fast.

use timesignal_dsp::math::{root, square};

use super::{Found, Line, Observed};
use crate::kalman::{Correction, Kalman};
use crate::odds::{Mean, within};

/// The noise may shake the phase by this variance, in square radians. It costs 0.1 dB.
const SHAKE: f32 = 0.02;
/// The loop's natural frequency on the weakest signal, in radians a tenth. A slower one would not follow a sky wave.
const SLOWEST_LOOP: f32 = 0.003;
/// No tenth counts as more exact than this variance. That keeps the first steps of the loop stable.
const LEAST_VARIANCE: f32 = 0.02;
/// The line's size is averaged until its variance is this share of its square, but for no more tenths than this.
const SIZE_VARIANCE: f32 = 0.01;
const MOST_MEMORY: f32 = 1500.0;
/// The carrier is lost when its size is within this many deviations of nothing, or this far short of its share.
const LEAST_DEVIATIONS: f32 = 2.0;
/// What is taken out for another station lags each move of the loop. So one as strong as ours slows the loop as much as
/// noise of this variance does.
const OTHER_VARIANCE: f32 = 2.0;
/// Its keying leaves up to this share of its power behind, which may count both against the size and for the rest.
const OTHER_KEYING: f32 = 0.15;

#[derive(Clone, Debug)]
pub(super) struct Hold {
    kalman: Kalman,
    size: Mean<f32>,
    power: Mean<f32>,
    memory: f32,
}

impl Hold {
    pub(super) fn new<L: Line>(found: &Found, noise: f32) -> Self {
        let &Found { size, other, tenths, .. } = found;
        // The variances of a line that is fitted to so many tenths, at its end.
        let variance = phase_variance::<L>(size, noise, other);
        let memory = L::variance(size, noise) / (SIZE_VARIANCE * square(size));
        Self {
            kalman: Kalman::new(4.0 * variance / tenths, 12.0 * variance / (tenths * square(tenths))),
            size: Mean::of(size, tenths),
            power: Mean::of(power::<L>(size), tenths),
            memory: within(memory, L::LEAST_MEMORY, MOST_MEMORY),
        }
    }

    /// Takes the next tenth, and says how far the carrier is ahead. It says nothing if the carrier is lost.
    pub(super) fn follow<L: Line>(&mut self, line: Observed, noise: f32) -> Option<Correction> {
        let size = self.size.add(line.value.re, self.memory);
        let all_power = self.power.add(line.power - OTHER_KEYING * line.other, self.memory);
        let by_chance = |size: f32, tenths: f32| LEAST_DEVIATIONS * root(L::variance(size, noise) / tenths);
        let is_there = size > by_chance(0.0, 2.0 * self.memory);
        if !(is_there && power::<L>(size + by_chance(size, self.size.count())) > L::LEAST_SHARE * all_power) {
            return None;
        }
        let variance = phase_variance::<L>(size, noise, line.other);
        // A rate that wanders by this much gives the filter this natural frequency.
        let frequency = within(SHAKE / variance, SLOWEST_LOOP, L::FASTEST_LOOP);
        self.kalman.step(0.0, square(square(frequency)) * variance);
        let most = 1.0 + 3.0 * root(variance);
        Some(self.kalman.measure(0.0, within(line.value.im / (L::ORDER * size), -most, most), variance))
    }
}

/// The variance of the carrier's phase as one tenth shows it.
fn phase_variance<L: Line>(size: f32, noise: f32, other: f32) -> f32 {
    let of_other = OTHER_VARIANCE * other / power::<L>(size);
    within(L::variance(size, noise) / square(L::ORDER * size) + of_other, LEAST_VARIANCE, 1e6)
}

/// The carrier's power, from the size of its line.
fn power<L: Line>(size: f32) -> f32 {
    if L::ORDER == 1.0 { square(size) } else { size }
}
