//! What the two levels look like at present, and so what a span between them is worth as evidence.
//!
//! Levels here are means over a span, in sixteenths of the input's unit.

use timesignal_core::math::{memory_bits, root};
use timesignal_timecode::Soft;

/// Means and variances rest on this many seconds: enough for the weakest usable signal, short against a fade.
const MEMORY_S: u8 = 32;
/// A burst of noise shows in the variance within this many.
const BURST_MEMORY_S: u32 = 4;

const NAT: u32 = Soft::NAT as u32;
/// The limit of a reading's evidence in the worst noise. With it, evidence from real WWVB is as sure as it claims.
const LEAST_LIMIT: u32 = 17 * NAT / 8;

/// One of the two levels, as the spans where it is certain show it.
#[derive(Clone, Copy, Debug)]
struct Side {
    /// With four more bits than a level.
    fine_mean: i32,
    variance: u32,
    burst_variance: u32,
}

impl Side {
    const NEW: Self = Self { fine_mean: 0, variance: 0, burst_variance: 0 };

    const fn mean(&self) -> i32 {
        self.fine_mean >> 4
    }

    /// Takes the `seconds`th second, in which the spans had this mean and this variance among themselves.
    #[inline(never)]
    fn add(&mut self, sample: Sample, seconds: u8) {
        let miss = if seconds > 1 { sample.mean - self.mean() } else { 0 };
        let square = sample.variance + (miss * miss) as u32;
        self.fine_mean += (16 * sample.mean - self.fine_mean) >> memory_bits(seconds);
        let bits = memory_bits(seconds.saturating_sub(1));
        self.variance = self.variance - (self.variance >> bits) + (square >> bits);
        self.burst_variance = ((BURST_MEMORY_S - 1) * self.burst_variance + square) / BURST_MEMORY_S;
    }

    /// Steady noise seldom doubles the short average, so only a real burst counts.
    fn present_variance(&self) -> u32 {
        self.variance.max(self.burst_variance / 2)
    }
}

/// The spans of one second where a level is certain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) mean: i32,
    pub(crate) variance: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Levels {
    pulse: Side,
    rest: Side,
    /// The distance between the two levels, as far as the latest second bears them out.
    contrast: u32,
    /// The level that speaks for neither.
    middle: i32,
    seconds: u8,
}

impl Levels {
    pub(crate) const fn new() -> Self {
        Self { pulse: Side::NEW, rest: Side::NEW, contrast: 0, middle: 0, seconds: 0 }
    }

    pub(crate) fn learn(&mut self, pulse: Sample, rest: Sample) {
        self.seconds = MEMORY_S.min(self.seconds + 1);
        self.pulse.add(pulse, self.seconds);
        self.rest.add(rest, self.seconds);
        self.settle(pulse.mean, rest.mean);
    }

    fn settle(&mut self, pulse: i32, rest: i32) {
        let usual = (self.pulse.mean() - self.rest.mean()).max(0) as u32;
        let (above, below) = (root(self.pulse.variance), root(self.rest.variance));
        // A level that this second misses by more than noise explains is not there: the line is stuck or deaf.
        let leeway = (2 * above.min(below) + usual / 4) as i32;
        let low = self.rest.mean().max(rest - leeway);
        let contrast = (self.pulse.mean().min(pulse + leeway) - low).max(0) as u32;
        self.contrast = if 3 * contrast > usual && self.seconds > 1 { contrast } else { 0 };
        // The boundary lies nearer to the steadier level.
        self.middle = low + (contrast * (below + usual / 4) / (above + below + usual / 2).max(1)) as i32;
    }

    /// Whether `level` is nearer to the pulse than to rest.
    pub(crate) const fn is_pulse(&self, level: i32) -> bool {
        2 * level > self.pulse.mean() + self.rest.mean()
    }

    /// The log-likelihood ratio of pulse to rest for a span at `level`.
    ///
    /// The span's noise has `scale` sixteenths of the variance that the certain spans have.
    #[inline(never)]
    pub(crate) fn evidence(&self, level: i32, scale: u32) -> i32 {
        let offset = level - self.middle;
        // A reading of rest is worth as much as the pulse is dependable, and the other way round.
        let (refuted, favoured) =
            if offset < 0 { (&self.pulse, &self.rest) } else { (&self.rest, &self.pulse) };
        let power = self.contrast * self.contrast;
        // Where one level is noisy, a still one is only luck. And a few seconds that looked clean prove little.
        let variance = refuted.present_variance().max(favoured.variance / 32)
            + (power >> (3 + 2 * memory_bits(self.seconds)));
        // However little the noise, a span that is partly filled may be a pulse that was cut short.
        let gaussian =
            NAT * offset.unsigned_abs() * self.contrast / (variance * scale / 16).max(power / 16 + 1);
        // Real noise has heavy tails. Whatever its shape, it crosses the contrast no more often than
        // variance / power (Chebyshev), so the evidence is held near the logarithm of that.
        let limit = LEAST_LIMIT + logarithm(4 * power / variance.max(1));
        offset.signum() * gaussian.min(limit) as i32
    }
}

/// The natural logarithm of so many quarters, in eighths of a nat, and never below 0.
fn logarithm(mut quarters: u32) -> u32 {
    let mut halves = 0;
    // An octave is 11 sixteenths of a nat, and within one the curve is nearly straight.
    while quarters >= 8 {
        (quarters, halves) = (quarters / 2, halves + 11);
    }
    (halves + 3 * quarters.saturating_sub(4)).div_ceil(2)
}
