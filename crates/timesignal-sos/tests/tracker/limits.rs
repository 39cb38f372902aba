//! Input at the limits of its types.

use proptest::prelude::*;
use timesignal_core::{Instant, Level, Rate, Stage};
use timesignal_sos::{Shape, Tracker};

use crate::train::*;
use crate::{extreme, seeded};

#[test]
fn a_perfect_signal_overflows_nothing_in_a_day() {
    let train = Train { rate: Rate::hz(40), ..CLEAN };
    train.assert_followed(&train.track::<31>(86_400.0).1[30..], 0.02);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_calls_in_any_order_are_safe(
        pulses in prop::collection::vec((prop_oneof![any::<u16>(), 0..900_u16], any::<u8>()), 0..5),
        (ticks, seconds) in prop_oneof![(extreme(), extreme()), (0..200_u64, 0..3_u64)],
        calls in prop::collection::vec((0..6, extreme(), any::<i8>()), 1..60),
    ) {
        let mut tracker = Tracker::<3>::new(Shape::new(&pulses), Rate::ratio(ticks as u32, seconds as u32));
        for (call, number, level) in calls {
            let before = tracker.instant();
            let near = before.offset(number as i64 % 20_000_000_000);
            let square = |n: u64| Level::new(if n % (number % 120 + 1) < 15 { level } else { !level });
            let ticks: Vec<_> = match call {
                0 | 1 => (0..number % 3000).filter_map(|n| tracker.push(square(n))).collect(),
                2 => std::iter::from_fn(|| tracker.hold(Level::new(level), near)).take(1000).collect(),
                3 => std::iter::from_fn(|| tracker.skip(near)).take(1000).collect(),
                4 => std::iter::from_fn(|| tracker.skip(Instant::from_nanos(number))).take(1000).collect(),
                _ => tracker.hold(Level::new(level), Instant::from_nanos(number)).into_iter().collect(),
            };
            prop_assert!(ticks.len() < 1000 && tracker.instant() >= before && tracker.quality() <= 100);
            prop_assert!(ticks.iter().all(|tick| tick.start() <= tick.end()));
        }
    }
}
