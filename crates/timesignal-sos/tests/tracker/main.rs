//! The tracker on made-up pulse trains.

mod counter;
mod following;
mod gaps;
mod limits;
mod train;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Numbers of every size, and as many near the largest.
fn extreme() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..64_u32, any::<bool>())
        .prop_map(|(n, shift, is_top)| if is_top { !(n >> shift) } else { n >> shift })
}
