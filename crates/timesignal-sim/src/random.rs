//! Seeded chance, the same on every platform.

use oorandom::Rand32;

/// What a generator is for. Each has a sequence of its own, so that adding a fault leaves the others as they were.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Purpose {
    Weather,
    Jitter,
    Spikes,
    Bursts,
    Junk,
    Flips,
    PhaseCode,
    Noise,
    Chu,
}

/// A probability, in units of 2^-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share(u64);

impl Share {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(1 << 32);

    pub(crate) const fn new(share: f64) -> Self {
        Self((share.clamp(0.0, 1.0) * Self::ALL.0 as f64) as u64)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Random(Rand32);

impl Random {
    pub(crate) fn new(seed: u64, purpose: Purpose) -> Self {
        // Streams of one PCG seed, and of neighbouring seeds, are alike unless the seed is scattered first.
        let mut scatter = Rand32::new_inc(seed, purpose as u64);
        let scattered = u64::from(scatter.rand_u32()) << 32 | u64::from(scatter.rand_u32());
        Self(Rand32::new_inc(scattered, purpose as u64))
    }

    pub(crate) fn bits(&mut self) -> u32 {
        self.0.rand_u32()
    }

    #[inline]
    pub(crate) fn happens(&mut self, share: Share) -> bool {
        share != Share::NONE && u64::from(self.0.rand_u32()) < share.0
    }

    /// Even between 0 and 1, both left out.
    pub(crate) fn uniform(&mut self) -> f64 {
        (f64::from(self.bits()) + 0.5) / Share::ALL.0 as f64
    }

    /// Exponential with a mean of 1.
    pub(crate) fn exponential(&mut self) -> f64 {
        -libm::log(self.uniform())
    }

    /// Normal with a mean of 0 and a standard deviation of 1.
    pub(crate) fn normal(&mut self) -> f64 {
        libm::sqrt(2.0 * self.exponential()) * libm::cos(core::f64::consts::TAU * self.uniform())
    }
}
