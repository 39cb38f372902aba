//! One second of the subcarrier, in cells.

use core::ops::Range;

use timesignal_dsp::math::{Phasor, ZERO};

/// The subcarrier is summed in cells of this many slices, which null 60 Hz mains and all its harmonics.
const CELL: u32 = 50;
pub(super) const CELLS: usize = 20;
/// The cells of each part of the second: always on, on for a 1 or a marker, on for a marker, and always off.
pub(super) const PULSE: Range<usize> = 1..4;
pub(super) const ONE: Range<usize> = 4..10;
pub(super) const MARKER: Range<usize> = 10..16;
pub(super) const REST: Range<usize> = 16..19;
pub(super) const PARTS: [Range<usize>; 4] = [PULSE, ONE, MARKER, REST];
/// The first part is moved this many slices earlier and the last as many later, clear of the pulses' edges.
const MARGIN: u32 = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cells(pub(super) [Phasor; CELLS]);

impl Cells {
    pub(super) const EMPTY: Self = Self([ZERO; CELLS]);

    /// Takes the slice that begins `ms` into the second.
    #[inline]
    pub(super) fn push(&mut self, ms: u32, subcarrier: Phasor) {
        let cell = match ms {
            ..190 => (ms + MARGIN) / CELL,
            200..800 => ms / CELL,
            810.. => (ms - MARGIN) / CELL,
            _ => 0,
        };
        if let Some(cell) = self.0.get_mut(cell as usize) {
            *cell += subcarrier;
        }
    }

    pub(super) fn part(&self, part: Range<usize>) -> &[Phasor] {
        self.0.get(part).unwrap_or_default()
    }

    pub(super) fn mean(&self, part: Range<usize>) -> Phasor {
        self.part(part.clone()).iter().sum::<Phasor>() / part.len() as f32
    }

    pub(super) fn power(&self, part: Range<usize>) -> f32 {
        self.part(part.clone()).iter().map(Phasor::norm_sqr).sum::<f32>() / part.len() as f32
    }

    /// The noise in one cell, from the curvature within each part. A signal adds little to that, even as it fades.
    pub(super) fn noise(&self) -> f32 {
        // The other station's pulse may reach into the first cell of a bit.
        let parts = [PULSE, ONE.start + 1..ONE.end, MARKER.start + 1..MARKER.end, REST];
        let threes = parts.into_iter().flat_map(|part| self.part(part).windows(3));
        let bends = threes.filter_map(<[Phasor]>::first_chunk).map(|&[a, b, c]| (a + c - b - b).norm_sqr());
        let (sum, count) = bends.fold((0.0, 0.0), |(sum, count), bend| (sum + bend, count + 1.0));
        sum / (6.0 * count)
    }
}
