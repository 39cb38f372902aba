//! Clips static, and keeps the bins at a size whose fourth power is still a float.

use timesignal_dsp::Complex;
use timesignal_dsp::math::root;

use crate::odds::Mean;

/// Power is clipped at this many times its mean. Noise alone gets there once in 20,000 bins.
const MOST: f32 = 10.0;
/// No station's reduced carrier has as little of the mean power, but for MSF's, which is never off for long.
const LEAST: f32 = 1e-4;
/// Long enough that the keying does not move the limit.
const MEMORY_S: f32 = 8.0;
/// The gain stays as it is while the mean power comes out within this factor of 1. A gain that moved would have to be
/// told apart from the keying.
const RANGE: f32 = 1e10;

#[derive(Clone, Debug)]
pub(crate) struct Limiter {
    power: Mean<f32>,
    gain: f32,
    bin_hz: u32,
    /// By how many the bins out of range outnumber the others. A second's worth is a new signal.
    strange: u32,
}

impl Limiter {
    pub(crate) const fn new(bin_hz: u32) -> Self {
        Self { power: Mean::new(0.0), gain: 1.0, bin_hz, strange: bin_hz }
    }

    /// Gives the bin, limited. It calls `restart` first if the level is so new that all that was learnt of it is void.
    #[inline]
    pub(crate) fn limit(&mut self, bin: Complex<f32>, restart: impl FnOnce()) -> Complex<f32> {
        let (power, mean) = (bin.norm_sqr(), self.power.get());
        if (LEAST * mean..MOST * mean).contains(&power) {
            self.strange = self.strange.saturating_sub(1);
            self.power.add(power, MEMORY_S * self.bin_hz as f32);
            bin * self.gain
        } else {
            self.limit_strange(bin, power, restart)
        }
    }

    #[cold]
    fn limit_strange(&mut self, bin: Complex<f32>, power: f32, restart: impl FnOnce()) -> Complex<f32> {
        // Digital silence, and floats that are no numbers, say nothing about the level.
        if !(power * MOST).is_normal() {
            return Complex::ZERO;
        }
        let (mean, gain) = (self.power.get(), self.gain);
        self.strange += 1;
        let is_new = self.strange > self.bin_hz;
        if is_new {
            (self.power, self.strange) = (Mean::new(0.0), 0);
        }
        let limited = if is_new { power } else { power.min(MOST * mean) };
        self.power.add(limited, MEMORY_S * self.bin_hz as f32);
        let is_far = is_new && !(LEAST * mean..mean / LEAST).contains(&power);
        if is_far || !(1.0 / RANGE..RANGE).contains(&(self.power.get() * gain * gain)) {
            self.gain = 1.0 / root(self.power.get());
            restart();
        }
        bin * (self.gain * root(limited / power))
    }
}
