//! What a second looks like on the recovered carrier, and so what it says.
//!
//! Three spans have one sign, the phase bit, and each is full or reduced by the amplitude code. All are lifted by the
//! part of MSF's carrier that lies along WWVB's. The size and the lift are fitted to the latest seconds.

use libm::logf;
use timesignal_dsp::math::{root, square};

use super::REDUCED;
use crate::odds::{evidence, likelihood, mean_sign, within};
use crate::trace::{Noise, Spans};

/// The spans of bit A, of bit B, and the one that is always full.
const SPANS: [(f32, f32); 3] = [(0.2, 0.5), (0.5, 0.8), (0.8, 1.0)];
/// How often the amplitude code sends 0, 1 and a marker, and the size of each span then.
const SYMBOLS: [(f32, [f32; 3]); 3] =
    [(0.55, [1.0, 1.0, 1.0]), (0.33, [REDUCED, 1.0, 1.0]), (0.12, [REDUCED, REDUCED, 1.0])];
/// Filters and gain controls move a span's mean by this share of the carrier.
const DISTORTION: f32 = 0.15;
/// How likely a second is that a burst has spoilt, and a span, against one that lies right on its levels.
const JUNK: f32 = 3e-5;
const SPAN_JUNK: f32 = 4e-4;

/// The fit takes as many seconds as bring the variance of the size down to this share of its square, within limits.
const SIZE_VARIANCE: f32 = 0.004;
const LEAST_SECONDS: usize = 12;
const MOST_SECONDS: usize = 48;
/// While the bits are all alike, a lift cannot be told from the size. It then stays as it was, which counts as this
/// share of the seconds.
const INERTIA: f32 = 0.03;
/// A fit from a fresh start takes over if it is better by this many nats.
const DECISIVE: f32 = 4.0;

/// The means of a second's spans, and their variances.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample {
    means: [f32; 3],
    variances: [f32; 3],
}

impl Sample {
    /// The second, but for its last `unread_s`.
    pub(super) fn new(second: Spans<'_>, noise: Noise, unread_s: f32) -> Self {
        let spans = SPANS.map(|(from, to)| (from, to.min(1.0 - unread_s)));
        Self {
            means: spans.map(|(from, to)| second.mean(from, to).re),
            variances: spans.map(|(from, to)| noise.variance(to - from)),
        }
    }

    const fn full(&self) -> f32 {
        self.means[2]
    }
}

/// What a second says, in nats.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Verdict {
    /// That the carrier is turned over.
    pub(super) phase_bit: f32,
    /// That it is reduced in the span of bit A, and in that of bit B.
    pub(super) a: f32,
    pub(super) b: f32,
    /// Whether the second looks like any that the station sends.
    pub(super) fits: bool,
}

