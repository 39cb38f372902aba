//! What the two levels look like at present, and so what a span between them is worth as evidence.
//!
//! Levels here are means over a span, in sixteenths of the input's unit.

use timesignal_timecode::Soft;

/// Means and variances rest on this many seconds: enough for the weakest usable signal, short against a fade.
const MEMORY_S: u8 = 32;
/// A burst of noise shows in the variance within this many.
const BURST_MEMORY_S: i32 = 4;
/// The running mean has four more bits than a level.
const FINE: i32 = 16;

/// One of the two levels, as the spans where it is certain show it.
#[derive(Clone, Copy, Debug)]
struct Side {
    fine_mean: i32,
    variance: i32,
    burst_variance: i32,
}

impl Side {
    const NEW: Self = Self { fine_mean: 0, variance: 0, burst_variance: 0 };

    const fn mean(&self) -> i32 {
        self.fine_mean / FINE
    }

    /// Takes the `seconds`th second, in which the spans had this mean and this variance among themselves.
    fn add(&mut self, Sample { mean, variance }: Sample, seconds: i32) {
        let square = variance + if seconds > 1 { (mean - self.mean()).pow(2) } else { 0 };
        self.fine_mean += (FINE * mean - self.fine_mean) / seconds.max(1);
        self.variance += (square - self.variance) / (seconds - 1).max(1);
        self.burst_variance += (square - self.burst_variance) / BURST_MEMORY_S;
    }

    /// Steady noise seldom doubles the short average, so only a real burst counts.
    fn present_variance(&self) -> i32 {
        self.variance.max(self.burst_variance / 2)
    }
}

/// The spans of one second where a level is certain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) mean: i32,
    pub(crate) variance: i32,
}

#[derive(Clone, Debug)]
pub(crate) struct Levels {
    pulse: Side,
    rest: Side,
    /// The two levels as far as the latest second bears them out.
    high: i16,
    low: i16,
    /// The level that speaks for neither.
    middle: i16,
    seconds: u8,
}

impl Levels {
    pub(crate) const fn new() -> Self {
        Self { pulse: Side::NEW, rest: Side::NEW, high: 0, low: 0, middle: 0, seconds: 0 }
    }

    pub(crate) fn learn(&mut self, pulse: Sample, rest: Sample) {
        self.seconds = MEMORY_S.min(self.seconds + 1);
        self.pulse.add(pulse, self.seconds.into());
        self.rest.add(rest, self.seconds.into());
        // A level that this second misses by more than noise explains is not there: the line is stuck or deaf.
        let [pulse_noise, rest_noise] =
            [self.pulse, self.rest].map(|side| side.variance.unsigned_abs().isqrt() as i32);
        let contrast = (self.pulse.mean() - self.rest.mean()).max(0);
        let leeway = 2 * pulse_noise.min(rest_noise) + contrast / 4;
        let (high, low) =
            (self.pulse.mean().min(pulse.mean + leeway), self.rest.mean().max(rest.mean - leeway));
        // The boundary lies nearer to the steadier level.
        let (above, below) = (pulse_noise + contrast / 4, rest_noise + contrast / 4);
        let middle = (high * below + low * above).checked_div(above + below).unwrap_or(low);
        (self.high, self.low, self.middle) = (high as i16, low as i16, middle as i16);
    }

    /// Whether `level` is nearer to the pulse than to rest.
    pub(crate) const fn is_pulse(&self, level: i32) -> bool {
        2 * level > self.pulse.mean() + self.rest.mean()
    }

    /// The log-likelihood ratio of pulse to rest for a span at `level`.
    ///
    /// The span's noise has `scale` sixteenths of the variance that the certain spans have.
    pub(crate) fn evidence(&self, level: i32, scale: i32) -> i32 {
        let contrast = i32::from(self.high) - i32::from(self.low);
        let full = self.pulse.mean() - self.rest.mean();
        if 3 * contrast <= full.max(0) || self.seconds < 2 {
            return 0;
        }
        let offset = level - i32::from(self.middle);
        // A reading of rest is worth as much as the pulse is dependable, and the other way round.
        let refuted = if offset < 0 { &self.pulse } else { &self.rest };
        let power = contrast * contrast;
        // A few seconds that looked clean prove little.
        let variance = refuted.present_variance() + power / (8 * i32::from(self.seconds).pow(2)).max(1) + 1;
        // Edges jitter by up to a fifth of a span, whatever the noise.
        let gaussian = Soft::NAT * offset * contrast / (variance * scale / 16 + power / 28).max(1);
        // Real noise has heavy tails. Whatever its shape, it crosses the contrast no more often than
        // variance / power (Chebyshev), so the evidence is held near the logarithm of that.
        let limit = 7 * Soft::NAT / 4 + logarithm(1 + 4 * power / variance.max(1)) - logarithm(4);
        gaussian.min(limit.max(Soft::NAT * 2)).max(-limit.max(Soft::NAT * 2))
    }
}

/// The natural logarithm of a positive number, as evidence, within a tenth of a nat.
fn logarithm(value: i32) -> i32 {
    let octaves = value.max(1).ilog2();
    let sixteenths = 16 * octaves as i32 + ((value as u32) << (31 - octaves) >> 27) as i32 - 16;
    // ln 2 is 89 / 128.
    sixteenths * 89 * Soft::NAT / (16 * 128)
}
