use chrono::{DateTime, Datelike, NaiveDate, Timelike};
use proptest::prelude::*;
use timesignal_core::{Century, Date, Utc};

use crate::{UNIX_RANGE, seeded, utc};

#[test]
fn every_day_agrees_with_chrono() {
    for day in NaiveDate::from_ymd_opt(1900, 1, 1).unwrap().iter_days().take_while(|day| day.year() < 10_000)
    {
        let date = Date::new(day.year() as u16, day.month() as u8, day.day() as u8).unwrap();
        assert_eq!(Date::from_ordinal(date.year(), day.ordinal() as u16), Some(date));
        assert_eq!(u32::from(date.ordinal()), day.ordinal());
        assert_eq!(u32::from(date.weekday()), day.weekday().number_from_monday());
        assert_eq!((date.is_leap_year(), date.days_in_month()), (day.leap_year(), day.num_days_in_month()));
    }
}

#[test]
fn days_that_do_not_exist_are_refused() {
    for year in [0, 1899, 1900, 2000, 2023, 2024, 2100, 9999, 10_000, u16::MAX] {
        let is_held = (1900..10_000).contains(&year);
        for [month, day] in (0..=u16::MAX).map(u16::to_be_bytes) {
            let exists = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into()).is_some();
            assert_eq!(Date::new(year, month, day).is_some(), is_held && exists);
        }
        for ordinal in [0, 365, 366, 367, u16::MAX] {
            let exists = NaiveDate::from_yo_opt(year.into(), ordinal.into()).is_some();
            assert_eq!(Date::from_ordinal(year, ordinal).is_some(), is_held && exists);
        }
    }
}

#[test]
fn a_century_places_two_digits() {
    assert_eq!([0, 99].map(|digits| Century::default().year(digits)), [2000, 2099]);
    let century = Century::starting(1970).unwrap();
    assert_eq!([70, 99, 0, 69, 255].map(|digits| century.year(digits)), [1970, 1999, 2000, 2069, 2055]);
    assert_eq!(
        [1899, 1900, 9900, 9901].map(|year| Century::starting(year).is_some()),
        [false, true, true, false]
    );
}

#[test]
fn second_60_ends_a_month_or_does_not_exist() {
    let leap = utc("2016-12-31T23:59:60Z");
    assert!(utc("2016-12-31T23:59:59.999Z") < leap && leap < utc("2017-01-01T00:00Z"));
    assert_eq!((leap.second(), leap.unix(), leap.minutes_left_in_month()), (60, 1_483_228_799, 1));
    assert_eq!(utc("2016-12-30T23:59").with_second(60), None);
    assert_eq!(utc("2016-12-31T23:58").with_second(60), None);
    assert_eq!((leap.with_second(61), leap.with_nanosecond(1_000_000_000)), (None, None));
    assert_eq!((Utc::new(leap.date(), 24, 0, 0), Utc::new(leap.date(), 0, 60, 0)), (None, None));
}

#[test]
fn the_range_has_ends() {
    for stamp in [i64::MIN, UNIX_RANGE.start - 1, UNIX_RANGE.end, i64::MAX] {
        assert_eq!(Utc::from_unix(stamp), None);
    }
    assert_eq!(Utc::from_unix(UNIX_RANGE.start), Some(Utc::MIN));
    assert_eq!(Utc::MIN.minute_start(i32::MIN), Utc::MIN);
    assert_eq!(utc("9000-01-01T00:00").minute_start(i32::MAX), utc("9999-12-31T23:59"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn unix_time_agrees_with_chrono(stamp in UNIX_RANGE) {
        let (ours, theirs) = (Utc::from_unix(stamp).unwrap(), DateTime::from_timestamp(stamp, 0).unwrap());
        let date = Date::new(theirs.year() as u16, theirs.month() as u8, theirs.day() as u8).unwrap();
        let time = [theirs.hour(), theirs.minute(), theirs.second()].map(|part| part as u8);
        prop_assert_eq!((ours.date(), [ours.hour(), ours.minute(), ours.second()], ours.unix()), (date, time, stamp));
        prop_assert_eq!(Utc::new(date, time[0], time[1], time[2]), Some(ours));
    }

    #[test]
    fn minutes_add_up(stamp in 0..100_000_000_000_i64, minutes in -30_000_000..30_000_000) {
        let start = Utc::from_unix(stamp).unwrap();
        let moved = start.minute_start(minutes);
        prop_assert_eq!(moved.unix(), (stamp / 60 + i64::from(minutes)) * 60);
        prop_assert_eq!(moved.minutes_since(start), i64::from(minutes));
        let next = start.minute_start(start.minutes_left_in_month() as i32);
        prop_assert_eq!((next.date().month(), next.date().day()), (start.date().month() % 12 + 1, 1));
        prop_assert_eq!((next.hour(), next.minute()), (0, 0));
    }
}

#[test]
fn summer_time_changes_when_the_laws_say() {
    use timesignal_core::SummerRule::{Eu, Us};
    // From the tz database: Berlin, London, New York and Los Angeles.
    let changes = [
        (Eu, 60, "2024-03-31T01:00", "2024-10-27T01:00"),
        (Eu, 0, "2029-03-25T01:00", "2027-10-31T01:00"),
        (Us, -300, "2026-03-08T07:00", "2026-11-01T06:00"),
        (Us, -480, "2027-03-14T10:00", "2027-11-07T09:00"),
    ];
    for (rule, offset, begins, ends) in changes {
        let around = |text| [-1, 0].map(|minutes| rule.holds(crate::utc(text).minute_start(minutes), offset));
        assert_eq!([begins, ends].map(around), [[false, true], [true, false]], "{begins}");
    }
}
