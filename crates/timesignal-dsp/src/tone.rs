//! The matched filter for a tone burst of unknown phase, and a detector on top of it.

use num_complex::Complex;
use num_traits::Zero;
use timesignal_core::{Rate, Stage};

use crate::average::RunningSum;
use crate::error::{MAX_LENGTH, checked_length};
use crate::real::narrow_within;
use crate::{Error, I4F28, Oscillator, Real, Sample, Signal, triangle_apex};

/// Outputs on each side of a peak that time it. Four span a whole ripple of a tone at an eighth of their rate.
const REACH: usize = 4;

/// How well the latest window matches the tone. Square roots are taken only when asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Match<R: Real> {
    half_bin: Complex<R>,
    mean_square: R::Wide,
}

impl<R: Real> Match<R> {
    /// The tone's complex amplitude, with its phase counted from the first sample of the stream.
    #[inline]
    pub fn bin(&self) -> Complex<R> {
        self.half_bin.map_parts(|part| part.plus(part))
    }

    /// The tone's amplitude.
    #[inline]
    pub fn amplitude(&self) -> R {
        self.bin().to_magnitude()
    }

    /// The squared amplitude.
    #[inline]
    pub fn power(&self) -> R::Wide {
        self.bin().to_power()
    }

    /// The mean square of everything in the window. The tone's own part of it is half its [`power`](Self::power).
    #[inline]
    pub fn mean_square(&self) -> R::Wide {
        self.mean_square
    }

