//! Snapshots, guesses, and a station that is found.

use std::time::Duration;

use timesignal::{
    Dcf77, Event, Fix, Instant, Jjy, Lock, Msf, PinReceiver, Profile, Rate, Receiver, Snapshot, TimeSource,
    TravelReceiver, Utc, Wwvb,
};
use timesignal_sim::{Module, Signal, Station, Transmitter};

use crate::rig::{NOON, any_start, secs, shifted, utc};

const RATE: Rate = Rate::hz(100);

fn on_air<S: Station>(module: Module, start: Utc) -> Signal<S> {
    module.receive(Transmitter::new(start))
}

/// The events of so many seconds, and when each came.
fn listen<S: Station>(receiver: &mut dyn PinReceiver, signal: &Signal<S>, seconds: f64) -> Vec<(f64, Event)> {
    let take = |level| receiver.take_sample(level).map(|event| (receiver.taken_until().as_secs_f64(), event));
    signal.samples(RATE, secs(seconds)).filter_map(take).collect()
}

fn fixes(events: &[(f64, Event)]) -> impl Iterator<Item = Fix> {
    events.iter().filter_map(|(_, event)| if let Event::Fix(fix) = event { Some(*fix) } else { None })
}

/// When the first lock came. No fix may be outside its bound.
fn lock_s<S: Station>(events: &[(f64, Event)], signal: &Signal<S>) -> f64 {
    for fix in fixes(events) {
        assert!(signal.error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64(), "{fix:?}");
    }
    fixes(events).find(|fix| fix.lock() == Lock::Locked).map_or(f64::INFINITY, |fix| fix.at().as_secs_f64())
}

macro_rules! for_every_station {
    ($check:ident) => {
        $check::<Dcf77>();
        $check::<Msf>();
        $check::<Wwvb>();
        $check::<Jjy>();
    };
}

#[test]
fn a_snapshot_is_holdover_at_once_and_a_lock_in_a_part_of_a_minute() {
    fn check<S: Station>() {
        let mut times: Vec<f64> = (0..9)
            .map(|seed| {
                let module =
                    Module::ideal().with_stretch_ms(55).with_inversion(seed % 2 == 0).with_clock_ppm(900);
                let (start, mut before) = (shifted(any_start(seed), 0), Receiver::<S>::new(RATE));
                listen(&mut before, &on_air::<S>(module, start), 400.0);
                let snapshot = Snapshot::from_bytes(&before.snapshot().unwrap().to_bytes()).unwrap();

                let signal = on_air::<S>(module, shifted(start, 4000));
                let mut after = Receiver::<S>::new(RATE);
                after.resume(
                    &snapshot,
                    secs(4000.0 * 1.0009) - Duration::from_nanos(before.instant().as_nanos()),
                );
                let now = after.now().unwrap();
                assert_eq!(
                    (now.lock(), now.drift_ppb()),
                    (Lock::Holdover, before.now().unwrap().drift_ppb())
                );
                assert_eq!(now.local().is_some(), S::NAME != "wwvb");
                lock_s(&listen(&mut after, &signal, 90.0), &signal)
            })
            .collect();
        times.sort_by(f64::total_cmp);
        assert!(times[4] <= 24.0 && times[8] <= 55.0, "{}: {times:.0?}", S::NAME);
    }
    for_every_station!(check);
}

#[test]
fn a_false_time_is_dropped_and_the_true_one_found() {
    fn check<S: Station>() {
        for error_s in [10, 60, -3600, 86_400] {
            let (signal, mut receiver) = (on_air::<S>(Module::ideal(), utc(NOON)), Receiver::<S>::new(RATE));
            receiver.resume(&Snapshot::from_time(shifted(utc(NOON), error_s), secs(2.0)), Duration::ZERO);
            let events = listen(&mut receiver, &signal, 420.0);
            let late: Vec<_> = events.into_iter().filter(|&(at_s, _)| at_s > 240.0).collect();
            assert!(lock_s(&late, &signal) < 420.0, "{}, {error_s} s", S::NAME);
        }
    }
    for_every_station!(check);
}

