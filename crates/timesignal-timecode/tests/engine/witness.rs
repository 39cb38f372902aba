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
