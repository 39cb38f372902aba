//! The last second and a bit of the recovered carrier, in *blocks* of 10 ms, and the noise in it.

use timesignal_core::Instant;
use timesignal_dsp::math::square;
use timesignal_dsp::{Complex, Ring};

use crate::odds::{Mean, within};

/// Blocks in a second.
pub(crate) const BLOCK_HZ: u32 = 100;
const BLOCK_NS: u64 = 1_000_000_000 / BLOCK_HZ as u64;
const LENGTH: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    blocks: Ring<Complex<f32>, LENGTH>,
    count: u64,
}

impl Trace {
    pub(crate) const fn new() -> Self {
        Self { blocks: Ring::filled(Complex::ZERO), count: 0 }
    }

    pub(crate) fn push(&mut self, block: Complex<f32>) {
        self.blocks.push(block);
        self.count += 1;
    }

    /// The end of the latest block.
    pub(crate) const fn now(&self) -> Instant {
        Instant::from_nanos(self.count * BLOCK_NS)
    }

    /// The trace with its times counted from `origin`, which is within two seconds of now.
    pub(crate) fn seen_from(&self, origin: Instant) -> Spans<'_> {
        let age = self.now().nanos_since(origin) as i32 as f32 / BLOCK_NS as f32;
        Spans { trace: self, origin: LENGTH as f32 - age }
    }

    /// Block `n`, with the oldest as 0.
    fn block(&self, n: usize) -> Complex<f32> {
        self.blocks.get((LENGTH - 1).wrapping_sub(n))
    }
}

/// A [`Trace`] whose times are seconds from an origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spans<'a> {
    trace: &'a Trace,
    /// In blocks after the start of the oldest.
    origin: f32,
}

impl Spans<'_> {
    /// The mean from one time to another. The blocks at the two ends count in part.
    pub(crate) fn mean(&self, from_s: f32, to_s: f32) -> Complex<f32> {
        let (from, to) = (self.place(from_s), self.place(to_s));
        let (first, last) = (from as usize, to as usize);
        let whole: Complex<f32> = (first..last).map(|n| self.trace.block(n)).sum();
        let ends =
            self.trace.block(last) * (to - last as f32) - self.trace.block(first) * (from - first as f32);
        (whole + ends) / ((to_s - from_s) * BLOCK_HZ as f32)
    }

    /// The mean square of the steps from block to block, across the carrier.
    fn roughness(&self, from_s: f32, to_s: f32) -> f32 {
        let blocks = self.place(from_s) as usize + 1..self.place(to_s) as usize;
        let step = |n: usize| square(self.trace.block(n).im - self.trace.block(n - 1).im);
        blocks.clone().map(step).sum::<f32>() / blocks.len().max(1) as f32
    }

    fn place(&self, seconds: f32) -> f32 {
        within(self.origin + seconds * BLOCK_HZ as f32, 0.0, LENGTH as f32)
    }
}

/// Measures the noise across the carrier, where the keying is not.
#[derive(Clone, Debug, Default)]
pub(crate) struct NoiseGauge {
    density: Mean<f32>,
    roughness: Mean<f32>,
}

/// The noise of one second.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    /// The variance of a mean over a second, in either part.
    density: f32,
    /// How many times the usual noise this second has, which is 1 or more.
    pub(crate) burst: f32,
}

impl Noise {
    /// The variance of a mean over so many seconds.
    pub(crate) fn variance(self, seconds: f32) -> f32 {
        self.density * self.burst / seconds + f32::MIN_POSITIVE
    }
}

impl NoiseGauge {
    const MEMORY_S: f32 = 32.0;
    /// One second's roughness is within this factor of the mean, unless it has a burst.
    const USUAL: f32 = 1.4;

    /// The density comes from steps between tenths of a second, so a narrow filter does not hide the noise. They
    /// begin at 0.3 s, after which MSF does not key. A burst shows in the steps between blocks, which are many more.
    pub(crate) fn measure(&mut self, second: Spans<'_>) -> Noise {
        let tenths = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9].map(|from| second.mean(from, from + 0.1).im);
        let steps = tenths.iter().zip(tenths.iter().skip(1)).map(|(one, next)| square(next - one));
        let density = 0.1 * steps.sum::<f32>() / (2.0 * (tenths.len() - 1) as f32);

        let (roughness, usual) = (second.roughness(0.0, 1.0), Self::USUAL * self.roughness.get());
        let burst = if usual > 0.0 { within(roughness / usual, 1.0, 1e6) } else { 1.0 };
        self.roughness.add(roughness / burst, Self::MEMORY_S);
        Noise { density: self.density.add(density / burst, Self::MEMORY_S), burst }
    }
}
