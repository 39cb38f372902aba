//! Sums a run of samples, each turned back by the carrier's phase.
//!
//! Within a run it is Goertzel's recurrence, which takes one multiplication a sample and no oscillator. Unlike the
//! `Goertzel` block, it can end a run at any sample, and is cheap for runs of ten.

use timesignal_dsp::{Complex, Phase};

use crate::input::Float;

/// The recurrence's rounding grows with the square of its length. At this length it is under 10⁻⁵.
const LONGEST_RUN: u32 = 64;
/// The carrier's phasor is turned on from run to run, and worked out anew after this many.
const REFRESH_RUNS: u32 = 64;

#[derive(Clone, Debug)]
pub(crate) struct Mixer<F> {
    /// The turn from one sample to the next that brings the carrier to rest, as an angle and as a phasor.
    step: Phase,
    turn: Complex<f32>,
    /// Most runs have this length or one more. These are their turns.
    usual: u32,
    usual_turns: [Complex<f32>; 2],
    /// The angle and the phasor for the last sample of the last run.
    phase: Phase,
    phasor: Complex<f32>,
    runs: u32,
    /// The samples in this run, the latest of them, and the recurrence's last two values.
    length: u32,
    latest: F,
    state: (F, F),
}

impl<F: Float> Mixer<F> {
    /// For a carrier that turns by `step` from sample to sample.
    pub(crate) fn new(step: Phase, usual: u32) -> Self {
        let step = -step;
        Self {
            step,
            turn: step.phasor(),
            usual,
            usual_turns: [usual, usual + 1].map(|length| (step * length as i32).phasor()),
            phase: Phase::ZERO,
            phasor: Complex::ONE,
            runs: 0,
            length: 0,
            latest: F::default(),
            state: Default::default(),
        }
    }

    /// The samples that this run can still take.
    pub(crate) const fn room(&self) -> u32 {
        LONGEST_RUN - self.length
    }

    #[inline]
    pub(crate) fn take(&mut self, samples: impl ExactSizeIterator<Item = F>) {
        self.length += samples.len() as u32;
        let (factor, mut latest, (mut last, mut before)) = (2.0 * self.turn.re, self.latest, self.state);
        for sample in samples {
            (latest, last, before) = (sample, sample - before + last * factor, last);
        }
        (self.latest, self.state) = (latest, (last, before));
    }

    /// Ends the run, and gives its sum and its last sample.
    #[inline]
    pub(crate) fn end_run(&mut self) -> (Complex<f32>, Complex<f32>) {
        let (length, (last, before)) = (core::mem::take(&mut self.length), core::mem::take(&mut self.state));
        (self.phase, self.runs) = (self.phase + self.step * length as i32, (self.runs + 1) % REFRESH_RUNS);
        self.phasor = match self.usual_turns.get(length.wrapping_sub(self.usual) as usize) {
            Some(turn) if self.runs > 0 => self.phasor * turn,
            _ => self.phase.phasor(),
        };
        ((last.into() - before.times(self.turn)) * self.phasor, self.latest.times(self.phasor))
    }
}
