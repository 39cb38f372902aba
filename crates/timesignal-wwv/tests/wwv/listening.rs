//! Shortwave as listeners have it: selective fading, sideband radios, BPM and lost buffers.

use core::time::Duration;

use timesignal_core::{Rate, Stage};
use timesignal_sim::Losses;
use timesignal_sim::wwv::{Broadcast, Ionosphere};
use timesignal_timecode::Soft;
use timesignal_wwv::{Demodulator, Event, MinuteFrame, Receiver, Station, Symbol};

use crate::{RATE, assert_true, audio, broadcast, events, fixes, receiver, wwv};

/// A sideband radio passes up to 3 kHz, which half this rate must hold.
const SIDEBAND_RATE: Rate = Rate::hz(6_400);

fn hear_sideband(station: Station, signal: &Broadcast, hz: f64, seconds: u64) -> (Receiver<f32>, Vec<Event>) {
    let audio: Vec<f32> = signal.sideband(SIDEBAND_RATE, hz, Duration::from_secs(seconds)).collect();
    let mut receiver = Receiver::new(station, SIDEBAND_RATE).unwrap();
    let events = events(&mut receiver, &audio);
    (receiver, events)
}

/// Of the bits that claim five nats or more: how many there are, and how many of them are wrong.
fn sure_bits(signal: &Broadcast, events: &[Event]) -> (usize, usize) {
    let mut counts = (0, 0);
    for event in events {
        let Event::Second(second) = event else { continue };
        let utc = signal.utc_at(second.start + Duration::from_millis(500));
        let symbol = signal.frame(utc).emit()[usize::from(utc.second())];
        let a = matches!(symbol, Symbol::One | Symbol::Marker);
        let b = matches!(symbol, Symbol::Gap | Symbol::Marker);
        for (evidence, is_one) in [(second.soft.a(), a), (second.soft.b(), b)] {
            if evidence.abs() >= 5 * Soft::NAT {
                counts = (counts.0 + 1, counts.1 + usize::from((evidence > 0) != is_one));
            }
        }
    }
    counts
}

#[test]
fn every_ccir_channel_locks_and_its_sure_bits_are_right() {
    for ionosphere in [Ionosphere::Good, Ionosphere::Moderate, Ionosphere::Poor] {
        let signal = wwv().with_snr_db(20.0).with_ionosphere(ionosphere);
        let events = events(&mut receiver(Station::Wwv), &audio(&signal, 400));
        let (sure, wrong) = sure_bits(&signal, &events);
        assert!(sure > 600 && wrong <= 2, "{ionosphere:?}: {wrong} of {sure}");
        // The ticks come by both paths, which are up to 2 ms apart.
        let errors: Vec<f64> = fixes(&events).iter().map(|fix| signal.error_s(fix.at(), fix.utc())).collect();
        assert!(!errors.is_empty() && errors.iter().all(|s| (-0.0005..0.002).contains(s)), "{errors:?}");
    }
}

#[test]
fn what_a_detector_makes_of_two_fading_stations_is_no_sure_pulse() {
    // In these minutes both stations send steady tones, which are 100 Hz apart.
    let signal = broadcast(Station::Wwv, "2027-05-14T09:31:03Z").with_snr_db(20.0);
    let signal = signal.with_ionosphere(Ionosphere::Good).with_other_station(-3.0, 15_000);
    let iq: Vec<_> = signal.iq(RATE, 170.0, Duration::from_secs(480)).collect();
    let mut events = Vec::new();
    Demodulator::<f32>::new(RATE)
        .unwrap()
        .then(receiver(Station::Wwv))
        .process(&iq, |event| events.push(event));
    let (sure, wrong) = sure_bits(&signal, &events);
    assert!(sure > 500 && wrong <= 2, "{wrong} of {sure}");
    assert!(!fixes(&events).is_empty());
}

#[test]
fn a_sideband_radio_is_followed_wherever_its_carrier_is() {
    for hz in [-50.0, 3.3, 50.4, 131.0, 1_000.0, 1_873.0] {
        let signal = wwv().with_snr_db(15.0);
        let (receiver, events) = hear_sideband(Station::Wwv, &signal, hz, 160);
        assert!((f64::from(receiver.mistuning_hz()) - hz).abs() < 0.5, "{hz}: {}", receiver.mistuning_hz());
        assert_true(&signal, &events, 0.6);
    }
}

#[test]
fn a_dial_that_is_200_hz_off_turns_neither_station_into_the_other() {
    let wwvh = broadcast(Station::Wwvh, "2027-05-14T09:41:23Z");
    for (signal, station, hz) in [(wwv(), Station::Wwvh, 200.0), (wwvh, Station::Wwv, -200.0)] {
        assert_eq!(fixes(&hear_sideband(station, &signal.with_snr_db(25.0), hz, 200).1), []);
    }
    assert_true(&wwv(), &hear_sideband(Station::Wwv, &wwv(), 200.0, 160).1, 0.6);
}

#[test]
fn a_whistle_that_is_stronger_than_the_carrier_does_not_either() {
    let whistle = |n: u32| 0.6 * (core::f32::consts::TAU * (n * 1_730 % 6_400) as f32 / 6_400.0).sin();
    let audio =
        wwv().sideband(SIDEBAND_RATE, 200.0, Duration::from_secs(40)).zip(0..).map(|(x, n)| x + whistle(n));
    let mut receiver = Receiver::new(Station::Wwvh, SIDEBAND_RATE).unwrap();
    events(&mut receiver, &audio.collect::<Vec<_>>());
    assert!((receiver.mistuning_hz() - 200.0).abs() < 3.0, "{}", receiver.mistuning_hz());
}

#[test]
fn a_weak_signal_is_not_taken_for_a_mistuned_one() {
    for seed in 0..6 {
        let mut receiver = receiver(Station::Wwv);
        for second in audio(&wwv().with_snr_db(-20.0).with_seed(seed), 100).chunks(4_000) {
            events(&mut receiver, second);
            assert_eq!(receiver.mistuning_hz(), 0.0, "seed {seed}");
        }
    }
}

#[test]
fn bpm_does_not_take_the_second() {
    // In the last case it runs into WWV's ticks, and the code sets the second.
    for (db, later_us, limit_ms) in [(0.0, -20_000, 0.6), (8.0, -35_000, 0.6), (8.0, -12_000, 5.0)] {
        let signal = wwv().with_snr_db(15.0).with_bpm(db, later_us);
        assert_true(&signal, &events(&mut receiver(Station::Wwv), &audio(&signal, 160)), limit_ms);
    }
}

#[test]
fn lost_buffers_keep_the_evidence() {
    // Each is lost more often than a lock could be made in between.
    for (lost_ms, every_s) in [(11, 10), (100, 45), (300, 50)] {
        let losses = Losses::new(RATE, Duration::from_millis(lost_ms), Duration::from_secs(every_s));
        let audio: Vec<f32> = losses.apply(audio(&wwv(), 330).into_iter()).collect();
        let fixes = fixes(&events(&mut receiver(Station::Wwv), &audio));
        assert!(!fixes.is_empty(), "{lost_ms} ms");
        // They have recurred by then, so the bound allows for one that has not shown yet.
        assert!(fixes.last().unwrap().uncertainty() >= Duration::from_millis(lost_ms - 1), "{lost_ms} ms");
        for fix in fixes {
            let error = wwv().error_s(losses.unbroken(fix.at()), fix.utc()).abs();
            assert!(
                error <= fix.uncertainty().as_secs_f64() + lost_ms as f64 / 1e3,
                "{lost_ms} ms: {error} s, {fix:?}"
            );
        }
    }
}
