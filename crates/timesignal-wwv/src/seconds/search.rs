//! Finding the ticks: a comb over the whole second.

use timesignal_core::Stage;
use timesignal_dsp::math::{peak, root, square};
use timesignal_dsp::{Comb, Ring};

use super::sync::{FAINTEST, REACH, SHOULDER, SyncChannel, TICK, leakage};

/// The comb takes every second slice, which costs a tick 1 dB at most.
pub(super) const STEP: usize = REACH;
const SLOTS: usize = 1000 / STEP;
/// In this many seconds, a clock that is 50 ppm off moves a tick by less than its length.
pub(super) const MEMORY_S: u16 = 64;
/// Each value is weighed against the 64 ms before it, so that speech and steady tones count as noise.
const BACKGROUND_GAIN: f32 = STEP as f32 / 64.0;
/// No value counts for more than this many times its background, so that one click cannot outweigh ticks.
const CEILING: f32 = 8.0;
/// The peak must stand out by this many standard deviations. Noise reaches 4.5.
const SIGNIFICANCE: f32 = 6.0;
/// Steps from the middle of a tick to its shoulders.
const MIDDLE: usize = SHOULDER / STEP;
/// And it must have come back: the comb is not read before it holds this many seconds.
const FEWEST_S: u16 = 3;
/// The second tick, which tells DUT1, comes so many slots after the first.
const DOUBLE: usize = 100 / STEP;

#[derive(Clone, Debug)]
pub(super) struct Search {
    comb: Comb<f32, SLOTS>,
    background: f32,
    /// Each station's filter at the latest steps.
    own: Ring<f32, 8>,
    other: Ring<f32, 4>,
    pub(super) seconds: u16,
}

impl Search {
    pub(super) fn new() -> Option<Self> {
        Some(Self {
            comb: Comb::new(SLOTS, MEMORY_S.into()).ok()?,
            background: 1.0,
            own: Ring::default(),
            other: Ring::default(),
            seconds: 0,
        })
    }

    pub(super) fn clear(&mut self) {
        self.comb.reset();
        self.seconds = 0;
    }

    /// To be called after every [`STEP`] slices that `sync` is given.
    #[inline]
    pub(super) fn push(&mut self, sync: &SyncChannel) {
        self.own.push(sync.own_power(0));
        self.other.push(sync.other_power(0));
        let (power, shoulders) = (self.own.get(MIDDLE), self.own.get(0) + self.own.get(2 * MIDDLE));
        let others = [self.other.get(MIDDLE - 1), self.other.get(MIDDLE), self.other.get(MIDDLE + 1)];
        let against = shoulders + leakage(others, self.background);
        let ceiling = CEILING * self.background;
        self.comb.push(CEILING * (power - against) / (ceiling + power + against));
        self.background += BACKGROUND_GAIN * (power.min(ceiling).max(FAINTEST) - self.background);
    }

    /// To be called once a second, with the milliseconds by which a second is too long. Gives how long before the end
    /// of the latest slice a tick began.
    pub(super) fn find(&mut self, rate: f32) -> Option<f32> {
        self.comb.set_drift((rate * 1e6) as i32);
        self.seconds = self.seconds.saturating_add(1);
        let slots = self.comb.slots();
        let mean = slots.iter().sum::<f32>() / SLOTS as f32;
        // Every tick and every edge digs holes beside it, which say nothing of how high noise gets.
        let variance =
            2.0 * slots.iter().map(|slot| square((slot - mean).max(0.0))).sum::<f32>() / SLOTS as f32;
        let (highest, height) = peak(slots.iter().map(|slot| slot - mean));
        if self.seconds < FEWEST_S || height <= SIGNIFICANCE * root(variance) {
            return None;
        }
        let earlier = (highest + SLOTS - DOUBLE) % SLOTS;
        let is_double = slots.get(earlier).is_some_and(|slot| slot - mean > height / 2.0);
        let slot = if is_double { earlier } else { highest };
        Some(((self.comb.position() + SLOTS - 1 - slot) % SLOTS * STEP + SHOULDER + TICK) as f32)
    }
}
