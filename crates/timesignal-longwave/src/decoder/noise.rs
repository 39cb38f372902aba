//! The noise as a model: what each bucket says for the pulse against rest.
//!
//! A bucket is taken as the share of its samples that were at the pulse's level. Each side has a chance for that, which
//! leans towards the bucket before. So a long burst costs little more than a short one, and spoils only what it covers.
//! Noise that is Gaussian comes out of the same formulas, as many samples with a chance near one half.

use fixed::types::I16F16;
use timesignal_timecode::odds::{Nats, floor, ln, part};

use super::levels::{Power, Side};

/// A bucket that is all pulse is 2 to this power. One that is all rest is 0.
const FULL_BITS: u32 = 8;
const FULL: i32 = 1 << FULL_BITS;

/// However clean the signal has been, this share of it is taken to be bursts that have not come yet.
const UNSEEN: I16F16 = I16F16::lit("0.002");
/// After n seconds the share is this over n squared more, since a few clean seconds prove little.
const UNPROVEN: I16F16 = I16F16::lit("0.25");
/// Such a burst goes on into the next bucket with this chance, and so lasts some 70 ms.
const PERSISTENCE: I16F16 = I16F16::lit("0.7");
/// No noise is taken to last better than this, so that a long span always says something.
const MOST_PERSISTENCE: I16F16 = I16F16::lit("0.95");
/// Levels are clipped this many standard deviations beyond the two means, so a bucket is never worth more samples.
const CLIP: i32 = 3;
const MOST_SAMPLES: I16F16 = I16F16::lit("40");
/// Where the contrast is more than the root of this times the noise, buckets are sliced ever harder, up to a limit. A
/// bucket that is partly filled is then an edge, and no noise.
const SLICING: i32 = 8;
const HARDEST_SLICE: I16F16 = I16F16::lit("16");
/// No slice is steeper than a quarter of a bucket for one step of the level.
const STEEPEST: I16F16 = I16F16::lit("64");
/// A pulse that is not this far above rest is none.
const LEAST_CONTRAST: I16F16 = I16F16::lit("2");
const HIGHEST: I16F16 = I16F16::const_from_int(i8::MAX as i32);

/// A log-likelihood for each way that a sample can go from one bucket to the next, for one part in [`FULL`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moves {
    stays_low: Nats,
    rises: Nats,
    falls: Nats,
    stays_high: Nats,
}

impl Moves {
    /// Those of samples that are high with a `chance`, and lean towards the one before by `persistence`.
    fn new(chance: I16F16, persistence: I16F16) -> Self {
        let after_low = chance * (I16F16::ONE - persistence);
        let after_high = after_low + persistence;
        Self {
            stays_low: ln(I16F16::ONE - after_low),
            rises: ln(after_low),
            falls: ln(I16F16::ONE - after_high),
            stays_high: ln(after_high),
        }
    }

    /// Those of samples that have nothing before them.
    fn first(chance: I16F16) -> Self {
        let (low, high) = (ln(I16F16::ONE - chance), ln(chance));
        Self { stays_low: low, rises: high, falls: low, stays_high: high }
    }

    fn less(&self, other: &Self) -> Self {
        Self {
            stays_low: self.stays_low - other.stays_low,
            rises: self.rises - other.rises,
            falls: self.falls - other.falls,
            stays_high: self.stays_high - other.stays_high,
        }
    }

    fn times(&self, samples: I16F16) -> Self {
        Self {
            stays_low: self.stays_low * samples,
            rises: self.rises * samples,
            falls: self.falls * samples,
            stays_high: self.stays_high * samples,
        }
    }

