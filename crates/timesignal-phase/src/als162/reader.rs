//! Follows the marks from second to second, and reads each second's bit.

use timesignal_core::Instant;
use timesignal_dsp::Ring;
use timesignal_dsp::math::{root, square};
use timesignal_timecode::{Reading, Second, Soft, Symbol};

use super::filler::Filler;
use super::fold::Peak;
use super::shape::FIRST_S;
use super::{Heard, Shape};
use crate::grid::Grid;
use crate::odds::{Mean, evidence, likelihood, soft, within};
use crate::trace::BLOCK_HZ;

pub(super) const BLOCK_NS: u64 = 1_000_000_000 / BLOCK_HZ as u64;
const BLOCK_S: f32 = 1.0 / BLOCK_HZ as f32;
/// The blocks of the rest before a mark, the mark, and a 1's element.
const BIT_BLOCKS: usize = 30;
/// How far a peak of the fold may be off, and the rate of the clock, as standard deviations.
const FIRST_US: f32 = 8000.0;
const FIRST_PPM: f32 = 150.0;
/// What does not average out of the timing: the bend of a radio's filter, and the stir that the code gives the loop.
const ALLOWANCE_US: f32 = 300.0;
/// An error of more deviations than this is a slip of the input, and widens the bound while the grid catches up.
const SLIP_DEVIATIONS: f32 = 4.0;
const MEMORY_S: f32 = 16.0;
/// One second's noise is within this factor of the mean, unless it has a burst.
const USUAL_NOISE: f32 = 1.5;
/// Marks are heard if they have this share of their size, and their mean is this many deviations from nothing.
const LEAST_SIZE: f32 = 0.4;
const LEAST_DEVIATIONS: f32 = 3.0;
/// However clean the signal, an element's size varies by this share.
const LEAST_SPREAD: f32 = 0.12;
/// The chance that a second is neither symbol. It keeps a reading within 7.6 nats.
const JUNK: f32 = 5e-4;
/// What a filler in its place says of whether the second is the minute's last.
const FILLER_NATS: f32 = 4.0;
/// A bit of this many nats has all of the quality.
const CLEAN_NATS: f32 = 7.0;

/// The latest blocks across the carrier, in a unit that makes the carrier 1.
pub(super) type Blocks = Ring<f32, 128>;

#[derive(Clone, Debug)]
pub(super) struct Reader {
    grid: Grid,
    sign: f32,
    /// The size of a mark, which is 1 unless a filter is narrow, and the variance of a block.
    size: Mean<f32>,
    noise: Mean<f32>,
    filler: Filler,
    quality: Mean<f32>,
    is_heard: bool,
}

impl Reader {
    /// A reader whose first second is the one at `peak` that ends next after `now`.
    pub(super) fn new(peak: Peak, now: Instant) -> Self {
        let age = (now.as_nanos() + 1_000_000_000 - peak.place as u64 * BLOCK_NS) % 1_000_000_000;
        Self {
            grid: Grid::new(now.offset(-(age as i64)), FIRST_US, 0.0, FIRST_PPM),
            sign: peak.sign,
            size: Mean::new(0.0),
            noise: Mean::new(0.0),
            filler: Filler::NEW,
            quality: Mean::new(0.0),
            is_heard: false,
        }
    }

    /// Where it has the marks.
    pub(super) fn peak(&self) -> Peak {
        let place = (self.grid.start().as_nanos() + BLOCK_NS / 2) / BLOCK_NS % u64::from(BLOCK_HZ);
        Peak { place: place as usize, sign: self.sign }
    }

    /// Whether it hears marks, and has done so for its whole memory.
    pub(super) fn is_settled(&self) -> bool {
        self.is_heard && self.size.count() >= MEMORY_S
    }

    /// The quality in percent, if it hears marks.
    pub(super) fn quality(&self) -> Option<u8> {
        self.is_heard.then(|| (100.0 * self.quality.get()) as u8)
    }

    /// Reads the present second if it is over `now`, the end of the latest block. There are no `blocks` without a
    /// carrier. Its instants count from `origin`.
    pub(super) fn read(&mut self, now: Instant, blocks: Option<&Blocks>, origin: Instant) -> Option<Heard> {
        let (start, is_first) = (self.grid.start(), self.quality.count() == 0.0);
        let age_ns = Some(now.nanos_since(start)).filter(|&age| age >= 1_000_000_000)?;
        let (age_s, sign) = (age_ns as i32 as f32 * 1e-9, self.sign);
        let oldest = ((age_s - FIRST_S) / BLOCK_S - 0.5) as usize;
        let verdict = blocks.and_then(|blocks| {
            let timed = |age: usize| (age_s - (age as f32 + 0.5) * BLOCK_S, sign * blocks.get(age));
            self.judge(&(0..=oldest).rev().take(BLOCK_HZ as usize).map(timed))
        });
        self.is_heard = verdict.is_some();
        self.quality.add(verdict.map_or(0.0, |verdict| verdict.quality), MEMORY_S);
        self.grid.advance();

        let shifted = |instant: Instant| instant.offset(origin.nanos_since(Instant::ZERO));
        let soft = verdict.map_or(Soft::ERASED, |verdict| verdict.soft);
        let mut second = Second::new(shifted(start), soft, verdict.map(|verdict| verdict.symbol));
        second.follows = !is_first;
        let bound = self.grid.bound(ALLOWANCE_US + verdict.map_or(0.0, |verdict| verdict.slip_us));
        let reading = Reading::new(soft, shifted(self.grid.start()), bound).with_drift(self.grid.drift());
        Some(Heard { second, reading })
    }

