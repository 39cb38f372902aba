//! Chooses one of several channels.

use anyhow::{Context, Result, ensure};

use super::text;

/// The most names that a message lists, which is all of a common logic analyser's.
const MOST_LISTED: usize = 16;

/// Finds a channel among `names`: by its name in any letter case, or else by its number.
pub(super) fn pick(names: &[&str], wanted: Option<&str>) -> Result<usize> {
    let Some(wanted) = wanted.map(str::trim) else {
        let count = names.len();
        ensure!(count == 1, "there are {count} channels: choose one of {} with --channel", list(names));
        return Ok(0);
    };
    (names.iter().position(|&name| name == wanted))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()))
        .or_else(|| wanted.parse().ok().filter(|&number| number < names.len()))
        .with_context(|| unknown(wanted, names))
}

/// The message for a channel that is none of `names`.
pub(super) fn unknown(wanted: &str, names: &[&str]) -> String {
    format!("no channel {}: --channel must be one of {}", text::quoted(wanted), list(names))
}

pub(super) fn list(names: &[&str]) -> String {
    let listed: Vec<String> = names.iter().take(MOST_LISTED).map(|name| text::quoted(name)).collect();
    listed.join(", ") + if names.len() > MOST_LISTED { ", ..." } else { "" }
}
