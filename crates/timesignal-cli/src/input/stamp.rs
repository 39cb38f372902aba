//! The times in an edge file, read exactly.

use clap::ValueEnum;
use timesignal::Utc;

pub(super) const NANOS_PER_SECOND: i128 = 1_000_000_000;

/// Room for the exact digits of any `f64` that is a time. The work on a number grows with the square of its length.
const LONGEST_NUMBER: usize = 100;

/// The unit of a column of times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
}

impl TimeUnit {
    /// The unit that a word in lower case names.
    pub(super) fn named(word: &str) -> Option<Self> {
        match word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word) {
            "s" | "sec" | "second" => Some(Self::S),
            "ms" | "msec" | "milli" | "millisecond" => Some(Self::Ms),
            "us" | "\u{b5}s" | "\u{3bc}s" | "usec" | "micro" | "microsecond" => Some(Self::Us),
            "ns" | "nsec" | "nano" | "nanosecond" => Some(Self::Ns),
            _ => None,
        }
    }

    pub(super) fn femtos(self) -> i128 {
        Stamp::Number(NANOS_PER_SECOND).nanos(self) * 1_000_000
    }
}

/// A time as the file has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stamp {
    /// Billionths of the file's unit.
    Number(i128),
    /// Nanoseconds: a number with a unit of its own, or a date and a time as Unix time.
    Nanos(i128),
    /// Nanoseconds on a clock that goes round in `range` of them, which is a day or an hour.
    Dial { nanos: i128, range: i128 },
}

impl Stamp {
    /// Reads a number with or without a unit, a date and time of RFC 3339, or a time of day.
    ///
    /// `mark` is the file's decimal mark, which the first number that has one sets. After that the other of `.`
    /// and `,` can only group thousands.
    pub(super) fn parse(text: &str, mark: &mut Option<char>) -> Option<Self> {
        let digits = text.trim_end_matches(char::is_alphabetic);
        match TimeUnit::named(&text[digits.len()..].to_lowercase()) {
            Some(unit) => Some(Self::Nanos(Self::Number(number(digits.trim_end(), mark)?).nanos(unit))),
            None => number(text, mark)
                .map(Self::Number)
                .or_else(|| dated(text).map(Self::Nanos))
                .or_else(|| dial(text)),
        }
    }

    /// Whether it could as well be a count of any small unit.
    pub(super) fn is_whole_number(self) -> bool {
        matches!(self, Self::Number(billionths) if billionths % NANOS_PER_SECOND == 0)
    }

    pub(super) fn nanos(self, unit: TimeUnit) -> i128 {
        match (self, unit) {
            (Self::Nanos(nanos) | Self::Dial { nanos, .. }, _) | (Self::Number(nanos), TimeUnit::S) => nanos,
            (Self::Number(billionths), TimeUnit::Ms) => billionths / 1_000,
            (Self::Number(billionths), TimeUnit::Us) => billionths / 1_000_000,
            (Self::Number(billionths), TimeUnit::Ns) => billionths / NANOS_PER_SECOND,
        }
    }
}

/// Whether a number is like `250` or `1,250`, and so does not tell a decimal mark from one that groups thousands.
pub(super) fn may_be_thousands(text: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let text = text.trim_start_matches('-');
    match text.split_once(['.', ',']) {
        Some((whole, rest)) => {
            may_be_thousands(whole) && !whole.starts_with('0') && rest.len() == 3 && is_digits(rest)
        }
        None => text.len() <= 3 && is_digits(text),
    }
}

