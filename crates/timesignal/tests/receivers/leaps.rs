//! Leap seconds, with and without warning.

use timesignal::{Dcf77, Jjy, Leap, Level, Lock, Msf, Utc, Wwvb};
use timesignal_sim::{Module, Signal, Station, Transmitter};

use crate::rig::*;

for_every_receiver!(
    an_inserted_second_is_followed,
    an_ordinary_end_of_the_month_is_followed,
    a_cold_start_near_a_leap_second_is_never_wrong,
    a_leap_second_in_noise_is_never_wrong,
    a_leap_second_in_holdover_is_applied_or_allowed_for,
    a_leap_second_whose_warning_was_not_heard_is_found,
);

/// A signal that starts `lead_s` before the last minute of 2016.
fn before_leap<S: Station>(module: Module, leap: Leap, lead_s: i64) -> Signal<S> {
    module.receive(Transmitter::new(shifted(utc("2016-12-31T23:59:00Z"), -lead_s)).with_leap(leap))
}

fn an_inserted_second_is_followed<S: Station>(size: Size) {
    let rig = Rig::after(size, &before_leap::<S>(IDEAL, Leap::Insert, 600), 1000.0);
    rig.assert_flawless(());
    let leap_second = rig.claims.iter().find(|claim| claim.fix.utc().second() == 60).unwrap();
    assert!(leap_second.is_locked());
    assert_eq!(leap_second.fix.notices().leap, Some(Leap::Insert));
    assert!(rig.claims.iter().all(|claim| claim.error_s.abs() < 0.05));
    assert_ne!(rig.now().unwrap().notices().leap, Some(Leap::Insert));
}

fn a_deleted_second_is_followed<S: Station>(size: Size) {
    let rig = Rig::after(size, &before_leap::<S>(IDEAL, Leap::Delete, 600), 1000.0);
    rig.assert_honest(());
    rig.assert_locked(());
}

#[test]
fn a_deleted_second_is_followed_where_the_code_has_one() {
    for size in [Size::Default, Size::Small] {
        a_deleted_second_is_followed::<Wwvb>(size);
        a_deleted_second_is_followed::<Msf>(size);
        a_deleted_second_is_followed::<Jjy>(size);
    }
}

#[test]
fn dcf77_recovers_from_a_deleted_second() {
    // Its code does not define one, so the warning is taken for an insertion until the signal says otherwise.
    let rig = Rig::after(Size::Default, &before_leap::<Dcf77>(IDEAL, Leap::Delete, 600), 1000.0);
    assert!(rig.lies().all(|claim| (658.0..720.0).contains(&claim.at_s())));
    assert_eq!(rig.losses.len(), 1);
    rig.assert_locked(());
}

fn an_ordinary_end_of_the_month_is_followed<S: Station>(size: Size) {
    let rig = Rig::after(size, &before_leap::<S>(IDEAL, Leap::Absent, 600), 1000.0);
    rig.assert_flawless(());
    assert!(rig.fixes.iter().all(Claim::is_locked), "{:?}", rig.fixes);
}

fn a_cold_start_near_a_leap_second_is_never_wrong<S: Station>(size: Size) {
    for leap in [Leap::Absent, Leap::Insert, Leap::Delete] {
        // DCF77 has no deleted second, and its warning stands for an inserted one.
        if (S::NAME, leap) == ("dcf77", Leap::Delete) {
            continue;
        }
        for lead_s in (-55..200).step_by(11) {
            let signal = before_leap::<S>(IDEAL, leap, lead_s);
            let mut rig = Rig::new(size);
            if lead_s % 2 == 0 {
                rig.hint(signal.utc_at(timesignal::Instant::ZERO));
            }
            rig.play(&signal, 0.0..lead_s as f64 + 330.0);
            rig.assert_honest((leap, lead_s));
            rig.assert_locked((leap, lead_s));
        }
    }
}

fn a_leap_second_in_holdover_is_applied_or_allowed_for<S: Station>(size: Size) {
    let module = IDEAL.with_dropout(secs(600.0), secs(600.0), Level::LOW);
    let signal = before_leap::<S>(module, Leap::Insert, 900);
    let mut rig = Rig::after(size, &signal, 1190.0);
    let fix = rig.now().unwrap();
    assert_eq!(fix.lock(), Lock::Holdover);
    assert_eq!(fix.uncertainty().as_secs(), u64::from(S::NAME == "msf"), "only MSF gives no warning");
    rig.play(&signal, 1190.0..1500.0);
    rig.assert_honest(());
    rig.assert_locked(());
}

fn a_leap_second_whose_warning_was_not_heard_is_found<S: Station>(size: Size) {
    for leap in [Leap::Absent, Leap::Insert, Leap::Delete] {
        // The signal is away for the hour in which DCF77 warns.
        for back_s in [-30.0, 10.0, 50.0, 62.0] {
            let signal = before_leap::<S>(
                IDEAL.with_dropout(secs(1200.0), secs(3600.0 + back_s), Level::LOW),
                leap,
                4800,
            );
            let rig = Rig::after(size, &signal, 5200.0);
            rig.assert_honest((leap, back_s));
            rig.assert_locked((leap, back_s));
            assert!(rig.now().unwrap().utc() > "2017-01-01T00:05".parse::<Utc>().unwrap());
        }
    }
}

fn a_leap_second_in_noise_is_never_wrong<S: Station>(size: Size) {
    for (seed, lead_s) in (0..).zip((0..900).step_by(47)) {
        let leap = if seed % 2 == 0 || S::NAME == "dcf77" { Leap::Insert } else { Leap::Delete };
        let signal = before_leap::<S>(IDEAL.with_flips(0.28).with_seed(seed), leap, lead_s);
        Rig::after(size, &signal, lead_s as f64 + 900.0).assert_honest((leap, lead_s));
    }
}
