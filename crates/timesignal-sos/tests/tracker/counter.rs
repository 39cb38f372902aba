use proptest::prelude::*;
use timesignal_core::{Instant, Rate};
use timesignal_sos::Counter;

use crate::{extreme, seeded};

#[test]
fn a_stamp_that_is_a_little_old_is_not_a_wrap() {
    let mut counter = Counter::new(Rate::hz(1000), 16);
    let instants = [65_000, 10, 65_530, 20, 64_000].map(|stamp| counter.instant(stamp));
    assert_eq!(instants, [0, 546, 530, 556, 0].map(Instant::from_millis));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn wraps_are_undone(bits in 8..=64_u8, first in extreme(), steps in prop::collection::vec(extreme(), 1..50)) {
        let (rate, mask) = (Rate::hz(32_768), u64::MAX >> (64 - bits));
        let (mut counter, mut ticks) = (Counter::new(rate, bits), 0);
        prop_assert_eq!(counter.instant(first & mask), Instant::ZERO);
        for step in steps {
            ticks += step % (mask / 8 * 7).min(1 << 50);
            prop_assert_eq!(counter.instant(first.wrapping_add(ticks) & mask), rate.instant(ticks));
        }
    }

    #[test]
    fn any_stamp_read_twice_gives_one_instant(bits: u8, hz: u32, stamps in prop::collection::vec(extreme(), 1..50)) {
        let mut counter = Counter::new(Rate::hz(hz), bits);
        for stamp in stamps {
            prop_assert_eq!(counter.instant(stamp), counter.instant(stamp));
        }
    }
}
