//! Stations that keep summer time, where an hour of UTC hangs on the zone.

use timesignal_core::{Leap, Lock};
use timesignal_timecode::{Bits, Code, Coded, Slot, Summer};

use crate::bench::*;
use crate::{Atlantis, ZONE_WARNING, utc};

const ZONE_S: u8 = 48;

/// Atlantis with summer time, and with frames that name the next minute. Like MSF it has one bit for the zone, or like
/// DCF77 that and its `INVERSE`. Like ALS162 it may send a leap second a frame early.
struct Avalon<const INVERSE: bool>;

impl<const INVERSE: bool> Coded for Avalon<INVERSE> {
    const CODE: &'static Code = &{
        let mut code = crate::ATLANTIS;
        let inverse = if INVERSE { Some(Slot::a(ZONE_S + 1)) } else { None };
        code.summer = Some(Summer::new(Slot::a(ZONE_S), inverse, ZONE_WARNING));
        code.hourly_flags = Bits::of(&[ZONE_WARNING]);
        code.flags = Bits::new(Bits::span(50, 52), 0);
        (code.names_next_minute, code.leap_minutes) = (true, 2);
        code
    };
}

fn avalon<const INVERSE: bool>(start: &str) -> Bench<2400, Avalon<INVERSE>> {
    Bench::new(utc(start), 1)
}

fn is_summer<C: Coded>(bench: &Bench<2400, C>) -> Option<bool> {
    bench.now()?.notices().summer_time
}

#[test]
fn the_law_makes_up_for_a_faint_zone_but_not_for_a_missing_one() {
    for (start, summer) in [("2030-01-10T12:00", false), ("2030-07-10T12:00", true)] {
        for (size, locks) in [(12, true), (0, false)] {
            let mut bench = avalon::<false>(start);
            bench
                .hear_spoilt(200, |second, [a, b]| [if second == ZONE_S { a.signum() * size } else { a }, b]);
            bench.assert_never_wrong();
            assert_eq!(is_summer(&bench), locks.then_some(summer));
        }
    }
}

#[test]
fn a_zone_against_the_law_needs_more_evidence_or_ten_minutes() {
    fn lock_s<const INVERSE: bool>(start: &str, size: i32) -> f64 {
        let mut bench = avalon::<INVERSE>(start);
        bench.has_odd_zone = true;
        bench.hear_spoilt(900, |second, [a, b]| [if second == ZONE_S { a.signum() * size } else { a }, b]);
        bench.assert_never_wrong();
        bench.assert_locked();
        bench.lock_s()
    }
    for start in ["2030-01-10T12:00", "2030-07-10T12:00"] {
        let times_s = [lock_s::<true>(start, SURE), lock_s::<false>(start, SURE), lock_s::<false>(start, 19)];
        for (time_s, span_s) in times_s.iter().zip([105.0..130.0, 460.0..600.0, 640.0..740.0]) {
            assert!(span_s.contains(time_s), "{times_s:?}");
        }
    }
}

#[test]
fn a_resumed_clock_keeps_its_zone_whatever_the_law() {
    for has_odd_zone in [false, true] {
        let mut bench = avalon::<true>("2030-07-10T12:00");
        bench.has_odd_zone = has_odd_zone;
        bench.hear(625, CLEAN);
        bench.engine.interrupt();
        bench.hear(34, CLEAN);
        bench.assert_locked();
        assert_eq!((is_summer(&bench), bench.losses), (Some(!has_odd_zone), 0));
    }
}

#[test]
fn a_change_of_zone_is_followed_with_and_without_warning() {
    fn follow<const INVERSE: bool>(start: &str, is_announced: bool) {
        let mut bench = avalon::<INVERSE>(start);
        bench.is_announced = is_announced;
        bench.hear(599, CLEAN);
        let before = is_summer(&bench).unwrap();
        bench.hear(2, CLEAN);
        assert_eq!(is_summer(&bench), (is_announced || INVERSE).then_some(!before));
        bench.hear(300, CLEAN);
        bench.assert_never_wrong();
        assert_eq!((is_summer(&bench), bench.losses), (Some(!before), 0));
        assert!(bench.fixes.iter().all(|(fix, _)| fix.lock() == Lock::Locked));
    }
    for start in ["2030-03-31T00:50", "2030-10-27T00:50"] {
        for is_announced in [true, false] {
            follow::<true>(start, is_announced);
            follow::<false>(start, is_announced);
        }
    }
}

#[test]
fn a_cold_start_near_a_change_of_zone_is_right_and_not_much_later() {
    for day in ["2030-03-31", "2030-10-27"] {
        for time in ["00:54:10", "00:56:30", "00:57:50", "00:58:20", "00:59:05", "01:00:00", "01:57:40"] {
            for (ratio, seconds) in [(CLEAN, 270), (1.5, 1200)] {
                let mut bench = avalon::<false>(&format!("{day}T{time}"));
                bench.hear(seconds, ratio);
                bench.assert_never_wrong();
                bench.assert_locked();
            }
        }
    }
}

#[test]
fn a_cold_start_uses_nothing_of_the_minutes_that_a_leap_second_may_shift() {
    fn lock_s<C: Coded>(start: &str) -> f64 {
        let mut bench = Bench::<2400, C>::new(utc(start), 1);
        (bench.leap, bench.is_announced) = (Leap::Insert, false);
        bench.hear(500, CLEAN);
        bench.assert_never_wrong();
        bench.lock_s()
    }
    // Each start has too little time before those minutes, or just enough.
    let times_s = [
        lock_s::<Atlantis>("2030-06-30T23:57"),
        lock_s::<Atlantis>("2030-06-30T23:58:30"),
        lock_s::<Avalon<true>>("2030-06-30T23:56"),
        lock_s::<Avalon<true>>("2030-06-30T23:57:30"),
    ];
    for (time_s, span_s) in times_s.iter().zip([45.0..120.0, 135.0..270.0, 45.0..120.0, 195.0..330.0]) {
        assert!(span_s.contains(time_s), "{times_s:?}");
    }
}

#[test]
fn a_frame_that_a_leap_second_may_shift_is_not_held_against_the_time() {
    for (start, losses) in [("2030-06-30T23:50", 0), ("2030-06-30T23:49", 1)] {
        let mut bench = avalon::<true>(start);
        bench.hear(480, CLEAN);
        bench.hear_spoilt(60, |_, [a, b]| [-a, b]);
        assert_eq!(bench.losses, losses);
    }
}
