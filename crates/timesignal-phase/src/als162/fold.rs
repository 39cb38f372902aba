//! Finds where in the second the marks lie, and which way up they are.
//!
//! The filler is full of shapes like an element. Only the mark comes in every second, after a rest, and before either
//! another element or a rest.

use timesignal_dsp::Ring;
use timesignal_dsp::math::square;

use crate::trace::BLOCK_HZ;

const PLACES: usize = BLOCK_HZ as usize;
/// The first half of an element, across the carrier, in blocks of 10 ms. The second is its negative.
const HALF: [f32; 5] = [0.198, 0.561, 0.782, 0.561, 0.198];
const ELEMENT_BLOCKS: usize = 2 * HALF.len();
/// The sum of the squares of all ten.
const ENERGY: f32 = 2.64;
/// A mark is scored this many blocks after its middle, when the element of a 1 has passed.
const LAG: usize = 3 * HALF.len();
/// Long enough for 17 dB-Hz, and short enough that a clock 300 ppm off smears the peak by one block.
const MEMORY_S: f32 = 32.0;
/// Scores this many places apart belong to one peak.
const NEAR: usize = 2;

/// Where the marks may lie.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    /// In blocks after each whole second of the input.
    pub(super) place: usize,
    /// -1 if the radio mirrors the spectrum, and else 1.
    pub(super) sign: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Fold {
    /// The size of an element that would end with each of the latest blocks.
    elements: Ring<f32, 32>,
    /// For each place, upright and mirrored. A flawless mark tends to 1.
    scores: [[f32; 2]; PLACES],
}

impl Fold {
    pub(super) const NEW: Self = Self { elements: Ring::filled(0.0), scores: [[0.0; 2]; PLACES] };

    /// Takes it that `count` blocks have come, of which `block` gives each by its age.
    pub(super) fn push(&mut self, count: u64, block: impl Fn(usize) -> f32) {
        let sum: f32 =
            HALF.iter().enumerate().map(|(age, size)| size * (block(age + HALF.len()) - block(age))).sum();
        self.elements.push(sum / ENERGY);
        let [after, mark, before] = [0, 1, 2].map(|n| self.elements.get(n * ELEMENT_BLOCKS));
        let place = ((count % PLACES as u64) as usize + PLACES - LAG) % PLACES;
        for (score, sign) in self.scores.get_mut(place).into_iter().flatten().zip([1.0, -1.0]) {
            let misfit = square(before) + square(mark - sign) + square(after).min(square(after - sign));
            *score += (sign * mark - misfit / 2.0 - *score) / MEMORY_S;
        }
    }

    /// The highest peak, and its score.
    pub(super) fn best(&self) -> (Peak, f32) {
        let mut best = (Peak { place: 0, sign: 1.0 }, f32::MIN);
        for (place, scores) in self.scores.iter().enumerate() {
            for (&score, sign) in scores.iter().zip([1.0, -1.0]) {
                if score > best.1 {
                    best = (Peak { place, sign }, score);
                }
            }
        }
        best
    }

    /// The highest score at a `peak` or beside it.
    pub(super) fn score(&self, peak: Peak) -> f32 {
        (peak.place + PLACES - NEAR..=peak.place + PLACES + NEAR)
            .filter_map(|place| self.scores.get(place % PLACES))
            .map(|&[upright, mirrored]| if peak.sign > 0.0 { upright } else { mirrored })
            .fold(f32::MIN, f32::max)
    }
}
