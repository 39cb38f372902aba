use core::f64::consts::TAU;

use timesignal_core::{Rate, Stage};
use timesignal_wwv::{Anchor, Station, ToneDetector, ToneKind, Tones};

use crate::{RATE, audio, broadcast};

fn detect(rate: Rate, audio: &[f32]) -> Vec<Tones> {
    let mut heard = Vec::new();
    ToneDetector::new(rate)
        .unwrap()
        .with_false_alarms_per_hour(0.001)
        .process(audio, |tones| heard.push(tones));
    heard
}

/// Seven seconds at 8 kHz, with sines that begin at these times and last so long.
fn bursts(hz: f64, size: f64, spans: &[(f64, f64)]) -> Vec<f32> {
    let at = |t: f64| {
        spans.iter().find(|(from, length)| (*from..from + length).contains(&t)).map_or(0.0, |span| t - span.0)
    };
    (0..56_000).map(|n| (size * (TAU * hz * at(f64::from(n) / 8_000.0)).sin()) as f32).collect()
}

#[test]
fn each_kind_is_named_and_timed_to_a_fraction_of_a_sample() {
    use ToneKind::{Chu, ChuHour, Hour, Wwv, Wwvh};
    for (kind, hz, length) in
        [(Wwv, 1e3, 0.8), (Wwvh, 1.2e3, 0.8), (Hour, 1.5e3, 0.8), (Chu, 1e3, 0.5), (ChuHour, 1e3, 1.0)]
    {
        for step in 0..12 {
            let (onset, size) = (2.0 + 0.000_937 * f64::from(step), if step % 2 == 0 { 0.9 } else { -0.001 });
            let heard = detect(Rate::hz(8_000), &bursts(hz, size, &[(onset, length)]));
            let tones: Vec<_> = heard.iter().flat_map(Tones::iter).collect();
            assert_eq!(tones.iter().map(|tone| tone.kind).collect::<Vec<_>>(), [kind]);
            let samples = (tones[0].onset.as_secs_f64() - onset) * 8_000.0;
            assert!(samples.abs() < 0.4, "{kind:?} at {onset} s is {samples} samples off");
        }
    }
}

#[test]
fn second_pulses_and_steady_tones_are_no_minute_tones() {
    let pulses: Vec<_> = (0..6).map(|second| (f64::from(second) + 0.3, 0.3)).collect();
    for spans in [&pulses[..], &[(2.0, 0.3)], &[(1.0, 3.0)]] {
        assert_eq!(detect(Rate::hz(8_000), &bursts(1e3, 0.5, spans)), []);
    }
    let minute = detect(Rate::hz(8_000), &bursts(1e3, 0.5, &[(1.0, 0.5), (2.0, 0.3), (3.0, 0.3)]));
    assert!(minute.len() == 1 && minute[0].get(ToneKind::Chu).is_some());
}

#[test]
fn two_stations_give_their_levels_and_their_differential_delay() {
    let signal =
        broadcast(Station::Wwv, "2027-05-14T09:41:55.3Z").with_snr_db(20.0).with_other_station(-6.0, 17_300);
    let heard = detect(RATE, &audio(&signal, 8));
    assert_eq!(heard.len(), 1);
    assert!((heard[0].differential_delay_nanos().unwrap() + 17_300_000).abs() < 500_000);
    let [wwv, wwvh] = [ToneKind::Wwv, ToneKind::Wwvh].map(|kind| *heard[0].get(kind).unwrap());
    assert!((wwv.snr_db - 20.0).abs() < 2.0 && (wwvh.snr_db - 14.0).abs() < 2.0, "{heard:?}");

    let anchor = Anchor::from_tone(&wwv, "2027-05-14T09:41:40Z".parse().unwrap(), RATE, 1_000);
    let fix = anchor.at(1_000 + 5 * 4_000).unwrap();
    assert!(signal.error_s(fix.at(), fix.utc()).abs() < 0.0005);
}

#[test]
fn tones_at_minus_10_db_are_heard_and_nothing_else() {
    for seed in 0..20 {
        let (station, kind) =
            [(Station::Wwv, ToneKind::Wwv), (Station::Wwvh, ToneKind::Wwvh)][seed as usize % 2];
        let signal = broadcast(station, "2027-05-14T09:41:55.3Z").with_snr_db(-10.0).with_seed(seed);
        let heard = detect(RATE, &audio(&signal, 10));
        assert_eq!(
            heard.iter().flat_map(Tones::iter).map(|tone| tone.kind).collect::<Vec<_>>(),
            [kind],
            "{heard:?}"
        );
    }
}

#[test]
fn noise_makes_no_more_false_alarms_than_stated() {
    let noise = audio(&crate::wwv().with_snr_db(-100.0), 720);
    let count = |per_hour: f32| {
        let mut count = 0;
        let mut detector = ToneDetector::new(RATE).unwrap().with_false_alarms_per_hour(per_hour);
        detector.process(&noise, |tones| count += tones.iter().count());
        count
    };
    assert_eq!(count(0.1), 0);
    assert!((1..=20).contains(&count(100.0)), "{}", count(100.0));
}
