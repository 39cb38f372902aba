//! The coarse search: the mean spectrum of the last minute, from pieces of one second.
//!
//! A piece is short enough that WWVB's flips only widen its peak.

use core::f32::consts::TAU;

use timesignal_dsp::math::{peak, root};
use timesignal_dsp::{Complex, parabola_apex};

use super::bank::Bank;
use crate::trace::BLOCK_HZ;

/// As far as the amplitude's front end reaches, which is 300 ppm of DCF77's frequency.
const REACH_HZ: f32 = 24.0;
/// Half a hertz apart.
const LINES: usize = 97;
const MEMORY_S: f32 = 64.0;

#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    bank: Bank<LINES>,
    blocks: u32,
    powers: [f32; LINES],
    /// The seconds that the powers rest on.
    seconds: f32,
}

impl Spectrum {
    pub(super) fn new() -> Self {
        let bank = Bank::new(TAU * REACH_HZ / BLOCK_HZ as f32);
        Self { bank, blocks: 0, powers: [0.0; LINES], seconds: 0.0 }
    }

    pub(super) fn restart(&mut self) {
        self.bank.clear();
        (self.blocks, self.seconds) = (0, 0.0);
    }

    /// Takes the next block. Once a second it gives the frequency of the peak, if that stands out of the noise.
    pub(super) fn push(&mut self, block: Complex<f32>) -> Option<f32> {
        self.bank.push(block);
        self.blocks = (self.blocks + 1) % BLOCK_HZ;
        if self.blocks > 0 {
            return None;
        }
        self.seconds = MEMORY_S.min(self.seconds + 1.0);
        // Each line takes half of its neighbours, which matches the width of WWVB's peak.
        let power = |line: usize| self.bank.sums().get(line).map_or(0.0, Complex::norm_sqr);
        for (line, mean) in self.powers.iter_mut().enumerate() {
            let smoothed = power(line) + (power(line.wrapping_sub(1)) + power(line + 1)) / 2.0;
            *mean += (smoothed - *mean) / self.seconds;
        }
        self.bank.clear();

        let (place, top) = peak(self.powers);
        let mean = self.powers.iter().sum::<f32>() / LINES as f32;
        // Three deviations, and the longer tail of a mean of few powers. A false peak costs nothing but work.
        let by_chance = 1.0 + 2.4 / root(self.seconds) + 2.5 / self.seconds;
        let around = self.powers.get(place.wrapping_sub(1)..).and_then(<[f32]>::first_chunk);
        let place = place as f32 + around.map_or(0.0, |&around| parabola_apex(around));
        (top > by_chance * mean).then(|| self.bank.frequency(place) * BLOCK_HZ as f32 / TAU)
    }
}