    /// Takes a second's blocks, each as the time of its middle and its value.
    fn judge(&mut self, blocks: &(impl Iterator<Item = (f32, f32)> + Clone)) -> Option<Verdict> {
        // The sizes of the mark and of the element after it are fitted, and what is left is noise.
        let element = Shape::new(Symbol::Zero);
        let (mut products, mut energy, mut power) = ([0.0; 2], 0.0, 0.0);
        for (seconds, value) in blocks.clone().take(BIT_BLOCKS) {
            let [mark, next] = [seconds, seconds - 0.1].map(|seconds| across(&element, seconds).0);
            products = [products[0] + mark * value, products[1] + next * value];
            (energy, power) = (energy + square(mark), power + square(value));
        }
        let [mark, next] = products.map(|product| product / energy);
        let left = (power - (square(mark) + square(next)) * energy) / (BIT_BLOCKS - 2) as f32;
        let left = within(left, 1e-4, 1e6);
        let noise = self.noise.add(left, MEMORY_S).max(left / USUAL_NOISE);
        let size = self.size.add(within(mark, -4.0, 4.0), MEMORY_S);
        let deviation = root(self.noise.get() / energy / (2.0 * self.size.count() - 1.0));
        if size < LEAST_SIZE.max(LEAST_DEVIATIONS * deviation) {
            self.filler = Filler::NEW;
            return None;
        }

        // The filler's size is the mark's, whose mean is noisy and counts the minute's rest too.
        let size = size.min(1.1);
        let place =
            self.filler.push(blocks.clone().map(|(at, value)| (at, value / size)), noise / square(size));
        let variance = noise / energy + square(LEAST_SPREAD * size);
        let [marked, unmarked, one, zero] =
            [mark - size, mark, next - size, next].map(|distance| likelihood(distance, variance));
        let a = evidence(one, zero, JUNK);
        let b = evidence(unmarked * zero, marked * zero.max(one), JUNK)
            + place.map_or(0.0, |second| if second == 59 { FILLER_NATS } else { -FILLER_NATS });
        let symbol = match (a > 0.0, b > 0.0) {
            (_, true) => Symbol::Marker,
            (true, _) => Symbol::One,
            _ => Symbol::Zero,
        };
        let shape = place.into_iter().fold(Shape::new(symbol), Shape::with_filler);
        let slip_us = self.time(blocks.clone(), &shape, size, noise);
        Some(Verdict { soft: soft(a, b), symbol, quality: (a.abs() / CLEAN_NATS).min(1.0), slip_us })
    }

    /// Moves the grid by how late the `blocks` have their `shape`. Gives how far it is off if the input has slipped.
    fn time(
        &mut self,
        blocks: impl Iterator<Item = (f32, f32)>,
        shape: &Shape,
        size: f32,
        noise: f32,
    ) -> f32 {
        let (mut product, mut steepness, mut moment) = (0.0, 0.0, 0.0);
        for (seconds, value) in blocks {
            let (due, slope) = across(shape, seconds);
            product += (value - size * due) * slope;
            (steepness, moment) = (steepness + square(slope), moment + square(slope) * seconds);
        }
        if steepness == 0.0 {
            return 0.0;
        }
        let (late_us, variance) =
            (-1e6 * product / (size * steepness), 1e12 * noise / (square(size) * steepness));
        let usual_us = SLIP_DEVIATIONS * root(variance + square(self.grid.deviation_us()));
        self.grid.measure(moment / steepness, late_us, variance);
        if late_us.abs() > usual_us { 2.0 * late_us.abs() } else { 0.0 }
    }
}

#[derive(Clone, Copy, Debug)]
struct Verdict {
    soft: Soft,
    symbol: Symbol,
    quality: f32,
    slip_us: f32,
}

/// What a `shape` puts across the carrier in the block whose middle is at `seconds`, and its slope in a second.
fn across(shape: &Shape, seconds: f32) -> (f32, f32) {
    let sine = |offset: f32| {
        let radians = shape.radians(seconds + offset * BLOCK_S);
        radians - 0.16 * radians * square(radians)
    };
    let (first, middle, last) = (sine(-0.5), sine(0.0), sine(0.5));
    ((first + 4.0 * middle + last) / 6.0, (last - first) / BLOCK_S)
}
