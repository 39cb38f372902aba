//! One burst as soft bits, with its time.

use timesignal_core::Instant;

use super::NAT;
use super::bits::{Bits, Choice};
use crate::Burst;
use crate::format::{self, B_SECOND, DUT1, Digits, FLAGS, Field, HALF, MARKER, SECOND, SIX, TAI};

/// No bit counts for more than this, since static and speech are not Gaussian.
pub(super) const SUREST: i32 = 10 * NAT;
/// A UART's bit counts for this much, so that a year takes the bursts of two minutes.
const HARD: i8 = 5 * NAT as i8;
/// A UART times a burst no better than this.
const HARD_DEVIATION_NS: u32 = 250_000;
/// The digits of format A that hold the day, hour and minute.
pub(super) const TIME: Field = format::DAY.start..format::MINUTE.end;
/// What a burst may contradict beyond what its noise explains: one sure bit and a half.
const SLACK: i32 = SUREST * 3 / 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(super) halves: [Bits; 2],
    /// The start of its second.
    pub(super) at: Instant,
    /// The standard deviation of that.
    pub(super) deviation_ns: u32,
    /// Whether it comes from a UART, whose time stamps can all be off alike.
    pub(super) is_hard: bool,
    /// From 0 to 100.
    pub(super) quality: u8,
}

impl Reading {
    /// A burst that the assembler has accepted.
    pub(crate) fn of_burst(burst: &Burst) -> Option<Self> {
        let half = |first: usize| {
            Bits(core::array::from_fn(|bit| match burst.byte(first + bit / 8) {
                Some(byte) if byte >> (bit % 8) & 1 == 1 => HARD,
                Some(_) => -HARD,
                None => 0,
            }))
        };
        let stamps = burst.stamps().map(|stamp| stamp.nanos_since(burst.at()));
        let count = stamps.clone().count() as i64;
        let mean_ns = stamps.clone().sum::<i64>().checked_div(count)?;
        let scatter_ns = stamps.map(|stamp| (stamp - mean_ns).abs()).sum::<i64>() / count;
        burst.is_accepted().then(|| Self {
            halves: [half(0), half(HALF)],
            at: burst.at().offset(mean_ns),
            deviation_ns: (scatter_ns as u32).max(HARD_DEVIATION_NS),
            is_hard: true,
            quality: (u16::from(burst.confidence()) * u16::from(burst.distance().unsigned_abs()) / 40) as u8,
        })
    }

    /// The sum of the sizes of all the bits.
    pub(super) fn weight(&self) -> i32 {
        self.sizes().sum()
    }

    /// Both halves as format A. An error can repeat in the two, so together they count no more than one sure bit.
    pub(super) fn as_a(&self) -> Bits {
        self.halves[0].plus(&self.halves[1], SUREST as i8)
    }

    /// Both halves as format B. What turns a bit into a mark or a space in both makes them disagree, so they add up.
    pub(super) fn as_b(&self) -> Bits {
        self.halves[0].plus(&self.halves[1].inverted(), i8::MAX)
    }

    /// The weight of the bits that contradict the likeliest burst of `second`.
    pub(super) fn cost(&self, second: u8) -> i32 {
        if second != B_SECOND {
            return self.cost_as_a(second, self.halves[0].plus(&self.halves[1], i8::MAX).sliced());
        }
        let bits = self.as_b();
        let decimals = (DUT1.start..TAI.end).filter_map(|place| bits.digit_costs(place).into_iter().min());
        self.between_halves() + flags(&bits).cost + decimals.sum::<i32>()
    }

    /// The weight of the bits that contradict format A with this second, and with the time that `digits` hold.
    pub(super) fn cost_as_a(&self, second: u8, digits: Digits) -> i32 {
        let cost = |half: &Bits| {
            half.cost_of(MARKER, SIX) + half.cost(TIME, digits) + half.cost_of(SECOND, second.into())
        };
        self.halves.iter().map(cost).sum()
    }

    /// The cost up to which the burst fits: twice what the doubt in its own bits leads one to expect, and some slack.
    pub(super) fn allowance(&self) -> i32 {
        // A bit of size x is wrong with the chance 1 / (1 + eˣ). This tent covers x times that, in 16ths of a unit.
        let expected: i32 = self.sizes().map(|size| (6 * size).min(6 * NAT - size).clamp(0, 18)).sum();
        SLACK + expected / 8
    }

    /// The log of how much likelier the bits are as the burst of `second` than as random ones: 28 nats at best.
    pub(super) fn support(&self, second: u8) -> i32 {
        let both =
            if second == B_SECOND { self.as_b() } else { self.halves[0].plus(&self.halves[1], i8::MAX) };
        let pairs: i32 = both.0.iter().map(|&soft| doubt(0) + doubt(i32::from(soft).abs())).sum();
        (pairs - self.sizes().map(doubt).sum::<i32>()) / 16 - self.cost(second)
    }

    fn sizes(&self) -> impl Iterator<Item = i32> {
        self.halves.iter().flat_map(|half| half.0).map(|soft| i32::from(soft).abs())
    }

    /// The weight of the weaker bit of each pair that is alike, and should be opposite.
    fn between_halves(&self) -> i32 {
        let both: i32 = self.as_b().0.iter().map(|&soft| i32::from(soft).abs()).sum();
        (self.weight() - both) / 2
    }
}

/// Minus the log of the chance that a bit of this size is right, in 16ths of a unit.
fn doubt(size: i32) -> i32 {
    const DOUBTS: [u8; 20] = [44, 37, 30, 25, 20, 16, 13, 10, 8, 6, 5, 4, 3, 2, 2, 1, 1, 1, 1, 1];
    DOUBTS.get(size as usize).map_or(0, |&doubt| doubt.into())
}

/// The likeliest first digit of format B, of those that have even parity and one warning at most.
pub(super) fn flags<const N: usize>(bits: &Bits<N>) -> Choice {
    let codes = (0..16).filter(|&code| format::read_flags(code as u8).is_ok());
    Choice::among(codes, |code| bits.cost(FLAGS, Digits(0).with_radix(FLAGS, code, 16)))
}
