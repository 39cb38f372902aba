//! Numbers and parities among the bits of a minute.

use core::num::NonZeroU16;

use crate::{Bits, Pattern, Slot};

const DIGIT_BITS: usize = 4;
const DIGIT_MASK: u16 = (1 << DIGIT_BITS) - 1;
/// The lower bit of each pair.
const LOWER_BITS: u16 = 0x5555;
/// Three digits, which hold a day of the year.
pub(crate) const MOST_BITS: usize = 3 * DIGIT_BITS;

/// A number that is sent in up to 12 bits. Each four of them, from the lowest on, are a digit.
///
/// Every constructor takes the places of the bits from the lowest weight on, and ignores any past 12.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    slots: [Slot; MOST_BITS],
    len: u8,
    radix: u8,
    is_gray: bool,
}

/// A [`Field`] in binary-coded decimal, as [`Field::new`] makes one.
pub type Bcd = Field;

impl Field {
    /// A field that the station does not send.
    pub const ABSENT: Self = Self { slots: [Slot::a(0); MOST_BITS], len: 0, radix: 10, is_gray: false };

    /// Binary-coded decimal in bit A of these seconds.
    pub const fn new(mut seconds: &[u8]) -> Self {
        let mut field = Self::ABSENT;
        while let [second, rest @ ..] = seconds {
            field.push(Slot::a(*second));
            seconds = rest;
        }
        field
    }

    /// Binary-coded decimal: the weights are 1, 2, 4, 8, 10, 20 and so on.
    pub const fn bcd(slots: &[Slot]) -> Self {
        Self::with_radix(10, slots)
    }

    /// Plain binary: the weights are 1, 2, 4, 8, 16, 32 and so on.
    pub const fn binary(slots: &[Slot]) -> Self {
        Self::with_radix(16, slots)
    }

    /// An hour from 0 to 11 and an afternoon flag: the weights are 1, 2, 4, 8 and 12.
    pub const fn twelve_hour(slots: &[Slot; 5]) -> Self {
        Self::with_radix(12, slots)
    }

    /// The same number with each pair of its bits, from the lowest on, in Gray code: 00, 01, 11, 10.
    ///
    /// The engine takes the readings of two bits to be independent. They nearly are for a symbol of four lengths or
    /// levels only if each differs from the next in one bit.
    #[must_use]
    pub const fn in_gray_pairs(self) -> Self {
        Self { is_gray: true, ..self }
    }

    /// The number, if all its bits are known and every digit is one that can be sent.
    pub fn read(self, pattern: &Pattern) -> Option<u16> {
        let mut word = 0;
        for &slot in self.slots().iter().rev() {
            word = 2 * word + u16::from(pattern.get(slot)?);
        }
        self.value(Word(word))
    }

    /// Writes `value`, as far as the field has room for it.
    pub fn write(self, pattern: &mut Pattern, value: u16) {
        self.write_at(pattern, 0, value);
    }

    const fn with_radix(radix: u8, mut slots: &[Slot]) -> Self {
        let mut field = Self { radix, ..Self::ABSENT };
        while let [slot, rest @ ..] = slots {
            field.push(*slot);
            slots = rest;
        }
        field
    }

    const fn push(&mut self, slot: Slot) {
        if let Some((_, [free, ..])) = self.slots.split_at_mut_checked(self.len as usize) {
            *free = slot;
            self.len += 1;
        }
    }

    pub(crate) const fn slots(&self) -> &[Slot] {
        match self.slots.split_at_checked(self.len as usize) {
            Some((slots, _)) => slots,
            None => &[],
        }
    }

    pub(crate) const fn bits(&self) -> Bits {
        Bits::of(self.slots())
    }

    pub(crate) const fn len(&self) -> usize {
        self.len as usize
    }

    pub(crate) const fn is_sent(&self) -> bool {
        self.len > 0
    }

    /// Writes the field `offset` seconds after its place.
    pub(crate) fn write_at(&self, pattern: &mut Pattern, offset: u8, value: u16) {
        if self.is_sent() {
            let Word(word) = self.word(value);
            for (place, slot) in self.slots().iter().enumerate() {
                pattern.set(slot.later(offset), word >> place & 1 == 1);
            }
        }
    }

