//! Finding the seconds from the code's pulses, which carry some eight times the energy of the ticks.
//!
//! The subcarrier is folded twice: in phase, which finds the weakest pulses on a steady path, and by its size alone,
//! which is deaf to fading and mistuning. The second fold has the say whenever it shows the pulses by itself.

use timesignal_dsp::math::{Phasor, TINY, ZERO, centred, peak, root, square};
use timesignal_dsp::triangle_apex;

const SLOTS: usize = 100;
const SLOT_MS: u32 = 10;
/// So many seconds are summed in phase. A clock that is 200 ppm off turns the subcarrier a sixth of a turn in them.
const FOLD_S: u32 = 8;
/// So many folds are averaged in power: about a minute, in which such a clock moves the pulses by 13 ms.
const MEMORY: u8 = 8;
/// What they show is about this many seconds old.
pub(super) const AGE_S: f32 = 20.0;
/// From 400 ppm on, the subcarrier turns so far within a fold that the pulses lose their shape.
pub(super) const WIDEST_RATE: f32 = 0.4;
/// The mean pulse: from which slot, for how many, and in what share of the seconds the subcarrier is on there.
const SHAPE: [(usize, usize, f32); 3] = [(3, 17, 1.0), (20, 30, 0.35), (50, 30, 0.1)];
/// The mean of `n` folds is believed at this many times the noise, plus `FIRST_FOLD / n`. Noise stays under it for
/// months.
const SIGNIFICANCE: f32 = 3.0;
const FIRST_FOLD: f32 = 18.0;
/// A fold bears out the mean if it has this share of its own best fit there.
const AGREEMENT: f32 = 0.6;
/// Two folds agree within this many milliseconds, which is four deviations of the weakest.
const SAME_MS: f32 = 40.0;

#[derive(Clone, Debug)]
pub(super) struct Rhythm {
    fold: [Phasor; SLOTS],
    sizes: [f32; SLOTS],
    /// The sum of this slot so far.
    slot: Phasor,
    /// Slices in the fold so far.
    count: u32,
    /// For a second that begins at each slot, the power of the fit over that of the noise.
    fits: [f32; SLOTS],
    folds: u8,
    /// Where the latest fold puts a second's start, and how many in a row have put it there.
    start_ms: Option<f32>,
    streak: u8,
    has_news: bool,
}

impl Rhythm {
    pub(super) const NEW: Self = Self {
        fold: [ZERO; SLOTS],
        sizes: [0.0; SLOTS],
        slot: ZERO,
        count: 0,
        fits: [0.0; SLOTS],
        folds: 0,
        start_ms: None,
        streak: 0,
        has_news: false,
    };

    /// Takes a slice of the subcarrier.
    #[inline]
    pub(super) fn push(&mut self, subcarrier: Phasor) {
        self.slot += subcarrier;
        self.count += 1;
        if self.count.is_multiple_of(SLOT_MS) {
            self.end_slot();
        }
    }

    /// Forgets all but the place in the fold.
    pub(super) fn forget(&mut self) {
        self.clear_fold();
        (self.folds, self.start_ms, self.has_news) = (0, None, false);
    }

    fn clear_fold(&mut self) {
        self.fold.fill(ZERO);
        self.sizes.fill(0.0);
    }

    /// Where the latest fold puts a second's start, in milliseconds after a multiple of 1000 slices.
    pub(super) fn start_ms(&self) -> Option<f32> {
        self.start_ms
    }

    /// Once after each fold, how many in a row agree with it, itself included.
    pub(super) fn take_news(&mut self) -> Option<u8> {
        core::mem::take(&mut self.has_news).then_some(self.streak)
    }

    #[inline(never)]
    fn end_slot(&mut self) {
        let (slot, place) = (core::mem::take(&mut self.slot), (self.count / SLOT_MS - 1) as usize % SLOTS);
        if let Some((sum, size)) = self.fold.get_mut(place).zip(self.sizes.get_mut(place)) {
            (*sum, *size) = (*sum + slot, *size + root(slot.norm_sqr()));
        }
        if self.count == 1000 * FOLD_S {
            self.end_fold();
        }
    }