impl Verdict {
    /// The mean of the carrier's sign.
    pub(super) fn sign(&self) -> f32 {
        -mean_sign(self.phase_bit)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Levels {
    /// The size of the full carrier, and what another station adds to it.
    pub(super) size: f32,
    pub(super) lift: f32,
}

/// The likelihood of each span of a second if it is full and if it is reduced.
type Likelihoods = [[f32; 2]; 3];

impl Levels {
    /// With the carrier upright and turned over. Distortion adds the `floor` to each variance.
    fn likelihoods(self, sample: &Sample, floor: f32) -> [Likelihoods; 2] {
        let [a, b, c] = sample.means.map(|mean| mean - self.lift);
        let [of_a, of_b, of_c] = sample.variances.map(|variance| variance + floor);
        [self.size, -self.size].map(|full| {
            let both = |mean: f32, variance: f32| {
                [full, REDUCED * full].map(|sent| likelihood(mean - sent, variance))
            };
            [both(a, of_a), both(b, of_b), [likelihood(c - full, of_c), 0.0]]
        })
    }

    /// A step of expectation and maximisation. It gives the evidence for these levels, and better ones.
    fn refine(self, samples: &[Sample], floor: f32) -> (f32, Self) {
        let mut line = Regression::default();
        let mut nats = 0.0;
        for sample in samples {
            let chances = self.likelihoods(sample, floor).map(chances);
            let total = chances.as_flattened().iter().sum::<f32>() + JUNK;
            nats += logf(total);
            for (sign, chances) in [1.0, -1.0].into_iter().zip(chances) {
                for ((_, sizes), chance) in SYMBOLS.iter().zip(chances) {
                    for ((size, mean), variance) in sizes.iter().zip(sample.means).zip(sample.variances) {
                        line.add(sign * size, mean, chance / (total * (variance + floor)));
                    }
                }
            }
        }
        line.add(0.0, self.lift, INERTIA * line.weight);
        (nats, line.solve().unwrap_or(self))
    }
}

/// For each symbol of the amplitude code, its chance times the likelihood of the second.
fn chances([[a_full, a_reduced], [b_full, b_reduced], [c, _]]: Likelihoods) -> [f32; 3] {
    let [(zero, _), (one, _), (marker, _)] = SYMBOLS;
    [zero * a_full * b_full * c, one * a_reduced * b_full * c, marker * a_reduced * b_reduced * c]
}

/// The evidence that the first span is reduced, with the sign that the other two give it.
fn is_reduced([upright, over]: [Likelihoods; 2]) -> f32 {
    let weight = |[_, [full, reduced], [last, _]]: Likelihoods| (full + reduced) * last + f32::MIN_POSITIVE;
    let share = weight(upright) / (weight(upright) + weight(over));
    let ([[full, reduced], ..], [[full_over, reduced_over], ..]) = (upright, over);
    let mixed = |upright: f32, over: f32| share * upright + (1.0 - share) * over;
    evidence(mixed(reduced, reduced_over), mixed(full, full_over), SPAN_JUNK)
}

/// The weighted sums for a line through what was sent and what was heard.
#[derive(Default)]
struct Regression {
    weight: f32,
    sent: f32,
    heard: f32,
    squares: f32,
    products: f32,
}

impl Regression {
    fn add(&mut self, sent: f32, heard: f32, weight: f32) {
        self.weight += weight;
        self.sent += weight * sent;
        self.heard += weight * heard;
        self.squares += weight * sent * sent;
        self.products += weight * sent * heard;
    }

    fn solve(&self) -> Option<Levels> {
        let [sent, heard, squares, products] =
            [self.sent, self.heard, self.squares, self.products].map(|sum| sum / self.weight);
        let size = (products - sent * heard) / (squares - square(sent));
        size.is_finite().then(|| Levels { size: size.abs(), lift: heard - size * sent })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Model {
    /// The newest first.
    samples: [Sample; MOST_SECONDS],
    seconds: usize,
    levels: Levels,
    floor: f32,
}

impl Model {
    pub(super) fn new() -> Self {
        Self { samples: [Sample::default(); MOST_SECONDS], seconds: 0, levels: Levels::default(), floor: 0.0 }
    }

    pub(super) const fn restart(&mut self) {
        self.seconds = 0;
    }

    pub(super) const fn levels(&self) -> Levels {
        self.levels
    }

    pub(super) fn learn(&mut self, sample: Sample) {
        self.samples.rotate_right(1);
        (self.samples[0], self.seconds) = (sample, self.seconds.saturating_add(1));
        let wanted = sample.variances[2] / (3.0 * SIZE_VARIANCE * square(self.levels.size));
        let count = self.seconds.min(within(wanted, LEAST_SECONDS as f32, MOST_SECONDS as f32) as usize);
        let samples = self.samples.split_at(count).0;

        // The fit can settle where it takes the other station for this one. So it is also begun afresh, in turn with
        // no lift and with all of the mean as lift.
        let mean =
            |of: &dyn Fn(f32) -> f32| samples.iter().map(|one| of(one.full())).sum::<f32>() / count as f32;
        let lift = if self.seconds % 2 == 1 { 0.0 } else { mean(&|full| full) };
        let fresh = Levels { size: root(mean(&|full| square(full - lift))), lift };
        if self.seconds == 1 {
            self.levels = fresh;
        }
        self.floor = square(DISTORTION * self.levels.size.min(root(mean(&square))));
        let (nats, kept) = self.levels.refine(samples, self.floor);
        let (fresh_nats, fresh) = fresh.refine(samples, self.floor);
        self.levels = if fresh_nats > nats + DECISIVE { fresh } else { kept };
    }

    pub(super) fn judge(&self, sample: &Sample) -> Verdict {
        let signs = self.levels.likelihoods(sample, self.floor);
        let [upright, over] = signs.map(|spans| chances(spans).iter().sum::<f32>());
        let fits = upright + over > JUNK;
        let [a, b] =
            [signs, signs.map(|[a, b, c]| [b, a, c])].map(|signs| if fits { is_reduced(signs) } else { 0.0 });
        Verdict { phase_bit: evidence(over, upright, JUNK), a, b, fits }
    }
}
