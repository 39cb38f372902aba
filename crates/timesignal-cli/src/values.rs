//! Quantities as people write them.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use timesignal::{Century, Rate};

/// The slowest rate at which the stations' pulses can be told apart.
pub(crate) const SLOWEST_HZ: f64 = 40.0;
/// The fastest rate, which is near the most that a [`Rate`] holds.
const FASTEST_HZ: f64 = 4e9;

/// A sample rate: `50`, `62.5`, `1 MHz` or `32768/327`.
pub(crate) fn rate(text: &str) -> Result<Rate> {
    const FORM: &str = "expected a rate such as 50, 62.5, 1kHz or 32768/327";
    let rate = match text.split_once('/') {
        Some((ticks, seconds)) => {
            let seconds: std::num::NonZeroU32 = seconds.trim().parse().ok().context(FORM)?;
            Rate::ratio(ticks.trim().parse().ok().context(FORM)?, seconds.get())
        }
        None => {
            let units =
                [("ghz", 1e9), ("mhz", 1e6), ("khz", 1e3), ("hz", 1.0), ("g", 1e9), ("m", 1e6), ("k", 1e3)];
            let hz = quantity(text, &units).context(FORM)?;
            let seconds =
                (0..=7).map(|digits| 10_u32.pow(digits)).rfind(|&scale| hz * f64::from(scale) <= FASTEST_HZ);
            let seconds = seconds.context("the limit is 4 GHz")?;
            Rate::ratio((hz * f64::from(seconds)).round() as u32, seconds)
        }
    };
    ensure!(rate.as_f64() >= SLOWEST_HZ, "at least {SLOWEST_HZ} samples a second are needed");
    ensure!(rate.as_f64() <= FASTEST_HZ, "the limit is 4 GHz");
    Ok(rate)
}

/// A frequency, which may be negative: `750`, `77.5kHz` or `-1200`.
pub(crate) fn frequency(text: &str) -> Result<f64> {
    let (sign, size) = signed(text.trim());
    let hz = quantity(size, &[("mhz", 1e6), ("khz", 1e3), ("hz", 1.0), ("k", 1e3)]);
    Ok(f64::from(sign)
        * hz.filter(|&hz| hz <= FASTEST_HZ).context("expected a frequency such as 750, 77.5kHz or -1200")?)
}

/// A span of time: `90`, which is seconds, or `50ms`, `10min`, `2h`.
pub(crate) fn span(text: &str) -> Result<Duration> {
    let units =
        [("us", 1e-6), ("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    (quantity(text, &units).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .context("expected a span of time such as 50ms, 90s, 10min, 2h or 1d")
}

/// A receiver's delay, which is a [`span`] of a second at most.
pub(crate) fn delay(text: &str) -> Result<Duration> {
    let delay = span(text)?;
    ensure!(delay <= Duration::from_secs(1), "the limit is 1 s; for milliseconds, write 50ms");
    Ok(delay)
}

/// The first of a hundred years.
pub(crate) fn century(text: &str) -> Result<Century> {
    text.trim().parse().ok().and_then(Century::starting).context("expected a year from 1900 to 9900")
}

/// The sign of a quantity, 1 or -1, and the rest of it.
pub(crate) fn signed(text: &str) -> (i16, &str) {
    text.strip_prefix('-').map_or((1, text), |size| (-1, size))
}

/// A file name's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Text that a terminal shows as it is: control characters, and those that reorder a line, become escapes.
pub(crate) fn harmless(text: &str) -> String {
    let is_active =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if is_active(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A number that is not negative, times the first of the `units` that it ends with, if any.
pub(crate) fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let with_unit = units.iter().find_map(|&(unit, scale)| Some((text.strip_suffix(unit)?, scale)));
    let (number, scale) = with_unit.unwrap_or((&text, 1.0));
    number
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number * scale)
        .filter(|value| (0.0..f64::MAX).contains(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_exact() {
        assert_eq!(rate("50").unwrap(), Rate::hz(50));
        assert_eq!(rate("62.5").unwrap(), Rate::ratio(125, 2));
        assert_eq!(rate("1 MHz").unwrap(), Rate::hz(1_000_000));
        assert_eq!(rate("44.1k").unwrap(), Rate::hz(44_100));
        assert_eq!(rate("32768/327").unwrap(), Rate::ratio(32_768, 327));
        for bad in ["", "0", "39", "-50", "5GHz", "50/0", "nan", "inf", "fast", "1,000"] {
            assert!(rate(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn spans_take_units() {
        assert_eq!(span("90").unwrap(), Duration::from_secs(90));
        assert_eq!(span("50 ms").unwrap(), Duration::from_millis(50));
        assert_eq!(span("1.5H").unwrap(), Duration::from_secs(5400));
        assert!(span("-1s").is_err() && span("1e30").is_err() && delay("50").is_err());
    }
}
