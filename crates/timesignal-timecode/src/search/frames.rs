//! A window of the history, cut into frames and summed.

use core::ops::Range;

use fixed::types::I16F16;

use super::Terms;
use crate::evidence::support;
use crate::field::{MOST_BITS, Word};
use crate::history::Window;
use crate::odds::{Nats, part};
use crate::{Bits, Code, Field, Slot};

/// The sum of one bit's readings counts in full up to this much past the margin, so that it can decide on its own.
const HEADROOM: Nats = Nats::lit("2");
/// Past that it counts by one part in so many. An error that repeats at one place then never outweighs two other bits.
const DISCOUNT: i32 = 6;
/// A marker, which is a bit B that is always 1, goes unheard if it has less than this share of the others' evidence.
const HEARD: I16F16 = I16F16::lit("0.4");

/// The seconds of a window in rows of a minute. The first and the last frame are usually incomplete.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frames<'a> {
    pub(crate) window: Window<'a>,
    /// The second of the minute that the window is taken to begin with.
    pub(crate) second: usize,
    /// The seconds from one reading of a bit to the next.
    pub(crate) period: usize,
    /// The slots whose readings are not believed.
    pub(crate) blind: Bits,
    pub(crate) terms: &'a Terms,
}

impl Frames<'_> {
    pub(crate) fn count(&self) -> usize {
        (self.window.len + self.second).div_ceil(60)
    }

    /// The seconds that follow a marker which goes unheard. Long pulses deafen a weak module, so where the longest
    /// is cut short in every minute, the next may be too, and would read as a flawless 0.
    pub(crate) fn blind_seconds(&self, code: &Code) -> Bits {
        let markers = code.fixed.ones & Bits::new(0, u64::MAX);
        let heard = |slot| Self { period: 60, ..*self }.sum(slot, 0..self.count());
        let (mut total, mut count, mut blind) = (Nats::ZERO, 0, 0);
        markers.for_each(|slot| (total, count) = (total + heard(slot), count + 1));
        markers.for_each(|slot| {
            if count > 1 && heard(slot) < part(total, count) * HEARD {
                blind |= 1 << ((slot.second() + 1) % 60);
            }
        });
        Bits::new(blind, blind)
    }

    /// The evidence for one bit in some of the `frames`, if its readings are independent.
    pub(crate) fn sum(&self, slot: Slot, frames: Range<usize>) -> Nats {
        if self.blind.get(slot) {
            return Nats::ZERO;
        }
        let end = (60 * frames.end).min(self.second + self.window.len);
        let (mut place, mut sum) = (60 * frames.start + usize::from(slot.second()), Nats::ZERO);
        while place < end {
            if let Some(number) = place.checked_sub(self.second) {
                sum += self.terms.trust.weigh(self.window.get(number).bit(slot.is_b()));
            }
            place += self.period;
        }
        sum
    }

    /// What the `sum` of readings from one place in the minute is worth, as they may share an error.
    pub(crate) fn discounted(&self, sum: Nats) -> Nats {
        let knee = self.terms.risk.margin() + HEADROOM;
        match sum.abs() - knee {
            excess if excess.is_positive() => support(knee + part(excess, DISCOUNT), sum.is_positive()),
            _ => sum,
        }
    }

    /// The evidence for a bit that is the same in all of the `frames`.
    pub(crate) fn column(&self, slot: Slot, frames: Range<usize>) -> Nats {
        self.discounted(self.sum(slot, frames))
    }
}

/// The evidence for each bit of a field.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    /// The word that costs nothing.
    pub(crate) likeliest: Word,
    sizes: [Nats; MOST_BITS],
}

impl Tally {
    pub(crate) fn new(field: &Field, evidence: &dyn Fn(Slot) -> Nats) -> Self {
        let mut tally = Self { likeliest: Word(0), sizes: [Nats::ZERO; MOST_BITS] };
        for (place, (&slot, size)) in field.slots().iter().zip(&mut tally.sizes).enumerate() {
            let evidence = evidence(slot);
            tally.likeliest.0 |= u16::from(evidence.is_positive()) << place;
            *size = evidence.abs();
        }
        tally
    }

    /// The evidence against a `word`.
    pub(crate) fn cost(&self, word: Word) -> Nats {
        self.change(self.likeliest, word)
    }

    /// The evidence against each of some `words`. This is quick for numbers that count up, as one differs
    /// from the next in a few low bits.
    pub(crate) fn costs(&self, words: impl Iterator<Item = Word>) -> impl Iterator<Item = Nats> {
        words.scan((self.likeliest, Nats::ZERO), |(before, cost), word| {
            (*before, *cost) = (word, *cost + self.change(*before, word));
            Some(*cost)
        })
    }

    /// How much more speaks against one word than against the one `before`.
    fn change(&self, before: Word, word: Word) -> Nats {
        let (mut changed, mut unlikely, mut change) =
            (before.0 ^ word.0, word.0 ^ self.likeliest.0, Nats::ZERO);
        for &size in &self.sizes {
            match changed {
                0 => break,
                _ if changed & 1 == 1 => change += support(size, unlikely & 1 == 1),
                _ => {}
            }
            (changed, unlikely) = (changed >> 1, unlikely >> 1);
        }
        change
    }
}
