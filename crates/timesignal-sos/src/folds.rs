//! The wide search: the input folded onto one second, at each of several rates.

use core::num::NonZeroU32;

use crate::Shape;
use crate::buckets::Buckets;

/// A bin of a fold is two buckets. That finds a pulse as well, for half the work.
pub(crate) const BINS: usize = 25;
pub(crate) const BIN_MS: u16 = 40;
/// The rates span this many parts per million: half a percent either way, and half a step more.
const SPAN_PPM: u32 = 10_500;
/// A fold forgets in 2 to this power seconds, 32. That lifts the weakest usable signal clear of the noise, and
/// smears a pulse by only 25 ms when its rate lies midway between two of seven folds.
const MEMORY_BITS: u32 = 5;

/// A train of pulses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Train {
    /// The bin of the local clock's second that the pulses begin with.
    pub(crate) bin: usize,
    /// Whether they go down.
    pub(crate) is_inverted: bool,
    pub(crate) ppm: i32,
}

/// The train that the folds see best. Heights are in quarters of the standard deviation that noise of the same power
/// would have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub(crate) train: Train,
    /// Whether it lies in another fold than the train that is followed.
    pub(crate) has_other_rate: bool,
    pub(crate) height: i32,
    /// How much higher it is than the train that is followed.
    pub(crate) lead: i32,
}

#[derive(Clone, Debug)]
pub(crate) struct Folds<const RATES: usize> {
    /// How far each fold has slid against its neighbour, in microseconds, modulo a second.
    slide_us: u32,
    /// The variance that a fold's correlation would have if the input had no rhythm, over 256.
    noise: u32,
    rates: [[i16; BINS]; RATES],
}

impl<const RATES: usize> Folds<RATES> {
    const STEP_PPM: u32 = SPAN_PPM / RATES as u32;

    pub(crate) const fn new() -> Self {
        Self { slide_us: 0, noise: 0, rates: [[0; BINS]; RATES] }
    }

    pub(crate) fn clear(&mut self) {
        self.rates.as_flattened_mut().fill(0);
        self.noise = 0;
    }

    /// Adds the latest second to every fold, and finds the highest peak.
    pub(crate) fn add(&mut self, shape: &Shape, buckets: &Buckets, followed: &Train) -> Peak {
        let (mut second, mut sums) = ([0; BINS], [0; BINS]);
        let mut age = buckets.phase() + 2 * BINS;
        for level in &mut second {
            age -= 2;
            // Each bin is taken from the latest time that it was full.
            let age = if age < 2 * BINS { age } else { age - 2 * BINS };
            *level = (buckets.get(age) + buckets.get(age + 1)) as i16;
        }
        shape.correlate(&second, &mut sums);
        let quarter_sigma = self.add_noise(&sums);
        let height_of = |sum: i32| (sum.unsigned_abs() / quarter_sigma) as i32;
        // A lone fold slides with the train that is followed.
        let step_ppm = if RATES == 1 { followed.ppm } else { Self::STEP_PPM as i32 };
        self.slide_us = (self.slide_us + (1_000_000 + step_ppm) as u32) % 1_000_000;

        let mut best = Peak { train: *followed, has_other_rate: false, height: 0, lead: 0 };
        let (mut best_merit, mut own_height) = (0, 0);
        let lowest = if RATES == 1 { 1 } else { -(RATES as i32 / 2) };
        for (steps, fold) in (lowest..).zip(&mut self.rates) {
            let slide_us = (steps * self.slide_us as i32 + 100_020_000) as u32;
            let turn = (slide_us / (1000 * u32::from(BIN_MS))) as usize % BINS;
            blend(fold, &second, turn);
            shape.correlate(fold, &mut sums);
            let ppm = steps * step_ppm;
            let is_own = (ppm - followed.ppm).unsigned_abs() <= Self::STEP_PPM / 2;
            if is_own {
                let sum = *sums.get(wrap(followed.bin + BINS - turn)).unwrap_or(&0);
                own_height = if (sum < 0) == followed.is_inverted { height_of(sum) } else { 0 };
            }
            let (bin, sum) = summit(&sums);
            let height = height_of(sum);
            // Another rate has to do better by a standard deviation, which noise alone seldom makes it.
            let merit = if is_own { height } else { height - 4 };
            if merit > best_merit {
                let train = Train { bin: wrap(bin + turn), is_inverted: sum < 0, ppm };
                (best_merit, best) = (merit, Peak { train, has_other_rate: !is_own, height, lead: 0 });
            }
        }
        best.lead = best.height - own_height;
        best
    }

    /// Takes the correlation of one second. Gives a quarter of the standard deviation of a fold's.
    fn add_noise(&mut self, sums: &[i32; BINS]) -> NonZeroU32 {
        let squares: u32 = sums.iter().map(|sum| (sum / 8 * (sum / 8)) as u32).sum();
        self.noise += squares / BINS as u32;
        self.noise -= self.noise >> (MEMORY_BITS - 1);
        // The folds hold twice the levels, and the noise an eighth.
        NonZeroU32::MIN.saturating_add(4 * self.noise.isqrt())
    }
}

/// Adds `second`, turned back by `turn` bins, and forgets a little.
fn blend(fold: &mut [i16; BINS], second: &[i16; BINS], mut turn: usize) {
    for sum in fold {
        *sum += 2 * second.get(turn).unwrap_or(&0) - (*sum >> MEMORY_BITS);
        turn = wrap(turn + 1);
    }
}

/// The sum that is farthest from zero, and its place.
fn summit(sums: &[i32; BINS]) -> (usize, i32) {
    let (mut best, mut height) = ((0, 0), 0);
    for (bin, &sum) in sums.iter().enumerate() {
        if sum.abs() > height {
            (best, height) = ((bin, sum), sum.abs());
        }
    }
    best
}

#[inline(always)]
const fn wrap(bin: usize) -> usize {
    if bin < BINS { bin } else { bin - BINS }
}
