//! How long each pulse is on this module now, and how much that varies.
//!
//! Each width is learnt by itself, as the median of the ends that are nearest to it, and their median distance. A
//! minority of odd ends moves neither. Where noise hides single ends, the widths fall back on the [`Stretch`].

use fixed::types::{I8F8, I16F16};
use timesignal_timecode::odds::{Nats, floor, ln, part};

use super::stretch::Stretch;
use crate::Keying;
use crate::keying::{BUCKET_MS, MOST_WIDTHS, Width};

/// A span, in buckets of 20 ms.
pub(crate) type Buckets = I16F16;

const fn millis(millis: i32) -> Buckets {
    Buckets::from_bits(Buckets::ONE.to_bits() / BUCKET_MS as i32 * millis)
}

/// A width follows the last 32 of its pulses or so, 2 to this power: a module's stretch changes with the signal.
const MEMORY_BITS: u32 = 5;
const MEMORY: i32 = 1 << MEMORY_BITS;
/// The nth pulse moves it by this over n at most.
const FIRST_STRIDE: Buckets = millis(80);
/// Its spread begins as that of a fair module, and never passes that of the worst.
const FIRST_SPREAD: Buckets = millis(25);
const MOST_SPREAD: Buckets = millis(40);
/// No spread counts as less than this, so that an end may be 45 ms off before it fits nothing.
const USUAL_SPREAD: Buckets = millis(16);
/// Unless a neighbour is within four of that. Below this, a bucket could not show it.
const LEAST_SPREAD: Buckets = millis(8);
/// A width is astray if it is nearly half way to the next as they are sent.
const ASTRAY: I16F16 = I16F16::lit("0.45");
/// Half of a Gaussian lies within this many standard deviations.
const MEDIAN_DISTANCE: I16F16 = I16F16::lit("0.674");
/// The logarithm of a Gaussian's peak at a spread of 1: one over the root of 2 pi.
const PEAK: Nats = Nats::lit("-0.919");
/// A width is common if it has this many pulses in ten seconds, and overdue when this many tenths have not come.
const COMMON: u8 = 3;
const OVERDUE: u8 = 75;

/// Shapes that are recalled count for this many pulses, so that a module that has changed is soon learnt.
const RECALLED_PULSES: u8 = 4;

/// The widths of a module's pulses and their spreads, in a form that can be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shapes([[u8; 3]; MOST_WIDTHS]);

impl Shapes {
    /// None are known.
    pub const UNKNOWN: Self = Self([[0; 3]; MOST_WIDTHS]);

    /// Three bytes for each of four widths, from the shortest on: the width in 256ths of 20 ms, with its lower byte first,
    /// and the spread in 64ths. A width of 0 is not known.
    pub const fn to_bytes(self) -> [[u8; 3]; MOST_WIDTHS] {
        self.0
    }

    /// The inverse of [`to_bytes`](Self::to_bytes). Shapes that are not the module's only cost time.
    pub const fn from_bytes(bytes: [[u8; 3]; MOST_WIDTHS]) -> Self {
        Self(bytes)
    }
}

/// Where a pulse ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bell {
    pub(crate) mean: Buckets,
    pub(crate) spread: Buckets,
}

/// A [`Bell`], made ready for many ends. Its products are of 16 bits, which a small processor takes in one step.
pub(crate) struct Density {
    mean: Buckets,
    per_bucket: I8F8,
    /// The log-likelihood of the bucket that holds the mean.
    pub(crate) peak: Nats,
}

impl Bell {
    pub(crate) fn density(self) -> Density {
        let per_bucket = part(I16F16::ONE * 256, floor(self.spread * 256));
        Density { mean: self.mean, per_bucket: narrow(per_bucket), peak: PEAK + ln(per_bucket) }
    }
}

impl Density {
    /// By how much an `end` within a few spreads is less likely than the mean.
    pub(crate) fn cost(&self, end: Buckets) -> Nats {
        let distance = narrow(self.per_bucket.wide_mul(narrow(end - self.mean)));
        distance.wide_mul(distance) >> 1
    }
}

