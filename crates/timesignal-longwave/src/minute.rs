//! Between the symbols of a minute and its bits.

use timesignal_core::{Leap, Utc};
use timesignal_timecode::{Bits, ParseError, Slot, Symbol, Symbols};

use crate::Station;

/// The symbols of a minute that has the bits of an ordinary one, and this leap second.
pub(crate) fn to_symbols<S: Station>(bits: Bits, leap: Leap) -> Symbols {
    Symbols::from_fn(leap, |second| match S::CODE.position(second, leap) {
        Some(second) if has_marker::<S>(second) => Symbol::Marker,
        Some(second) => S::KEYING.symbol([bits.get(Slot::a(second)), bits.get(Slot::b(second))]),
        None => S::KEYING.symbol(S::CODE.leap_bits),
    })
}

fn has_marker<S: Station>(second: u8) -> bool {
    S::KEYING.markers >> (second % 64) & 1 == 1
}

/// The bits that `symbols` would have in an ordinary minute, and the leap second that their number shows.
/// The seconds in the mask `ignored` are not looked at.
pub(crate) fn to_bits<S: Station>(symbols: &[Symbol], ignored: u64) -> Result<(Bits, Leap), ParseError> {
    let leap = Leap::of_minute(symbols.len()).ok_or(ParseError::Length)?;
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

/// Checks that a minute which was `found` to have this leap second should have it.
pub(crate) fn check_length(sent: Utc, announced: Leap, found: Leap) -> Result<(), ParseError> {
    if announced.in_minute(sent) == found { Ok(()) } else { Err(ParseError::Length) }
}
