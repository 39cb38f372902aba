//! Sums over several bits at once. The tones are phase-continuous, so for the right bits the terms line up.

use timesignal_dsp::Complex;
use timesignal_dsp::math::table::{self, dot, turn, widen};

use crate::baseband::{SLICES_PER_BIT, SPACE, Slice};

/// A position on the tape counts in these parts of a slice.
pub(super) const FINE: i32 = 64;
pub(super) const FINE_PER_BIT: i32 = FINE * SLICES_PER_BIT as i32;
/// The bits that a soft bit is judged over. Five gain about 4 dB over one, and ask for only 17 ms of steady path.
pub(super) const SPAN: usize = 5;

/// How a bit matches space and mark. The angle is the signal's at the start of the bit.
pub(super) type Match = [Complex<i16>; 2];

/// The two tones, as the radio gives them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keying {
    /// The angle that each gains in a slice, and the phasor that it gains in a bit.
    steps: [i32; 2],
    turns: [Complex<i32>; 2],
}

impl Keying {
    pub(super) fn new(tuning: i32) -> Self {
        let steps = [tuning + SPACE, tuning];
        Self { steps, turns: steps.map(|step| table::nearest(step.wrapping_mul(SLICES_PER_BIT as i32))) }
    }

    /// Fills `matches` with the bits from `position` on. Those off the tape are zero.
    pub(super) fn correlate(&self, tape: &[Slice], position: i32, matches: &mut [Match]) {
        let first = (position + FINE / 2).div_euclid(FINE);
        let centre = first * FINE + FINE / 2 - position;
        // For each tone, the real and the imaginary weights of the slices.
        let mut weights = [[[0; SLICES_PER_BIT]; 2]; 2];
        for ([cos, sin], step) in weights.iter_mut().zip(self.steps) {
            for ((cos, sin), n) in cos.iter_mut().zip(sin).zip(0..) {
                let phasor = table::nearest((step / FINE).wrapping_mul(-centre - n * FINE));
                (*cos, *sin) = (phasor.re as i16, phasor.im as i16);
            }
        }
        let mut start = first;
        for matched in matches {
            let (mut re, mut im) = ([0; SLICES_PER_BIT], [0; SLICES_PER_BIT]);
            if let Some(bit) = tape.get(start as usize..).and_then(<[Slice]>::first_chunk::<SLICES_PER_BIT>) {
                for ((re, im), slice) in re.iter_mut().zip(&mut im).zip(bit) {
                    (*re, *im) = (slice.re.into(), slice.im.into());
                }
            }
            for (matched, [cos, sin]) in matched.iter_mut().zip(&weights) {
                let sum =
                    table::shrink(Complex::new(dot(&re, cos) - dot(&im, sin), dot(&re, sin) + dot(&im, cos)));
                *matched = Complex::new(sum.re as i16, sum.im as i16);
            }
            start += SLICES_PER_BIT as i32;
        }
    }

    /// Carries a sum from the start of a bit to its end.
    #[inline(always)]
    pub(super) fn forward(&self, sum: Complex<i32>, is_mark: bool) -> Complex<i32> {
        turn(sum, if is_mark { self.turns[1] } else { self.turns[0] })
    }

    /// Carries a sum from the end of a bit to its start.
    #[inline(always)]
    pub(super) fn back(&self, sum: Complex<i32>, is_mark: bool) -> Complex<i32> {
        turn(sum, if is_mark { self.turns[1] } else { self.turns[0] }.conj())
    }

    /// The power of the best three bits, which is greatest when the bit clock is right.
    pub(super) fn best_of_three(&self, [before, middle, after]: &[Match; 3]) -> i32 {
        let before = [self.forward(tone(before, false), false), self.forward(tone(before, true), true)];
        let mut best = 0;
        for bit in [false, true] {
            for &after in after {
                best = best.max(best_power(&before, tone(middle, bit) + self.back(widen(after), bit)));
            }
        }
        best
    }

    /// The power of the best five bits with a space in the middle, and of the best with a mark.
    pub(super) fn best_of_five(&self, [a, b, middle, c, d]: &[Match; SPAN]) -> [i32; 2] {
        const PAIRS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];
        let (mut before, mut space, mut mark) = ([Complex::default(); PAIRS.len()], 0, 0);
        for (sum, (x, y)) in before.iter_mut().zip(PAIRS) {
            *sum = self.forward(self.forward(tone(a, x), x) + tone(b, y), y);
        }
        for (x, y) in PAIRS {
            let after = tone(c, x) + self.back(tone(d, y), x);
            space = space.max(best_power(&before, tone(middle, false) + self.back(after, false)));
            mark = mark.max(best_power(&before, tone(middle, true) + self.back(after, true)));
        }
        [space, mark]
    }
}

#[inline(always)]
pub(super) fn tone(matched: &Match, is_mark: bool) -> Complex<i32> {
    widen(if is_mark { matched[1] } else { matched[0] })
}

#[inline(always)]
fn best_power<const N: usize>(before: &[Complex<i32>; N], rest: Complex<i32>) -> i32 {
    before.iter().fold(0, |best, before| best.max((before + rest).norm_sqr()))
}