/// A decimal number, in billionths.
pub(super) fn number(text: &str, mark: &mut Option<char>) -> Option<i128> {
    if text.len() > LONGEST_NUMBER {
        return None;
    }
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(text) => (-1, text),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let last_mark = || text.chars().rfind(|&c| matches!(c, '.' | ',') && text.matches(c).count() == 1);
    let decimal = mark.or_else(last_mark);
    let (whole, fraction) = match decimal.and_then(|decimal| text.split_once(decimal)) {
        Some((_, "")) => return None,
        Some(parts) => parts,
        None => (text, ""),
    };
    let groups = || whole.split(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}']);
    let is_long = groups().next().is_some_and(|first| first.len() > 3);
    if text.is_empty() || groups().skip(1).any(|group| is_long || group.len() != 3) {
        return None;
    }
    // Digits past these are below a nanosecond at any sensible exponent, and would overflow.
    let fraction =
        fraction.get(..18).filter(|_| fraction.bytes().all(|b| b.is_ascii_digit())).unwrap_or(fraction);
    let mut digits = groups().chain([fraction]).flat_map(str::chars);
    let value =
        digits.try_fold(0_i128, |sum, digit| sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
    let shift = i32::from(exponent.parse::<i8>().ok()?) + 9 - fraction.len() as i32;
    let scale = 10_i128.checked_pow(shift.unsigned_abs());
    let billionths = match scale {
        _ if shift >= 0 => value.checked_mul(scale?)?,
        Some(scale) => value.checked_add(scale / 2)? / scale,
        None => 0,
    };
    *mark = decimal;
    Some(sign * billionths)
}

/// A time of day, after any date such as `15.03.2024`, whose order is unknown. Or `34:56.789`, as a spreadsheet shows it.
fn dial(text: &str) -> Option<Stamp> {
    const HOUR_NS: i128 = 3600 * NANOS_PER_SECOND;
    let is_date = |date: &str| {
        let parts = || date.split(['.', '/', '-']);
        parts().count() == 3 && parts().all(|part| part.parse::<u16>().is_ok())
    };
    let time = text.split_once(' ').filter(|(date, _)| is_date(date)).map_or(text, |(_, time)| time);
    match time.split_once(':')? {
        (_, rest) if rest.contains(':') => {
            Some(Stamp::Dial { nanos: time_of_day(time)?, range: 24 * HOUR_NS })
        }
        // Without a fraction it may as well be hours and minutes.
        (_, rest) if rest.get(2..)?.starts_with(['.', ',']) => {
            Some(Stamp::Dial { nanos: time_of_day(&format!("0:{time}"))?, range: HOUR_NS })
        }
        _ => None,
    }
}

/// `12:34:56.789`, `12:34:56,789`, `12:34:56:789` or `1:34:56.789 PM`, in nanoseconds.
fn time_of_day(text: &str) -> Option<i128> {
    let clock = text.trim_end_matches(char::is_alphabetic);
    let mut parts = clock.trim_end().splitn(3, ':');
    let (hours, minutes): (u16, u8) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let nanos = number(&parts.next()?.replace(':', "."), &mut None)?;
    let hours = match text[clock.len()..].to_lowercase().as_str() {
        "" | "z" => hours,
        "am" => hours % 12,
        "pm" => hours % 12 + 12,
        _ => return None,
    };
    let is_valid = minutes < 60 && (0..61 * NANOS_PER_SECOND).contains(&nanos);
    is_valid.then(|| (i128::from(hours) * 60 + i128::from(minutes)) * 60 * NANOS_PER_SECOND + nanos)
}

fn dated(text: &str) -> Option<i128> {
    let (local, zone) = match text.rfind(['+', '-']) {
        Some(start) if text[..start].contains(':') => text.split_at(start),
        _ => (text, "+00:00"),
    };
    let (hours, minutes) = zone[1..].split_once(':')?;
    let zone_s = (i64::from(hours.parse::<u8>().ok()?) * 60 + i64::from(minutes.parse::<u8>().ok()?)) * 60;
    let local: Utc = local.parse().ok()?;
    let seconds = local.unix() + if zone.starts_with('-') { zone_s } else { -zone_s };
    Some(i128::from(seconds) * NANOS_PER_SECOND + i128::from(local.nanosecond()))
}