#[test]
fn the_zone_is_known_in_holdover_until_it_may_have_changed() {
    let zone_after = |start: &str, hours: f64| {
        let mut receiver = Receiver::<Dcf77>::new(RATE);
        listen(&mut receiver, &on_air::<Dcf77>(Module::ideal(), utc(start)), 400.0);
        let (snapshot, mut resumed) = (receiver.snapshot().unwrap(), Receiver::<Dcf77>::new(RATE));
        resumed.resume(&snapshot, secs(3600.0 * hours));
        let until = receiver.instant() + secs(3600.0 * hours);
        TimeSource::skip(&mut receiver, until);
        let zones =
            [&receiver, &resumed].map(|receiver| receiver.now().unwrap().notices().utc_offset_minutes);
        assert_eq!(zones[0], zones[1], "{start}, {hours}");
        zones[0]
    };
    assert_eq!(zone_after("2026-12-10T12:00", 24.0 * 90.0), Some(60));
    assert_eq!([12.0, 13.0].map(|hours| zone_after("2027-03-27T12:00", hours)), [Some(60), None]);
    assert_eq!(zone_after("2026-12-10T12:00", 24.0 * 365.0), None);
    // Here the warning has been heard.
    assert_eq!(
        [0.1, 1.0, 48.0].map(|hours| zone_after("2027-03-28T00:30", hours)),
        [Some(60), Some(120), Some(120)]
    );
}

#[test]
fn seventy_seconds_give_a_guess_and_noise_gives_none() {
    fn check<S: Station>() {
        for seed in 0..8 {
            let (signal, mut receiver) =
                (on_air::<S>(Module::ideal(), any_start(seed)), Receiver::<S>::new(RATE));
            listen(&mut receiver, &signal, 70.0);
            let has_year = S::NAME != "jjy" || !(13..=15).contains(&(any_start(seed).minute() % 30));
            let error_s = receiver.guess().map(|guess| signal.error_s(guess.at, guess.utc).abs());
            assert!(error_s.map_or(!has_year, |error_s| error_s < 0.03), "{}, {seed}: {error_s:?}", S::NAME);
        }
        let mut receiver = Receiver::<S>::new(RATE);
        listen(&mut receiver, &on_air::<S>(Module::ideal().with_bursts(1.0, secs(0.1)), utc(NOON)), 300.0);
        assert_eq!(receiver.guess(), None);
    }
    for_every_station!(check);
}

#[test]
fn a_travel_receiver_finds_each_station() {
    fn check<S: Station>() {
        for (seed, module) in
            (0..).zip([Module::ideal(), Module::ideal().with_flips(0.2).with_inversion(true)])
        {
            let (signal, mut receiver) = (on_air::<S>(module, any_start(seed)), <TravelReceiver>::new(RATE));
            let events = listen(&mut receiver, &signal, 1500.0);
            assert!(lock_s(&events, &signal) < [330.0, 1500.0][seed as usize], "{}, {seed}", S::NAME);
            assert_eq!(receiver.station(), Profile::of::<S>());

            let mut resumed = <TravelReceiver>::new(RATE);
            resumed.resume(&receiver.snapshot().unwrap(), Duration::ZERO);
            assert_eq!(resumed.station(), Profile::of::<S>());
        }
    }
    for_every_station!(check);
    assert!(size_of::<TravelReceiver>() < size_of::<Receiver<Msf>>() + 64);
}

#[test]
fn a_travel_receiver_keeps_the_time_on_its_way_to_another_station() {
    let mut receiver = <TravelReceiver>::new(RATE);
    listen(&mut receiver, &on_air::<Dcf77>(Module::ideal(), utc(NOON)), 600.0);
    receiver.skip(Instant::from_millis(7_199_990));
    receiver.choose(const { &[Profile::of::<Jjy>()] });
    assert_eq!(receiver.now().map(|fix| fix.lock()), Some(Lock::Holdover));
    let events = listen(&mut receiver, &on_air::<Jjy>(Module::ideal(), shifted(utc(NOON), 7200)), 40.0);
    assert!(lock_s(&events, &on_air::<Jjy>(Module::ideal(), utc(NOON))) < 7240.0);
    assert_eq!(receiver.now().unwrap().notices().utc_offset_minutes, Some(540));
}
