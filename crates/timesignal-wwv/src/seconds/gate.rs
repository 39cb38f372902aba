//! Timing the ticks: a short comb around the place where the grid expects them.
//!
//! It sums as many seconds as it takes for the tick to stand out, measures it, and starts again.

use core::array;

use timesignal_dsp::math::{Floor, Mean, TINY, peak, root, square};

use super::grid::Sighting;
use super::sync::{FAINTEST, REACH, SHOULDER, SyncChannel, TICK, leakage};

/// The gate is read when this many slices of the second have passed, and the station's guard time with them.
pub(super) const DUE: u64 = 32;
/// The gate has a slot for each millisecond up to this far either side: 8 ms, and a tick's shoulder.
const HALF: usize = 8 + SHOULDER;
const SLOTS: usize = 2 * HALF + 1;
/// The tick is timed by the filter's output this many slots either side of its peak.
const FLANK: usize = 2;
/// The quiet after the tick: the age of its last slice, and its slices. It spans 8 to 28 ms.
const QUIET: (usize, usize) = (4, 20);
/// One tick is heard at this many times the noise, which noise reaches in one second of a thousand.
const HEARD: f32 = 7.0;
/// A sum of `n` seconds is measured once it exceeds its noise by this much, and by `SIGNIFICANCE √n` more.
const LEAST_ENERGY: f32 = 6.0;
const SIGNIFICANCE: f32 = 5.0;
/// A tick's shoulders have at most this share of its power, which leaves room for an echo after 3 ms.
const SHOULDER_SHARE: f32 = 0.6;
/// A sum is given up after this many seconds, as the grid will have drifted.
pub(super) const LONGEST_S: u16 = 200;
/// What is left when there is no noise: the tick's image moves it by up to 0.08 ms.
const LEAST_SD: f32 = 0.06;
/// A tick's own leakage into the other station's filter, at the flanks, as a share of its power.
const OWN_LEAKAGE: f32 = 0.1;
/// The other station's tick moves ours by up to this many milliseconds, if it is as strong at the flanks.
const PULL_MS: f32 = 2.5;

/// What one second showed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Look {
    /// The tick's power over the noise, if it was heard where the grid expects it.
    pub(super) snr: Option<f32>,
    pub(super) sighting: Option<Sighting>,
}

#[derive(Clone, Debug)]
pub(super) struct Gate {
    /// The power above the noise in each station's filter, summed.
    own: [f32; SLOTS],
    other: [f32; SLOTS],
    seconds: u16,
    noise: Floor,
    /// The other station's power at the flanks, as a share of the tick's.
    crowding: Mean<8>,
}

impl Gate {
    pub(super) const NEW: Self =
        Self { own: [0.0; SLOTS], other: [0.0; SLOTS], seconds: 0, noise: Floor::NEW, crowding: Mean::NEW };

    pub(super) fn clear(&mut self) {
        (self.own, self.other, self.seconds) = ([0.0; SLOTS], [0.0; SLOTS], 0);
    }

    /// How far the other station's ticks may have pulled the sightings, in milliseconds.
    pub(super) fn pull(&self) -> f32 {
        PULL_MS * root(self.crowding.get() - OWN_LEAKAGE)
    }

    /// Reads a second that began `fraction` into the slice that was the first of the latest [`DUE`].
    pub(super) fn look(&mut self, sync: &SyncChannel, fraction: f32) -> Look {
        let (quiet_age, quiet_len) = QUIET;
        let windows = (quiet_age..quiet_age + quiet_len).step_by(TICK);
        let quiet = windows.map(|age| sync.own_power(age)).sum::<f32>() / (quiet_len / TICK) as f32;
        if quiet == 0.0 {
            return Look::default();
        }
        self.noise.add(quiet);
        let (own, other) =
            (profile(|age| sync.own_power(age), fraction), profile(|age| sync.other_power(age), fraction));
        let (noise, power) = (self.noise.get() + TINY, slot(&own, HALF));
        // The minute tone goes on where a tick stops. So does whatever fills the seconds that have no tick.
        if quiet > 3.0 * noise && quiet > power / 4.0 {
            return Look::default();
        }
        for (sums, powers) in [(&mut self.own, &own), (&mut self.other, &other)] {
            sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power - noise);
        }
        self.seconds += 1;
        let is_heard =
            power - leakage(around(&other, HALF), noise) > FAINTEST.max(HEARD * noise) && power > 4.0 * quiet;
        let sighting = self.measure(noise);
        if sighting.is_some() || self.seconds >= LONGEST_S {
            self.clear();
        }
        Look { snr: is_heard.then_some(power / noise), sighting }
    }

    fn measure(&mut self, noise: f32) -> Option<Sighting> {
        let seconds = f32::from(self.seconds);
        let spread = noise * root(seconds);
        let cleaned = (SHOULDER..SLOTS - SHOULDER).map(|n| {
            let (power, shoulders) =
                (slot(&self.own, n), slot(&self.own, n - SHOULDER) + slot(&self.own, n + SHOULDER));
            let is_short = shoulders < (SHOULDER_SHARE * power).min(power - SIGNIFICANCE * spread);
            if is_short { power - leakage(around(&self.other, n), spread) } else { 0.0 }
        });
        let (top, height) = peak(cleaned);
        let top = top + SHOULDER;
        let [early, late] = [top - FLANK, top + FLANK].map(|n| root(slot(&self.own, n)));
        let is_peak = square(early.max(late)) < height && early + late > 0.0;
        if height < (LEAST_ENERGY * noise + SIGNIFICANCE * spread).max(FAINTEST * seconds) || !is_peak {
            return None;
        }
        self.crowding.add((slot(&self.other, top - FLANK) + slot(&self.other, top + FLANK)) / (2.0 * height));
        // The filter's amplitude is a triangle as wide as two ticks.
        let offset = top as f32 - HALF as f32 + (TICK - FLANK) as f32 * (late - early) / (late + early);
        // The first factor is that of one strong tick. The second is the loss from summing powers.
        let snr = height / noise;
        let variance = TICK as f32 / snr * (1.0 + 2.0 * seconds / snr) + square(LEAST_SD);
        Some(Sighting { offset, variance, age: (seconds - 1.0) / 2.0 })
    }
}

/// A filter's power for a tick at each slot, interpolated between the slices.
fn profile(power: impl Fn(usize) -> f32, fraction: f32) -> [f32; SLOTS] {
    let first = DUE as usize - TICK + HALF;
    let mut late = power(first);
    array::from_fn(|n| {
        let early = core::mem::replace(&mut late, power(first - n - 1));
        early + fraction * (late - early)
    })
}

fn slot(slots: &[f32; SLOTS], n: usize) -> f32 {
    slots.get(n).copied().unwrap_or(0.0)
}

fn around(slots: &[f32; SLOTS], n: usize) -> [f32; 3] {
    [n - REACH, n, n + REACH].map(|n| slot(slots, n))
}
