//! What a sound card, or a web receiver, does to any stream of samples.

use core::f64::consts::TAU;
use core::time::Duration;

use timesignal_core::{Instant, Rate};

/// The samples after a coupling capacitor, which is a high-pass filter with this corner. It starts out charged.
///
/// ```
/// use timesignal_core::Rate;
///
/// let step = [0.0, 1.0].into_iter().flat_map(|level| [level; 100]);
/// let spike: Vec<f32> = timesignal_sim::coupled(step, Rate::hz(1_000), 10.0).collect();
/// assert!(spike[99] == 0.0 && spike[100] == 1.0 && (spike[116] - 0.366).abs() < 0.001);
/// ```
pub fn coupled<I: Iterator<Item = f32>>(
    samples: I,
    rate: Rate,
    corner_hz: f64,
) -> impl Iterator<Item = f32> + use<I> {
    let mut capacitor = Capacitor::new(rate, corner_hz);
    samples.map(move |sample| capacitor.pass(sample))
}

#[derive(Clone, Debug)]
pub(crate) struct Capacitor {
    charge: Option<f64>,
    share: f64,
}

impl Capacitor {
    pub(crate) fn new(rate: Rate, corner_hz: f64) -> Self {
        Self { charge: None, share: -libm::expm1(-TAU * corner_hz.max(0.0) / rate.as_f64()) }
    }

    pub(crate) fn pass(&mut self, sample: f32) -> f32 {
        let charge = self.charge.get_or_insert(sample.into());
        let across = f64::from(sample) - *charge;
        *charge += self.share * across;
        across as f32
    }
}

/// Buffers that are lost at even intervals, without a word to the receiver.
///
/// ```
/// use core::time::Duration;
/// use timesignal_core::{Instant, Rate};
/// use timesignal_sim::Losses;
///
/// let losses = Losses::new(Rate::hz(1), Duration::from_secs(2), Duration::from_secs(3));
/// assert_eq!(losses.apply(0..11).collect::<Vec<_>>(), [0, 1, 2, 5, 6, 7, 10]);
/// assert_eq!(losses.left_of(11), 7);
/// assert_eq!(losses.unbroken(Instant::from_millis(3_500)), Instant::from_millis(5_500));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Losses {
    rate: Rate,
    /// The samples that are lost at a time, and that are kept in between.
    lost: u64,
    kept: u64,
}

impl Losses {
    /// Loses `length` of the samples at `rate`, each time that it has kept `every`. It keeps one sample at least.
    pub fn new(rate: Rate, length: Duration, every: Duration) -> Self {
        let samples = |span: Duration| libm::round(span.as_secs_f64() * rate.as_f64()) as u64;
        Self { rate, lost: samples(length), kept: samples(every).max(1) }
    }

    /// The samples that are left.
    pub fn apply<I: Iterator>(&self, samples: I) -> impl Iterator<Item = I::Item> + use<I> {
        let (kept, period) = (self.kept, self.kept.saturating_add(self.lost));
        samples.zip(0_u64..).filter_map(move |(sample, n)| (n % period < kept).then_some(sample))
    }

    /// How many are left of so many samples.
    pub fn left_of(&self, count: u64) -> u64 {
        let period = self.kept.saturating_add(self.lost);
        count / period * self.kept + (count % period).min(self.kept)
    }

    /// Where an instant of what is left lies in the unbroken signal, which knows its true time.
    pub fn unbroken(&self, instant: Instant) -> Instant {
        let lost = self.rate.instant((self.rate.tick(instant) / self.kept).saturating_mul(self.lost));
        Instant::from_nanos(instant.as_nanos().saturating_add(lost.as_nanos()))
    }
}
