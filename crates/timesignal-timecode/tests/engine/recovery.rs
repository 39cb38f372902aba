//! From holdover back to a lock, with the clock's help.

use timesignal_core::{Lock, Utc};

use crate::bench::*;
use crate::utc;

/// A lock, and then an interruption in which the clock misses `lost_s` seconds.
fn interrupted(seed: u64, lost_s: i64) -> Bench {
    let mut bench = Bench::new(any_start(seed), seed);
    bench.hear(600, CLEAN);
    bench.assert_locked();
    bench.next = Utc::from_unix(bench.next.unix() + lost_s).unwrap();
    bench.engine.interrupt();
    bench
}

/// The seconds that it takes to lock on a clean signal.
fn relock_s(bench: &mut Bench) -> u64 {
    let start = bench.elapsed;
    while bench.status().lock() != Some(Lock::Locked) && bench.elapsed < start + 400 {
        bench.hear(1, CLEAN);
    }
    bench.assert_locked();
    bench.elapsed - start
}

#[test]
fn a_part_of_a_frame_ends_a_holdover() {
    for seed in 0..20 {
        let seconds = relock_s(&mut interrupted(seed, 0));
        assert!((10..=30).contains(&seconds), "{seed}: {seconds}");
    }
}

#[test]
fn a_second_outside_the_bound_needs_more() {
    for (seed, lost_s) in (0..20).zip([1, -1].into_iter().cycle()) {
        let mut bench = interrupted(seed, lost_s);
        let seconds = relock_s(&mut bench);
        assert!((21..=45).contains(&seconds) && bench.losses == 0, "{seed}: {seconds}");
    }
}

#[test]
fn a_good_signal_far_from_the_clock_drops_its_time() {
    for (seed, lost_s) in (0..20).zip([5, -7, 20, 100_000].into_iter().cycle()) {
        let mut bench = interrupted(seed, lost_s);
        bench.hear(60, CLEAN);
        assert_eq!((bench.losses, bench.now()), (1, None), "{seed}");
    }
}

#[test]
fn a_line_that_leans_one_way_ends_no_holdover() {
    for level in [3, -3, -7] {
        let mut bench = interrupted(0, 0);
        for _ in 0..600 {
            bench.hear_spoilt(1, |_, _| [level; 2]);
            assert_eq!(bench.status().lock(), Some(Lock::Holdover), "{level}");
        }
    }
}

#[test]
fn a_holdover_does_not_end_across_the_end_of_a_month() {
    let mut bench = Bench::<2400>::new(utc("2030-06-30T23:50"), 1);
    (bench.leap, bench.is_announced) = (timesignal_core::Leap::Insert, false);
    bench.hear(500, CLEAN);
    bench.hear(40, SILENT);
    bench.engine.interrupt();
    for _ in 0..62 {
        bench.hear(1, CLEAN);
        assert_eq!(bench.status().lock(), Some(Lock::Holdover), "{}", bench.next);
    }
    relock_s(&mut bench);
    bench.assert_never_wrong();
}
