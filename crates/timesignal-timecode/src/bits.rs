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

    /// Every slot, with bit A of second n at n and bit B at n + 64.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..128).map(Self)
    }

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
    #[inline(always)]
    pub(crate) const fn masks(&self) -> (u64, u64) {
        let [a_low, a_high, b_low, b_high] = self.0;
        ((a_high as u64) << 32 | a_low as u64, (b_high as u64) << 32 | b_low as u64)
    }

    fn combine(mut self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word = operation(*word, other);
        }
        self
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
        Self(self.0.map(u32::not))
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

    pub(crate) fn forget(&mut self, slots: &Bits) {
        for ((ones, zeros), slots) in self.ones.0.iter_mut().zip(&mut self.zeros.0).zip(&slots.0) {
            (*ones, *zeros) = (*ones & !slots, *zeros & !slots);
        }
    }
}

/// Every bit is known.
impl From<Bits> for Pattern {
    fn from(bits: Bits) -> Self {
        Self::new(bits, !bits)
    }
}

/// A number of up to three binary-coded decimal digits, sent in bit A.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bcd(pub(crate) &'static [u8]);

impl Bcd {
    /// A field that the station does not send.
    pub const ABSENT: Self = Self(&[]);

    /// The field whose weights 1, 2, 4, 8, 10, 20 and so on are sent in these seconds. Any past 12 are ignored.
    pub const fn new(seconds: &'static [u8]) -> Self {
        match seconds.split_at_checked(12) {
            Some((seconds, _)) => Self(seconds),
            None => Self(seconds),
        }
    }

    /// The number, if all its bits are known and every digit is 9 or less.
    pub fn read(self, pattern: &Pattern) -> Option<u16> {
        let mut value = 0;
        for seconds in self.0.chunks(4).rev() {
            let mut digit = 0;
            for &second in seconds.iter().rev() {
                digit = 2 * digit + u16::from(pattern.get(Slot::a(second))?);
            }
            value = 10 * value + (digit <= 9).then_some(digit)?;
        }
        Some(value)
    }

    /// Writes `value`, as far as the field has room for it. It should be below 1000.
    pub fn write(self, pattern: &mut Pattern, value: u16) {
        let mut code = encode(value.into());
        for &second in self.0 {
            pattern.set(Slot::a(second), code & 1 == 1);
            code >>= 1;
        }
    }

    pub(crate) const fn is_sent(self) -> bool {
        !self.0.is_empty()
    }
}

/// The digits of a number below 1000, one in each nibble.
pub(crate) const fn encode(value: u32) -> u32 {
    // These products divide by 10 and by 100, which a Cortex-M0 would do by a library call.
    value + 6 * ((value * 205) >> 11) + 96 * ((value * 41) >> 12)
}
