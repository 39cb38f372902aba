//! Carrier recovery: turns the bins until the carrier is their real part.
//!
//! A spectrum finds the carrier to a few tenths of a hertz, the station's kind of [`Line`] finds its exact frequency
//! and phase, and a loop holds them. None of this needs to know where the seconds begin.

mod bank;
mod flipped;
mod hold;
mod spectrum;
mod steady;

use core::f32::consts::TAU;

use timesignal_dsp::math::{square, turns_of};
use timesignal_dsp::{Complex, Oscillator, Phase};

pub(crate) use self::flipped::Flipped;
use self::hold::Hold;
use self::spectrum::Spectrum;
pub(crate) use self::steady::Steady;
use crate::kalman::Correction;
use crate::odds::Mean;
use crate::trace::BLOCK_HZ;

/// The fine search and the loop work on *tenths*: means over a tenth of a second.
const TENTH_HZ: f32 = 10.0;
const BLOCKS_IN_TENTH: u32 = 10;
/// The fine search reaches this far from the spectrum's peak,
const FINE_HZ: f32 = 0.5;
/// and begins again if that moves this far.
const MOVED_HZ: f32 = 0.4;
const NOISE_MEMORY: f32 = 4.0 * BLOCK_HZ as f32;

/// A kind of carrier: how it is found among frequencies that are close together, and how its phase shows.
pub(crate) trait Line {
    /// How many times the line turns for one turn of the carrier.
    const ORDER: f32;
    /// The loop's natural frequency on a strong signal, in radians a tenth.
    const FASTEST_LOOP: f32;
    /// The least memory, in tenths, in which the line's size is steady.
    const LEAST_MEMORY: f32;
    /// The least share of the power that is in phase, if the loop holds the carrier itself.
    const LEAST_SHARE: f32;

    fn new() -> Self;

    /// Begins the search anew.
    fn restart(&mut self);

    /// Takes the next tenth, whose noise has this power, and says where the carrier is once that is sure.
    fn search(&mut self, tenth: Complex<f32>, noise: f32) -> Option<Found>;

    /// Takes the next tenth while the loop holds the carrier.
    fn observe(&mut self, tenth: Complex<f32>, noise: f32) -> Observed;

    /// The variance that each tenth adds to a long mean of either part of the line, which has this size.
    fn variance(size: f32, noise: f32) -> f32;
}

/// The carrier, as a search found it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    /// Its phase now, and its turn in a tenth, in radians.
    carrier: Correction,
    /// The size of its line, and the power of another station that was taken out.
    size: f32,
    other: f32,
    /// The tenths that it took.
    tenths: f32,
}

/// The line in one tenth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observed {
    /// This is real and positive but for noise, if the loop is right.
    value: Complex<f32>,
    /// Its square size less the noise's share, whatever its phase, in the unit of the carrier's power.
    power: f32,
    /// The power of another station that has been taken out.
    other: f32,
}

#[derive(Clone, Debug)]
pub(crate) struct Carrier<L> {
    /// It turns against the carrier.
    oscillator: Oscillator<f32>,
    bins_in_block: u32,
    bins: u32,
    /// The sums of this block's bins as they came, and turned.
    plain: Complex<f32>,
    turned: Complex<f32>,
    blocks: u32,
    tenth: Complex<f32>,
    /// The power of the noise in a tenth. It is measured by the steps across the carrier from block to block.
    noise: Mean<f32>,
    across: f32,
    spectrum: Spectrum,
    /// Where the fine search is looking.
    searched_hz: Option<f32>,
    line: L,
    hold: Option<Hold>,
}

impl<L: Line> Carrier<L> {
    /// For bins at a multiple of the blocks' rate.
    pub(crate) fn new(bin_hz: u32) -> Self {
        Self {
            oscillator: Oscillator::with_step(Phase::ZERO),
            bins_in_block: bin_hz / BLOCK_HZ,
            bins: 0,
            plain: Complex::ZERO,
            turned: Complex::ZERO,
            blocks: 0,
            tenth: Complex::ZERO,
            noise: Mean::new(0.0),
            across: 0.0,
            spectrum: Spectrum::new(),
            searched_hz: None,
            line: L::new(),
            hold: None,
        }
    }

    /// Whether the loop holds a carrier. If not, the bins come out at any angle.
    pub(crate) const fn is_held(&self) -> bool {
        self.hold.is_some()
    }

    /// Lets go of the carrier, and searches anew.
    pub(crate) fn restart(&mut self) {
        (self.hold, self.searched_hz) = (None, None);
        self.spectrum.restart();
    }

    /// Gives the bin turned, and the mean of its block if it is the last of one.
    #[inline]
    pub(crate) fn push(&mut self, bin: Complex<f32>) -> (Complex<f32>, Option<Complex<f32>>) {
        let turned = bin * self.oscillator.next().unwrap_or_default();
        (self.plain, self.turned, self.bins) = (self.plain + bin, self.turned + turned, self.bins + 1);
        (turned, (self.bins == self.bins_in_block).then(|| self.end_block()))
    }

    #[inline(never)]
    fn end_block(&mut self) -> Complex<f32> {
        let share = 1.0 / core::mem::take(&mut self.bins) as f32;
        let [plain, block] = [&mut self.plain, &mut self.turned].map(|sum| core::mem::take(sum) * share);
        let step = block.im - core::mem::replace(&mut self.across, block.im);
        self.noise.add(square(step) / BLOCKS_IN_TENTH as f32, NOISE_MEMORY);
        (self.tenth, self.blocks) = (self.tenth + block, (self.blocks + 1) % BLOCKS_IN_TENTH);
        if self.blocks == 0 {
            let tenth = core::mem::take(&mut self.tenth) / BLOCKS_IN_TENTH as f32;
            self.take_tenth(tenth);
        }
        if self.hold.is_none()
            && let Some(hz) = self.spectrum.push(plain)
            && self.searched_hz.is_none_or(|searched| (hz - searched).abs() > MOVED_HZ)
        {
            self.oscillator.set_step(-self.angle_in_bin(TAU * hz / TENTH_HZ));
            (self.searched_hz, self.tenth, self.blocks) = (Some(hz), Complex::ZERO, 0);
            // Until now the carrier may have turned so fast that it counted as noise.
            self.noise = Mean::new(0.0);
            self.line.restart();
        }
        block
    }

    fn take_tenth(&mut self, tenth: Complex<f32>) {
        let noise = self.noise.get();
        if let Some(hold) = &mut self.hold {
            match hold.follow::<L>(self.line.observe(tenth, noise), noise) {
                Some(correction) => self.steer(correction),
                None => (self.hold, self.searched_hz) = (None, None),
            }
        } else if self.searched_hz.is_some()
            && let Some(found) = self.line.search(tenth, noise)
        {
            self.hold = Some(Hold::new::<L>(&found, noise));
            self.steer(found.carrier);
        }
    }

    fn steer(&mut self, carrier: Correction) {
        self.oscillator.set_step(self.oscillator.step() - self.angle_in_bin(carrier.rate));
        self.oscillator.set_phase(self.oscillator.phase() - angle(carrier.value));
    }

    /// The turn in one bin that makes so many radians in a tenth.
    fn angle_in_bin(&self, radians: f32) -> Phase {
        angle(radians / (self.bins_in_block * BLOCKS_IN_TENTH) as f32)
    }
}

/// An angle of less than two turns either way.
fn angle(radians: f32) -> Phase {
    Phase::from_bits((radians / TAU * (1 << 30) as f32) as i32) * 4
}

fn radians(value: Complex<f32>) -> f32 {
    TAU * turns_of(value)
}
