//! Automatic gain control, applied to slices.

use timesignal_dsp::math::{Mean, TINY, root};

use crate::bank::Slice;

/// The gain is set anew after this many slices.
const BLOCK: u8 = 10;
/// The level is followed over so many blocks: 4 s, so that the gain moves little within a code pulse.
const MEMORY: u16 = 400;
/// A slice is turned down to this many times the mean power. A tick has at most 20; a static crash has far more.
const CRASH: f32 = 50.0;
/// After so many blocks in a row under this share of the mean, which is longer than any pause, the mean starts anew.
const HANG: u8 = 200;
const DROP: f32 = 0.01;

/// Brings the audio's mean power to 1, and limits static crashes.
#[derive(Clone, Debug)]
pub(crate) struct Agc {
    power: Mean<MEMORY>,
    sum: f32,
    count: u8,
    quiet: u8,
    gain: f32,
    ceiling: f32,
}

impl Agc {
    pub(crate) const NEW: Self =
        Self { power: Mean::NEW, sum: 0.0, count: 0, quiet: 0, gain: 0.0, ceiling: f32::MAX };

    /// The factor for the phasors of this slice.
    #[inline]
    pub(crate) fn gain(&mut self, slice: &Slice) -> f32 {
        if slice.is_blank() {
            return 0.0;
        }
        let gain =
            if slice.power > self.ceiling { self.gain * root(self.ceiling / slice.power) } else { self.gain };
        self.sum += slice.power.min(self.ceiling);
        self.count += 1;
        if self.count == BLOCK {
            self.end_block();
        }
        gain
    }

    fn end_block(&mut self) {
        let block = self.sum / f32::from(BLOCK);
        self.quiet = if block < DROP * self.power.get() { self.quiet + 1 } else { 0 };
        if self.quiet == HANG {
            (self.power, self.quiet) = (Mean::NEW, 0);
        }
        self.power.add(block);
        let power = self.power.get() + TINY;
        (self.sum, self.count, self.gain, self.ceiling) = (0.0, 0, 1.0 / root(power), CRASH * power);
    }
}
