//! What `status()` says.

use timesignal::{Century, Clock, Dcf77, Level, Lock, Obstacle, Rate};
use timesignal_sim::{Module, Station};

use crate::rig::*;

for_every_receiver!(
    a_stuck_line_is_flat,
    noise_has_no_rhythm,
    bare_pulses_have_no_minute,
    progress_leads_to_the_lock,
    quality_follows_the_noise,
    holdover_names_its_cause,
);

fn a_stuck_line_is_flat<S: Station>(size: Size) {
    for level in [Level::LOW, Level::HIGH] {
        let module = IDEAL.with_dropout(secs(0.0), secs(100.0), level);
        let status = Rig::after(size, &on_air::<S>(module, utc(NOON)), 6.0).status();
        assert_eq!((status.obstacle(), status.lock()), (Some(Obstacle::FlatLine), None));
        assert_eq!((status.progress(), status.quality()), (0, 0));
    }
}

fn noise_has_no_rhythm<S: Station>(size: Size) {
    let status = Rig::after(size, &on_air::<S>(IDEAL.with_flips(0.5), utc(NOON)), 300.0).status();
    assert_eq!((status.obstacle(), status.quality()), (Some(Obstacle::NoRhythm), 0));
}

fn bare_pulses_have_no_minute<S: Station>(size: Size) {
    let mut rig = Rig::<S>::new(size);
    for sample in 0..30_000 {
        rig.push((sample % 100 < 20).into());
    }
    assert_eq!(rig.status().obstacle(), Some(Obstacle::NoMinute), "{size:?}");
}

fn progress_leads_to_the_lock<S: Station>(size: Size) {
    let mut rig = Rig::<S>::new(size);
    let mut seen = Vec::new();
    for level in on_air::<S>(IDEAL, utc(NOON)).samples(Rate::hz(100), secs(200.0)) {
        if rig.push(level).is_some() {
            assert_eq!(rig.status().lock(), rig.now().map(|fix| fix.lock()));
            seen.push((rig.status().obstacle(), rig.status().progress()));
        }
    }
    seen.dedup();
    assert!(seen.contains(&(Some(Obstacle::NoMinute), 0)), "{seen:?}");
    // With parity, the time may be settled as soon as the minute is.
    let is_unsure = seen.iter().any(|step| matches!(step, (Some(Obstacle::Unsure), 30..100)));
    assert!(is_unsure || matches!(S::NAME, "dcf77" | "msf"), "{seen:?}");
    assert!(!seen.iter().any(|step| step.0 == Some(Obstacle::Misfit)), "{seen:?}");
    assert_eq!(seen.last(), Some(&(None, 100)));
}

fn quality_follows_the_noise<S: Station>(size: Size) {
    let quality = |module: Module| Rig::after(size, &on_air::<S>(module, utc(NOON)), 90.0).status().quality();
    let [clean, fair, poor] = [0.0, 0.1, 0.3].map(|share| quality(IDEAL.with_flips(share)));
    assert!(clean >= 90 && clean > fair && fair > poor, "{clean} {fair} {poor}");
}

fn holdover_names_its_cause<S: Station>(size: Size) {
    let module = IDEAL.with_dropout(secs(300.0), secs(300.0), Level::LOW);
    let signal = on_air::<S>(module, utc(NOON));
    let mut rig = Rig::after(size, &signal, 310.0);
    assert_eq!(rig.status().quality(), 0);
    rig.play(&signal, 310.0..460.0);
    assert_eq!(
        (rig.status().lock(), rig.status().obstacle()),
        (Some(Lock::Holdover), Some(Obstacle::FlatLine))
    );
}

#[test]
fn a_good_signal_that_fits_no_time_is_a_misfit() {
    // In the wrong century the weekday is wrong.
    let mut rig =
        Rig::<Dcf77>::with(Size::Default, Rate::hz(100), Century::starting(2100).unwrap(), Clock::new());
    rig.play(&on_air(IDEAL, utc(NOON)), 0.0..900.0);
    assert_eq!(rig.status().obstacle(), Some(Obstacle::Misfit), "{}", rig.status());
}
