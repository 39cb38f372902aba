//! Holdover, recovery and sleep.

use timesignal::{Century, Clock, Level, Lock, Rate};
use timesignal_sim::{Module, Station};

use crate::rig::*;

for_every_receiver!(
    a_dead_line_means_holdover_and_then_recovery,
    hours_of_noise_neither_confirm_nor_refute,
    the_holdover_limit_drops_the_time,
    drift_that_hides_between_samples_is_in_the_bound,
    a_receiver_sleeps_and_wakes,
    short_gaps_do_not_stop_a_lock,
);

fn a_dead_line_means_holdover_and_then_recovery<S: Station>(size: Size) {
    for (level, ppm) in [(Level::LOW, 20), (Level::HIGH, -35), (Level::LOW, 4000)] {
        let module = Module::typical().with_clock_ppm(ppm).with_dropout(secs(1500.0), secs(3600.0), level);
        let signal = on_air::<S>(module, utc(NOON));
        let mut rig = Rig::after(size, &signal, 5090.0);
        let coasting: Vec<&Claim> = rig.fixes.iter().filter(|claim| claim.at_s() > 1500.0 + 150.0).collect();
        assert!(
            coasting.len() >= 56 && !coasting.iter().any(|claim| claim.is_locked()),
            "{size:?}, {ppm}: {:?}",
            rig.losses
        );
        assert!(coasting.is_sorted_by(|a, b| a.fix.uncertainty() < b.fix.uncertainty()));
        assert!(ppm > 100 || rig.now().unwrap().uncertainty() < secs(0.5), "{:?}", rig.now());
        rig.play(&signal, 5090.0..5400.0);
        rig.assert_flawless(ppm);
    }
}

fn hours_of_noise_neither_confirm_nor_refute<S: Station>(size: Size) {
    for piece_s in [0.01, 0.1, 0.4] {
        let signal = on_air::<S>(IDEAL, utc(NOON));
        let mut rig = Rig::after(size, &signal, 1500.0);
        rig.play(&on_air(IDEAL.with_bursts(1.0, secs(piece_s)), utc(NOON)), 1500.0..8700.0);
        let locked = rig.claims.iter().find(|claim| claim.at_s() > 1650.0 && claim.is_locked());
        assert!(locked.is_none(), "{size:?}, {piece_s}: {locked:?}");
        rig.play(&signal, 8700.0..9000.0);
        rig.assert_flawless(piece_s);
    }
}

fn drift_that_hides_between_samples_is_in_the_bound<S: Station>(size: Size) {
    // Edges without jitter stand still for most of a minute, and then move by a whole sample.
    for (hz, ppm) in [(50, 420), (40, -300), (50, 150)] {
        let module = IDEAL.with_clock_ppm(ppm).with_dropout(secs(250.0), secs(900.0), Level::LOW);
        let mut rig = Rig::at_rate(size, Rate::hz(hz));
        rig.play(&on_air::<S>(module, utc(NOON)), 0.0..1100.0);
        assert!(rig.fixes.len() > 10, "{size:?}, {ppm}");
        rig.assert_honest((hz, ppm));
    }
}

fn the_holdover_limit_drops_the_time<S: Station>(size: Size) {
    let signal = on_air::<S>(IDEAL.with_dropout(secs(300.0), secs(900.0), Level::LOW), utc(NOON));
    let mut rig =
        Rig::with(size, Rate::hz(100), Century::DEFAULT, Clock::new().with_holdover_limit(secs(600.0)));
    rig.play(&signal, 0.0..1190.0);
    assert!(matches!(rig.losses[..], [840.0..910.0]), "{:?}", rig.losses);
    assert_eq!((rig.now(), rig.status().lock()), (None, None));
    rig.play(&signal, 1190.0..1450.0);
    rig.assert_honest(());
    rig.assert_locked(());
}

fn a_receiver_sleeps_and_wakes<S: Station>(size: Size) {
    for (sleep_s, ppm) in [(0.37, 0), (5.5, 900), (15.9, -20), (17.3, 20), (600.2, -3000), (86_400.6, 30)] {
        let signal = on_air::<S>(IDEAL.with_clock_ppm(ppm), utc(NOON));
        let mut rig = Rig::after(size, &signal, 400.0);
        rig.sleep(&signal, sleep_s);
        let lock = rig.now().unwrap().lock();
        assert!(sleep_s < 150.0 || lock == Lock::Holdover);
        assert!(rig.seconds.len() < 420);
        let waking = signal.utc_at(timesignal::Instant::ZERO + secs(400.0 + sleep_s));
        rig.play(&on_air(IDEAL.with_clock_ppm(ppm), waking), 0.0..220.0);
        rig.assert_flawless(sleep_s);
    }
}

fn short_gaps_do_not_stop_a_lock<S: Station>(size: Size) {
    let signal = on_air::<S>(IDEAL, utc(NOON));
    let mut rig = Rig::new(size);
    for start in (0..12).map(|n| 47.0 * f64::from(n)) {
        rig.play(&signal, start..start + 46.5);
        rig.sleep(&signal, 0.5);
    }
    rig.assert_flawless(());
    assert!(rig.seconds.iter().filter(|second| second.symbol.is_none()).count() >= 11);
}
