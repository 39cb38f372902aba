//! Learning by how much a receiver lengthens or shortens pulses.

use timesignal_sos::BUCKETS;

use crate::Keying;

/// Stretches of up to this many buckets either way are tried.
const REACH: i32 = 3;
/// The scores forget in 2 to this power readings, 32. A module's stretch changes only slowly with the signal.
const MEMORY_BITS: u32 = 5;

/// After this many seconds only every fourth is looked at, which saves work and forgets more slowly.
const SETTLED_S: u8 = 60;

/// For each stretch, how far the level has lately fallen at the places where pulses would end.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    seconds: u8,
    likeliest: i8,
    scores: [i16; 2 * REACH as usize + 1],
}

impl Stretch {
    pub(crate) const fn new() -> Self {
        Self { seconds: 0, likeliest: 0, scores: [0; 2 * REACH as usize + 1] }
    }

    /// Takes a second, and gives the likeliest stretch in buckets.
    #[inline(never)]
    pub(crate) fn learn(&mut self, keying: &Keying, levels: &[i8; BUCKETS]) -> i32 {
        self.seconds = if self.seconds < SETTLED_S + 3 { self.seconds + 1 } else { SETTLED_S };
        if self.seconds > SETTLED_S {
            return self.likeliest.into();
        }
        let [a, b] = &keying.lanes;
        for score in &mut self.scores {
            *score -= *score >> MEMORY_BITS;
        }
        self.add(levels, a.span.from.min(b.span.from));
        self.add(levels, a.span.to);
        self.add(levels, b.span.to);
        let (mut best, mut best_score, mut stretch) = (0, 0, -REACH);
        for &score in &self.scores {
            // Where noise leaves it open, the smaller stretch wins.
            let score = i32::from(score) * (8 - stretch.abs());
            if score > best_score {
                (best, best_score) = (stretch, score);
            }
            stretch += 1;
        }
        self.likeliest = best as i8;
        best
    }

    /// Adds half the fall of the level around `end`, unless that is the start of the second.
    #[inline(never)]
    fn add(&mut self, levels: &[i8; BUCKETS], end: i32) {
        let mut around = levels.get((end - REACH - 2) as usize..).unwrap_or_default();
        for score in &mut self.scores {
            let [early, rest @ ..] = around else { return };
            if let [before, after, late, ..] = *rest {
                *score += (i16::from(*early) + i16::from(before) - i16::from(after) - i16::from(late)) >> 1;
            }
            around = rest;
        }
    }
}
