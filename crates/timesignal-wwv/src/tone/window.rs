//! Telling a tone from the speech, pulses and harmonics that also excite its matched filter.

use timesignal_dsp::Ring;
use timesignal_dsp::math::{Phasor, TINY, root, square};

use super::BLOCK_GAIN;

/// Blocks kept: the longest tone, and a cell on each side.
pub(super) const HISTORY: usize = 128;
/// A tone's shape is judged in cells of this many blocks.
pub(super) const CELL: usize = 10;
/// The length of CHU's second pulses, in blocks. They are no minute tones.
pub(super) const PULSE: usize = 30;
/// Each cell must have this share of the mean amplitude, and the cells on each side at most that one.
const LEAST_INSIDE: f32 = 0.4;
const MOST_OUTSIDE: f32 = 0.35;
/// Both limits give way by this many standard deviations of the noise.
const SLACK: f32 = 2.2;
/// The cells must add up in phase to this share of their amplitudes. Speech does not.
const COHERENCE: f32 = 0.6;
/// The stations send nothing beside a minute tone. So the rest of the audio must be noise, of at most this many times
/// the power that the tone's pitch suggests, or else at most that many times the tone. A harmonic is neither.
const NOISE_TILT: f32 = 6.0;
const DOMINANCE: f32 = 10.0;
/// A pulse of the code may have this share of the tone's power, as hum that drifts does, beyond ten times a cell's noise.
const PULSE_SHARE: f32 = 0.25;

pub(super) type Blocks = Ring<Phasor, HISTORY>;

/// The `len` blocks that ended one cell ago, and the power of their mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window<'a> {
    pub(super) blocks: &'a Blocks,
    pub(super) len: usize,
    pub(super) power: f32,
}

impl Window<'_> {
    /// Whether it is filled evenly and in phase, with little on each side. `noise` is that of one block.
    pub(super) fn is_shaped(&self, noise: f32) -> bool {
        let cells = self.len / CELL;
        let amplitude = |cell: usize| root(self.blocks.mean(cell * CELL, CELL).norm_sqr());
        let (sum, least) =
            (1..=cells).map(amplitude).fold((0.0, f32::MAX), |(sum, least), a| (sum + a, least.min(a)));
        let (mean, slack) = (sum / cells as f32, SLACK * root(noise / CELL as f32));
        least + slack >= LEAST_INSIDE * mean
            && amplitude(0).max(amplitude(cells + 1)) - slack <= MOST_OUTSIDE * mean
            && self.power >= square(COHERENCE * mean)
    }

    /// The noise in one block, from the steps between those that lie well inside.
    pub(super) fn noise(&self) -> f32 {
        let step = |age: usize| (self.blocks.get(age) - self.blocks.get(age + 1)).norm_sqr();
        (CELL + 2..CELL + self.len - 3).map(step).sum::<f32>() / (2 * (self.len - 5)) as f32 + TINY
    }

    /// Whether it passes the threshold against its own scatter, and explains more than a second pulse would.
    pub(super) fn stands_out(&self, threshold: f32) -> bool {
        let energy = self.power * self.len as f32;
        let scatter = self.mean(|age| self.blocks.get(age).norm_sqr()) - self.power;
        let mut pulses = (CELL..=CELL + self.len - PULSE).step_by(2).map(|age| self.blocks.mean(age, PULSE));
        energy > threshold * scatter && pulses.all(|pulse| pulse.norm_sqr() * (PULSE as f32) < energy)
    }

    /// Whether nothing comes with it of which it could be a harmonic: no steady tone, and no pulse of the code.
    pub(super) fn is_alone(&self, rest: &Ring<f32, HISTORY>, subcarrier: &Blocks, noise: f32) -> bool {
        // Hum is steady, and the code is not.
        let hum = subcarrier.mean(CELL, self.len);
        let mut pulses =
            (0..self.len / CELL + 2).map(|cell| (subcarrier.mean(cell * CELL, CELL) - hum).norm_sqr());
        2.0 * self.mean(|age| rest.get(age)) < (NOISE_TILT * BLOCK_GAIN * noise).max(DOMINANCE * self.power)
            && pulses.all(|pulse| pulse < PULSE_SHARE * self.power + noise)
    }

    fn mean(&self, value: impl Fn(usize) -> f32) -> f32 {
        (CELL..CELL + self.len).map(value).sum::<f32>() / self.len as f32
    }
}
