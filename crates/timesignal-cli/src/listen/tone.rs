//! Finds a carrier that is keyed once a second, among hum, spurs and other stations that may all be stronger.
//!
//! Each tenth of a second gives a spectrum, which is added to those of the same tenth of earlier seconds. A keyed
//! carrier differs more from tenth to tenth than from second to second.

use std::f32::consts::PI;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use timesignal::Rate;

/// Spectra in a second. DCF77's shortest pulse fills one, and their bins are well within a front end's reach.
const TENTHS: usize = 10;
/// What is left of the evidence after each second. It lasts half a minute, so that a drift is followed.
const KEPT: f32 = 1.0 - 1.0 / 32.0;
/// Fewer seconds do not show how much a bin varies by chance.
const LEAST_SECONDS: u64 = 4;
/// Noise gives a ratio of 1 between the two variances. A bin that passes this by chance is soon overtaken.
const SIGNIFICANT: f32 = 8.0;
/// A real tone is at least this far from zero and from half the rate. What is keyed nearer to zero is a carrier that has
/// been detected already, and is said to be at 0 Hz.
const EDGE_HZ: f64 = 45.0;
/// A front end that is this close to a bin hears the carrier in it.
const NEAR_HZ: f64 = 15.0;
/// Another carrier takes over only if its keying has this many times the power.
const DECISIVE: f32 = 2.0;
/// While the carrier is heard well, only one second in this many is searched. The search is most of the work.
const SPARSE: u64 = 8;

/// The sizes that one frequency has had.
#[derive(Clone, Copy, Default)]
struct Bin {
    sums: [f32; TENTHS],
    latest: [f32; TENTHS],
    /// The squares of the changes from second to second. Unlike a variance, they soon forget a fade or an onset.
    changes: f32,
}

/// The keying of one bin.
#[derive(Clone, Copy)]
struct Keyed {
    hz: f64,
    /// The power of the keying, less what chance explains.
    power: f32,
    is_significant: bool,
}

pub(super) struct Finder {
    rate: Rate,
    is_iq: bool,
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    frame: Vec<Complex32>,
    scratch: Vec<Complex32>,
    bins: Vec<Bin>,
    /// The samples taken, and the tenths that they fill.
    samples: u64,
    tenths: u64,
    /// Whether this second is passed over.
    is_resting: bool,
    /// The sum of the seconds' weights.
    weight: f32,
    /// The carrier that has been found, and those that are preferred to any other.
    found: Option<f64>,
    expected: Vec<f64>,
}

impl Finder {
    pub(super) fn new(rate: Rate, is_iq: bool) -> Self {
        let length = smooth((rate.as_f64() / TENTHS as f64) as usize);
        let fft = FftPlanner::new().plan_fft_forward(length);
        Self {
            rate,
            is_iq,
            window: (0..length)
                .map(|n| (PI * (n as f32 + 0.5) / length as f32).sin() / length as f32)
                .collect(),
            frame: Vec::with_capacity(length),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            bins: vec![Bin::default(); if is_iq { length } else { length / 2 }],
            fft,
            samples: 0,
            tenths: 0,
            is_resting: false,
            weight: 0.0,
            found: None,
            expected: Vec::new(),
        }
    }

    /// Prefers these true frequencies. A real input that is fast enough to hold them may hold other stations too.
    pub(super) fn prefer(&mut self, carriers_hz: impl Iterator<Item = u32>) {
        let is_held = |&hz: &f64| !self.is_iq && 2.0 * hz < self.rate.as_f64();
        self.expected = carriers_hz.map(f64::from).filter(is_held).collect();
    }

    /// The frequency of the carrier. It changes only when the carrier has moved, or a far better one is there.
    pub(super) fn found(&self) -> Option<f64> {
        self.found
    }

    /// The samples that are still to come in this tenth of a second.
    pub(super) fn room(&self) -> usize {
        let (ticks, seconds) = self.rate.as_ratio();
        let end = u128::from(self.tenths + 1) * u128::from(ticks) / (u128::from(seconds) * TENTHS as u128);
        (end as u64 - self.samples) as usize
    }

