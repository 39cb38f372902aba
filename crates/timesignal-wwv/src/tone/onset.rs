//! Timing the start of a tone between slices.

use core::f32::consts::TAU;

use timesignal_dsp::Ring;
use timesignal_dsp::math::{Phasor, TINY, peak, turn};

/// The onset is sought among the slices of these ages, and the slices after them show the tone's level and phase.
const YOUNGEST: usize = 35;
const OLDEST: usize = 65;

pub(super) type Slices = Ring<Phasor, 128>;

/// A tone's pitch, and its reference's phase at the end of the newest slice.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pitch {
    pub(super) turns_per_slice: f32,
    pub(super) turns_now: f32,
}

/// How many milliseconds before the end of the newest slice a tone began, which did so about 50 ms ago.
///
/// The area under its envelope is measured over `width` slices. Two gather the least noise; five null the other
/// station's tone.
pub(super) fn age(slices: &Slices, pitch: Pitch, width: usize) -> f32 {
    let level = slices.mean(0, YOUNGEST);
    let unit = level.conj() / (level.norm_sqr() + TINY);
    let envelope = |age: usize| (slices.get(age) * unit).re;
    let likelihoods = (YOUNGEST..OLDEST).scan(0.0, |sum, age| {
        *sum += envelope(age) - 0.5;
        Some(*sum)
    });
    let refine = |estimate: f32| {
        let first = (estimate - width as f32 / 2.0 + 0.5).clamp(0.0, OLDEST as f32) as usize;
        // A real tone's envelope ripples at twice its pitch. The ripple's area is zero at the onset, a zero crossing.
        let phase = turn(2.0 * (pitch.turns_now - pitch.turns_per_slice * first as f32));
        let ripple = (level * unit.conj() * phase).im / (2.0 * TAU * pitch.turns_per_slice);
        first as f32 + ((first..first + width).map(envelope).sum::<f32>() - ripple).clamp(0.0, width as f32)
    };
    refine(refine((YOUNGEST + peak(likelihoods).0 + 1) as f32))
}
