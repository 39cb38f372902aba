//! Automatic gain control, applied to slices.

use timesignal_dsp::Gauge;
use timesignal_dsp::math::{TINY, root};

use crate::bank::Slice;

/// The gain is set anew after this many slices.
const BLOCK: u8 = 10;
/// The level is followed over so many blocks: 4 s, so that the gain moves little within a code pulse.
const MEMORY: u16 = 400;
/// A slice is turned down to this many times the mean power. A tick has at most 20; a static crash has far more.
const CRASH: u32 = 50;
/// A change by that factor is no pause and no crash if it lasts so many blocks.
const PATIENCE: u16 = 200;

/// Brings the audio's mean power to 1, and limits static crashes.
#[derive(Clone, Debug)]
pub(crate) struct Agc {
    power: Gauge<f32, MEMORY, CRASH, PATIENCE>,
    sum: f32,
    count: u8,
    gain: f32,
    ceiling: f32,
}

impl Agc {
    pub(crate) const NEW: Self =
        Self { power: Gauge::new(0.0), sum: 0.0, count: 0, gain: 0.0, ceiling: f32::MAX };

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
        self.power.add(self.sum / f32::from(BLOCK));
        (self.gain, self.ceiling) = (1.0 / root(self.power.level() + TINY), self.power.ceiling() + TINY);
        (self.sum, self.count) = (0.0, 0);
    }
}
