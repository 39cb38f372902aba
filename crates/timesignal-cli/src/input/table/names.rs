//! What the name of a column says about it.

use crate::input::stamp::TimeUnit;

const TIME: [&str; 9] = ["t", "time", "times", "timestamp", "stamp", "elapsed", "zeit", "tick", "ticks"];
const LEVEL: [&str; 3] = ["level", "state", "value"];
const WIDTH: [&str; 10] =
    ["width", "pulse", "pulsewidth", "pulselength", "pw", "length", "len", "duration", "high", "on"];
const PERIOD: [&str; 5] = ["period", "cycle", "interval", "cycletime", "cyclelength"];
const PAUSE: [&str; 5] = ["pause", "gap", "space", "low", "off"];

/// What a column of a pulse log measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Span {
    Width,
    /// From the start of one pulse to that of the next.
    Period,
    /// From the end of one pulse to the start of the next.
    Pause,
}

pub(super) fn span(name: &str) -> Option<Span> {
    let words = words(name);
    let kinds = [(&PERIOD[..], Span::Period), (&PAUSE, Span::Pause), (&WIDTH, Span::Width)];
    kinds
        .into_iter()
        .find(|(list, _)| words.iter().any(|word| list.contains(&word.as_str())))
        .map(|(_, span)| span)
}

pub(super) fn is_time(name: &str) -> bool {
    let is_time_word = |word: &String| TIME.contains(&word.as_str()) || TimeUnit::named(word).is_some();
    !name.starts_with(char::is_numeric) && words(name).iter().any(is_time_word)
}

pub(super) fn is_level(name: &str) -> bool {
    LEVEL.contains(&name.to_lowercase().as_str())
}

pub(super) fn is_pin(name: &str) -> bool {
    ["gpio", "pin"].contains(&name.to_lowercase().as_str())
}

pub(super) fn is_time_unit(name: &str) -> bool {
    words(name).iter().all(|word| TimeUnit::named(word).is_some())
}

pub(super) fn unit(name: &str) -> Option<TimeUnit> {
    words(name).iter().find_map(|word| TimeUnit::named(word))
}

/// The words of a name in lower case: `Time [ms]`, `TIME_MS` and `timeMs` have the same two.
fn words(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let parts = lower.split(|c: char| !c.is_alphabetic()).flat_map(|word| {
        let mut stems = TIME.iter().rev().chain(&WIDTH).chain(&PERIOD).chain(&PAUSE);
        // A plural such as `ticks` or `pulses` is not in seconds, though `timeS` is.
        let has_unit = |stem: &&&str| {
            word.strip_prefix(**stem).is_some_and(|unit| {
                TimeUnit::named(unit).is_some() && (unit != "s" || TIME[..6].contains(stem))
            })
        };
        <[&str; 2]>::from(word.split_at(stems.find(has_unit).map_or(0, |stem| stem.len())))
    });
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
