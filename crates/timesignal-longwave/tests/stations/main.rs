//! The frames and symbols of the stations.

mod bpc;
mod checks;
mod decoding;
mod round_trips;
mod worked;

use timesignal_core::{Century, Utc};
use timesignal_longwave::{MinuteFrame, ParseError, Symbol};

// NIST's example, and the leap second of 2016 as the Python package `wwvb` writes it.
const WWVB_SUMMER: &str = "M01100000M000100111M000101000M011000101M010000001M001001011M";
const WWVB_LEAP: &str = "M10101001M001000011M001100110M011000010M010000001M011001100MM";
const WWVB_NEW_YEAR: &str = "M00000000M000000000M000000000M000100101M011000001M011100000M";
// The last two were received off the air.
const DCF77_WINTER: &str = "00000000000000000010100001100011000000000111101001011001001M";
const DCF77_CHANGE: &str = "01000011110001101100100000000110000000001111111000000100000M";
const DCF77_LEAP: &str = "000011011111101001011000000000100001100000111111000100100010M";
// Each digit is A + 2B.
const MSF_SUMMER: &str = "M22000000000000000010011000111010100010010010011010001111130";
const MSF_CHANGE: &str = "M00000000000000000010011010000100101000000001000000003133110";
const MSF_LEAP: &str = "M222222000000000000001011100001000001000000000000000001333310";
const JJY_WINTER: &str = "M01001001M000100100M001100101M010000010M000100110M000000000M";
const JJY_CALL_SIGN: &str = "M10000101M001000011M001100110M011000110McccccccccM000000000M";
const JJY_LEAP: &str = "M10101001M000001000M000000000M000100100M000010111M0001100000M";

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

fn symbols(text: &str) -> Vec<Symbol> {
    text.chars().map(|letter| Symbol::from_char(letter).unwrap()).collect()
}

fn parse<F: MinuteFrame>(text: &str) -> Result<F, ParseError> {
    F::parse(&symbols(text), Century::DEFAULT)
}

/// `text` with other letters from each of some seconds on.
fn edited(text: &str, edits: &[(usize, &str)]) -> String {
    let mut text = text.to_owned();
    for (second, letters) in edits {
        text.replace_range(*second..second + letters.len(), letters);
    }
    text
}