    /// The normalised output, whatever the level: 1 for the tone alone, 0 for silence.
    ///
    /// Its square is the tone's share of the window's energy. In white noise that averages `2 / length`, and is
    /// above `s` in the share `(1 - s)^(length / 2 - 1)` of all windows.
    pub fn correlation(&self) -> R {
        let half = self.half_bin.to_power();
        let ratio = R::root(R::wide_plus(half, half)).over(R::root(self.mean_square)).tidy();
        if ratio < R::one() { ratio } else { R::one() }
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot<R: Real> {
    bin: Complex<R>,
    energy: R::Wide,
}

/// A quadrature matched filter: correlates the last `length` samples with a tone, whatever its phase.
///
/// The work for each sample is constant. It gives a [`Match`] for every hop, and stores one slot (12 bytes in
/// `f32`, 16 in fixed point) for each hop in the window, `N` at most. The window starts full of silence. Windows
/// that hold a whole number of half cycles reject the tone's own image exactly.
///
/// # Range and rounding
/// Fixed point cannot overflow or drift. It rounds each sample to `hop / 2²⁸`, and the amplitude saturates at 8. An
/// `f32` sum is rebuilt as it goes, and forgets a huge or broken sample within two windows.
#[derive(Clone, Debug)]
pub struct ToneFilter<T: Sample, const N: usize> {
    oscillator: Oscillator<T::Real>,
    /// This hop's sums of the real part, the imaginary part and the energy; then the same over the window.
    partial: [<T::Real as Real>::Wide; 3],
    sums: [RunningSum<T::Real>; 3],
    sample_weight: T::Real,
    slot_weight: T::Real,
    hop: u32,
    left: u32,
    hops: usize,
    next: usize,
    ring: [Slot<T::Real>; N],
}

impl<T: Sample, const N: usize> ToneFilter<T, N> {
    /// Matches `length` samples of a tone at `hz`, with an output for every input.
    ///
    /// # Errors
    /// [`Error::Frequency`]; [`Error::Length`] unless the length is from 1 to `N`.
    pub fn new(rate: Rate, hz: f64, length: usize) -> Result<Self, Error> {
        Self::with_hop(rate, hz, length, 1)
    }

    /// The same with an output for every `hop` inputs, so that a long tone needs few slots.
    ///
    /// # Errors
    /// [`Error::Frequency`]; [`Error::Hop`]; [`Error::Length`] unless the length is 1 to `N` hops and at most 2²⁰.
    pub fn with_hop(rate: Rate, hz: f64, length: usize, hop: usize) -> Result<Self, Error> {
        if hop == 0 || !length.is_multiple_of(hop) {
            return Err(Error::Hop);
        }
        checked_length(length, N.saturating_mul(hop).min(MAX_LENGTH))?;
        let (hops, hop) = (length / hop, hop as u32);
        Ok(Self {
            oscillator: Oscillator::new(rate, -hz)?,
            partial: [Zero::zero(); 3],
            sums: [RunningSum::new(); 3],
            sample_weight: Real::reciprocal(hop),
            slot_weight: Real::reciprocal(hops as u32),
            hop,
            left: hop,
            hops,
            next: 0,
            ring: [Slot { bin: Zero::zero(), energy: Zero::zero() }; N],
        })
    }

    /// Samples in the window.
    pub fn length(&self) -> usize {
        self.hops * self.hop()
    }

    /// Samples from one output to the next.
    pub fn hop(&self) -> usize {
        self.hop as usize
    }

    #[inline]
    fn end_hop(&mut self) -> Option<Match<T::Real>> {
        let [re, im, energy] = core::mem::replace(&mut self.partial, [Zero::zero(); 3]);
        let weight = self.slot_weight;
        let new = Slot {
            bin: Complex::new(narrow_within::<T>(re), narrow_within::<T>(im)),
            energy: T::Real::wide_times(energy, weight),
        };
        let old = core::mem::replace(self.ring.get_mut(self.next)?, new);
        let lapped = self.next + 1 == self.hops;
        self.next = if lapped { 0 } else { self.next + 1 };
        self.left = self.hop;
        let [re, im, energy] = &mut self.sums;
        re.exchange(new.bin.re.product(weight), old.bin.re.product(weight), lapped);
        im.exchange(new.bin.im.product(weight), old.bin.im.product(weight), lapped);
        energy.exchange(new.energy, old.energy, lapped);
        let half_bin = Complex::new(narrow_within::<T>(re.total), narrow_within::<T>(im.total));
        Some(Match { half_bin, mean_square: energy.total })
    }
}

impl<T: Sample, const N: usize> Stage for ToneFilter<T, N> {
    type Input = T;
    type Output = Match<T::Real>;

    #[inline]
    fn push(&mut self, input: T) -> Option<Self::Output> {
        let (input, phasor) = (input.to_real(), self.oscillator.advance());
        let share = input.times(self.sample_weight);
        for (sum, factor) in self.partial.iter_mut().zip([phasor.re, phasor.im, input]) {
            *sum = share.add_product(factor, *sum);
        }
        self.left -= 1;
        if self.left == 0 { self.end_hop() } else { None }
    }
}

/// A tone burst that a [`ToneDetector`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst<R: Real> {
    /// The number of the sample at or before the burst's start. It is negative if that was before the stream's.
    pub onset: i64,
    /// How far after that sample the burst starts, from 0 to 1.
    pub fraction: R,
    /// The filter's output at its peak.
    pub peak: Match<R>,
}

/// Finds the peaks of a [`ToneFilter`], and times them to a fraction of a sample.
///
/// A burst is an output whose correlation reaches the threshold, and whose amplitude is not passed by another such
/// for one window. It is reported then. A tone much longer than the window is reported again and again.
///
/// A clean burst is timed to within a fifth of its own cycle; how near depends on the phase at which it starts. A
/// burst whose first sample is number `n` starts at `n - 0.5` on average.
///
/// ```
/// use timesignal_dsp::{Rate, Stage, ToneDetector, ToneFilter};
///
/// // 5 ms of 1 kHz that starts at sample 100.3.
/// let tone = |t: f32| if (0.0..40.0).contains(&t) { (std::f32::consts::TAU * t / 8.0).sin() } else { 0.0 };
/// let mut detector = ToneDetector::new(ToneFilter::<f32, 40>::new(Rate::hz(8_000), 1_000.0, 40)?, 0.7)?;
/// let bursts: Vec<_> = (0..300).filter_map(|n| detector.push(tone(n as f32 - 100.3))).collect();
///
/// assert_eq!(bursts.len(), 1);
/// assert!((bursts[0].onset as f32 + bursts[0].fraction - 100.3).abs() < 0.25);
/// assert!(bursts[0].peak.correlation() > 0.99);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ToneDetector<T: Sample, const N: usize> {
    filter: ToneFilter<T, N>,
    /// The least share of the mean square that the squared half bin must have.
    share: T::Real,
    /// The latest powers, oldest first.
    recent: [<T::Real as Real>::Wide; REACH],
    outputs: u64,
    best: Option<Candidate<T::Real>>,
}

