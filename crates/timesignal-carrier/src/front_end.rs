//! From samples to levels: tuner, canceller, gain, frequency, detector and limiter in a row.

use num_traits::Zero;
use timesignal_core::{Instant, Level, Rate, Stage};
use timesignal_dsp::sampling::Band;
use timesignal_dsp::{Complex, Phase, Real, Sample};

use crate::detector::Detector;
use crate::frequency::Frequency;
use crate::gain::Gain;
use crate::latch::Latch;
use crate::limiter::Limiter;
use crate::spur::Canceller;
use crate::tuner::{Bin, Tuner};
use crate::{Error, Input};

/// About this many blocks a second. A real tone's image is then well outside the bin, and an edge is still sharp.
const BLOCK_HZ: f64 = 100.0;
const FASTEST_HZ: f64 = 100e6;
/// The band that real samples must keep in one piece, so that the carrier's image is outside the search.
const WIDTH_HZ: f64 = 80.0;

/// Turns samples of a keyed carrier into [`Level`]s, which are high for a full carrier.
///
/// The carrier may be up to 24 Hz from where it is said to be, which is 300 ppm of DCF77's. Its phase may jump, and
/// its size may fade. A stronger steady tone beside it is taken out. Level `n` is the carrier's at `level_rate().instant(n)`, and comes out about 0.2 s after that.
///
/// [`process`](Stage::process) is several times faster than `push`.
#[derive(Clone, Debug)]
pub struct FrontEnd<X: Input> {
    tuners: X::Tuners,
    scaler: Scaler<<X::Part as Sample>::Real>,
    frequency: Frequency,
    detector: Detector,
    limiter: Limiter,
    rate: Rate,
    level_rate: Rate,
    /// The tuning.
    hz: f64,

    /// The samples in a block, and those still to come in this one.
    length: u32,
    left: u32,
    blocks: u64,
    /// Whether the tuners have seen only a part of this block.
    is_cut: bool,
}

/// What brings the tuner's blocks to the size that the detector expects.
#[derive(Clone, Debug)]
enum Scaler<R: Real> {
    Carrier(Canceller<R>, Gain<R>),
    Detected(Latch<R>),
}

impl<X: Input> FrontEnd<X> {
    /// Listens at `hz` in samples at `rate`.
    ///
    /// For an ADC, `hz` is the station's own frequency, even if that is above the rate. For audio it is the tone. For
    /// IQ it is the distance from the centre, which may be zero or negative.
    ///
    /// For real samples, 0 says that the carrier has been detected already: they are the audio of a radio in AM mode,
    /// or a module's pin as a sound card records it. The levels then have the sign of the samples.
    ///
    /// # Errors
    /// If the rate or the frequency is out of range, or the rate folds the carrier onto its own image.
    pub fn new(rate: Rate, hz: f64) -> Result<Self, Error> {
        if !(BLOCK_HZ..=FASTEST_HZ).contains(&rate.as_f64()) {
            return Err(Error::Rate);
        }
        // An odd block has a sample in its middle, and that of the first block is sample 0.
        let length = (rate.as_f64() / BLOCK_HZ) as u32 | 1;
        let left = length.div_ceil(2);
        let (ticks, seconds) = rate.as_ratio();
        let level_rate = Rate::ratio(ticks, seconds.checked_mul(length).ok_or(Error::Rate)?);
        Ok(Self {
            tuners: Self::tuners(rate, hz, length, left)?,
            scaler: Self::scaler(level_rate, hz)?,
            frequency: Frequency::new(),
            detector: Detector::new(),
            limiter: Limiter::new(),
            rate,
            level_rate,
            hz,
            length,
            left,
            blocks: 0,
            is_cut: true,
        })
    }

    /// Listens at `hz` from now on. The levels keep their timing.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The front end is then as it was.
    pub fn retune(&mut self, hz: f64) -> Result<(), Error> {
        (self.tuners, self.scaler) =
            (Self::tuners(self.rate, hz, self.length, self.left)?, Self::scaler(self.level_rate, hz)?);
        (self.hz, self.frequency, self.is_cut) = (hz, Frequency::new(), true);
        Ok(())
    }

