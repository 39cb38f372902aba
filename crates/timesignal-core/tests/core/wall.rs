use std::time::Duration;

use timesignal_core::{Clock, Drift, Instant, Notices, Observation, SummerRule, Utc, Zone};

use crate::utc;

#[test]
fn zones_show_what_the_tz_database_does() {
    let (berlin, denver) =
        (Zone::new(60).with_summer(SummerRule::Eu), Zone::new(-420).with_summer(SummerRule::Us));
    let cases = [
        (berlin, "2027-10-31T00:59:59", "2027-10-31T02:59:59+02:00"),
        (berlin, "2027-10-31T01:00:00", "2027-10-31T02:00:00+01:00"),
        (berlin, "2016-12-31T23:59:60", "2017-01-01T00:59:60+01:00"),
        (denver, "2027-03-14T08:59:59", "2027-03-14T01:59:59-07:00"),
        (denver, "2027-03-14T09:00:00", "2027-03-14T03:00:00-06:00"),
        (Zone::new(345), "2028-02-28T18:15:00", "2028-02-29T00:00:00+05:45"),
    ];
    for (zone, time, expected) in cases {
        assert_eq!(zone.local(utc(time)).to_string(), expected);
    }
}

#[test]
fn a_fix_has_the_stations_time_once_the_zone_is_known() {
    let (mut clock, mut notices, time) = (Clock::new(), Notices::UNKNOWN, utc("2027-07-04T22:30"));
    clock.observe(Observation::new(Instant::ZERO, time, Duration::ZERO));
    assert_eq!(clock.at(Instant::ZERO).unwrap().local(), None);
    (notices.utc_offset_minutes, notices.summer_time) = (Some(120), Some(true));
    clock.announce(time, notices);
    let local = clock.at(Instant::ZERO).unwrap().local().unwrap();
    assert_eq!((local.date().weekday(), local.hour(), local.minute(), local.is_summer()), (1, 0, 30, true));
}

#[test]
fn spans_are_added_and_taken_off() {
    let (time, span) = (utc("2028-02-28T23:59:59.75"), Duration::from_millis(86_400_500));
    let later = time.checked_add(span).unwrap();
    assert_eq!(later, utc("2028-03-01T00:00:00.25"));
    assert_eq!(
        (later.checked_sub(span), later.duration_since(time), time.duration_since(later)),
        (Some(time), Some(span), None)
    );
    assert_eq!([time.checked_add(Duration::MAX), Utc::MIN.checked_sub(Duration::from_micros(1))], [None; 2]);
}

#[test]
fn the_next_second_is_always_ahead() {
    let mut clock = Clock::new();
    let seen = Observation::new(Instant::from_millis(250), utc("2027-07-04T22:30"), Duration::ZERO);
    clock.observe(seen.with_drift(Drift::new(1_000_000, 0)));
    for (now_ms, at_ms, second) in [(0, 250, 0), (250, 1251, 1), (1250, 1251, 1), (1252, 2252, 2)] {
        let next = clock.next_second(Instant::from_millis(now_ms)).unwrap();
        assert!(next.at().nanos_since(Instant::from_millis(at_ms)).abs() < 2000, "{now_ms}: {next:?}");
        assert_eq!((next.utc().second(), next.utc().nanosecond()), (second, 0));
    }
}
