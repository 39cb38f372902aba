//! Tells the second of the minute by its filler. If the channel is silent or carries data, it tells nothing.

use timesignal_dsp::math::peak;

use super::shape::{FILLER_CORNERS, filler, filler_place};
use crate::odds::within;

/// The sine of the phase is this share of the phase, on the whole.
const SINE: f32 = 0.89;
/// The energy, in blocks, of the two ramps of a lone corner, and what two like neighbours add to theirs.
const OWN: f32 = 2.5 * 2.0 / 3.0;
const SHARED: f32 = 2.5 / 3.0;
/// One second counts for no more than this many nats, and against by twice as many, so that no lookalike decides.
const MOST_STEP: f32 = 6.0;
/// No score passes this, so that a leap second is followed within seconds.
const MOST_SCORE: f32 = 24.0;
/// A place in the minute is sure if it leads all others by this.
const SURE: f32 = 15.0;

#[derive(Clone, Debug)]
pub(super) struct Filler {
    /// The evidence that the latest second is each of the minute's, against there being no filler.
    scores: [f32; 60],
}

impl Filler {
    pub(super) const NEW: Self = Self { scores: [0.0; 60] };

    /// Takes a second's blocks as time and value, in a unit that makes the carrier 1, and their `variance`. Gives its
    /// number if that is sure and this second bears it out.
    pub(super) fn push(&mut self, blocks: impl Iterator<Item = (f32, f32)>, variance: f32) -> Option<u8> {
        // What each corner's ramps hold, with a spare one at either end.
        let mut corners = [0.0; FILLER_CORNERS + 2];
        for (place, value) in blocks.map(|(seconds, value)| (filler_place(seconds), value)) {
            if let Some([before, after, ..]) = corners.get_mut(place as usize..).filter(|_| place > 0.0) {
                let share = place - (place as usize) as f32;
                *before += value * (1.0 - share);
                *after += value * share;
            }
        }
        let evidence = |second: usize| {
            let (mut product, mut squares, mut neighbours, mut last) = (0.0, 0, 0, 0);
            for (corner, value) in filler(second).zip(corners.iter().skip(1)) {
                product += f32::from(corner) * value;
                (squares, neighbours, last) = (squares + corner * corner, neighbours + corner * last, corner);
            }
            let energy = OWN * f32::from(squares) + SHARED * f32::from(neighbours);
            within(SINE * (product - SINE * energy / 2.0) / variance, -2.0 * MOST_STEP, MOST_STEP)
        };
        self.scores.rotate_right(1);
        for (second, score) in self.scores.iter_mut().enumerate() {
            *score = within(*score + evidence(second), 0.0, MOST_SCORE);
        }
        let (second, best) = peak(self.scores.iter().copied());
        let is_sure = self.scores.iter().filter(|&&score| score > best - SURE).count() == 1;
        (is_sure && evidence(second) >= 0.0).then_some(second as u8)
    }
}
