//! Correlates one second with the chips at a row of *lags*, one bin apart.
//!
//! The chips are constant between their 256 edges, so the correlation is a signed sum of the signal's running integral
//! at those edges. The integral can be read between two bins. So the chips may begin at any instant and be stretched
//! by the clock's error, and no second of signal has to be kept.

use timesignal_core::Instant;
use timesignal_longwave::{Dcf77, Station};

use super::chips::{CHIPS, CYCLES_IN_CHIP, FIRST_CYCLE, chip};
use super::{BIN_HZ, BIN_NS};

/// The most lags, which span 38 ms.
pub(super) const LAGS: usize = 96;
const RING: usize = 128;
const BINS_IN_CYCLE: f32 = BIN_HZ as f32 / Dcf77::CARRIER as f32;

#[derive(Clone, Debug)]
pub(super) struct Correlator {
    /// The integral at the end of each of the latest bins. The ring is kept twice over, so that any part is one slice.
    integrals: [f32; 2 * RING],
    integral: f32,
    bins: u64,
    sums: [f32; LAGS],
    lags: usize,
    /// The bin in which the second begins at the first lag, and how far into it.
    origin: u64,
    fraction: f32,
    /// The length of a true second by the input's clock.
    stretch: f32,
    /// The chip with which the next edge begins, and the count of bins at which all lags have passed that edge.
    edge: usize,
    due: u64,
}

impl Correlator {
    pub(super) const fn new() -> Self {
        Self {
            integrals: [0.0; 2 * RING],
            integral: 0.0,
            bins: 0,
            sums: [0.0; LAGS],
            lags: 0,
            origin: 0,
            fraction: 0.0,
            stretch: 1.0,
            edge: 0,
            due: u64::MAX,
        }
    }

    /// Begins on a second whose chips are still to come. It starts at `start` at the middle lag, `lags / 2`.
    pub(super) fn begin(&mut self, start: Instant, ppm: f32, lags: usize) {
        let first = start.offset(-BIN_NS * (lags / 2) as i64).as_nanos();
        (self.origin, self.fraction) =
            (first / BIN_NS as u64, (first % BIN_NS as u64) as f32 / BIN_NS as f32);
        (self.stretch, self.lags, self.sums) = (1.0 + ppm * 1e-6, lags, [0.0; LAGS]);
        // Only differences of the integral count, and a small one is exact.
        self.integral = 0.0;
        self.await_edge(0);
    }

    pub(super) const fn stop(&mut self) {
        self.due = u64::MAX;
    }

    /// For each lag of the last second, the mean of the signal times the chips.
    pub(super) fn sums(&self) -> &[f32] {
        self.sums.get(..self.lags).unwrap_or_default()
    }

    /// Takes the part of the next bin that is across the carrier.
    #[inline]
    pub(super) fn push(&mut self, across: f32) {
        (self.integral, self.bins) = (self.integral + across, self.bins + 1);
        for place in [0, RING].map(|copy| copy + self.bins as usize % RING) {
            if let Some(integral) = self.integrals.get_mut(place) {
                *integral = self.integral;
            }
        }
        if self.bins >= self.due {
            self.take_edge();
        }
    }

    fn take_edge(&mut self) {
        let sign = |n: usize| chip(n).map_or(0.0, |advances| if advances { 1.0 } else { -1.0 });
        let bins_in_chips = BINS_IN_CYCLE * (CHIPS as u32 * CYCLES_IN_CHIP) as f32;
        let step = (sign(self.edge.wrapping_sub(1)) - sign(self.edge)) / bins_in_chips;
        let place = self.place(self.edge);
        let after = step * (place - place as u32 as f32);
        let before = step - after;

        let first = (self.origin as usize).wrapping_add(place as usize) % RING;
        let mut integrals = self.integrals.iter().skip(first);
        let mut earlier = integrals.next().copied().unwrap_or_default();
        for (sum, &later) in self.sums.iter_mut().take(self.lags).zip(integrals) {
            *sum += before * earlier + after * later;
            earlier = later;
        }
        match (self.edge + 1..=CHIPS).find(|&n| chip(n) != chip(self.edge)) {
            Some(edge) => self.await_edge(edge),
            None => self.stop(),
        }
    }

    fn await_edge(&mut self, edge: usize) {
        (self.edge, self.due) = (edge, self.origin + u64::from(self.place(edge) as u32) + self.lags as u64);
    }

    /// Where a chip begins at the first lag, in bins after the origin.
    fn place(&self, chip: usize) -> f32 {
        self.fraction + (FIRST_CYCLE + chip as u32 * CYCLES_IN_CHIP) as f32 * BINS_IN_CYCLE * self.stretch
    }
}
