//! The soft bits of one half of a burst, and the likeliest value of a field.

use crate::format::{Digits, Field, LENGTH};

pub(super) const BITS: usize = 4 * LENGTH;

/// Log-likelihoods in the order sent. Positive is a one. Fewer than all may be kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bits<const N: usize = BITS>(pub(super) [i8; N]);

impl<const N: usize> Bits<N> {
    pub(super) const UNKNOWN: Self = Self([0; N]);

    /// The first `M` of them.
    pub(super) fn first<const M: usize>(&self) -> Bits<M> {
        self.0.first_chunk().map_or(Bits::UNKNOWN, |bits| Bits(*bits))
    }

    /// The sum with `other`, within `limit`.
    pub(super) fn plus(mut self, other: &Self, limit: i8) -> Self {
        for (bit, &other) in self.0.iter_mut().zip(&other.0) {
            *bit = bit.saturating_add(other).clamp(-limit, limit);
        }
        self
    }

    pub(super) fn inverted(&self) -> Self {
        Self(self.0.map(i8::saturating_neg))
    }

    /// The likelier value of each bit.
    pub(super) fn sliced(&self) -> Digits {
        Digits(self.0.iter().rev().fold(0, |bits, &soft| bits << 1 | u64::from(soft > 0)))
    }

    /// The weight of the bits of `field` that contradict `digits`.
    pub(super) fn cost(&self, field: Field, digits: Digits) -> i32 {
        let mut sent = (digits.0 >> (4 * field.start)) as u32;
        let mut cost = 0;
        for &soft in self.0.get(4 * field.start..4 * field.end).unwrap_or_default() {
            cost += if sent & 1 == 1 { -i32::from(soft) } else { soft.into() }.max(0);
            sent >>= 1;
        }
        cost
    }

    /// The same for each value of the decimal digit at `place`.
    pub(super) fn digit_costs(&self, place: usize) -> [i32; 10] {
        let bits = self.0.get(4 * place..).and_then(<[i8]>::first_chunk).unwrap_or(&[0; 4]);
        let [a, b, c, d] = bits.map(i32::from);
        // Each one that is sent takes its bit off the cost of all zeros.
        let zero = a.max(0) + b.max(0) + c.max(0) + d.max(0);
        let (two, four, six, eight) = (zero - b, zero - c, zero - b - c, zero - d);
        [zero, zero - a, two, two - a, four, four - a, six, six - a, eight, eight - a]
    }

    /// The same for a decimal `value`.
    pub(super) fn cost_of(&self, field: Field, value: u16) -> i32 {
        self.cost(field.clone(), Digits(0).with(field, value))
    }
}

/// The value with the least cost, and by how much it beats the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) value: u16,
    pub(super) cost: i32,
    pub(super) margin: i32,
}

impl Choice {
    pub(super) fn among(values: impl IntoIterator<Item = u16>, cost: impl Fn(u16) -> i32) -> Self {
        let (mut value, mut least, mut next) = (0, i32::MAX, i32::MAX);
        for candidate in values {
            let cost = cost(candidate);
            next = next.min(cost.max(least));
            if cost < least {
                (value, least) = (candidate, cost);
            }
        }
        Self { value, cost: least, margin: next.saturating_sub(least) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_costs_of_a_digit_are_those_of_each_value() {
        let bits: Bits = Bits(core::array::from_fn(|n| (n * 53 % 255) as i8));
        for place in 0..LENGTH {
            assert_eq!(
                bits.digit_costs(place),
                core::array::from_fn(|n| bits.cost_of(place..place + 1, n as u16))
            );
        }
    }
}
