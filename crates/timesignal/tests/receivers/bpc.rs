//! What is peculiar to BPC: its weak checks, its nightly break, and leap seconds of unknown form.

use timesignal::{Bpc, Leap, Level, Lock, Rate};
use timesignal_sim::Transmitter;

use crate::rig::*;

#[test]
fn a_clean_signal_locks_in_about_a_minute() {
    let edges = ["2027-05-05T03:59:30Z", "2027-05-08T15:59:20Z", "2063-12-31T15:59:10Z"].map(utc);
    for start in (0..12).map(any_start).chain(edges) {
        for size in [Size::Default, Size::Small] {
            let rig = Rig::after(size, &on_air::<Bpc>(IDEAL, start), 130.0);
            rig.assert_flawless(start);
            assert!(edges.contains(&start) || rig.lock_s() < 80.0, "{start}: {}", rig.lock_s());
        }
    }
}

#[test]
fn a_frame_with_few_zeros_is_not_read_as_stretched() {
    for stretch_ms in [-40, -12, 20, 40] {
        let module = timesignal_sim::Module::typical().with_stretch_ms(stretch_ms);
        Rig::after(Size::Default, &on_air::<Bpc>(module, utc("2031-10-09T17:52:44Z")), 200.0)
            .assert_flawless(stretch_ms);
    }
}

#[test]
fn noise_gives_no_wrong_time() {
    for seed in 0..6 {
        let signal = on_air::<Bpc>(IDEAL.with_flips(0.3).with_seed(seed), any_start(seed));
        Rig::after(Size::Default, &signal, 900.0).assert_flawless(seed);
    }
}

#[test]
fn a_one_that_is_once_read_as_a_two_gives_no_wrong_time() {
    // Minute 21 is 111 in base 4. Any of the three as a 2 makes a frame that passes every check.
    let signal = on_air::<Bpc>(IDEAL, utc("2026-05-13T12:21:00Z"));
    for second in [5, 6, 7, 25, 26, 27] {
        let longer = second * 100 + 20..second * 100 + 35;
        let samples: Vec<_> = signal.samples(Rate::hz(100), secs(150.0)).collect();
        let pulse = samples[longer.start];
        let samples =
            samples.iter().enumerate().map(|(n, &level)| if longer.contains(&n) { pulse } else { level });
        let mut rig = Rig::new(Size::Default);
        rig.play_as(&signal, samples, 0.0);
        rig.assert_flawless(second);
    }
}

#[test]
fn the_nightly_break_is_held_over_with_any_leap_second_in_it() {
    for leap in [Leap::Absent, Leap::Insert, Leap::Delete] {
        let signal = IDEAL.receive(Transmitter::<Bpc>::new(utc("2016-12-31T20:30:00Z")).with_leap(leap));
        let mut rig = Rig::after(Size::Default, &signal, 1800.0);
        rig.play_as(&signal, std::iter::repeat_n(Level::HIGH, 1_620_000), 1800.0);
        assert_eq!(rig.status().lock(), Some(Lock::Holdover));
        rig.play(&signal, 16_200.0..16_400.0);
        rig.assert_flawless(leap);
    }
}

#[test]
fn a_leap_second_on_the_air_is_found_without_a_warning() {
    for leap in [Leap::Absent, Leap::Insert, Leap::Delete] {
        for lead_s in [10, 50, 300] {
            let start = shifted(utc("2017-01-01T00:00:00Z"), -lead_s);
            let signal = IDEAL.receive(Transmitter::<Bpc>::new(start).with_leap(leap));
            Rig::after(Size::Default, &signal, 500.0).assert_flawless((leap, lead_s));
        }
    }
}
