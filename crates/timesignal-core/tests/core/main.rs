//! The calendar, the time scales and the clock.

mod calendar;
mod clock;
mod instants;
mod leaps;
mod reports;
mod snapshots;
mod text;
mod wall;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use timesignal_core::Utc;

fn seeded() -> Config {
    Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

/// Numbers of every size, and as many near the largest.
fn extreme() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..64_u32, any::<bool>())
        .prop_map(|(n, shift, is_top)| if is_top { !(n >> shift) } else { n >> shift })
}

/// The Unix time stamps of the years 1900 to 9999.
const UNIX_RANGE: std::ops::Range<i64> = -2_208_988_800..253_402_300_800;
