//! What one field may hold.

use timesignal::Level;

use crate::input::stamp::{self, Stamp};

/// Whether it is a level, a number or a time.
pub(super) fn is_value(text: &str) -> bool {
    number(text).is_some() || level(text).is_some() || is_time(text)
}

pub(super) fn is_time(text: &str) -> bool {
    Stamp::parse(text, &mut None).is_some()
}

pub(super) fn level(text: &str) -> Option<Level> {
    let is_any = |names: [&str; 5]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
    if is_any(["0", "low", "l", "false", "falling"]) {
        return Some(Level::LOW);
    }
    if is_any(["1", "high", "h", "true", "rising"]) {
        return Some(Level::HIGH);
    }
    // As a float, such as `1,0` or `1.000e+00`.
    let is_float = text.strip_prefix(['0', '1'])?.starts_with(['.', ',', 'e', 'E']);
    let value: f64 = text.replace(',', ".").parse().ok().filter(|_| is_float)?;
    (value == 0.0 || value == 1.0).then(|| Level::from(value == 1.0))
}

/// A measured value such as `512`, `-0,02` or `3.3 V`. An instrument's `nan` or `inf` is one too.
pub(super) fn number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let digits = text.trim_end_matches(char::is_alphabetic);
        let scale = match text[digits.len()..].to_lowercase().as_str() {
            "" | "v" => 1.0,
            "mv" => 1e-3,
            _ => return None,
        };
        Some(stamp::number(digits.trim_end(), &mut None)? as f64 / 1e9 * scale)
    })
}
