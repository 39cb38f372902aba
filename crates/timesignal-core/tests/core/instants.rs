use std::time::Duration;

use proptest::prelude::*;
use timesignal_core::{Instant, Level, Rate};

use crate::{extreme, seeded};

#[test]
fn a_rate_is_a_fraction_in_lowest_terms_and_at_least_1_hz() {
    assert_eq!(Rate::ratio(1000, 10), Rate::hz(100));
    assert_eq!(Rate::ratio(32_768, 326).as_ratio(), (16_384, 163));
    assert_eq!(Rate::ratio(201, 2).as_f64(), 100.5);
    assert_eq!(Rate::ratio(50, 0), Rate::hz(50));
    assert_eq!([Rate::hz(0), Rate::ratio(0, 0), Rate::ratio(1, u32::MAX)], [Rate::hz(1); 3]);
}

#[test]
fn instants_saturate() {
    let last = Instant::from_nanos(u64::MAX);
    assert_eq!([Instant::from_millis(u64::MAX), last.offset(1), Instant::ZERO + Duration::MAX], [last; 3]);
    assert_eq!([Instant::ZERO.offset(i64::MIN), last - Duration::MAX], [Instant::ZERO; 2]);
    assert_eq!((last.nanos_since(Instant::ZERO), Instant::ZERO.nanos_since(last)), (i64::MAX, -i64::MAX));
    assert_eq!(Instant::from_millis(1500).as_secs_f64(), 1.5);
}

#[test]
fn levels_are_symmetric() {
    assert_eq!([Level::new(i8::MIN), Level::from(false)], [Level::LOW; 2]);
    assert_eq!([Level::from(true).get(), Level::LOW.get(), Level::new(5).get()], [127, -127, 5]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_instant_of_a_tick_is_exact(ticks in extreme(), seconds in extreme(), tick in extreme()) {
        let rate = Rate::ratio(ticks as u32, seconds as u32);
        let (ticks, seconds) = rate.as_ratio();
        let nanos = u128::from(tick) * u128::from(seconds) * 1_000_000_000 / u128::from(ticks);
        prop_assert_eq!(rate.instant(tick).as_nanos(), u64::try_from(nanos).unwrap_or(u64::MAX));
    }

    #[test]
    fn tick_finds_the_last_one(ticks in extreme(), seconds in extreme(), nanos in extreme()) {
        let (rate, instant) = (Rate::ratio(ticks as u32, seconds as u32), Instant::from_nanos(nanos));
        let tick = rate.tick(instant);
        prop_assert!(rate.instant(tick) <= instant);
        prop_assert!(tick == u64::MAX || nanos == u64::MAX || rate.instant(tick + 1) > instant);
    }
}
