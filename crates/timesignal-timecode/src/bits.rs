//! The bits of a minute, and places among them.

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// The place of one bit in a minute. Each second has two bits, A and B.
///
/// What they mean is up to the station. With pulses of three lengths, A tells 1 from 0 and B marks the markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(u8);

impl Slot {
    /// Bit A of a second, 0 to 63.
    pub const fn a(second: u8) -> Self {
        Self(second % 64)
    }

    /// Bit B of a second, 0 to 63.
    pub const fn b(second: u8) -> Self {
        Self(second % 64 + 64)
    }

    /// The same bit, so many `seconds` later.
    pub(crate) const fn later(self, seconds: u8) -> Self {
        let second = self.second() + seconds % 64;
        if self.is_b() { Self::b(second) } else { Self::a(second) }
    }

    /// Bit A of second n is number n, and bit B is n + 64.
    pub(crate) const fn index(self) -> usize {
        self.0 as usize % 128
    }

    pub(crate) const fn second(self) -> u8 {
        self.0 % 64
    }

    pub(crate) const fn is_b(self) -> bool {
        self.0 >= 64
    }
}

/// A value for every [`Slot`], or a set of slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits([u32; 4]);

impl Bits {
    /// All bits 0.
    pub const NONE: Self = Self([0; 4]);

    /// Bit n of `a` is bit A of second n, and likewise for `b`.
    pub const fn new(a: u64, b: u64) -> Self {
        Self([a as u32, (a >> 32) as u32, b as u32, (b >> 32) as u32])
    }

    /// These slots set.
    pub const fn of(mut slots: &[Slot]) -> Self {
        let mut bits = Self::NONE;
        while let [slot, rest @ ..] = slots {
            let mask = 1 << slot.second();
            bits = bits.union(if slot.is_b() { Self::new(0, mask) } else { Self::new(mask, 0) });
            slots = rest;
        }
        bits
    }

    /// A mask for [`new`](Self::new) with these seconds set.
    pub const fn seconds(mut seconds: &[u8]) -> u64 {
        let mut mask = 0;
        while let [second, rest @ ..] = seconds {
            mask |= 1 << (*second % 64);
            seconds = rest;
        }
        mask
    }

    /// A mask for [`new`](Self::new) with the seconds from `first` to `last` set.
    pub const fn span(first: u8, last: u8) -> u64 {
        (u64::MAX << (first % 64)) & (u64::MAX >> (63 - last % 64))
    }

    /// The value of one bit.
    pub fn get(&self, slot: Slot) -> bool {
        self.0.get(slot.index() / 32).is_some_and(|word| word >> (slot.0 % 32) & 1 == 1)
    }

    /// Changes one bit.
    pub fn set(&mut self, slot: Slot, value: bool) {
        if let Some(word) = self.0.get_mut(slot.index() / 32) {
            *word = *word & !(1 << (slot.0 % 32)) | u32::from(value) << (slot.0 % 32);
        }
    }

    /// The inverse of [`new`](Self::new).
    pub(crate) const fn masks(&self) -> (u64, u64) {
        let [a_low, a_high, b_low, b_high] = self.0;
        ((a_high as u64) << 32 | a_low as u64, (b_high as u64) << 32 | b_low as u64)
    }

    /// `self | other`, for constants.
    pub(crate) const fn union(self, other: Self) -> Self {
        let ((a, b), (other_a, other_b)) = (self.masks(), other.masks());
        Self::new(a | other_a, b | other_b)
    }

    /// Whether any slot is set in both.
    pub(crate) const fn meets(self, other: Self) -> bool {
        let ((a, b), (other_a, other_b)) = (self.masks(), other.masks());
        a & other_a != 0 || b & other_b != 0
    }

    /// The same bits, so many `seconds` later.
    pub(crate) const fn later(self, seconds: u8) -> Self {
        let (a, b) = self.masks();
        Self::new(a << (seconds % 64), b << (seconds % 64))
    }

    /// Whether an odd number of slots is set.
    pub(crate) fn is_odd(self) -> bool {
        self.0.iter().fold(0, |all, word| all ^ word).count_ones() % 2 == 1
    }

    /// Calls `visit` for each slot that is set.
    pub(crate) fn for_each(self, mut visit: impl FnMut(Slot)) {
        for (&word, place) in self.0.iter().zip(0..4) {
            let (mut word, mut number) = (word, 32 * place);
            while word != 0 {
                if word & 1 == 1 {
                    visit(Slot(number));
                }
                (word, number) = (word >> 1, number + 1);
            }
        }
    }

    #[inline(always)]
    fn combine(self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
        Self([operation(a, e), operation(b, f), operation(c, g), operation(d, h)])
    }
}

impl BitAnd for Bits {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, u32::bitand)
    }
}

impl BitOr for Bits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, u32::bitor)
    }
}

impl BitXor for Bits {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        self.combine(other, u32::bitxor)
    }
}

impl Not for Bits {
    type Output = Self;

    fn not(self) -> Self {
        self.combine(self, |word, _| !word)
    }
}

/// The bits of a minute, of which only some are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub(crate) ones: Bits,
    pub(crate) zeros: Bits,
}

impl Pattern {
    /// No bit is known.
    pub const UNKNOWN: Self = Self::new(Bits::NONE, Bits::NONE);

    /// The bits known to be 1 and those known to be 0. No slot should be in both.
    pub const fn new(ones: Bits, zeros: Bits) -> Self {
        Self { ones, zeros }
    }

    /// The value of one bit, if it is known.
    pub fn get(&self, slot: Slot) -> Option<bool> {
        if self.ones.get(slot) { Some(true) } else { self.zeros.get(slot).then_some(false) }
    }

    /// Makes one bit known.
    pub fn set(&mut self, slot: Slot, value: bool) {
        self.ones.set(slot, value);
        self.zeros.set(slot, !value);
    }

    /// The bits, with 0 for those that are not known.
    pub const fn bits(&self) -> Bits {
        self.ones
    }

    pub(crate) const fn known(&self) -> Bits {
        self.ones.union(self.zeros)
    }

    pub(crate) fn forget(&mut self, slots: Bits) {
        (self.ones, self.zeros) = (self.ones & !slots, self.zeros & !slots);
    }
}

/// Every bit is known.
impl From<Bits> for Pattern {
    fn from(bits: Bits) -> Self {
        Self::new(bits, !bits)
    }
}
