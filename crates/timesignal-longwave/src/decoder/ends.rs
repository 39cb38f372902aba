//! How well a pulse that ends at each bucket explains one second.

use core::ops::Range;

use fixed::types::I16F16;
use timesignal_sos::BUCKETS;
use timesignal_timecode::odds::{Nats, either, floor, part};

use super::levels::Side;
use super::noise::Noise;
use super::widths::{Bell, Buckets};

/// The best end is sharp if none but its neighbours comes within this of it.
const SHARP: Nats = Nats::lit("3");
/// A width is tried this many standard deviations either way.
const REACH: i32 = 3;
/// No end is taken to be less likely than this, which keeps all sums within range.
const IMPOSSIBLE: Nats = Nats::lit("-200");

/// How well one width explains a second, against the pulse that explains it best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    /// The log-likelihood, over all the ends that the width allows.
    pub(crate) likelihood: Nats,
    /// The least that any of them falls short, with its distance from the usual end.
    pub(crate) shortfall: Nats,
}

impl Fit {
    pub(crate) const NONE: Self = Self { likelihood: IMPOSSIBLE, shortfall: IMPOSSIBLE.wrapping_neg() };

    pub(crate) fn exactly(likelihood: Nats) -> Self {
        Self { likelihood, shortfall: -likelihood }
    }

    /// The fit of two pulses.
    pub(crate) fn and(self, other: Self) -> Self {
        Self { likelihood: self.likelihood + other.likelihood, shortfall: self.shortfall + other.shortfall }
    }
}

pub(crate) struct Ends {
    /// The log-likelihood of a pulse of so many buckets, against none. The last outlasts the levels.
    scores: [Nats; BUCKETS],
    last: usize,
    best: usize,
    top: Nats,
    /// Where the best ends, as closely as the noise shows that.
    place: Buckets,
}

impl Ends {
    pub(crate) const NONE: Self =
        Self { scores: [Nats::ZERO; BUCKETS], last: 0, best: 0, top: Nats::ZERO, place: Buckets::ZERO };

    /// Scores the ends among `levels`, which stop short of the second's end.
    pub(crate) fn score(&mut self, levels: &[i8], noise: &Noise, pulse: &Side, rest: &Side) {
        let [first, later @ ..] = levels else { return };
        // A pulse may rise anywhere in the first bucket, and where noise is low that would count as a fault.
        let first =
            later.first().filter(|_| noise.sharpness.is_positive()).map_or(*first, |next| *next.max(first));
        let mut before = noise.bucket(first);
        let mut so_far = noise.first.of(before, before);
        let mut levels_left = later.iter();
        // What a bucket adds if rest begins with it, and if the pulse goes on. On a flat stretch that stays the same.
        let step = |before, bucket| (noise.rest_begins.of(before, bucket), noise.later.of(before, bucket));
        let (mut flat, mut flat_step) = (before, step(before, before));
        for (end, score) in self.scores.iter_mut().enumerate().skip(1) {
            let bucket = levels_left.next().map(|&level| noise.bucket(level));
            let (ending, going_on) = match bucket {
                None => (Nats::ZERO, Nats::ZERO),
                Some(bucket) if bucket != before => step(before, bucket),
                Some(bucket) => {
                    if bucket != flat {
                        (flat, flat_step) = (bucket, step(bucket, bucket));
                    }
                    flat_step
                }
            };
            *score = so_far + ending;
            if *score >= self.top {
                (self.best, self.top) = (end, *score);
            }
            let Some(bucket) = bucket else { break };
            (so_far, before) = (so_far + going_on, bucket);
        }
        self.last = levels.len();
        self.place =
            Buckets::ONE * self.best as i32 + excess(levels, self.best, pulse, rest) * noise.sharpness;
    }

    /// The log-likelihood of a pulse that lasts so many `buckets`, against the best.
    pub(crate) fn get(&self, buckets: usize) -> Nats {
        match self.scores.get(buckets) {
            Some(&score) if buckets <= self.last => (score - self.top).max(IMPOSSIBLE),
            _ => IMPOSSIBLE,
        }
    }

    /// Where the pulse ended, if there was one and that is plain to see.
    pub(crate) fn sharp_end(&self) -> Option<Buckets> {
        let (rival, mut end) = (self.top - SHARP, 0);
        for &score in self.scores.get(..=self.last)? {
            if score > rival && (end + 1 < self.best || end > self.best + 1) {
                return None;
            }
            end += 1;
        }
        (1..self.last).contains(&self.best).then_some(self.place)
    }

    /// The fit of a pulse with this width, if it ends with a bucket in `range`.
    pub(crate) fn fit(&self, bell: Bell, range: Range<usize>) -> Fit {
        let (from, to) =
            (floor(bell.mean - bell.spread * REACH) + 1, floor(bell.mean + bell.spread * REACH) + 1);
        let (density, mut fit) = (bell.density(), Fit::NONE);
        for end in range.start.max(from.max(0) as usize)..range.end.min(to.max(0) as usize) {
            let place = if end == self.best { self.place } else { Buckets::ONE * end as i32 };
            let shortfall = density.cost(place) - self.get(end);
            fit.shortfall = fit.shortfall.min(shortfall);
            fit.likelihood = either(fit.likelihood, density.peak - shortfall);
        }
        fit
    }

    /// What it changes in the score of a pulse that it begins only at `bucket` of the `levels`, after rest.
    pub(crate) fn late_start(&self, levels: &[i8], noise: &Noise, bucket: usize) -> Nats {
        let Some(&[before, level]) = levels.get(bucket.wrapping_sub(1)..=bucket) else { return IMPOSSIBLE };
        let (before, level) = (noise.bucket(before), noise.bucket(level));
        noise.pulse_begins.of(before, level) + noise.rest_begins.of(before, level) - self.get(bucket)
    }
}

/// By how much a pulse of about so many `buckets` is longer than that, by the area under its edge.
fn excess(levels: &[i8], buckets: usize, pulse: &Side, rest: &Side) -> Buckets {
    let Some(around) = levels.get(buckets.wrapping_sub(2)..buckets + 2) else { return Buckets::ZERO };
    let (low, high) = (rest.level(), pulse.level());
    let area: i32 = around.iter().map(|&level| i32::from(level).max(low).min(high) - low).sum();
    (part(I16F16::ONE * area, high - low) - Buckets::ONE * 2).max(-Buckets::ONE).min(Buckets::ONE)
}
