//! A good signal that jumps: a spliced recording, or a timer that lost samples.
//!
//! A jump cannot be known before a symbol differs. These tests bound how long the old time outlives it.

use timesignal_sim::Station;

use crate::rig::*;

for_every_receiver!(
    a_jump_by_one_second_is_caught_within_a_minute,
    a_jump_by_seconds_is_caught_within_a_minute,
    a_jump_by_a_minute_an_hour_or_a_day_is_caught,
    a_time_that_three_frames_deny_is_not_locked,
    stolen_samples_are_recovered_from,
    the_bound_holds_again_soon_after_stolen_samples,
    a_jump_while_acquiring_yields_no_blend,
);

/// Plays up to `cut_s`, and goes on `jump_s` further for ten minutes.
fn spliced<S: Station>(size: Size, cut_s: f64, jump_s: f64) -> Rig<S> {
    let mut rig = Rig::after(size, &on_air::<S>(IDEAL, utc(NOON)), cut_s);
    rig.play(
        &on_air(IDEAL, shifted(utc(NOON), jump_s.floor() as i64)),
        cut_s + jump_s.rem_euclid(1.0)..cut_s + 600.0,
    );
    rig.assert_locked((cut_s, jump_s));
    rig
}

/// For how long after the cut some wrong claim was made, among those that `count`.
fn wrong_for<S: Station>(rig: &Rig<S>, cut_s: f64, count: fn(&Claim) -> bool) -> f64 {
    rig.lies().filter(|claim| count(claim)).last().map_or(0.0, |claim| claim.at_s() - cut_s)
}

fn worst<S: Station>(size: Size, jumps: &[f64], count: fn(&Claim) -> bool) -> (f64, f64, f64) {
    let cases = jumps.iter().flat_map(|&jump_s| [303.0, 325.0, 350.0].map(|cut_s| (cut_s, jump_s)));
    let spans = cases
        .map(|(cut_s, jump_s)| (wrong_for(&spliced::<S>(size, cut_s, jump_s), cut_s, count), cut_s, jump_s));
    spans.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

const WHOLE_MINUTES: [f64; 7] = [60.0, -60.0, 3600.0, -3600.0, 86_400.0, -86_400.0, 365.0 * 86_400.0];

fn a_jump_by_one_second_is_caught_within_a_minute<S: Station>(size: Size) {
    let worst = worst::<S>(size, &[1.0, -1.0], |_| true);
    assert!(worst.0 < 60.0, "{size:?}: {worst:?}");
}

fn a_jump_by_seconds_is_caught_within_a_minute<S: Station>(size: Size) {
    let worst = worst::<S>(size, &[2.0, 10.0, 30.0, 1_234_567.0], |_| true);
    assert!(worst.0 < 60.0, "{size:?}: {worst:?}");
}

fn a_jump_by_a_minute_an_hour_or_a_day_is_caught<S: Station>(size: Size) {
    let worst = worst::<S>(size, &WHOLE_MINUTES, |_| true);
    assert!(worst.0 < 300.0, "{size:?}: {worst:?}");
}

fn a_time_that_three_frames_deny_is_not_locked<S: Station>(size: Size) {
    let worst = worst::<S>(size, &WHOLE_MINUTES, Claim::is_locked);
    assert!(worst.0 < 185.0, "{size:?}: {worst:?}");
}

const STOLEN: [f64; 7] = [0.06, 0.1, 0.15, 0.3, 0.5, 0.8, -0.2];

fn stolen_samples_are_recovered_from<S: Station>(size: Size) {
    let worst = worst::<S>(size, &STOLEN, |claim| claim.error_s.abs() > 0.07);
    assert!(worst.0 < 120.0, "{size:?}: {worst:?}");
}

fn the_bound_holds_again_soon_after_stolen_samples<S: Station>(size: Size) {
    let worst = worst::<S>(size, &STOLEN, |_| true);
    assert!(worst.0 < 90.0, "{size:?}: {worst:?}");
}

fn a_jump_while_acquiring_yields_no_blend<S: Station>(size: Size) {
    for jump_s in [1.0, -1.0, 60.0, 600.0, 3600.0, 86_400.0, 90_000.0, 40_000_020.0] {
        for cut_s in [15.0, 40.0, 62.0, 80.0, 100.0] {
            // Either side's time may be found. A third must not be.
            let rig = spliced::<S>(size, cut_s, jump_s);
            let blend = rig.lies().find(|claim| (claim.error_s - jump_s).abs() > 0.1);
            assert!(blend.is_none(), "{size:?}, {jump_s} s at {cut_s}: {blend:?}");
        }
    }
}

#[test]
fn wwvb_blends_no_two_times() {
    let start = utc("2021-03-02T18:27:08Z");
    let mut rig = Rig::after(Size::Default, &on_air::<timesignal::Wwvb>(IDEAL, start), 112.0);
    rig.play(&on_air(IDEAL, shifted(start, 90_060)), 112.0..400.0);
    let blend = rig.lies().find(|claim| (claim.error_s - 90_060.0).abs() > 0.1);
    assert!(blend.is_none(), "{blend:?}");
}