const fn narrow(number: I16F16) -> I8F8 {
    I8F8::from_bits((number.to_bits() >> (I16F16::FRAC_NBITS - I8F8::FRAC_NBITS)) as i16)
}

#[derive(Clone, Copy, Debug)]
struct Learnt {
    bell: Bell,
    /// No spread counts as less, by how near its neighbours are.
    least_spread: Buckets,
    pulses: u8,
    /// How many of its pulses were due since the last, in tenths.
    missed: u8,
}

impl Learnt {
    const fn untaught(mean: Buckets) -> Self {
        Self { bell: Bell { mean, spread: FIRST_SPREAD }, least_spread: USUAL_SPREAD, pulses: 0, missed: 0 }
    }

    fn bell(&self) -> Bell {
        Bell { mean: self.bell.mean, spread: self.bell.spread.max(self.least_spread) }
    }

    /// How many spreads an `end` lies from it, which is sent as `width`.
    fn distance(&self, width: &Width, end: Buckets) -> I16F16 {
        // Before its first pulse it is not known to share the others' stretch.
        let other = if self.pulses == 0 { Buckets::ONE * i32::from(width.buckets) } else { self.bell.mean };
        part(self.bell.mean.dist(end).min(other.dist(end)), floor(self.bell().spread * 64))
    }

    /// Takes an `end` of its own. The first steps are long, so that a few pulses teach most of it.
    fn take(&mut self, end: Buckets) {
        (self.pulses, self.missed) = (self.pulses.saturating_add(1), 0);
        let Bell { mean, spread } = &mut self.bell;
        let stride = part(FIRST_STRIDE, MEMORY.min(self.pulses.into()));
        *mean += (end - *mean).max(-stride).min(stride);
        let memory = MEMORY.min(i32::from(self.pulses) + 3) / 2;
        *spread = match mean.dist(end) > *spread * MEDIAN_DISTANCE {
            true => (*spread + part(*spread, memory)).min(MOST_SPREAD),
            false => (*spread - part(*spread, memory + 1)).max(LEAST_SPREAD),
        };
    }

