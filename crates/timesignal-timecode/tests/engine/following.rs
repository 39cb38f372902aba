use timesignal_core::{Leap, Lock};
use timesignal_timecode::Soft;

use crate::bench::*;
use crate::utc;

fn locked(start: &str) -> Bench {
    let mut bench = Bench::new(utc(start), 1);
    bench.hear(200, CLEAN);
    bench.assert_locked();
    bench
}

#[test]
fn a_weak_signal_keeps_the_lock_for_a_day() {
    let mut bench = locked("2028-02-28T12:00");
    bench.hear(86_400, WEAK);
    bench.assert_never_wrong();
    assert_eq!(bench.losses, 0);
    let coasting = bench.fixes.iter().filter(|(fix, _)| fix.lock() == Lock::Holdover).count();
    assert!(bench.fixes.len() > 1440 && coasting < 15, "{coasting} of {}", bench.fixes.len());
}

#[test]
fn silence_means_holdover_and_the_signal_ends_it() {
    let mut bench = locked("2028-02-20T12:00");
    bench.hear(130, SILENT);
    assert_eq!(bench.status().lock(), Some(Lock::Holdover));
    bench.hear(60, CLEAN);
    bench.assert_locked();
    assert_eq!(bench.losses, 0);
}

#[test]
fn a_good_signal_that_disagrees_drops_the_time() {
    let mut bench = locked("2028-02-20T12:00");
    bench.next = utc("2041-07-09T03:27:41");
    bench.hear(60, CLEAN);
    assert_eq!((bench.losses, bench.now()), (1, None));
    bench.hear(140, CLEAN);
    bench.assert_locked();
}

#[test]
fn leap_seconds_are_followed_with_and_without_warning() {
    for leap in [Leap::Absent, Leap::Insert, Leap::Delete] {
        for is_announced in [true, false] {
            for ratio in [CLEAN, 1.5] {
                let mut bench = Bench::<2400>::new(utc("2030-06-30T23:50"), 1);
                (bench.leap, bench.is_announced) = (leap, is_announced);
                bench.hear(400, CLEAN);
                assert_eq!(bench.now().unwrap().notices().leap, is_announced.then_some(leap));
                bench.hear(500, ratio);
                bench.assert_never_wrong();
                bench.assert_locked();
                assert_eq!(bench.losses, 0);
            }
        }
    }
}

#[test]
fn a_flag_is_unknown_until_it_is_sure_and_can_change() {
    let mut bench = Bench::<2400>::new(utc("2030-06-10T12:00"), 1);
    let mut leap_after = |seconds, leap, is_announced| {
        (bench.leap, bench.is_announced) = (leap, is_announced);
        bench.hear(seconds, CLEAN);
        assert_eq!(bench.now().unwrap().notices().utc_offset_minutes, Some(300));
        bench.now().unwrap().notices().leap
    };
    assert_eq!(leap_after(300, Leap::Insert, false), None);
    assert_eq!(leap_after(60, Leap::Insert, true), None);
    assert_eq!(leap_after(600, Leap::Insert, true), Some(Leap::Insert));
    assert_ne!(leap_after(60, Leap::Absent, true), Some(Leap::Absent));
    assert_eq!(leap_after(300, Leap::Absent, true), Some(Leap::Absent));
}

#[test]
fn hours_of_noise_do_not_end_a_holdover() {
    for seed in 0..30 {
        let mut bench = locked("2028-02-20T12:00");
        bench.random = oorandom::Rand32::new(seed);
        bench.hear(130, SILENT);
        for _ in 0..4000 {
            let [a, b] = [(); 2].map(|()| if bench.random.rand_float() < 0.5 { 7 } else { -7 });
            bench.take(Soft::new(a, b));
            assert_eq!(bench.status().lock(), Some(Lock::Holdover), "{seed}, after {} s", bench.elapsed);
        }
    }
}

#[test]
fn a_second_that_is_missed_in_the_last_minute_is_no_leap_second() {
    let mut bench = Bench::<2400>::new(utc("2030-06-30T23:50"), 1);
    bench.is_announced = false;
    bench.hear(9 * 60 + 50, CLEAN);
    bench.miss_second();
    bench.hear(200, CLEAN);
    bench.assert_never_wrong();
    assert!(bench.fixes.iter().all(|(fix, _)| fix.notices().leap != Some(Leap::Delete)));
    bench.assert_locked();
}

#[test]
fn a_flag_is_told_as_the_minute_turns() {
    let mut bench = Bench::<2400>::new(utc("2030-06-10T12:00"), 1);
    bench.is_announced = false;
    bench.hear(180, CLEAN);
    bench.is_announced = true;
    let leaps = [119, 1].map(|seconds| {
        bench.hear(seconds, CLEAN);
        bench.now().unwrap().notices().leap
    });
    assert_eq!(leaps, [None, Some(Leap::Absent)]);
}
