//! The spectrum of one frame of the probe.

use timesignal_dsp::math::{Phasor, square, turn};

/// The points of a frame, and the bins that are worked out from them.
pub(super) const POINTS: usize = 25;
pub(super) const BINS: usize = 25;
/// No level is below this power after the gain control, 40 dB under the audio, so what merely leaks has no contrast.
const FLOOR: f32 = 2e-4;

/// The logarithm of each bin's power. Averaged as such, one loud moment counts for little.
pub(super) type Levels = [f32; BINS];

/// How far from the probe a bin lies, if each point is the sum of so many slices. Bins overlap by half.
pub(super) fn offset_hz(bin: f32, point_ms: usize) -> f32 {
    (bin - (BINS / 2) as f32) * 1000.0 / (2 * POINTS * point_ms) as f32
}

pub(super) fn levels(points: &[Phasor; POINTS], point_ms: usize) -> Levels {
    // A parabola for a window keeps the carrier, which has 16 times the code's power, out of the code's bins.
    let mut points = *points;
    for (point, n) in points.iter_mut().zip(0_u8..) {
        let place = (f32::from(n) + 0.5) / POINTS as f32;
        *point *= 6.0 * place * (1.0 - place);
    }
    let scale = 1.0 / square((POINTS * point_ms) as f32);
    let spacing = turn(offset_hz((BINS / 2 + 1) as f32, 1) / 1000.0);
    let mut step = turn(offset_hz(0.0, 1) / 1000.0);
    core::array::from_fn(|_| {
        let sum = points.iter().fold(Phasor::ZERO, |sum, point| sum * step + point);
        step *= spacing;
        libm::logf(scale * sum.norm_sqr() + FLOOR)
    })
}

/// Moves each of the `means` towards its level.
pub(super) fn average(means: &mut Levels, levels: &Levels, count: u8) {
    let weight = 1.0 / f32::from(count);
    means.iter_mut().zip(levels).for_each(|(mean, level)| *mean += weight * (level - *mean));
}