    /// Takes an `end` of another width. One that is overdue goes to look for its pulses among those.
    fn miss(&mut self, end: Buckets, share: u8) {
        self.missed = self.missed.saturating_add(share);
        if self.missed >= OVERDUE {
            self.bell =
                Bell { mean: self.bell.mean + ((end - self.bell.mean) >> MEMORY_BITS), spread: FIRST_SPREAD };
            self.pulses = self.pulses.min(1);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Widths {
    learnt: [Learnt; MOST_WIDTHS],
    stretch: Stretch,
}

impl Widths {
    pub(crate) const NEW: Self =
        Self { learnt: [Learnt::untaught(Buckets::ZERO); MOST_WIDTHS], stretch: Stretch::NEW };

    /// Takes a second's levels for the stretch. Widths that nothing has taught go by that, and so do all if one has
    /// learnt its neighbour's pulses.
    pub(crate) fn prepare(&mut self, keying: &Keying, levels: &[i8]) {
        self.stretch.learn(keying, levels);
        let is_astray = self.is_astray(keying);
        let mut shorter: Option<(&Width, &mut Learnt)> = None;
        for (width, learnt) in keying.widths.iter().zip(&mut self.learnt) {
            if is_astray {
                *learnt = Learnt::untaught(self.stretch.apply(width));
            } else if learnt.pulses == 0 && learnt.missed < OVERDUE {
                learnt.bell.mean = self.stretch.apply(width);
            }
            learnt.least_spread = USUAL_SPREAD;
            if let Some((sent, shorter)) = shorter {
                if let Some(skew_ms) = keying.most_skew_ms {
                    let usual = shorter.bell.mean + Buckets::ONE * i32::from(width.buckets - sent.buckets);
                    let skew = millis(skew_ms.into());
                    learnt.bell.mean = learnt.bell.mean.max(usual - skew).min(usual + skew);
                }
                let quarter_gap: Buckets = (learnt.bell.mean - shorter.bell.mean) >> 2;
                learnt.least_spread = quarter_gap.max(LEAST_SPREAD).min(USUAL_SPREAD);
                shorter.least_spread = shorter.least_spread.min(learnt.least_spread);
            }
            shorter = Some((width, learnt));
        }
    }

    /// Whether two widths have met, or one that has most of the pulses is far from where the stretch has it.
    fn is_astray(&self, keying: &Keying) -> bool {
        let [first, second, ..] = keying.widths else { return false };
        let reach = ASTRAY * i32::from(second.buckets - first.buckets);
        let mut least_mean = Buckets::ZERO;
        keying.widths.iter().zip(&self.learnt).any(|(width, learnt)| {
            let has_met = learnt.bell.mean < least_mean;
            least_mean = learnt.bell.mean + LEAST_SPREAD * 2;
            has_met
                || (width.is_commonest()
                    && learnt.pulses > 0
                    && learnt.bell.mean.dist(self.stretch.apply(width)) > reach)
        })
    }

    pub(crate) fn shapes(&self) -> Shapes {
        let mut shapes = Shapes::UNKNOWN;
        for (bytes, learnt) in shapes.0.iter_mut().zip(&self.learnt).filter(|(_, learnt)| learnt.pulses > 0) {
            let [low, high] = narrow(learnt.bell.mean).to_le_bytes();
            *bytes = [low, high, floor(learnt.bell.spread * 64) as u8];
        }
        shapes
    }

    /// Begins from `shapes`.
    pub(crate) fn recall(&mut self, keying: &Keying, shapes: &Shapes) {
        for ((width, learnt), &[low, high, spread]) in
            keying.widths.iter().zip(&mut self.learnt).zip(&shapes.0)
        {
            let mean = Buckets::from(I8F8::from_le_bytes([low, high]));
            if mean.is_positive() && mean < millis(1000) {
                let spread = ((Buckets::ONE >> 6_u32) * i32::from(spread)).max(LEAST_SPREAD).min(MOST_SPREAD);
                (learnt.bell, learnt.pulses) = (Bell { mean, spread }, RECALLED_PULSES);
                if width.is_commonest() {
                    self.stretch.expect(width, mean);
                }
            }
        }
    }

    /// The width that has this place among the keying's.
    pub(crate) fn get(&self, place: usize) -> Bell {
        self.learnt.get(place).map_or(Bell { mean: Buckets::ZERO, spread: FIRST_SPREAD }, Learnt::bell)
    }

    /// Takes a pulse that was seen to end at `end`.
    pub(crate) fn learn(&mut self, keying: &Keying, end: Buckets) {
        let (mut nearest, mut least) = (0, I16F16::MAX);
        let mut shorter: Option<(&Width, &Learnt)> = None;
        for (width, learnt) in keying.widths.iter().zip(&self.learnt) {
            // A rare width could be outvoted by interference, or by the pulses of the next.
            let is_beyond = shorter.replace((width, learnt)).is_some_and(|(sent, heard)| {
                width.share < COMMON
                    && end - heard.bell.mean
                        > (I16F16::ONE + ASTRAY) * i32::from(width.buckets - sent.buckets)
            });
            let distance = learnt.distance(width, end);
            if distance < least && !is_beyond {
                (nearest, least) = (width.buckets, distance);
            }
        }
        for (width, learnt) in keying.widths.iter().zip(&mut self.learnt) {
            if width.buckets == nearest {
                learnt.take(end);
            } else if width.share >= COMMON {
                learnt.miss(end, width.share);
            }
        }
    }

    /// Takes a second whose pulse had no plain end.
    pub(crate) fn relax(&mut self, keying: &Keying) {
        for (width, Learnt { bell, .. }) in keying.widths.iter().zip(&mut self.learnt) {
            bell.mean += (self.stretch.apply(width) - bell.mean) >> (MEMORY_BITS + 1);
            bell.spread += (USUAL_SPREAD - bell.spread) >> (MEMORY_BITS + 1);
        }
    }
}