    #[inline(never)]
    fn end_fold(&mut self) {
        let start_ms = self.read();
        let agrees = start_ms.zip(self.start_ms).is_some_and(|(a, b)| centred(a - b, 1000.0).abs() < SAME_MS);
        self.streak = if agrees { self.streak.saturating_add(1) } else { 1 };
        (self.start_ms, self.has_news) = (start_ms, true);
    }

    /// Gives how many milliseconds after the end of this fold a second begins, if the fold shows it.
    fn read(&mut self) -> Option<f32> {
        // Real noise has half the freedom of complex noise, and so peaks twice as high.
        let by_size = |sum: Phasor| square(sum.re.max(0.0)) / 2.0;
        let mut latest = [0.0; SLOTS];
        if fit(&mut latest, &self.sizes, by_size) < SIGNIFICANCE + FIRST_FOLD {
            fit(&mut latest, &self.fold, |sum| sum.norm_sqr());
        }
        self.clear_fold();
        self.count = 0;
        let (_, best) = highest(&latest);
        let bears_out =
            |slot: usize| latest.get(slot).is_some_and(|&fit| fit > (AGREEMENT * best).max(SIGNIFICANCE));
        if best > SIGNIFICANCE + FIRST_FOLD && !bears_out(highest(&self.fits).0) {
            self.folds = 0;
        }
        self.folds = MEMORY.min(self.folds + 1);
        let weight = 1.0 / f32::from(self.folds);
        self.fits.iter_mut().zip(&latest).for_each(|(mean, fit)| *mean += weight * (fit - *mean));

        let (slot, height) = highest(&self.fits);
        let apex = [SLOTS - 1, 0, 1].map(|n| self.fits.get((slot + n) % SLOTS).copied().unwrap_or(0.0));
        let is_found = height > SIGNIFICANCE + FIRST_FOLD * weight && bears_out(slot);
        is_found.then(|| (slot as f32 + triangle_apex(&apex)) * SLOT_MS as f32)
    }
}

fn highest(fits: &[f32; SLOTS]) -> (usize, f32) {
    peak(fits.iter().copied())
}

/// Correlates a fold with the mean pulse. Each of the `fits` becomes the `power` of its sum over that of the noise, and
/// the best is given. Fold and pulse lose their mean first, and with it any hum at 100 Hz.
fn fit<T: Copy + Into<Phasor>>(fits: &mut [f32; SLOTS], fold: &[T; SLOTS], power: fn(Phasor) -> f32) -> f32 {
    let fold = |n: usize| fold.get(n).map_or(ZERO, |&slot| slot.into());
    let mean = (0..SLOTS).map(fold).sum::<Phasor>() / SLOTS as f32;
    let slot = |n: usize| fold(n % SLOTS) - mean;
    // Slots 100 ms apart have the same hum from 50 or 60 Hz mains, and mostly the same signal.
    let noise = (0..SLOTS).map(|n| (slot(n) - slot(n + 10)).norm_sqr()).sum::<f32>() / (2 * SLOTS) as f32;
    let moment =
        |power: fn(f32) -> f32| SHAPE.iter().map(|&(_, len, on)| len as f32 * power(on)).sum::<f32>();
    let energy = moment(|on| on * on) - moment(|on| on) * moment(|on| on) / SLOTS as f32;
    let mut sum: Phasor =
        SHAPE.iter().map(|&(from, len, on)| (from..from + len).map(slot).sum::<Phasor>() * on).sum();
    for (start, fit) in fits.iter_mut().enumerate() {
        *fit = power(sum) / (energy * noise + TINY);
        for (from, len, on) in SHAPE {
            sum += (slot(start + from + len) - slot(start + from)) * on;
        }
    }
    highest(fits).1
}
