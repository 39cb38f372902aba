//! Learning by how much a receiver lengthens or shortens pulses.

use timesignal_sos::BUCKETS;

use crate::Keying;

/// Stretches of up to this many buckets either way are tried.
const REACH: i8 = 3;
/// The scores forget in this many seconds. A module's stretch changes only slowly with the signal's strength.
const MEMORY_S: i16 = 32;

/// For each stretch, how far the level has lately fallen at the places where pulses would end.
#[derive(Clone, Debug)]
pub(crate) struct Stretch([i16; 2 * REACH as usize + 1]);

impl Stretch {
    pub(crate) const fn new() -> Self {
        Self([0; 2 * REACH as usize + 1])
    }

    /// Takes a second, and gives the likeliest stretch in buckets.
    pub(crate) fn learn(&mut self, keying: &Keying, levels: &[i8; BUCKETS]) -> i8 {
        let [a, b] = keying.lanes.map(|lane| lane.span);
        let mut falls = [0; 2 * REACH as usize + 1];
        for end in [a.from.min(b.from), a.to, b.to] {
            let around = levels.get((end - REACH - 2) as usize..).unwrap_or_default();
            for (fall, window) in falls.iter_mut().zip(around.windows(4)) {
                if let [early, before, after, late] = *window {
                    *fall += i16::from(early) + i16::from(before) - i16::from(after) - i16::from(late);
                }
            }
        }
        let mut best = (0, 0);
        for ((score, falls), stretch) in self.0.iter_mut().zip(falls).zip(-REACH..REACH + 1) {
            *score = (*score - *score / MEMORY_S).saturating_add(falls);
            // Where noise leaves it open, the smaller stretch wins.
            let weighed = *score - *score / 16 * i16::from(stretch.abs());
            if weighed > best.0 {
                best = (weighed, stretch);
            }
        }
        best.1
    }
}
