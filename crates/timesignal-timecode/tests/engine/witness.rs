//! A second code that tells the time.

use timesignal_core::{Lock, Notices, Utc};
use timesignal_timecode::Risk;

use crate::bench::{Bench, CLEAN, SILENT};

fn bench(start: &str) -> Bench {
    Bench::new(start.parse().unwrap(), 1)
}

/// Hears so many seconds, in each of which a witness tells a time that is ahead by so many minutes.
fn witness(bench: &mut Bench, seconds: u64, ratio: f32, minutes: i32, lead_nats: u8) -> Option<Lock> {
    for _ in 0..seconds {
        bench.hear(1, ratio);
        let told = Utc::from_unix(bench.next.unix() + 60 * i64::from(minutes)).unwrap();
        bench.engine.corroborate(told, lead_nats, Notices::UNKNOWN);
    }
    bench.now().map(|fix| fix.lock())
}

#[test]
fn its_word_locks_and_keeps_the_lock_if_its_lead_passes_the_risk() {
    let mut bench = bench("2031-05-06T07:08:09Z");
    assert_eq!(witness(&mut bench, 60, SILENT, 0, 11), None);
    bench.engine.set_risk(Risk::one_in(1_000_000_000));
    assert_eq!(witness(&mut bench, 60, SILENT, 0, 15), None);
    assert_eq!(witness(&mut bench, 400, SILENT, 0, 21), Some(Lock::Locked));
    assert!(bench.fixes.iter().all(|(fix, _)| fix.lock() == Lock::Locked));
    assert_eq!(bench.now().unwrap().utc().unix(), bench.next.unix());
}

#[test]
fn readings_that_speak_against_it_stop_it() {
    let mut bench = bench("2031-05-06T07:08:59Z");
    bench.hear(45, CLEAN);
    assert_eq!(witness(&mut bench, 200, CLEAN, 77, 14), None);
}

#[test]
fn an_established_time_yields_only_to_twice_the_lead() {
    let mut bench = bench("2031-05-06T07:08:09Z");
    bench.hear(900, CLEAN);
    bench.hear(130, SILENT);
    assert_eq!(witness(&mut bench, 20, SILENT, 77, 20), Some(Lock::Holdover));
    assert_eq!(witness(&mut bench, 20, SILENT, 77, 25), Some(Lock::Locked));
    assert_eq!(bench.now().unwrap().utc().unix(), bench.next.unix() + 77 * 60);
}

#[test]
fn it_starts_no_lock_in_the_minute_of_a_possible_leap_second() {
    let mut bench = bench("2031-05-31T23:59:00Z");
    assert_eq!(witness(&mut bench, 58, SILENT, 0, 30), None);
    assert_eq!(witness(&mut bench, 6, SILENT, 0, 30), Some(Lock::Locked));
}

#[test]
fn only_a_lead_of_the_margin_and_for_the_same_time_keeps_a_lock() {
    for (minutes, lead_nats, lock) in
        [(0, 12, Lock::Locked), (0, 11, Lock::Holdover), (1, 12, Lock::Holdover)]
    {
        let mut bench = bench("2031-05-06T07:08:09Z");
        bench.hear(900, CLEAN);
        assert_eq!(witness(&mut bench, 130, SILENT, minutes, lead_nats), Some(lock));
    }
}

#[test]
fn its_notices_are_those_of_the_minute_in_which_the_last_second_lay() {
    let mut bench = bench("2031-05-06T07:08:00Z");
    bench.hear(179, CLEAN);
    let mut notices = Notices::UNKNOWN;
    notices.dut1_tenths = Some(3);
    for dut1_tenths in [None, Some(3)] {
        bench.hear(1, CLEAN);
        bench.engine.corroborate(bench.next, 20, notices);
        assert_eq!(bench.now().unwrap().notices().dut1_tenths, dut1_tenths);
    }
}

#[test]
fn it_is_held_against_no_reading_of_the_month_before() {
    for (start, lock) in [("2031-05-31T23:58:30Z", Some(Lock::Locked)), ("2031-06-01T23:58:30Z", None)] {
        let mut bench = bench(start);
        bench.hear_spoilt(90, |_, [a, _]| [-a, 0]);
        assert_eq!(witness(&mut bench, 5, SILENT, 0, 14), lock, "{start}");
    }
}

#[test]
fn a_time_in_the_minute_of_a_possible_leap_second_replaces_no_other() {
    let mut bench = bench("2031-05-31T22:36:00Z");
    bench.hear(200, CLEAN);
    bench.hear(160, SILENT);
    assert_eq!(witness(&mut bench, 30, SILENT, 77, 30), Some(Lock::Holdover));
}
