//! The maximum-likelihood UART.

use timesignal_core::{Instant, Stage};

use crate::baseband::{self, SLICES_PER_BIT};
use crate::modem::CLEAN;

/// Room for the soft values of the longest character, the mark before it and the search after it.
const KEPT: usize = 128;
/// A framing is taken once this many later phases have failed to beat it: all the others of its bit.
const SEARCH: u8 = SLICES_PER_BIT as u8 - 1;
/// The next character may come this many phases early, which allows for a sender that is 3 % fast.
const SLACK: u8 = 3;
/// After silence it rests this long, by which time the modem's filters hold only the new signal.
const ASLEEP: u8 = 100;
/// Noise seldom reaches this confidence, and a signal that falls short of it has an error in most characters.
const SQUELCH: i32 = 25;

/// How many stop bits end a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum StopBits {
    /// One, as on most links.
    One,
    /// Two, as CHU sends.
    Two,
}

/// A byte, and when it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Character {
    /// The eight data bits.
    pub byte: u8,
    /// The end of its last stop bit.
    pub at: Instant,
    /// How clear its bits were on average, from 0 to 100.
    pub confidence: u8,
}

impl Character {
    /// A byte from a hardware modem, whose last stop bit ended `at`.
    pub const fn new(byte: u8, at: Instant) -> Self {
        Self { byte, at, confidence: 100 }
    }
}

/// The best framing so far.
#[derive(Clone, Copy, Debug)]
struct Framing {
    likelihood: i32,
    /// The values that have come since it ended.
    age: u8,
}

/// Finds characters of eight data bits in the soft values of a [`Modem`](crate::Modem).
///
/// It tries all eight phases of the bit clock. Of those that show a mark, a start bit and the stop bits, it takes the
/// one whose bits are clearest, and places the time stamp between that phase and its neighbours. A character comes out
/// one bit after its end.
#[derive(Clone, Debug)]
pub struct Uart {
    values: [i8; KEPT],
    count: u64,
    /// The bits of a character, with its start and stop bits.
    bits: u8,
    best: Option<Framing>,
    /// The values to come before another character can end.
    rest: u8,
}

impl Uart {
    /// A UART for a link with so many stop bits. More of them only count as idle time.
    pub const fn new(stop_bits: StopBits) -> Self {
        let bits = match stop_bits {
            StopBits::One => 10,
            StopBits::Two => 11,
        };
        Self { values: [0; KEPT], count: 0, bits, best: None, rest: 0 }
    }

    /// The end of the latest value.
    pub const fn instant(&self) -> Instant {
        baseband::instant(self.count)
    }

    /// How many values it has taken.
    pub(crate) const fn slices(&self) -> u64 {
        self.count
    }

    /// Takes it that all values before the one with this `number` were silence.
    pub(crate) fn skip_to(&mut self, number: u64) {
        self.skip_bit();
        self.count = number;
    }

    /// Takes it that a bit's values were silence.
    pub(crate) fn skip_bit(&mut self) {
        self.count += SLICES_PER_BIT as u64;
        if self.rest != ASLEEP {
            (self.values, self.best, self.rest) = ([0; KEPT], None, ASLEEP);
        }
    }

    /// Bit `bit` of a character that ended `age` values ago. Bit 0 is the mark before it, and 1 the start bit.
    #[inline]
    fn soft(&self, age: u8, bit: u8) -> i32 {
        let back = usize::from(age) + usize::from(self.bits - bit) * SLICES_PER_BIT;
        self.values.get((self.count as usize).wrapping_sub(back) % KEPT).map_or(0, |&soft| soft.into())
    }

    #[inline]
    fn is_framed(&self) -> bool {
        self.soft(0, 1) < 0 && self.soft(0, 0) >= 0 && self.soft(0, 10) > 0 && self.soft(0, self.bits) > 0
    }

    /// How well the likeliest byte explains the values of a character that ended `age` values ago.
    fn likelihood(&self, age: u8) -> i32 {
        let data: i32 = (2..10).map(|bit| self.soft(age, bit).abs()).sum();
        let stops: i32 = (10..self.bits + 1).map(|bit| self.soft(age, bit)).sum();
        self.soft(age, 0) - self.soft(age, 1) + data + stops
    }

    #[inline(never)]
    fn search(&mut self) -> Option<Character> {
        let mut best = self.best.take().map(|best| Framing { age: best.age + 1, ..best });
        if self.is_framed() {
            let likelihood = self.likelihood(0);
            let least = best.map_or(SQUELCH * CLEAN / 100 * i32::from(self.bits + 1), |best| best.likelihood);
            if likelihood > least {
                best = Some(Framing { likelihood, age: 0 });
            }
        }
        self.best = best.filter(|best| best.age < SEARCH);
        best.filter(|best| best.age == SEARCH).map(|best| self.read(best))
    }

    fn read(&mut self, Framing { likelihood, age }: Framing) -> Character {
        self.rest = self.bits * SLICES_PER_BIT as u8 - age - 1 - SLACK;
        // The peak is flat, so its flanks a quarter of a bit to either side place it best.
        let (early, late) = (self.likelihood(age + 2), self.likelihood(age - 2));
        let curvature = (2 * likelihood - early - late).max((late - early).abs()).max(1);
        let shift_ns = baseband::instant(1).as_nanos() as i32 / curvature * (late - early);
        Character {
            byte: (2..10).rev().fold(0, |byte, bit| byte << 1 | u8::from(self.soft(age, bit) > 0)),
            at: baseband::instant(self.count.saturating_sub(age.into())).offset(shift_ns.into()),
            confidence: (likelihood * 100 / CLEAN / i32::from(self.bits + 1)).min(100) as u8,
        }
    }
}

impl Stage for Uart {
    type Input = i8;
    type Output = Character;

    #[inline]
    fn push(&mut self, soft: i8) -> Option<Character> {
        self.count += 1;
        if let Some(value) = self.values.get_mut(self.count as usize % KEPT) {
            *value = soft;
        }
        if self.rest > 0 {
            self.rest -= 1;
            return None;
        }
        if self.best.is_some() || self.is_framed() { self.search() } else { None }
    }
}
