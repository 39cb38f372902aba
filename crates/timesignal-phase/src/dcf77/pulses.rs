//! The amplitude code on the recovered carrier: where its pulses begin, and what each one says.

use timesignal_core::{Instant, Stage};
use timesignal_dsp::math::{peak, square};
use timesignal_dsp::{Comb, Error, triangle_apex};

use crate::odds::{Mean, evidence, likelihood, within};
use crate::trace::{BLOCK_HZ, Noise, NoiseGauge, Spans};

const SLOTS: usize = BLOCK_HZ as usize;
const SLOT_NS: i64 = 1_000_000_000 / BLOCK_HZ as i64;
/// Long enough to place the pulses within 10 ms at 6 dB-Hz.
const FOLD_MEMORY_S: usize = 96;
/// The share of the seconds whose pulse lasts 200 ms.
const LONG_SHARE: f32 = 0.4;
/// The size of the reduced carrier.
const REDUCED: f32 = 0.15;
/// Filters and gain controls move a tenth's mean by this share of the full carrier.
const DISTORTION: f32 = 0.1;
/// How likely a tenth is that a burst has spoilt, against one that lies right on its level.
const JUNK: f32 = 4e-4;
/// The carrier's size is averaged until its variance is this share of its square.
const SIZE_VARIANCE: f32 = 0.003;

/// The mean second, whose dip shows where the pulses are.
#[derive(Clone, Debug)]
pub(super) struct Fold {
    comb: Comb<f32, SLOTS>,
    blocks: usize,
}

impl Fold {
    pub(super) fn new() -> Result<Self, Error> {
        Ok(Self { comb: Comb::new(SLOTS, FOLD_MEMORY_S)?, blocks: 0 })
    }

    pub(super) fn restart(&mut self) {
        self.comb.reset();
        self.blocks = 0;
    }

    pub(super) fn push(&mut self, along: f32) {
        self.comb.push(along);
        self.blocks = self.blocks.saturating_add(1);
    }

    /// The first start of a second that is no more than 0.1 s before `now`, the end of the latest block. There is
    /// none until two seconds have been seen, since one may lack its pulse.
    pub(super) fn next_start(&self, now: Instant) -> Option<Instant> {
        if self.blocks < 2 * SLOTS {
            return None;
        }
        let first = self.comb.position() + SLOTS - SLOTS / 10;
        let slots = self.comb.slots().iter().chain(self.comb.slots());
        let tenths: [f32; SLOTS] =
            core::array::from_fn(|from| slots.clone().skip(from).take(SLOTS / 10).sum());
        let tenth = |from: usize| tenths.get(from % SLOTS).copied().unwrap_or_default();
        let depth = |n: usize| -tenth(first + n) - LONG_SHARE * tenth(first + n + SLOTS / 10);
        let (place, middle) = peak((0..SLOTS).map(depth));
        let apex = triangle_apex(&[depth(place + SLOTS - 1), middle, depth(place + 1)]);
        Some(now.offset((place as i64 - SLOTS as i64 / 10) * SLOT_NS + (apex * SLOT_NS as f32) as i64))
    }
}

/// The evidence that a second's pulse is long, and that it has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pulse {
    pub(super) is_long: f32,
    pub(super) is_missing: f32,
}

impl Pulse {
    pub(super) const ERASED: Self = Self { is_long: 0.0, is_missing: 0.0 };
}

/// Reads pulses by the size of the full carrier and the noise.
#[derive(Clone, Debug, Default)]
pub(super) struct Pulses {
    level: Mean<f32>,
    gauge: NoiseGauge,
}

impl Pulses {
    /// The size of the full carrier.
    pub(super) fn level(&self) -> f32 {
        self.level.get().max(0.0)
    }

    /// Takes the next second, and gives its noise.
    pub(super) fn learn(&mut self, second: Spans<'_>) -> Noise {
        let noise = self.gauge.measure(second);
        let size = second.mean(0.22, 0.98).re;
        let memory = noise.variance(0.76) / (SIZE_VARIANCE * square(self.level()).max(square(size) / 4.0));
        self.level.add(size, within(memory, 1.0, 64.0));
        noise
    }

    pub(super) fn read(&self, second: Spans<'_>, noise: Noise) -> Pulse {
        let variance = noise.variance(0.1) + square(DISTORTION * self.level());
        let is_reduced = |from_s: f32| {
            let size = second.mean(from_s, from_s + 0.1).re;
            let [reduced, full] =
                [REDUCED, 1.0].map(|share| likelihood(size - share * self.level(), variance));
            evidence(reduced, full, JUNK)
        };
        Pulse { is_long: is_reduced(0.1), is_missing: -is_reduced(0.0) }
    }
}
