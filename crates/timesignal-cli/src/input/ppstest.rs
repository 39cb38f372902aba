//! The lines that `ppstest` prints. Each has the latest edge of either direction, or zero if there has been none.
//!
//! ```text
//! source 0 - assert 1797746400.048151623, sequence: 12 - clear  1797746399.148099120, sequence: 11
//! ```

use super::stamp::{Stamp, TimeUnit};

/// The name of the source, and the nanoseconds of its latest falling and rising edge.
pub(super) fn parse(words: &[&str]) -> Option<(String, [i128; 2])> {
    let after = |name: &str| {
        let place = words.iter().position(|word| word.eq_ignore_ascii_case(name))?;
        Some(words.get(place + 1)?.trim_end_matches([',', ';', '|']))
    };
    let nanos = |name: &str| Some(Stamp::parse(after(name)?, &mut None)?.nanos(TimeUnit::S));
    // The line is whole only if the last stamp has its sequence after it.
    words.iter().filter(|word| word.eq_ignore_ascii_case("sequence:")).nth(1)?;
    Some((after("source")?.to_owned(), [nanos("clear")?, nanos("assert")?]))
}
