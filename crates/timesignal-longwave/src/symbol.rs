//! The raw symbols of a minute, and their bits.

use core::fmt::{self, Write};
use core::ops::Deref;

use timesignal_core::{Leap, Utc};
use timesignal_timecode::{Bits, ParseError, Slot};

use crate::Station;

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
    /// MSF only: bit B alone is 1, which makes two pulses.
    Two,
    /// MSF only: bits A and B are both 1.
    Three,
    /// A marker. For DCF77, the second without a pulse.
    Marker,
    /// JJY only: a second of its call sign.
    Morse,
}

impl Symbol {
    /// One of `0`, `1`, `2`, `3`, `M` and `c`.
    pub const fn to_char(self) -> char {
        match self {
            Self::Zero => '0',
            Self::One => '1',
            Self::Two => '2',
            Self::Three => '3',
            Self::Marker => 'M',
            Self::Morse => 'c',
        }
    }

    /// The inverse of [`to_char`](Self::to_char), in either case. A `-` is a marker too.
    pub const fn from_char(letter: char) -> Option<Self> {
        Some(match letter {
            '0' => Self::Zero,
            '1' => Self::One,
            '2' => Self::Two,
            '3' => Self::Three,
            'M' | 'm' | '-' => Self::Marker,
            'C' | 'c' => Self::Morse,
            _ => return None,
        })
    }
}

/// The 59 to 61 symbols of a minute. It dereferences to a slice, and prints a letter for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Symbols {
    pub(crate) all: [Symbol; 61],
    len: u8,
}

impl Symbols {
    /// The symbols of a minute that has the bits of an ordinary one, and this leap second.
    pub(crate) fn from_bits<S: Station>(bits: Bits, leap: Leap) -> Self {
        let mut symbols = Self { all: [Symbol::Zero; 61], len: leap.seconds_in_minute() };
        for (symbol, second) in symbols.all.iter_mut().zip(0..symbols.len) {
            *symbol = match S::CODE.position(second, leap) {
                Some(second) if has_marker::<S>(second) => Symbol::Marker,
                Some(second) => S::KEYING.symbol([bits.get(Slot::a(second)), bits.get(Slot::b(second))]),
                None => S::KEYING.symbol(S::CODE.leap_bits),
            };
        }
        symbols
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

fn has_marker<S: Station>(second: u8) -> bool {
    S::KEYING.markers >> (second % 64) & 1 == 1
}

/// The bits that `symbols` would have in an ordinary minute, and the leap second that their number shows.
/// The seconds in the mask `ignored` are not looked at.
pub(crate) fn to_bits<S: Station>(symbols: &[Symbol], ignored: u64) -> Result<(Bits, Leap), ParseError> {
    let leap = match symbols.len() {
        59 => Leap::Delete,
        60 => Leap::Absent,
        61 => Leap::Insert,
        _ => return Err(ParseError::Length),
    };
    // A deleted second keeps its fixed bits.
    let mut bits = S::CODE.fixed.bits();
    for (&symbol, second) in symbols.iter().zip(0..=u8::MAX) {
        match S::CODE.position(second, leap) {
            Some(second) if ignored >> (second % 64) & 1 == 1 => {}
            Some(second) => {
                let values =
                    S::KEYING.bits(symbol).filter(|_| (symbol == Symbol::Marker) == has_marker::<S>(second));
                let [a, b] = values.ok_or(ParseError::Marker)?;
                bits.set(Slot::a(second), a);
                bits.set(Slot::b(second), b);
            }
            None if symbol != S::KEYING.symbol(S::CODE.leap_bits) => return Err(ParseError::Marker),
            None => {}
        }
    }
    Ok((bits, leap))
}

/// The leap second of the minute of `sent`, if `announced` is that of its month.
pub(crate) fn leap_in(sent: Utc, announced: Leap) -> Leap {
    if announced != Leap::Absent && sent.minutes_left_in_month() == 1 { announced } else { Leap::Absent }
}

/// Checks that a minute which was `found` to have this leap second should have it.
pub(crate) fn check_length(sent: Utc, announced: Leap, found: Leap) -> Result<(), ParseError> {
    if leap_in(sent, announced) == found { Ok(()) } else { Err(ParseError::Length) }
}
