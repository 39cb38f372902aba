//! Finding the seconds from the code's pulses, which carry some eight times the energy of the ticks.

use core::array;

use timesignal_dsp::math::{Phasor, TINY, ZERO, peak};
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

#[derive(Clone, Debug)]
pub(super) struct Rhythm {
    fold: [Phasor; SLOTS],
    /// Slices in the fold so far.
    count: u32,
    /// For a second that begins at each slot, the power of the fit over that of the noise.
    fits: [f32; SLOTS],
    folds: u8,
}

impl Rhythm {
    pub(super) const NEW: Self = Self { fold: [ZERO; SLOTS], count: 0, fits: [0.0; SLOTS], folds: 0 };

    /// Takes a slice of the subcarrier. Gives whether it ends a fold, which must then be [read](Self::read).
    #[inline]
    pub(super) fn push(&mut self, subcarrier: Phasor) -> bool {
        if let Some(slot) = self.fold.get_mut((self.count / SLOT_MS) as usize % SLOTS) {
            *slot += subcarrier;
        }
        self.count += 1;
        self.count == 1000 * FOLD_S
    }

    /// Gives how many milliseconds after the end of this fold a second begins, if the fold shows it.
    pub(super) fn read(&mut self) -> Option<f32> {
        let latest = self.fit();
        (self.fold, self.count) = ([ZERO; SLOTS], 0);
        let best = peak(latest).1;
        let bears_out =
            |slot: usize| latest.get(slot).is_some_and(|&fit| fit > (AGREEMENT * best).max(SIGNIFICANCE));
        if best > SIGNIFICANCE + FIRST_FOLD && !bears_out(peak(self.fits).0) {
            self.folds = 0;
        }
        self.folds = MEMORY.min(self.folds + 1);
        let weight = 1.0 / f32::from(self.folds);
        self.fits.iter_mut().zip(latest).for_each(|(mean, fit)| *mean += weight * (fit - *mean));

        let (slot, height) = peak(self.fits);
        let apex = [SLOTS - 1, 0, 1].map(|n| self.fits.get((slot + n) % SLOTS).copied().unwrap_or(0.0));
        let is_found = height > SIGNIFICANCE + FIRST_FOLD * weight && bears_out(slot);
        is_found.then(|| (slot as f32 + triangle_apex(&apex)) * SLOT_MS as f32)
    }

    /// Correlates the fold with the mean pulse. Both lose their mean first, and with it any hum at 100 Hz.
    fn fit(&self) -> [f32; SLOTS] {
        let mean = self.fold.iter().sum::<Phasor>() / SLOTS as f32;
        let slot = |n: usize| self.fold.get(n % SLOTS).map_or(ZERO, |slot| slot - mean);
        // Slots 100 ms apart have the same hum from 50 or 60 Hz mains, and mostly the same signal.
        let noise = (0..SLOTS).map(|n| (slot(n) - slot(n + 10)).norm_sqr()).sum::<f32>() / (2 * SLOTS) as f32;
        let moment =
            |power: fn(f32) -> f32| SHAPE.iter().map(|&(_, len, on)| len as f32 * power(on)).sum::<f32>();
        let energy = moment(|on| on * on) - moment(|on| on) * moment(|on| on) / SLOTS as f32;
        let mut sum: Phasor =
            SHAPE.iter().map(|&(from, len, on)| (from..from + len).map(slot).sum::<Phasor>() * on).sum();
        array::from_fn(|start| {
            let fit = sum.norm_sqr() / (energy * noise + TINY);
            for (from, len, on) in SHAPE {
                sum += (slot(start + from + len) - slot(start + from)) * on;
            }
            fit
        })
    }
}