    /// Takes it that the samples up to `until` were missed. Gives the number of levels that they would have made.
    pub fn skip(&mut self, until: Instant) -> u64 {
        let (length, half) = (u64::from(self.length), u64::from(self.length / 2));
        // Block n ends with sample n times the length, and half a length more.
        let (taken, next) =
            (self.blocks * length + half + 1 - u64::from(self.left), self.rate.tick(until).saturating_add(1));
        let blocks = next.saturating_add(half) / length;
        let left = (length - next.saturating_add(half) % length) as u32;
        match Self::tuners(self.rate, self.hz, self.length, left) {
            Ok(tuners) if next > taken => {
                (self.tuners, self.left, self.is_cut) = (tuners, left, true);
                blocks - core::mem::replace(&mut self.blocks, blocks)
            }
            _ => 0,
        }
    }

    /// The rate of the levels, which is near 100 Hz.
    pub const fn level_rate(&self) -> Rate {
        self.level_rate
    }

    /// The samples still to come in this block of about 10 ms. Only the last sample of a block gives a level.
    pub const fn remaining(&self) -> usize {
        self.left as usize
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        let end = self.blocks * self.length as u64 + self.length as u64 / 2;
        self.rate.instant(end.saturating_sub(self.left as u64))
    }

    /// How far the carrier is found to be above the frequency that was given, within 0.2 Hz. It is renewed every
    /// 1.6 s, and means nothing while there is no carrier.
    pub const fn offset_millihertz(&self) -> i32 {
        self.millihertz(self.frequency.step())
    }

    /// The same for a steady tone that is stronger than the carrier, while one is being taken out.
    pub fn spur_millihertz(&self) -> Option<i32> {
        let Scaler::Carrier(canceller, _) = &self.scaler else { return None };
        canceller.spur().map(|step| self.millihertz(step))
    }

    const fn millihertz(&self, step: Phase) -> i32 {
        let (ticks, seconds) = self.level_rate.as_ratio();
        let millihertz = (ticks as u64 * 1000 / seconds as u64) as i64;
        ((step.to_bits() as i64 * millihertz) >> 32) as i32
    }

    /// Whether it listens to a carrier that has been detected already, by a radio or by a module.
    pub const fn hears_detected(&self) -> bool {
        matches!(self.scaler, Scaler::Detected(_))
    }

    fn is_detected(hz: f64) -> bool {
        !X::IS_IQ && hz == 0.0
    }

    fn scaler(level_rate: Rate, hz: f64) -> Result<Scaler<<X::Part as Sample>::Real>, Error> {
        let scaler = match Self::is_detected(hz) {
            true => Latch::new(level_rate).map(Scaler::Detected),
            false => Gain::new(level_rate).map(|gain| Scaler::Carrier(Canceller::new(Phase::ZERO), gain)),
        };
        scaler.map_err(|_| Error::Rate)
    }

    fn tuners(rate: Rate, hz: f64, length: u32, first: u32) -> Result<X::Tuners, Error> {
        let step = Phase::step(rate, hz).map_err(|_| Error::Frequency)?;
        if !X::IS_IQ && !Self::is_detected(hz) {
            Band::new(hz, WIDTH_HZ).map_err(|_| Error::Frequency)?.alias(rate).map_err(Error::Fold)?;
        }
        Tuner::new(step, length, first).map(X::tuners).map_err(|_| Error::Rate)
    }

    #[inline(never)]
    fn end_block(&mut self, bin: Bin<X::Part>) -> Option<Level> {
        (self.left, self.blocks) = (self.length, self.blocks + 1);
        let block = match &mut self.scaler {
            _ if core::mem::take(&mut self.is_cut) => Complex::zero(),
            Scaler::Carrier(canceller, gain) => {
                canceller.aim(self.frequency.strongest());
                gain.scale(canceller.push(bin))
            }
            Scaler::Detected(latch) => latch.push(bin.re),
        };
        self.frequency.add(block);
        self.detector.push(block, self.frequency.step()).map(|block| self.limiter.level(block))
    }
}

impl<X: Input> Stage for FrontEnd<X> {
    type Input = X;
    type Output = Level;

    #[inline]
    fn push(&mut self, sample: X) -> Option<Level> {
        self.left -= 1;
        let bin = sample.push(&mut self.tuners)?;
        self.end_block(bin)
    }

    fn process(&mut self, mut samples: &[X], mut sink: impl FnMut(Level)) {
        while !samples.is_empty() {
            let head;
            (head, samples) = samples.split_at(samples.len().min(self.left as usize));
            self.left -= head.len() as u32;
            if let Some(level) = X::take(head, &mut self.tuners).and_then(|bin| self.end_block(bin)) {
                sink(level);
            }
        }
    }
}
