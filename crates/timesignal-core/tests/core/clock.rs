use std::time::Duration;

use proptest::prelude::*;
use timesignal_core::{Clock, Drift, Fix, Instant, Leap, Lock, Notices, Observation, Utc};

use crate::{UNIX_RANGE, extreme, seeded, utc};

const START: i64 = 1_778_000_000;
const BOUND: Duration = Duration::from_millis(20);

/// When a clock that is `ppm` fast sees it be `seconds` after `START`. It was switched on two days before.
fn local(seconds: f64, ppm: f64) -> Instant {
    Instant::from_nanos(((172_800.0 + seconds) * (1e9 + 1e3 * ppm)) as u64)
}

fn seen(second: i64, ppm: f64, error_s: f64) -> Observation {
    Observation::new(local(second as f64 + error_s, ppm), Utc::from_unix(START + second).unwrap(), BOUND)
}

fn error_s(fix: Fix, seconds: f64) -> f64 {
    ((fix.utc().unix() - START) as f64 + f64::from(fix.utc().nanosecond()) / 1e9 - seconds).abs()
}

/// `clock` after an exact observation every 10 s up to second 0.
fn trained(mut clock: Clock, ppm: f64, seconds: i64) -> Clock {
    (-seconds / 10..=0).for_each(|n| clock.observe(seen(10 * n, ppm, 0.0)));
    clock
}

#[test]
fn a_lock_lapses_and_the_time_can_be_dropped() {
    assert_eq!(Clock::new().at(Instant::ZERO), None);
    let mut clock = trained(Clock::new(), 0.0, 600);
    let lock = |clock: &Clock, seconds| clock.at(local(seconds, 0.0)).map(|fix| fix.lock());
    assert_eq!(
        [149.0, 151.0].map(|seconds| lock(&clock, seconds)),
        [Some(Lock::Locked), Some(Lock::Holdover)]
    );
    clock.coast();
    assert_eq!(lock(&clock, 1.0), Some(Lock::Holdover));
    clock.unset();
    assert_eq!(lock(&clock, 1.0), None);
}

#[test]
fn the_drift_is_learnt_and_taken_out() {
    for ppm in [-5000.0, -31.0, 0.0, 12.5, 5000.0] {
        let fix = trained(Clock::new().with_wander_ppm(0), ppm, 20_000).at(local(86_400.25, ppm)).unwrap();
        assert!((f64::from(fix.drift_ppb()) - 1e3 * ppm).abs() < 5.0, "{fix:?}");
        assert!(error_s(fix, 86_400.25) < 0.001 && fix.uncertainty().as_secs_f64() < 0.6, "{fix:?}");
        let whole = fix.at_whole_second();
        assert_eq!(whole.utc(), Utc::from_unix(START + 86_400).unwrap());
        assert!(whole.at().nanos_since(local(86_400.0, ppm)).abs() < 1_000_000);
    }
}

#[test]
fn the_drift_follows_a_change() {
    let mut clock = trained(Clock::new(), 0.0, 20_000);
    (1..2000).for_each(|n| clock.observe(seen(10 * n, 0.0, 8e-6 * 10.0 * n as f64)));
    assert!(clock.at(local(20_000.0, 0.0)).unwrap().drift_ppb().abs_diff(8000) < 100);
}

#[test]
fn an_offered_drift_serves_at_once() {
    let mut clock = Clock::new();
    clock.observe(seen(0, 300.0, 0.0).with_drift(Drift::new(300_000, 1000)));
    let fix = clock.at(local(1000.0, 300.0)).unwrap();
    assert!(error_s(fix, 1000.0) < 1e-6 && fix.uncertainty() < Duration::from_millis(100));
    assert_eq!([Drift::new(i32::MIN, 0), Drift::new(0, u32::MAX)], [Drift::UNKNOWN; 2]);
}

#[test]
fn the_wander_widens_the_bound() {
    let bound = |ppm| {
        trained(Clock::new().with_wander_ppm(ppm), 0.0, 9000).at(local(1e4, 0.0)).unwrap().uncertainty()
    };
    assert!(((bound(50) - bound(0)).as_secs_f64() - 0.5).abs() < 0.001);
}

#[test]
fn a_rate_that_has_moved_is_taken_to_move_on() {
    // An RC oscillator warms by 0.2 %, and the signal ends before it has settled.
    let ahead_s = |seconds: f64| 0.002 * (seconds - 900.0 * (1.0 - (-seconds / 900.0).exp()));
    let mut clock = Clock::new();
    (0..=180).for_each(|n| clock.observe(seen(10 * n, 0.0, ahead_s(10.0 * n as f64))));
    for seconds in [1810.0, 2000.0, 7200.0] {
        let fix = clock.at(local(seconds + ahead_s(seconds), 0.0)).unwrap();
        assert!(error_s(fix, seconds) <= fix.uncertainty().as_secs_f64(), "{fix:?}");
    }
}

#[test]
fn one_slip_teaches_no_rate_and_two_widen_the_bound_for_a_while() {
    let mut clock = trained(Clock::new(), 0.0, 2000);
    let mut bound_after = |seconds: std::ops::Range<i64>, slipped_s: f64| {
        seconds.clone().for_each(|second| clock.observe(seen(second, 0.0, slipped_s)));
        let fix = clock.at(local(seconds.end as f64 + slipped_s, 0.0)).unwrap();
        assert!(error_s(fix, seconds.end as f64) < 0.001 && fix.drift_ppb().abs() < 1000, "{fix:?}");
        fix.uncertainty().as_millis()
    };
    assert_eq!(bound_after(1..400, -0.1), 20);
    assert!(bound_after(400..410, -0.2) >= 119);
    let mut clock = trained(Clock::new(), 0.0, 2000);
    for (second, slipped_s) in [(1, -0.1), (2, -0.2), (601, -0.2), (604, -0.2)] {
        clock.observe(seen(second, 0.0, slipped_s));
    }
    assert!(clock.at(local(604.0, 0.0)).unwrap().uncertainty() < 2 * BOUND);
}

