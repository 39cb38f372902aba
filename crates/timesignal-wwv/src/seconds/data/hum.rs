//! What sounds at the subcarrier's own pitch and is not the code.
//!
//! It shows in the last part of each second, in which the code is off. Hum from the mains is steady, and is taken out.
//! What cannot be foreseen is called stray. An envelope detector makes it of WWV's 500 Hz and WWVH's 600 Hz, whenever
//! their carriers cancel, and it then looks much like a pulse.

use timesignal_dsp::math::{Mean, Phasor, TINY, ZERO, square};

use super::cells::{CELLS, Cells, PULSE, REST};

/// Noise alone gives the surprise of one second this many times its mean once in 50 s, and that of many seconds never
/// as much as the second figure.
const NOISE_PEAK: f32 = 4.0;
const NOISE_MEAN: f32 = 1.7;
/// Hum of this share of the pulse's power is mostly left in. It is likelier the subcarrier itself, which the stations
/// do not quite turn off, and which a radio's gain control lifts late in the second.
const HARMLESS: f32 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Hum {
    /// The last part of the second before.
    rest: Option<Phasor>,
    /// The power of such parts, and the product of each with the one before.
    power: Mean<32>,
    shared: Mean<32, Phasor>,
    /// The power by which the last two missed what those before them foretold, and its mean.
    surprises: [f32; 2],
    surprise: Mean<32>,
}

impl Hum {
    pub(super) const NEW: Self =
        Self { rest: None, power: Mean::NEW, shared: Mean::NEW, surprises: [0.0; 2], surprise: Mean::NEW };

    pub(super) fn miss_second(&mut self) {
        self.rest = None;
    }

    /// Takes out the hum, as far as it stands out from the `noise` of a cell and matters beside the pulse. Gives
    /// how far, from 0 to 1.
    pub(super) fn cancel(&mut self, cells: &mut Cells, noise: f32) -> f32 {
        let (rest, noise) = (cells.mean(REST), noise / REST.len() as f32);
        let before = self.rest.replace(rest);
        let foretold = before.map_or(ZERO, |before| {
            self.power.add((rest.norm_sqr() + before.norm_sqr()) / 2.0);
            self.shared.add(rest * before.conj());
            before * self.shared.get() / (self.power.get() + TINY)
        });
        self.surprises = [(rest - foretold).norm_sqr(), self.surprises[0]];
        if before.is_some() {
            self.surprise.add(self.surprises[0]);
        }
        // Hum is alike from one second to the next, while speech and noise are not.
        let hum = (self.shared.get().re - noise / 4.0).max(0.0);
        // Nor are the pulses that a slip of the grid has just moved there.
        let doubt = noise / 2.0 + (self.surprises[0].max(self.surprises[1]) - NOISE_PEAK * noise).max(0.0);
        let weight = hum / (hum + doubt + TINY);
        let weight = weight * square(hum / (hum + HARMLESS * cells.power(PULSE) + TINY));
        let before = before.unwrap_or(rest);
        let step = (rest - before) * (weight / CELLS as f32);
        let mut hum = before * weight + step * (CELLS - REST.start - 1) as f32;
        for cell in &mut cells.0 {
            *cell -= hum;
            hum += step;
        }
        weight
    }

    /// The stray power that is to be reckoned with in this second, beside this `noise` in a cell.
    pub(super) fn stray(&self, noise: f32) -> f32 {
        let ([after, before], noise) = (self.surprises, noise / REST.len() as f32);
        (after.max(before) - NOISE_PEAK * noise).max(self.surprise.get() - NOISE_MEAN * noise).max(0.0)
    }
}
