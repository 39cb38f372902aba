//! The spectrum of one frame of the probe.

use timesignal_dsp::Real;
use timesignal_dsp::math::{Phasor, ZERO, square, turn};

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

/// The `points` are used up.
pub(super) fn levels(points: &mut [Phasor; POINTS], point_ms: usize) -> Levels {
    // A parabola for a window keeps the carrier, which has 16 times the code's power, out of the code's bins.
    for (point, n) in points.iter_mut().zip(0_u8..) {
        let place = (f32::from(n) + 0.5) / POINTS as f32;
        *point *= 6.0 * place * (1.0 - place);
    }
    let scale = 1.0 / square((POINTS * point_ms) as f32);
    let (spacing, mut step) = (turn(offset_hz((BINS / 2 + 1) as f32, 1) / 1000.0), turn(0.0));
    let mut levels = [0.0; BINS];
    for distance in 0..=BINS / 2 {
        // One Goertzel recurrence gives the bins on both sides.
        let (coefficient, mut last, mut before) = (2.0 * step.re, ZERO, ZERO);
        for point in &*points {
            let re = point.re.resonate(coefficient, last.re, before.re);
            (last, before) = (Phasor::new(re, point.im.resonate(coefficient, last.im, before.im)), last);
        }
        for (bin, step) in [(BINS / 2 - distance, step), (BINS / 2 + distance, step.conj())] {
            if let Some(level) = levels.get_mut(bin) {
                *level = libm::logf(scale * (last - before * step).norm_sqr() + FLOOR);
            }
        }
        step *= spacing;
    }
    levels
}

/// Moves each of the `means` towards its level.
pub(super) fn average(means: &mut Levels, levels: &Levels, count: u8) {
    let weight = 1.0 / f32::from(count);
    means.iter_mut().zip(levels).for_each(|(mean, level)| *mean += weight * (level - *mean));
}
