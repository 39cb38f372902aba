//! From samples of ALS162 to seconds: the carrier is recovered, a fold finds the marks, and a reader follows them.

use timesignal_carrier::Error;
use timesignal_core::{Instant, Obstacle, Rate, Stage};
use timesignal_dsp::Complex;
use timesignal_timecode::{Reading, Second};

use super::fold::Fold;
use super::reader::{BLOCK_NS, Blocks, Reader};
use crate::Input;
use crate::baseband::Baseband;
use crate::carrier::{Carrier, Steady};
use crate::limiter::Limiter;
use crate::odds::{Mean, within};
use crate::trace::BLOCK_HZ;

/// Two bins to a block keep a carrier that is 24 Hz off from blurring, and let static be clipped.
const BIN_HZ: u32 = 2 * BLOCK_HZ;
/// The carrier's size is the mean of this many blocks: enough for the weakest signal, and short against a fade.
const SIZE_MEMORY: f32 = 2.0 * BLOCK_HZ as f32;
/// The code leaves this share of the amplitude in the carrier: 0.87 with filler, and 0.98 without.
const IN_CARRIER: f32 = 0.9;
/// No block counts for more than this many times the carrier.
const MOST_BLOCK: f32 = 8.0;
/// The first peak is taken after this many blocks of carrier. If it is wrong, another soon overtakes it.
const LEAST_BLOCKS: u32 = 2 * BLOCK_HZ;
/// Another peak takes over if its score leads by this much, or by the second figure once the reader has settled.
const LEAD: f32 = 0.01;
const SETTLED_LEAD: f32 = 0.08;

/// A second that has just ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heard {
    /// For a [`Framer`](timesignal_timecode::Framer). If it does not follow the last, interrupt the engine.
    pub second: Second,
    /// For an [`Engine`](timesignal_timecode::Engine).
    pub reading: Reading,
}

/// Turns samples of the carrier of ALS162, in either sideband, into seconds.
///
/// It gives none until it has found a carrier, and then one for each second. The carrier may be up to 24 Hz from where
/// it is said to be, and the sample clock 300 ppm off. [`process`](Stage::process) is several times faster than `push`.
#[derive(Clone, Debug)]
pub struct Front<X: Input> {
    baseband: Baseband<X>,
    limiter: Limiter,
    rate: Rate,
    hz: f64,
    samples: u64,
    marks: Marks,
}

impl<X: Input> Front<X> {
    /// Listens at `hz` in samples at `rate`: the station's own frequency for an ADC, the tone for audio, or the distance
    /// from the centre for IQ.
    ///
    /// # Errors
    /// If the rate is under 200 Hz or out of range, the frequency is, or the rate folds the carrier onto its own image.
    pub fn new(rate: Rate, hz: f64) -> Result<Self, Error> {
        if rate.as_f64() < f64::from(BIN_HZ) {
            return Err(Error::Rate);
        }
        let (baseband, marks) = (Baseband::new(rate, hz, BIN_HZ)?, Marks::new(Instant::ZERO));
        Ok(Self { baseband, limiter: Limiter::new(BIN_HZ), rate, hz, samples: 0, marks })
    }

    /// Listens at `hz` from now on. The carrier and the seconds are searched for anew.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The front is then as it was.
    pub fn retune(&mut self, hz: f64) -> Result<(), Error> {
        self.baseband = Baseband::new(self.rate, hz, BIN_HZ)?;
        (self.hz, self.marks) = (hz, Marks::new(self.rate.instant(self.samples)));
        Ok(())
    }

    /// Takes it that the samples up to `until` were missed, and says whether there were any. If so, the carrier and the
    /// seconds are searched for anew.
    pub fn skip(&mut self, until: Instant) -> bool {
        let next = self.rate.tick(until).saturating_add(1);
        let has_missed = next > self.samples;
        self.samples = self.samples.max(next);
        has_missed && self.retune(self.hz).is_ok()
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        self.rate.instant(self.samples.saturating_sub(1))
    }

    /// The quality of the signal, in percent.
    ///
    /// # Errors
    /// If no marks are heard, or the input is silent.
    pub fn quality(&self) -> Result<u8, Obstacle> {
        let obstacle = if self.marks.is_silent { Obstacle::FlatLine } else { Obstacle::NoRhythm };
        self.marks.reader.as_ref().and_then(Reader::quality).ok_or(obstacle)
    }
}

impl<X: Input> Stage for Front<X> {
    type Input = X;
    type Output = Heard;

    fn push(&mut self, sample: X) -> Option<Heard> {
        let mut latest = None;
        self.process(&[sample], |heard| latest = Some(heard));
        latest
    }

    fn process(&mut self, samples: &[X], mut sink: impl FnMut(Heard)) {
        self.samples = self.samples.saturating_add(samples.len() as u64);
        self.baseband.process(samples, |bin| {
            let bin = self.limiter.limit(bin, || self.marks.carrier.restart());
            if let (_, Some(block)) = self.marks.carrier.push(bin)
                && let Some(heard) = self.marks.push(block)
            {
                sink(heard);
            }
        });
    }
}

/// All that does not depend on the type of a sample.
#[derive(Clone, Debug)]
struct Marks {
    /// When the first block began, the blocks since, and those for which the carrier has been held.
    origin: Instant,
    count: u64,
    held: u32,
    /// Whether the latest block held nothing at all.
    is_silent: bool,
    carrier: Carrier<Steady>,
    size: Mean<f32>,
    blocks: Blocks,
    fold: Fold,
    reader: Option<Reader>,
}

impl Marks {
    fn new(origin: Instant) -> Self {
        Self {
            origin,
            count: 0,
            held: 0,
            is_silent: true,
            carrier: Carrier::new(BIN_HZ),
            size: Mean::new(0.0),
            blocks: Blocks::filled(0.0),
            fold: Fold::NEW,
            reader: None,
        }
    }

    #[inline(never)]
    fn push(&mut self, block: Complex<f32>) -> Option<Heard> {
        self.count += 1;
        self.is_silent = block == Complex::ZERO;
        if self.carrier.is_held() {
            let size = self.size.add(block.re, SIZE_MEMORY).max(f32::MIN_POSITIVE);
            self.blocks.push(within(IN_CARRIER * block.im / size, -MOST_BLOCK, MOST_BLOCK));
            self.fold.push(self.count, |age| self.blocks.get(age));
            self.held = (self.held + 1).min(LEAST_BLOCKS);
        } else if self.held > 0 {
            // The reader coasts with the clock's rate, which the fold cannot.
            (self.held, self.size, self.fold) = (0, Mean::new(0.0), Fold::NEW);
        }
        let (now, has_carrier) = (Instant::from_nanos(self.count * BLOCK_NS), self.held >= LEAST_BLOCKS);
        if has_carrier && self.count.is_multiple_of(BLOCK_HZ.into()) {
            let (peak, score) = self.fold.best();
            let is_beaten = |reader: &Reader| {
                score - self.fold.score(reader.peak()) > if reader.is_settled() { SETTLED_LEAD } else { LEAD }
            };
            if self.reader.as_ref().is_none_or(is_beaten) {
                self.reader = Some(Reader::new(peak, now));
            }
        }
        self.reader.as_mut()?.read(now, has_carrier.then_some(&self.blocks), self.origin)
    }
}