#[test]
fn the_delay_is_taken_out() {
    for (delay, expected_s) in [(Duration::from_millis(45), 0.045), (Duration::MAX, 1.0)] {
        let fix = trained(Clock::new().with_delay(delay), 0.0, 100).at(local(0.0, 0.0)).unwrap();
        assert!(error_s(fix, expected_s) < 1e-6, "{fix:?}");
    }
}

#[test]
fn a_vague_observation_does_not_replace_a_sharp_one_unless_it_contradicts_it() {
    for (seconds, expected_s) in [(1.2, 1.2), (31.2, 1.0)] {
        let mut clock = trained(Clock::new(), 0.0, 2000);
        clock.observe(Observation::new(local(seconds, 0.0), Utc::from_unix(START + 1).unwrap(), 15 * BOUND));
        assert!(error_s(clock.at(local(seconds, 0.0)).unwrap(), expected_s) < 1e-6);
    }
}

#[test]
fn the_clock_reaches_a_day_back_and_up_to_its_limit() {
    let clock = trained(Clock::new().with_holdover_limit(Duration::from_secs(3600)), 40.0, 2000);
    for seconds in [-86_399.5, -61.0, -0.25, 3599.0] {
        assert!(error_s(clock.at(local(seconds, 40.0)).unwrap(), seconds) < 0.001, "{seconds}");
    }
    assert_eq!([-86_402.0, 3602.0].map(|seconds| clock.at(local(seconds, 40.0))), [None, None]);
    assert_eq!(trained(Clock::new(), 0.0, 0).at(Instant::from_nanos(u64::MAX)), None);
}

#[test]
fn an_observation_at_the_first_sample_keeps_its_fraction() {
    let mut clock = Clock::new();
    clock.observe(Observation::new(Instant::ZERO, utc("2026-05-13T12:00:00.75"), BOUND));
    let fix = clock.at(Instant::ZERO).unwrap();
    assert!(fix.utc() == utc("2026-05-13T12:00:00.75") || fix.uncertainty().as_millis() >= 750, "{fix:?}");
}

#[test]
fn a_rough_observation_gives_no_narrower_bound() {
    let (mut clock, rough) = (Clock::new(), Duration::from_secs(60));
    clock.observe(Observation::new(local(0.0, 0.0), utc("2026-05-13T12:00"), rough));
    let fix = clock.at(local(0.0, 0.0));
    assert!(fix.is_none_or(|fix| fix.uncertainty() >= rough), "{fix:?}");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_bound_holds(
        ppm in prop_oneof![-5000.0..5000.0, -50.0..50.0],
        steps in prop::collection::vec((prop_oneof![1..20_i64, 1..3000_i64], -0.0199..0.0199), 1..60),
        later_s in prop_oneof![0.0..100.0, -80_000.0..1e6],
    ) {
        let (mut clock, mut second) = (Clock::new(), 0);
        for (gap, error_s) in steps {
            second += gap;
            clock.observe(seen(second, ppm, error_s));
        }
        let seconds = second as f64 + later_s;
        let fix = clock.at(local(seconds, ppm)).unwrap();
        prop_assert!(error_s(fix, seconds) <= fix.uncertainty().as_secs_f64(), "{fix:?}");
    }

    #[test]
    fn any_calls_in_any_order_are_safe(
        settings in (extreme(), any::<u16>(), extreme()),
        calls in prop::collection::vec((0..5, extreme(), extreme(), prop_oneof![
            UNIX_RANGE, UNIX_RANGE.start..UNIX_RANGE.start + 99, UNIX_RANGE.end - 99..UNIX_RANGE.end
        ]), 1..20),
    ) {
        let mut clock = Clock::new()
            .with_delay(Duration::from_nanos(settings.0))
            .with_wander_ppm(settings.1)
            .with_holdover_limit(Duration::from_secs(settings.2));
        for (call, nanos, number, stamp) in calls {
            let (at, time) = (Instant::from_nanos(nanos), Utc::from_unix(stamp).unwrap());
            let time = time.with_second(60).filter(|_| number % 2 == 0).unwrap_or(time);
            let drift = Drift::new(number as i32 % 8_000_000, (number >> 32) as u32 % 8_000_000);
            let observation = |utc| Observation::new(at, utc, Duration::from_nanos(number)).with_drift(drift);
            let mut notices = Notices::UNKNOWN;
            notices.leap = Some([Leap::Absent, Leap::Insert, Leap::Delete][number as usize % 3]);
            match call {
                0 | 1 => clock.observe(observation(time)),
                2 => clock.observe(observation(clock.at(at).map_or(time, |fix| fix.utc()))),
                3 => clock.announce(time, notices),
                _ => clock.coast(),
            }
            for instant in [at, at.offset(number as i64), Instant::from_nanos(number)] {
                if let Some(fix) = clock.at(instant) {
                    prop_assert!(fix.at() == instant && fix.at_whole_second().at() <= instant);
                    prop_assert_eq!(fix.utc().to_string().parse(), Ok(fix.utc()));
                }
            }
        }
    }
}
