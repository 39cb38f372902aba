//! Takes out the subcarrier's steady turning, which a sample clock's error or a sideband radio gives it.

use core::f32::consts::TAU;

use timesignal_dsp::math::{Mean, Phasor, TINY, centred, root, square, turn, turns_of};

use super::cells::{CELLS, Cells, PULSE, REST};

/// The steps from cell to cell are averaged over so many seconds, and a new error shows in as few as this.
const MEMORY_S: u16 = 8;
const FEWEST_S: u16 = 3;
/// They count if they stand out from the noise, and overrule the loop, by this many standard errors.
const SIGMAS: f32 = 4.0;
/// Within this many hertz, the loop finds the rest itself.
const LOOP_REACH_HZ: f32 = 0.3;
/// The bank is retuned from this error on, which costs a minute tone half a decibel. No crystal explains so much.
const RETUNE_HZ: f32 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Spin {
    hz: f32,
    /// The turns up to the start of this second.
    phase: f32,
    /// How the pulse steps from cell to cell beyond `hz`, as a product of the two, and the square of what each
    /// second's step has at right angles to that.
    step: Mean<MEMORY_S, Phasor>,
    scatter: Mean<MEMORY_S>,
    /// The power while the subcarrier is off. Unlike the usual measure of the noise, mistuning adds nothing to it.
    rest: Mean<MEMORY_S>,
}

impl Spin {
    pub(super) const NEW: Self =
        Self { hz: 0.0, phase: 0.0, step: Mean::NEW, scatter: Mean::NEW, rest: Mean::NEW };

    pub(super) fn miss_second(&mut self) {
        self.phase = centred(self.phase + self.hz, 1.0);
    }

    /// Turns a second's cells back.
    pub(super) fn undo(&mut self, cells: &mut Cells) {
        let (mut back, step) = (turn(-self.phase), turn(-self.hz / CELLS as f32));
        for cell in &mut cells.0 {
            *cell *= back;
            back *= step;
        }
        self.miss_second();
    }

    /// The fine loop: the path's gain has just been turned by `radians`, by a filter that takes in this `share` of
    /// each second.
    pub(super) fn follow(&mut self, radians: f32, share: f32) {
        self.hz += (share / 2.0).min(0.2) * radians / TAU;
    }

    /// From second to second, whole turns cannot be seen. Within a pulse they can, if it stands over the `noise`.
    pub(super) fn measure(&mut self, cells: &Cells, noise: f32) {
        let &[first, second, third] = cells.part(PULSE) else { return };
        let step = (second * first.conj() + third * second.conj()) / 2.0;
        self.step.add(step);
        self.rest.add(cells.power(REST));
        let noise = noise.min(self.rest.get());
        let (mean, count) = (self.step.get(), self.step.count());
        let power = mean.norm_sqr() + TINY;
        self.scatter.add(square((step * mean.conj()).im / root(power)));
        if count < FEWEST_S || power * f32::from(count) < square(SIGMAS * noise) {
            return;
        }
        let error_hz = turns_of(mean) * CELLS as f32;
        let variance = self.scatter.get().max(noise * root(power) / 4.0) / (power * f32::from(count - 1));
        if error_hz.abs() > LOOP_REACH_HZ.max(SIGMAS * root(variance) / TAU * CELLS as f32) {
            *self = Self { hz: self.hz + error_hz, phase: self.phase, ..Self::NEW };
        }
    }

    /// Hands the error to the bank, if it is worth a retuning.
    pub(super) fn take_error_hz(&mut self) -> f32 {
        if self.hz.abs() > RETUNE_HZ { core::mem::take(&mut self.hz) } else { 0.0 }
    }
}