    pub(crate) fn word(&self, value: u16) -> Word {
        Word(recode(self.digits(value), self.is_gray))
    }

    fn digits(&self, value: u16) -> u16 {
        let radix = NonZeroU16::new(self.radix.into()).unwrap_or(NonZeroU16::MIN);
        let (upper, units) = (value / radix, value % radix);
        (((upper / radix) << DIGIT_BITS) | (upper % radix)) << DIGIT_BITS | units
    }

    /// The words of `first` and of each number after it. That spares a small processor a division for each.
    pub(crate) fn words(&self, first: u16) -> impl Iterator<Item = Word> + use<> {
        let (radix, is_gray) = (u16::from(self.radix), self.is_gray);
        core::iter::successors(Some(self.digits(first)), move |digits| {
            let mut next = digits.wrapping_add(1);
            if next & DIGIT_MASK == radix {
                next = next.wrapping_add(DIGIT_MASK + 1 - radix);
            }
            if next >> DIGIT_BITS & DIGIT_MASK == radix {
                next = next.wrapping_add((DIGIT_MASK + 1 - radix) << DIGIT_BITS);
            }
            Some(next)
        })
        .map(move |digits| Word(recode(digits, is_gray)))
    }

    pub(crate) fn value(&self, Word(word): Word) -> Option<u16> {
        let (radix, word) = (u16::from(self.radix), recode(word, self.is_gray));
        [2, 1, 0].iter().try_fold(0, |value, place| {
            let digit = word >> (DIGIT_BITS * place) & DIGIT_MASK;
            (digit < radix).then_some(value * radix + digit)
        })
    }

    /// The word that has a 1 for each slot that passes `test`.
    pub(crate) fn word_where(&self, test: impl Fn(Slot) -> bool) -> Word {
        Word(self.slots().iter().rev().fold(0, |word, &slot| 2 * word + u16::from(test(slot))))
    }
}

/// Puts each pair of `bits` into Gray code, or takes it out, which is the same.
const fn recode(bits: u16, is_gray: bool) -> u16 {
    if is_gray { bits ^ (bits >> 1 & LOWER_BITS) } else { bits }
}

/// The bits of a [`Field`], with its first slot lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(pub(crate) u16);

impl Word {
    /// Whether an odd number of the bits in `mask` are set.
    pub(crate) const fn is_odd_within(self, mask: Self) -> bool {
        (self.0 & mask.0).count_ones() % 2 == 1
    }
}

/// A bit that makes the count of ones in some others even or odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parity {
    pub(crate) slot: Slot,
    pub(crate) over: Bits,
    pub(crate) is_odd: bool,
}

impl Parity {
    /// The bit at `slot` makes the count of ones even, with any set of `others`.
    pub const fn over(slot: Slot, others: Bits) -> Self {
        Self { slot, over: others, is_odd: false }
    }

    /// The same parity, but odd if it was even, and even if it was odd.
    #[must_use]
    pub const fn inverted(self) -> Self {
        Self { is_odd: !self.is_odd, ..self }
    }

    /// The bit at `slot` makes the count of ones even, with bit A of seconds `first` to `last`.
    pub const fn even(slot: Slot, first: u8, last: u8) -> Self {
        Self::over(slot, Bits::new(Bits::span(first, last), 0))
    }

    /// The bit at `slot` makes the count of ones odd, with bit A of seconds `first` to `last`.
    pub const fn odd(slot: Slot, first: u8, last: u8) -> Self {
        Self::even(slot, first, last).inverted()
    }

    /// The value that the parity bit must have beside `bits`, in the sending at `offset`.
    pub(crate) fn of(&self, bits: Bits, offset: u8) -> bool {
        (bits & self.over.later(offset)).is_odd() ^ self.is_odd
    }

    /// Sets the parity bit of the sending at `offset`, if all that it covers is known.
    pub(crate) fn write_if_known(&self, pattern: &mut Pattern, offset: u8) {
        if !self.over.later(offset).meets(!pattern.known()) {
            pattern.set(self.slot.later(offset), self.of(pattern.ones, offset));
        }
    }
}
