//! What the pulse and rest look like at present, as the spans where each is certain show it.

use core::ops::Add;

use fixed::types::{I16F16, I24F8};
use timesignal_timecode::odds::{exp, floor, ln, part};

/// The statistics rest on this many seconds: enough for the weakest usable signal, short against a fade.
const MEMORY_S: u8 = 32;

/// A product of two levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Power(I24F8);

impl Power {
    const ZERO: Self = Self(I24F8::ZERO);

    pub(crate) fn square(level: I16F16) -> Self {
        Self(I24F8::from_bits(((level >> I24F8::FRAC_NBITS) * level).to_bits()))
    }

    pub(crate) fn times(self, factor: I16F16) -> Self {
        Self(I24F8::from_bits((self.scaled() * factor).to_bits()))
    }

    /// The ratio to a `whole`, within 1 %. By logarithms it takes a small processor a third of a long division.
    pub(crate) fn over(self, whole: Self) -> I16F16 {
        exp(ln(self.scaled()) - ln(whole.scaled()))
    }

    /// The same bits as a number that is 256 times smaller.
    const fn scaled(self) -> I16F16 {
        I16F16::from_bits(self.0.to_bits())
    }
}

impl Add for Power {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// Running moments of the buckets at one of the two levels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub(crate) mean: I16F16,
    /// The covariance of buckets that are 0, 1 and 2 apart.
    pub(crate) covariances: [Power; 3],
    pub(crate) seconds: u8,
}

impl Side {
    pub(crate) const NEW: Self = Self { mean: I16F16::ZERO, covariances: [Power::ZERO; 3], seconds: 0 };

    /// Takes the buckets of one second that should be at this level. Only so many `lags` are of use.
    pub(crate) fn learn(&mut self, buckets: &[i8], lags: usize) {
        self.seconds = self.seconds.saturating_add(1);
        let memory_bits = self.seconds.min(MEMORY_S).checked_ilog2().unwrap_or(0);
        self.mean += (mean(buckets) - self.mean) >> memory_bits;
        let (middle, mut later) = (self.level(), buckets);
        for Power(covariance) in self.covariances.iter_mut().take(lags) {
            let mut sum = 0;
            for (&one, &other) in buckets.iter().zip(later) {
                sum += (i32::from(one) - middle) * (i32::from(other) - middle);
            }
            let Some(product) = sum.checked_div(later.len() as i32) else { return };
            *covariance += (I24F8::ONE * product - *covariance) >> memory_bits;
            later = later.get(1..).unwrap_or_default();
        }
    }

    /// Whether it rests on a whole memory.
    pub(crate) const fn is_settled(&self) -> bool {
        self.seconds >= MEMORY_S
    }

    /// The mean, to the nearest level.
    pub(crate) fn level(&self) -> i32 {
        floor(self.mean + (I16F16::ONE >> 1))
    }

    pub(crate) fn variance(&self) -> Power {
        self.covariances[0].max(Power::ZERO)
    }

    pub(crate) fn deviation(&self) -> I16F16 {
        let root = self.variance().0.to_bits().unsigned_abs().isqrt();
        (I16F16::ONE >> (I24F8::FRAC_NBITS / 2)) * root as i32
    }
}

pub(crate) fn mean(buckets: &[i8]) -> I16F16 {
    let sum: i32 = buckets.iter().map(|&level| i32::from(level)).sum();
    part(I16F16::ONE * sum, buckets.len() as i32)
}
