//! What a station sends in a second, and in a minute.

use core::fmt::{self, Write};
use core::ops::Deref;
use core::str::FromStr;

use timesignal_core::{Instant, Leap};

use crate::{ParseError, Soft};

/// The seconds of the longest minute.
pub(crate) const LONGEST: usize = 61;

/// What a station sends in one second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Symbol {
    /// A binary 0. For MSF, bits A and B are both 0.
    Zero,
    /// A binary 1. For MSF, bit A alone is 1.
    One,
    /// BPC's digit 2. For MSF, bit B alone is 1, which makes two pulses.
    Two,
    /// BPC's digit 3. For MSF, bits A and B are both 1.
    Three,
    /// A marker. For DCF77 and BPC, a second without a pulse.
    Marker,
    /// JJY only: a second of its call sign.
    Morse,
    /// WWV and WWVH only: second 0, which has no pulse.
    Gap,
}

impl Symbol {
    /// One of `0`, `1`, `2`, `3`, `M`, `c` and `-`.
    pub const fn to_char(self) -> char {
        match self {
            Self::Zero => '0',
            Self::One => '1',
            Self::Two => '2',
            Self::Three => '3',
            Self::Marker => 'M',
            Self::Morse => 'c',
            Self::Gap => '-',
        }
    }

    /// The inverse of [`to_char`](Self::to_char), in either case.
    pub const fn from_char(letter: char) -> Option<Self> {
        Some(match letter {
            '0' => Self::Zero,
            '1' => Self::One,
            '2' => Self::Two,
            '3' => Self::Three,
            'M' | 'm' => Self::Marker,
            '-' => Self::Gap,
            'C' | 'c' => Self::Morse,
            _ => return None,
        })
    }
}

/// What one second was read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Second {
    /// When it began.
    pub start: Instant,
    /// Whether it is the second after the last one, on the same grid.
    pub follows: bool,
    /// The evidence for its two bits. Bit A tells 1 from 0. Bit B is MSF's bit B, and marks the others' markers.
    /// For BPC the two are the Gray code of its digit.
    pub soft: Soft,
    /// The nearest symbol, even if the evidence is weak. There is none if the second was missed or illegible.
    pub symbol: Option<Symbol>,
}

impl Second {
    /// A second that began at `start` and follows the last, as a decoder of your own has read it.
    pub const fn new(start: Instant, soft: Soft, symbol: Option<Symbol>) -> Self {
        Self { start, follows: true, soft, symbol }
    }
}

/// The 59 to 61 symbols of a minute. It dereferences to a slice, and prints and parses as a
/// [letter](Symbol::to_char) for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbols {
    all: [Symbol; LONGEST],
    len: u8,
}

impl Symbols {
    /// The symbol of each second of a minute with this leap second.
    pub fn from_fn(leap: Leap, mut symbol: impl FnMut(u8) -> Symbol) -> Self {
        let mut symbols = Self { all: [Symbol::Zero; LONGEST], len: leap.seconds_in_minute() };
        for (place, second) in symbols.all.iter_mut().zip(0..symbols.len) {
            *place = symbol(second);
        }
        symbols
    }
}

/// Whitespace is passed over.
impl FromStr for Symbols {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut symbols = Self { all: [Symbol::Zero; LONGEST], len: 0 };
        for letter in text.chars().filter(|letter| !letter.is_whitespace()) {
            let place = symbols.all.get_mut(usize::from(symbols.len)).ok_or(ParseError::Length)?;
            *place = Symbol::from_char(letter).ok_or(ParseError::Marker)?;
            symbols.len += 1;
        }
        Leap::of_minute(symbols.len()).map(|_| symbols).ok_or(ParseError::Length)
    }
}

impl Deref for Symbols {
    type Target = [Symbol];

    fn deref(&self) -> &[Symbol] {
        self.all.get(..self.len.into()).unwrap_or_default()
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|symbol| f.write_char(symbol.to_char()))
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Symbols {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.iter().for_each(|symbol| defmt::write!(f, "{=char}", symbol.to_char()));
    }
}

impl fmt::Debug for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