    /// That of a whole `bucket`. It shares as much of each level with the one `before` as it can, so a slow edge costs
    /// what a sharp one does.
    #[inline(always)]
    pub(crate) fn of(&self, before: i32, bucket: i32) -> Nats {
        let (least, most, change) =
            if bucket > before { (before, bucket, self.rises) } else { (bucket, before, self.falls) };
        (self.stays_high >> FULL_BITS) * least
            + (change >> FULL_BITS) * (most - least)
            + (self.stays_low >> FULL_BITS) * (FULL - most)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// The evidence for the pulse against rest, in the first bucket of a second and in a later one.
    pub(crate) first: Moves,
    pub(crate) later: Moves,
    /// What it changes that rest, or the pulse, begins with a bucket: an edge ends a burst.
    pub(crate) rest_begins: Moves,
    pub(crate) pulse_begins: Moves,
    /// From 0 where noise hides the place of an edge within a bucket, to nearly 1.
    pub(crate) sharpness: I16F16,
    /// A level times `slope`, plus `offset`, is a bucket before clipping.
    slope: I16F16,
    offset: I16F16,
}

impl Noise {
    /// The model for these two sides, unless the pulse is no higher than rest.
    #[inline(never)]
    pub(crate) fn new(pulse: &Side, rest: &Side) -> Option<Self> {
        let contrast = Some(pulse.mean - rest.mean).filter(|&contrast| contrast >= LEAST_CONTRAST)?;
        let seconds = i32::from(pulse.seconds.min(rest.seconds)).max(1);
        let unseen = UNSEEN + part(UNPROVEN, seconds * seconds);
        let power = Power::square(contrast);
        let unseen_power = power.times(unseen);

        let low = (rest.mean - rest.deviation() * CLIP).max(-HIGHEST).min(rest.mean);
        let range = (pulse.mean + pulse.deviation() * CLIP).min(HIGHEST).max(pulse.mean) - low;
        let per_level = part(I16F16::ONE * FULL * 4, floor(range * 4));
        let chance = |mean: I16F16| (mean * per_level) >> FULL_BITS;
        let rest_chance = chance(rest.mean - low + unseen * contrast);
        let pulse_chance = I16F16::ONE - chance(low + range - pulse.mean + unseen * contrast);

        // So many samples that are each high or low would scatter as the buckets do.
        let variance = pulse.variance() + rest.variance() + unseen_power + unseen_power;
        let scatter = pulse_chance * (I16F16::ONE - pulse_chance) + rest_chance * (I16F16::ONE - rest_chance);
        let samples = Power::square(range).times(scatter).over(variance).max(I16F16::ONE).min(MOST_SAMPLES);

        // This lean gives a long span the variance that it has, also if only neighbours are alike.
        let [same, next, third] = rest.covariances;
        let unseen_next = unseen_power.times(PERSISTENCE);
        let lasting = next + third + unseen_next + unseen_next.times(PERSISTENCE);
        let persistence = lasting.over(same + next + unseen_power + unseen_next).min(MOST_PERSISTENCE);

        let softness = (variance.over(power).min(I16F16::ONE) * (SLICING / 2)).min(I16F16::ONE);
        let hardness = part(I16F16::ONE * FULL, floor(softness * FULL).max(1)).min(HARDEST_SLICE);
        let slope = (per_level * hardness).min(STEEPEST);

        let (first_pulse, later_pulse) = (Moves::first(pulse_chance), Moves::new(pulse_chance, persistence));
        let (first_rest, later_rest) = (Moves::first(rest_chance), Moves::new(rest_chance, persistence));
        Some(Self {
            first: first_pulse.less(&first_rest).times(samples),
            later: later_pulse.less(&later_rest).times(samples),
            rest_begins: first_rest.less(&later_rest),
            pulse_begins: first_pulse.less(&later_pulse),
            sharpness: I16F16::ONE - softness,
            slope,
            offset: (pulse_chance + rest_chance) * (FULL / 2) - ((pulse.mean + rest.mean) >> 1) * slope,
        })
    }

    /// A level as a bucket, from 0 to [`FULL`].
    #[inline(always)]
    pub(crate) fn bucket(&self, level: i8) -> i32 {
        match floor(self.slope * i32::from(level) + self.offset) {
            ..0 => 0,
            FULL.. => FULL,
            bucket => bucket,
        }
    }
}