    /// Takes samples for which there is [room](Self::room). The carrier `is_heard` if a receiver finds its pulses.
    pub(super) fn take<X: Copy + Into<Complex32>>(&mut self, samples: &[X], is_heard: bool) {
        if !self.is_resting {
            let window = &self.window[self.frame.len()..];
            self.frame.extend(samples.iter().zip(window).map(|(&sample, weight)| sample.into() * weight));
        }
        self.samples += samples.len() as u64;
        if self.room() > 0 {
            return;
        }
        if !self.is_resting {
            self.add_spectrum();
        }
        self.tenths += 1;
        if self.tenths.is_multiple_of(TENTHS as u64) {
            self.is_resting = is_heard && !self.tenths.is_multiple_of(SPARSE * TENTHS as u64);
        }
    }

    fn add_spectrum(&mut self) {
        self.fft.process_with_scratch(&mut self.frame, &mut self.scratch);
        let tenth = (self.tenths % TENTHS as u64) as usize;
        let kept = if tenth == 0 { KEPT } else { 1.0 };
        for (bin, value) in self.bins.iter_mut().zip(&self.frame) {
            // The floors keep digital silence from decaying into slow, denormal numbers.
            let size = (value.norm_sqr() + 1e-30).sqrt();
            let change = size - std::mem::replace(&mut bin.latest[tenth], size);
            bin.sums[tenth] = bin.sums[tenth] * KEPT + size;
            bin.changes = bin.changes * kept + if self.weight > 0.0 { change * change + 1e-30 } else { 0.0 };
        }
        self.frame.clear();
        if tenth == TENTHS - 1 {
            self.weight = self.weight * KEPT + 1.0;
            if self.tenths + 1 >= LEAST_SECONDS * TENTHS as u64 {
                self.choose();
            }
        }
    }

    /// The likeliest carrier, however weak the evidence.
    pub(super) fn guess(&self) -> Option<f64> {
        let only = self.expected.first().copied().filter(|_| self.expected.len() == 1);
        self.found.or(only).or_else(|| strongest(self.keyings()).map(|keyed| keyed.hz))
    }

    fn choose(&mut self) {
        let significant: Vec<Keyed> = self.keyings().filter(|keyed| keyed.is_significant).collect();
        let near = |hz: f64| strongest(significant.iter().copied().filter(|k| (k.hz - hz).abs() <= NEAR_HZ));
        let expected = strongest(self.expected.iter().copied().filter_map(near));
        let Some(best) = expected.or_else(|| strongest(significant.iter().copied())) else { return };
        let is_kept = self.found.and_then(near).is_some_and(|present| DECISIVE * present.power > best.power);
        if !is_kept {
            self.found = Some(best.hz);
        }
    }

    fn keyings(&self) -> impl Iterator<Item = Keyed> {
        let (rate, tenths) = (self.rate.as_f64(), TENTHS as f32);
        let spacing = rate / self.window.len() as f64;
        let all = self.bins.iter().enumerate().map(move |(n, bin)| {
            let mean = bin.sums.iter().sum::<f32>() / tenths;
            let between = bin.sums.iter().map(|sum| (sum - mean).powi(2)).sum::<f32>() / self.weight;
            let variance = bin.changes / (2.0 * tenths * (self.weight - 1.0));
            // What chance would make of `between`. The last term is for rounding, in a carrier that never varies.
            let chance = (tenths - 1.0) * variance + 1e-4 * mean * mean / self.weight;
            let hz = n as f64 * spacing;
            let hz = if hz > rate / 2.0 { hz - rate } else { hz };
            Keyed { hz, power: between - chance, is_significant: between > SIGNIFICANT * chance }
        });
        let all = all.filter(move |keyed| self.is_iq || keyed.hz <= rate / 2.0 - EDGE_HZ);
        all.map(|keyed| if !self.is_iq && keyed.hz < EDGE_HZ { Keyed { hz: 0.0, ..keyed } } else { keyed })
    }
}

fn strongest(keyings: impl Iterator<Item = Keyed>) -> Option<Keyed> {
    keyings.max_by(|a, b| a.power.total_cmp(&b.power))
}

/// The longest length up to `most` that has only small factors, and so a fast transform.
fn smooth(most: usize) -> usize {
    let without = |mut n: usize, factor: usize| {
        while n.is_multiple_of(factor) {
            n /= factor;
        }
        n
    };
    (1..=most).rfind(|&n| [2, 3, 5].into_iter().fold(n, without) == 1).unwrap_or(1)
}
