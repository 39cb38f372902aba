//! By how much a module lengthens or shortens all pulses, roughly but in any noise.

use timesignal_timecode::odds::floor;

use super::widths::Buckets;
use crate::Keying;
use crate::keying::{BUCKET_MS, Width};

/// The stretches that are tried, in buckets: from 60 ms less to 80 ms more, or as far as the keying allows.
const LEAST: i32 = -3;
const COUNT: usize = 8;
/// The scores forget in this many seconds.
const MEMORY_S: i32 = 64;
/// Each bucket of stretch has this handicap, a sixth of a clean pulse's score, so that no lone pulse decides.
const HANDICAP: i32 = 500;
/// A stretch that is known from before has this score: that of four clean pulses.
const EXPECTED: i32 = 24 * HANDICAP;

/// For each stretch, how far the level has lately fallen at the places where pulses would end.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    scores: [i32; COUNT],
    likeliest: i32,
}

impl Stretch {
    pub(crate) const NEW: Self = Self { scores: [0; COUNT], likeliest: 0 };

    pub(crate) fn learn(&mut self, keying: &Keying, levels: &[i8]) {
        let (mut best, most) = (i32::MIN, i32::from(keying.most_stretch_ms / BUCKET_MS as u8));
        for (stretch, score) in (LEAST..=most).zip(&mut self.scores) {
            *score -= *score / MEMORY_S;
            for width in keying.widths {
                let end = (i32::from(width.buckets) + stretch) as usize;
                if let Some(&[early, before, after, late]) =
                    levels.get(end.wrapping_sub(2)..end.wrapping_add(2))
                {
                    let fall = i32::from(early) + i32::from(before) - i32::from(after) - i32::from(late);
                    *score += fall * i32::from(width.share);
                }
            }
            let merit = *score - HANDICAP * stretch.abs();
            if merit > best {
                (best, self.likeliest) = (merit, stretch);
            }
        }
    }

    /// Begins from a pulse of this `width` that is known to `arrive` so long.
    pub(crate) fn expect(&mut self, width: &Width, arrive: Buckets) {
        let stretch = floor(arrive + (Buckets::ONE >> 1)) - i32::from(width.buckets);
        if let Some(score) = self.scores.get_mut((stretch - LEAST) as usize) {
            (*score, self.likeliest) = (EXPECTED, stretch);
        }
    }

    /// How long a pulse of this `width` arrives.
    pub(crate) fn apply(&self, width: &Width) -> Buckets {
        Buckets::ONE * (i32::from(width.buckets) + self.likeliest)
    }
}
