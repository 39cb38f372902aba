//! A Fourier transform that grows by one value at a time.

use timesignal_dsp::Complex;

use super::angle;

/// Sums of the values so far at `N` frequencies, evenly spaced about zero. `N` is odd.
///
/// Each sum turns with its frequency, so its angle is the phase that a line of this frequency has now.
#[derive(Clone, Debug)]
pub(super) struct Bank<const N: usize> {
    sums: [Complex<f32>; N],
    /// From one frequency to the next, in radians a value.
    spacing: f32,
    /// The lowest frequency and the spacing, as phasors.
    lowest: Complex<f32>,
    next: Complex<f32>,
}

impl<const N: usize> Bank<N> {
    /// A bank whose highest frequency turns by `reach` radians from one value to the next.
    pub(super) fn new(reach: f32) -> Self {
        let spacing = reach / (N / 2) as f32;
        let [lowest, next] = [-reach, spacing].map(|radians| angle(radians).phasor());
        Self { sums: [Complex::ZERO; N], spacing, lowest, next }
    }

    pub(super) fn clear(&mut self) {
        self.sums.fill(Complex::ZERO);
    }

    pub(super) fn push(&mut self, value: Complex<f32>) {
        let mut turn = self.lowest;
        for sum in &mut self.sums {
            (*sum, turn) = (*sum * turn + value, turn * self.next);
        }
    }

    pub(super) const fn sums(&self) -> &[Complex<f32>; N] {
        &self.sums
    }

    /// The frequency at a place among the sums, in radians a value.
    pub(super) fn frequency(&self, place: f32) -> f32 {
        (place - (N / 2) as f32) * self.spacing
    }
}
