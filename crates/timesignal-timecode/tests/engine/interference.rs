//! Errors that are not random: those that repeat at one place, and those that go one way.

use timesignal_core::{Lock, Utc};
use timesignal_timecode::{Coded, Slot};

use crate::bench::*;
use crate::{Atlantis, utc};

/// In Atlantis it is then 17:00 on Tuesday, 20 March 2029. The day's lowest bits, in seconds 16 and 15, are 0.
const START: &str = "2029-03-20T12:00";
const YOUNG_S: u64 = 200;
const ESTABLISHED_S: u64 = 600;

fn locked(seconds: u64) -> Bench {
    let mut bench = Bench::new(utc(START), 1);
    bench.hear(seconds, CLEAN);
    bench.assert_locked();
    bench
}

/// Makes bit A of some seconds read the other way.
fn flipping(seconds: &[u8]) -> impl FnMut(u8, [i32; 2]) -> [i32; 2] {
    move |second, [a, b]| [if seconds.contains(&second) { -a } else { a }, b]
}

#[test]
fn a_young_time_yields_to_one_bit_that_keeps_denying_it() {
    let mut bench = locked(YOUNG_S);
    bench.hear_spoilt(60, flipping(&[16]));
    assert_eq!(bench.losses, 0);
    bench.hear_spoilt(60, flipping(&[16]));
    assert_eq!((bench.losses, bench.now()), (1, None));
}

#[test]
fn an_established_time_outlasts_a_bad_second_for_an_hour() {
    let mut bench = locked(ESTABLISHED_S);
    bench.hear_spoilt(3600, flipping(&[16]));
    bench.assert_locked();
    assert!(bench.fixes.iter().all(|(fix, _)| fix.lock() == Lock::Locked));
    bench.hear_spoilt(180, flipping(&[16]));
    assert_eq!(bench.losses, 1);
}

#[test]
fn the_hour_starts_anew_when_the_second_recovers() {
    let mut bench = locked(ESTABLISHED_S);
    for _ in 0..3 {
        bench.hear_spoilt(2400, flipping(&[16]));
        bench.hear(180, CLEAN);
    }
    assert_eq!(bench.losses, 0);
}

#[test]
fn bad_fixed_bits_never_drop_a_time() {
    let mut bench = locked(YOUNG_S);
    bench.hear_spoilt(4000, flipping(&[2, 26]));
    bench.assert_locked();
    assert_eq!(bench.losses, 0);
}

#[test]
fn an_established_time_yields_only_to_what_interference_does_not_do() {
    // Seconds 16 and 15 keep the date's parity. Second 11 is a 1 under it, and 33 a 0 under the other.
    for (seconds, losses) in [(&[16, 15][..], 1), (&[11, 33], 1), (&[16, 33], 0)] {
        let mut bench = locked(ESTABLISHED_S);
        bench.hear_spoilt(120, flipping(seconds));
        assert_eq!(bench.losses, losses, "{seconds:?}");
    }
}

#[test]
fn a_line_that_is_forced_one_way_ends_the_lock_but_not_the_time() {
    for level in [SURE, -SURE] {
        let mut bench = locked(ESTABLISHED_S);
        bench.hear_spoilt(59, |_, _| [level; 2]);
        assert_eq!((bench.status().lock(), bench.losses), (Some(Lock::Holdover), 0), "{level}");
    }
}

#[test]
fn weak_readings_never_drop_a_time() {
    let mut bench = locked(ESTABLISHED_S);
    let mut random = oorandom::Rand32::new(7);
    bench.hear_spoilt(3000, |_, _| [(); 2].map(|()| if random.rand_float() < 0.5 { 19 } else { -19 }));
    assert_eq!((bench.status().lock(), bench.losses), (Some(Lock::Holdover), 0));
}

#[test]
fn one_bad_second_never_outweighs_its_parity() {
    // However long it lasts, it leaves two dates level. One of them has the wrong weekday, but so may another second.
    for second in 3..=24 {
        let mut bench = Bench::<2400>::new(utc(START), 1);
        bench.hear_spoilt(1500, flipping(&[second]));
        bench.assert_never_wrong();
    }
}

#[test]
fn zeros_that_often_read_as_ones_give_the_right_time() {
    for seed in 0..12 {
        let mut bench = Bench::<2400>::new(any_start(seed), seed);
        let mut random = oorandom::Rand32::new(seed);
        bench.hear_spoilt(2400, |_, [a, b]| [if a < 0 && random.rand_float() < 0.35 { -a } else { a }, b]);
        bench.assert_never_wrong();
        assert!(bench.lock_s().is_finite(), "{seed}");
    }
}

#[test]
fn an_established_time_in_holdover_is_replaced_only_by_twice_the_margin() {
    let replaced_after_s = |locked_s| {
        let mut bench = locked(locked_s);
        // Weak readings of another time, which cannot refute the clock.
        bench.next = Utc::from_unix(bench.next.unix() + 123_456_789).unwrap();
        bench.engine.interrupt();
        bench.fixes.clear();
        bench.hear_spoilt(2000, |_, sent| sent.map(|evidence| evidence / 3));
        bench.assert_locked();
        let (fix, _) = bench.fixes.iter().find(|(fix, _)| fix.lock() == Lock::Locked).unwrap();
        fix.at().as_secs_f64() - locked_s as f64
    };
    let [young, established] = [YOUNG_S, ESTABLISHED_S].map(replaced_after_s);
    assert!(young < 330.0 && established > young + 100.0, "{young} {established}");
}

#[test]
fn the_bits_of_a_jump_do_not_pass_for_noise() {
    // Too few to refute the time in one minute, and enough to lower the trust.
    let mut bench = locked(ESTABLISHED_S);
    bench.hear_spoilt(60, flipping(&[3, 5, 12, 16, 33, 35]));
    assert_eq!(bench.losses, 0);
    bench.hear_spoilt(60, flipping(&[3, 5, 12, 16, 33, 35]));
    assert_eq!(bench.losses, 1);
}

#[test]
fn a_clock_whose_date_the_signal_denies_does_not_lock() {
    for (seconds, lock) in [(&[3][..], Lock::Locked), (&[3, 4], Lock::Holdover)] {
        let mut bench = locked(ESTABLISHED_S);
        bench.engine.interrupt();
        bench.hear_spoilt(50, flipping(seconds));
        assert_eq!(bench.status().lock(), Some(lock), "{seconds:?}");
    }
}

#[test]
fn an_advancing_minute_makes_up_for_faint_markers() {
    let is_fixed = |second| Atlantis::CODE.fixed.get(Slot::a(second)).is_some();
    // Only the two markers that open the minute are heard, faintly. It takes half an hour for them to lead by the margin.
    let faint =
        |second, [a, b]: [i32; 2]| if is_fixed(second) || second < 2 { [0, b.max(0) / 16] } else { [a, 0] };
    let mut bench = Bench::<2400>::new(utc(START), 1);
    bench.hear_spoilt(900, faint);
    bench.assert_locked();
}