#[derive(Clone, Debug)]
struct Candidate<R: Real> {
    peak: Match<R>,
    /// Outputs up to and including the peak.
    outputs: u64,
    before: [R::Wide; REACH],
    power: R::Wide,
    after: [R::Wide; REACH],
}

impl<T: Sample, const N: usize> ToneDetector<T, N> {
    /// Reports the bursts whose [`correlation`](Match::correlation) reaches `threshold`.
    ///
    /// # Errors
    /// [`Error::Level`] unless the threshold is above 0 and at most 1.
    pub fn new(filter: ToneFilter<T, N>, threshold: f64) -> Result<Self, Error> {
        if !(threshold > 0.0 && threshold <= 1.0) {
            return Err(Error::Level);
        }
        let share = Real::nearest(threshold * threshold / 2.0);
        Ok(Self { filter, share, recent: [Zero::zero(); REACH], outputs: 0, best: None })
    }

    fn weigh(&mut self, peak: Match<T::Real>) -> Option<Burst<T::Real>> {
        let (power, before) = (peak.half_bin.to_power(), self.recent);
        let [_, b, c, d] = before;
        self.recent = [b, c, d, power];
        self.outputs += 1;
        // A falling flank is no peak, even with none before it to beat.
        let to_beat = self.best.as_ref().map_or(d, |best| best.power);
        let audible = peak.mean_square > Zero::zero();
        if power > to_beat && audible && power >= T::Real::wide_times(peak.mean_square, self.share) {
            self.best = Some(Candidate { peak, outputs: self.outputs, before, power, after: before });
            return None;
        }
        let best = self.best.as_mut()?;
        let age = (self.outputs - best.outputs) as usize;
        if let Some(after) = best.after.get_mut(age - 1) {
            *after = power;
        }
        if age < self.filter.hops { None } else { self.best.take().map(|best| self.locate(&best)) }
    }

    fn locate(&self, best: &Candidate<T::Real>) -> Burst<T::Real> {
        let mut amplitudes = [T::Real::zero(); 2 * REACH + 1];
        let powers = best.before.iter().chain([&best.power]).chain(&best.after);
        amplitudes.iter_mut().zip(powers).for_each(|(amplitude, power)| *amplitude = Real::root(*power));
        // Only the upper half of the triangle is trusted.
        let reach = (self.filter.hops / 2).clamp(1, REACH);
        let apex = triangle_apex(amplitudes.get(REACH - reach..=REACH + reach).unwrap_or_default());
        // In samples with 28 fraction bits. A window's edge lies half a sample before its first sample.
        let (hop, one) = (i64::from(self.filter.hop), i64::from(I4F28::ONE.to_bits()));
        let offset = i64::from(apex.cast::<I4F28>().to_bits()) * hop - one / 2;
        Burst {
            onset: (best.outputs as i64 - self.filter.hops as i64) * hop + offset.div_euclid(one),
            fraction: Real::from_fixed(I4F28::from_bits(offset.rem_euclid(one) as i32)),
            peak: best.peak,
        }
    }
}

impl<T: Sample, const N: usize> Stage for ToneDetector<T, N> {
    type Input = T;
    type Output = Burst<T::Real>;

    #[inline]
    fn push(&mut self, input: T) -> Option<Self::Output> {
        let output = self.filter.push(input)?;
        self.weigh(output)
    }
}
