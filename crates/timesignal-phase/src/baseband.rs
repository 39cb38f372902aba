//! Mixes the carrier down to 0 Hz and cuts it into *bins*: its integrals over equal spans of the input's clock.
//!
//! This is the only work that is done at the full rate. Bin `n` covers the time from `n` to `n + 1` periods after the
//! first sample, at any sample rate, since a sample that straddles two bins is shared between them. So there is no
//! filter delay to take out.

use timesignal_carrier::Error;
use timesignal_core::Rate;
use timesignal_dsp::sampling::Band;
use timesignal_dsp::{Complex, Phase};

use crate::input::{Float, Input};
use crate::mixer::Mixer;
use crate::odds::Mean;
use crate::trace::BLOCK_HZ;

const FASTEST_HZ: f64 = 100e6;
/// Real samples must keep this band in one piece, so that the carrier's image is outside the search.
const WIDTH_HZ: f64 = 80.0;
/// In IQ, a carrier this near to zero cannot be told from an offset.
const NEAR_ZERO_HZ: f64 = 100.0;

/// A place in the input, or a length of it, in samples.
#[derive(Clone, Copy, Debug)]
struct Samples {
    whole: u32,
    /// In 2⁻⁶⁴, which keeps the bins within a nanosecond of their place for centuries.
    fraction: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Baseband<X: Input> {
    mixer: Mixer<X::Float>,
    offset: Offset<X::Float>,
    length: Samples,
    /// The samples to come up to the one in which this bin ends, and the share of that one which belongs to it.
    end: Samples,
    sum: Complex<f32>,
}

impl<X: Input> Baseband<X> {
    /// Gives `bin_hz` bins a second of the carrier at `hz`.
    pub(crate) fn new(rate: Rate, hz: f64, bin_hz: u32) -> Result<Self, Error> {
        if rate.as_f64() > FASTEST_HZ {
            return Err(Error::Rate);
        }
        let step = Phase::step(rate, hz).map_err(|_| Error::Frequency)?;
        if !X::Float::IS_IQ {
            Band::new(hz, WIDTH_HZ).map_err(|_| Error::Frequency)?.alias(rate).map_err(Error::Fold)?;
        }
        let is_near_zero = X::Float::IS_IQ && step.as_hz(rate).abs() < NEAR_ZERO_HZ;
        let (ticks, seconds) = rate.as_ratio();
        let length = (u128::from(ticks) << 64) / (u128::from(seconds) * u128::from(bin_hz));
        let mut baseband = Self {
            mixer: Mixer::new(step, (length >> 64) as u32),
            offset: Offset {
                mean: Mean::default(),
                left: Default::default(),
                bins: bin_hz / BLOCK_HZ,
                bins_to_come: bin_hz / BLOCK_HZ,
                weight: if is_near_zero { 0.0 } else { BLOCK_HZ as f32 / rate.as_f64() as f32 },
            },
            length: Samples { whole: (length >> 64) as u32, fraction: length as u64 },
            // Time begins in the middle of the first sample.
            end: Samples { whole: 1, fraction: 1 << 63 },
            sum: Complex::ZERO,
        };
        baseband.begin_bin();
        Ok(baseband)
    }

    #[inline]
    pub(crate) fn process(&mut self, mut samples: &[X], mut sink: impl FnMut(Complex<f32>)) {
        while !samples.is_empty() {
            let head;
            (head, samples) =
                samples.split_at(samples.len().min(self.end.whole.min(self.mixer.room()) as usize));
            self.mixer.take(head.iter().map(|sample| self.offset.remove(sample.to_float())));
            self.end.whole -= head.len() as u32;
            if self.end.whole > 0 && self.mixer.room() > 0 {
                continue;
            }
            let (run, latest) = self.mixer.end_run();
            self.sum += run;
            while self.end.whole == 0 {
                let excess = latest * ((!self.end.fraction >> 40) as u32 as f32 / (1 << 24) as f32);
                let bin = core::mem::replace(&mut self.sum, excess) - excess;
                self.offset.end_bin();
                self.begin_bin();
                sink(bin);
            }
        }
    }

    #[inline]
    fn begin_bin(&mut self) {
        let (fraction, carry) = self.end.fraction.overflowing_add(self.length.fraction);
        self.end = Samples { whole: self.end.whole + self.length.whole + u32::from(carry), fraction };
    }
}

/// An ADC's offset, which may be a thousand times its signal and would leak into the bins. Unlike a `DcBlock`, it is
/// learnt only once in a block of 10 ms, from the sum of what was left of the samples.
#[derive(Clone, Copy, Debug)]
struct Offset<F> {
    mean: Mean<F>,
    left: F,
    /// The bins in a block, and those still to come in this one.
    bins: u32,
    bins_to_come: u32,
    /// One over the samples in a block. If it is zero, no offset is taken out.
    weight: f32,
}

impl<F: Float> Offset<F> {
    /// The memory is a second.
    const MEMORY: f32 = BLOCK_HZ as f32;

    #[inline]
    fn remove(&mut self, sample: F) -> F {
        let rest = sample - self.mean.get();
        self.left += rest;
        rest
    }

    #[inline]
    fn end_bin(&mut self) {
        self.bins_to_come -= 1;
        if self.bins_to_come == 0 {
            self.bins_to_come = self.bins;
            let left = core::mem::take(&mut self.left) * self.weight;
            if left.into().norm_sqr().is_finite() {
                self.mean.add(self.mean.get() + left, Self::MEMORY);
            }
        }
    }
}
