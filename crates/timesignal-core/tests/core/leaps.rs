//! The clock at the end of a month.

use std::time::Duration;

use timesignal_core::{Clock, Drift, Fix, Instant, Leap, Lock, Notices, Observation};

use crate::utc;

fn instant(seconds: f64) -> Instant {
    Instant::from_millis((1e6 + 1e3 * seconds) as u64)
}

fn observe(clock: &mut Clock, seconds: f64, time: &str) {
    let seen = Observation::new(instant(seconds), utc(time), Duration::from_millis(5));
    clock.observe(seen.with_drift(Drift::new(0, 0)));
}

/// A flawless clock whose second 0 is the start of the last minute of 2016.
fn told(leap: Option<Leap>) -> Clock {
    let (mut clock, mut notices) = (Clock::new().with_wander_ppm(0), Notices::UNKNOWN);
    notices.leap = leap;
    observe(&mut clock, 0.0, "2016-12-31T23:59");
    clock.announce(utc("2016-12-31T23:59"), notices);
    clock
}

fn at(clock: &Clock, seconds: f64) -> Fix {
    clock.at(instant(seconds)).unwrap()
}

fn times(clock: &Clock) -> [String; 4] {
    [58.5, 59.5, 60.5, 61.5].map(|seconds| format!("{:.1}", at(clock, seconds).utc())[14..21].to_owned())
}

const OUTCOMES: [(Leap, [&str; 4]); 3] = [
    (Leap::Absent, ["59:58.5", "59:59.5", "00:00.5", "00:01.5"]),
    (Leap::Insert, ["59:58.5", "59:59.5", "59:60.5", "00:00.5"]),
    (Leap::Delete, ["59:58.5", "00:00.5", "00:01.5", "00:02.5"]),
];

#[test]
fn an_announced_leap_second_is_applied() {
    for (leap, expected) in OUTCOMES {
        let clock = told(Some(leap));
        assert_eq!(times(&clock), expected);
        let after = at(&clock, 62.0);
        assert!(after.lock() == Lock::Locked && after.uncertainty() < Duration::from_millis(10));
        assert_eq!((at(&clock, 58.0).notices().leap, after.notices().leap), (Some(leap), None));
    }
}

#[test]
fn the_past_is_counted_across_a_leap_second() {
    for (leap, expected) in OUTCOMES {
        let mut clock = told(Some(leap));
        observe(&mut clock, f64::from(leap.seconds_in_minute()) + 30.0, "2017-01-01T00:00:30");
        assert_eq!(times(&clock), expected);
        assert_eq!(at(&clock, -600.0).utc(), utc("2016-12-31T23:49"));
        assert_eq!(at(&clock, 200.0).drift_ppb(), 0);
    }
}

#[test]
fn an_unknown_leap_costs_a_second_of_the_bound_until_the_next_observation() {
    let mut clock = told(None);
    let state = |fix: Fix| (fix.lock(), fix.uncertainty().as_secs());
    assert_eq!(state(at(&clock, 58.5)), (Lock::Locked, 0));
    assert_eq!([59.5, 60.5, 100.0].map(|seconds| state(at(&clock, seconds))), [(Lock::Holdover, 1); 3]);
    observe(&mut clock, 71.0, "2017-01-01T00:00:10");
    assert_eq!(
        (state(at(&clock, 72.0)), at(&clock, 72.0).utc()),
        ((Lock::Locked, 0), utc("2017-01-01T00:00:11"))
    );
    assert_eq!(state(at(&clock, 30.0)), (Lock::Holdover, 1));
}

#[test]
fn an_unknown_leap_is_not_taken_for_drift() {
    let mut clock = told(None);
    let seen = Observation::new(instant(71.0), utc("2017-01-01T00:00:10"), Duration::from_millis(5));
    clock.observe(seen);
    let fix = at(&clock, 1071.0);
    assert!(fix.drift_ppb() == 0 && fix.utc() == utc("2017-01-01T00:16:50"), "{fix:?}");
}

#[test]
fn an_announcement_holds_for_one_month() {
    let clock = told(Some(Leap::Insert));
    let day = |days: f64| at(&clock, 61.0 + 86_400.0 * days);
    assert_eq!((day(20.0).uncertainty().as_secs(), day(32.0).uncertainty().as_secs()), (0, 1));
    assert_eq!(day(32.0).utc(), utc("2017-02-02T00:00"));
    assert!(day(366.0).uncertainty().as_secs() >= 12);
}

#[test]
fn an_observed_second_60_needs_no_announcement() {
    let mut clock = told(None);
    observe(&mut clock, 60.0, "2016-12-31T23:59:60");
    assert_eq!(times(&clock), OUTCOMES[1].1);
}
