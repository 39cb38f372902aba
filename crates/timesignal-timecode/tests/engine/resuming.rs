//! Snapshots, and guesses.

use std::time::Duration;

use timesignal_core::{Lock, Snapshot, Utc};

use crate::bench::*;
use crate::utc;

#[test]
fn a_time_is_established_by_seven_flawless_frames_and_its_snapshot_says_so() {
    let mut bench: Bench = Bench::new(utc("2029-03-20T12:00"), 1);
    assert_eq!(bench.engine.snapshot(bench.instant()), None);
    for (seconds, is_established) in [(480, false), (70, true)] {
        bench.hear(seconds, CLEAN);
        let snapshot = bench.engine.snapshot(bench.instant()).unwrap();
        let mut woken: Bench = Bench::new(bench.next, 1);
        woken.engine.resume(&snapshot, Duration::ZERO, woken.instant());
        assert_eq!(woken.engine.snapshot(woken.instant()).unwrap().is_established(), is_established);
    }
}

#[test]
fn a_bare_time_is_holdover_and_locks_on_the_second_within_its_bound() {
    for (seed, error_s) in (0..24).zip([0, 9, -9, 25, -25, 1].into_iter().cycle()) {
        let mut bench: Bench = Bench::new(any_start(seed), seed);
        let told = Utc::from_unix(bench.next.unix() + error_s).unwrap();
        let within = Duration::from_millis(1000 * error_s.unsigned_abs() + 500);
        bench.engine.resume(&Snapshot::from_time(told, within), Duration::ZERO, bench.instant());
        assert_eq!(bench.status().lock(), Some(Lock::Holdover));
        bench.hear(48, CLEAN);
        bench.assert_locked();
    }
}

#[test]
fn a_bound_that_leaves_the_minute_open_takes_a_whole_search() {
    let mut bench: Bench = Bench::new(any_start(0), 0);
    let snapshot = Snapshot::from_time(bench.next, Duration::from_secs(30));
    bench.engine.resume(&snapshot, Duration::ZERO, bench.instant());
    bench.hear(60, CLEAN);
    assert_eq!(bench.status().lock(), Some(Lock::Holdover));
    bench.hear(70, CLEAN);
    bench.assert_locked();
}

#[test]
fn a_guess_needs_one_frame_that_fits() {
    let guess = |seconds, spoil: fn(u8, [i32; 2]) -> [i32; 2]| {
        let mut bench: Bench = Bench::new(utc("2029-03-20T12:00"), 1);
        bench.hear_spoilt(seconds, spoil);
        bench.engine.guess().map(|guess| guess.utc == bench.next)
    };
    assert_eq!(guess(60, |_, sent| sent), Some(true));
    assert_eq!(guess(30, |_, sent| sent), None);
    // The fixed ones are read as zeros, and the rest is faint: the readings deserve no trust.
    assert_eq!(guess(60, |_, [a, b]| [a / 4, b]), Some(true));
    assert_eq!(
        guess(60, |second, [a, b]| [if matches!(second, 26 | 44 | 57) { -a } else { a / 4 }, b]),
        None
    );
    // The markers at the end refute it.
    assert_eq!(guess(60, |second, [a, b]| [a, if second > 51 { -b } else { b }]), None);
}
