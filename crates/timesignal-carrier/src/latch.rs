//! Reads a carrier that has been detected already, by a radio in AM mode or by a receiver module.
//!
//! A sound card's coupling capacitor leaves only a spike of each edge, which dies away at a rate that is not known. So
//! the level is set by each spike, and held until the next.

use core::time::Duration;

use num_traits::Zero;
use timesignal_core::{Rate, Stage, Then};
use timesignal_dsp::{Complex, DcBlock, Error, I4F28, MovingAverage, Real, Ring, Sample, Signal};

use crate::gain::UNIT;

/// A capacitor of our own makes spikes of edges that have met none. It is slow against a block, and quick against a
/// second.
const COUPLING: Duration = Duration::from_millis(60);
/// A spike has this share of the usual peak. Two or three capacitors in a row swing back by less.
const SHARE: I4F28 = I4F28::lit("0.4");
/// The usual peak is the median of three spans of so many blocks, which one crash or one missing pulse does not move.
const SPAN: u8 = 110;

#[derive(Clone, Debug)]
pub(crate) struct Latch<R: Real> {
    /// Two blocks together hold all of a spike, and no hum of 50 Hz.
    filter: Then<DcBlock<R>, MovingAverage<R, 2>>,
    /// The peaks of the last spans, and that of this one with its blocks so far.
    peaks: Ring<R, 3>,
    peak: R,
    blocks: u8,
    threshold: R,
    is_high: bool,
}

impl<R: Real> Latch<R> {
    pub(crate) fn new(rate: Rate) -> Result<Self, Error> {
        let (filter, zero) = (DcBlock::new(rate, COUPLING)?.then(MovingAverage::new(2)?), R::zero());
        Ok(Self { filter, peaks: Ring::filled(zero), peak: zero, blocks: 0, threshold: zero, is_high: false })
    }

    /// Takes the mean of a block, and gives the block of a carrier that is on while the level is high.
    pub(crate) fn push(&mut self, mean: R) -> Complex<i8> {
        let spike = self.filter.push(mean).map_or(R::zero(), R::tidy);
        let size = spike.to_magnitude();
        if size > self.threshold {
            self.is_high = spike > R::zero();
        }
        self.follow(size);
        if self.is_high { Complex::new(UNIT as i8, 0) } else { Complex::zero() }
    }

    fn follow(&mut self, size: R) {
        (self.peak, self.blocks) = (larger(self.peak, size), self.blocks + 1);
        if self.blocks == SPAN {
            self.peaks.push(core::mem::replace(&mut self.peak, R::zero()));
            let [a, b, c] = [0, 1, 2].map(|age| self.peaks.get(age));
            let median = larger(smaller(a, b), smaller(larger(a, b), c));
            (self.threshold, self.blocks) = (median.times(SHARE.convert()), 0);
        }
    }
}

fn larger<R: Real>(a: R, b: R) -> R {
    if a > b { a } else { b }
}

fn smaller<R: Real>(a: R, b: R) -> R {
    if a < b { a } else { b }
}
