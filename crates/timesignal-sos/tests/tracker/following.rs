//! Finding the second, and staying on it.

use timesignal_core::{Level, Obstacle, Rate};
use timesignal_sos::{Tick, Tracker};

use crate::train::*;

#[test]
fn any_phase_is_found_at_any_rate_from_40_hz() {
    for rate in [40, 43, 50, 64, 100, 1000, 8000].map(Rate::hz).into_iter().chain([Rate::ratio(32_768, 327)])
    {
        for step in 0..13 {
            let train =
                Train { rate, phase_s: 0.0771 * f64::from(step), is_inverted: step % 2 == 1, ..CLEAN };
            let (tracker, ticks) = train.track::<7>(60.0);
            train.assert_followed(&ticks[15..], 0.004 + 0.6 / rate.as_f64());
            assert_eq!((tracker.obstacle(), tracker.is_inverted()), (None, train.is_inverted));
        }
    }
}

#[test]
fn edges_give_the_phase_to_a_fraction_of_a_bucket() {
    for step in 0..20 {
        let train =
            Train { phase_s: 0.5 + 0.001 * f64::from(step), ppm: 100.0 * f64::from(step % 3), ..CLEAN };
        let (mut tracker, mut ticks) = (Tracker::<7>::new(SHAPE, Rate::hz(1_000_000)), Vec::new());
        for second in 0..120 {
            for (level, until) in [(Level::LOW, 0.0), (Level::HIGH, width_s(second))] {
                let until = train.instant(second as f64 + until);
                ticks.extend(std::iter::from_fn(|| tracker.hold(level, until)));
                assert_eq!(tracker.instant(), until);
            }
        }
        train.assert_followed(&ticks[60..], 0.002);
    }
}

#[test]
fn a_tick_holds_the_levels_of_its_second() {
    let train = Train { is_inverted: true, ppm: 3000.0, ..CLEAN };
    for tick in &train.track::<7>(120.0).1[60..] {
        let width = (width_s(train.position(tick.start()).round() as i64) * 50.0) as usize;
        let levels = tick.levels().unwrap();
        assert!(levels[1..width - 1].iter().all(|&level| level > 100), "{levels:?}");
        assert!(levels[width + 1..49].iter().all(|&level| level < -100), "{levels:?}");
    }
}

#[track_caller]
fn assert_drift(train: &Train, tick: &Tick, within_ppm: f64) {
    let miss_ppb = (f64::from(tick.drift().ppb()) - 1e3 * train.ppm).abs();
    assert!(
        miss_ppb <= f64::from(tick.drift().uncertainty_ppb()).min(1e3 * within_ppm),
        "{train:?}: {:?}",
        tick.drift()
    );
}

#[test]
fn each_second_has_one_tick_while_the_phase_goes_round() {
    for ppm in [-5000.0, -2300.0, -150.0, 30.0, 700.0, 5000.0] {
        let train = Train { ppm, ..CLEAN };
        for ticks in [train.track::<1>(1500.0).1, train.track::<7>(1500.0).1] {
            train.assert_followed(&ticks[40..], 0.012);
        }
    }
}

#[test]
fn the_drift_lies_within_its_bound() {
    for ppm in [-5000.0, -2300.0, -150.0, 30.0, 700.0, 5000.0] {
        let train = Train { ppm, ..CLEAN };
        assert_drift(&train, train.track::<7>(1500.0).1.last().unwrap(), 100.0);
    }
}

#[test]
fn half_a_percent_is_found_in_noise() {
    for (n, ppm) in [-5000.0, -3100.0, -800.0, 0.0, 1900.0, 4200.0, 5000.0].into_iter().enumerate() {
        let train = Train { ppm, flips: 0.25, phase_s: 0.13 * n as f64, is_inverted: n % 2 == 0, ..CLEAN };
        let ticks = train.track::<7>(1200.0).1;
        train.assert_followed(&ticks[300..], 0.04);
        assert_drift(&train, ticks.last().unwrap(), 200.0);
    }
}

#[test]
fn each_second_has_one_tick_through_a_fade() {
    for (ppm, flips) in [(0.0, 0.0), (-40.0, 0.1), (5000.0, 0.0), (-5000.0, 0.1)] {
        let train = Train { ppm, flips, fade_s: 600.0..900.0, ..CLEAN };
        train.assert_followed(&train.track::<7>(1200.0).1[100..], 0.05);
    }
}

#[test]
fn ticks_come_without_a_signal() {
    for (flips, obstacle) in [(0.0, Obstacle::FlatLine), (1.0, Obstacle::FlatLine), (0.5, Obstacle::NoRhythm)]
    {
        let (tracker, ticks) = Train { flips, fade_s: 0.0..1e9, ..CLEAN }.track::<7>(1000.0);
        assert!(ticks.len().abs_diff(1000) <= 20, "{}", ticks.len());
        assert_eq!((tracker.obstacle(), tracker.quality()), (Some(obstacle), 0));
    }
}

#[test]
fn quality_falls_with_the_noise() {
    let [clean, fair, poor] =
        [0.0, 0.1, 0.25].map(|flips| Train { flips, ..CLEAN }.track::<7>(200.0).0.quality());
    assert!(clean >= 90 && clean > fair && fair > poor && poor > 0, "{clean} {fair} {poor}");
}

#[test]
fn a_move_to_other_pulses_breaks_the_count() {
    for other in [Train { phase_s: 0.8, ..CLEAN }, Train { is_inverted: true, phase_s: 0.05, ..CLEAN }] {
        let mut tracker = CLEAN.track::<7>(300.0).0;
        let ticks = other.feed(&mut tracker, 300.0..450.0);
        assert!(ticks[..90].iter().any(|tick| !tick.follows()));
        other.assert_followed(&ticks[90..], 0.012);
    }
}
