//! DCF77's front.

use std::f32::consts::TAU;
use std::time::Duration;

use timesignal_core::{Century, Stage};
use timesignal_longwave::{MinuteFrame, Symbol, dcf77};
use timesignal_phase::{Complex, Front, Second};
use timesignal_sim::{Dcf77, Transmitter};

use crate::{Air, assert_calibrated, utc};

fn transmitter() -> Transmitter<Dcf77> {
    Transmitter::new(utc("2026-12-20T05:28:47.370Z"))
}

#[test]
fn the_second_is_found_to_microseconds_at_any_deviation_in_either_sense() {
    for degrees in [15.6, -16.0, 10.0, -10.0] {
        let air = Air::new(transmitter().with_chip_degrees(degrees), 8_000, 50.0, 50, |radio| radio);
        let seconds = air.read();
        assert!(
            seconds.len() >= 42 && air.rms_s(&seconds[25..]) < 7e-6,
            "{degrees}: {}",
            air.rms_s(&seconds[25..])
        );
        air.assert_bounds_hold(&seconds);
        let last = seconds.last().unwrap();
        assert!(last.uncertainty < Duration::from_micros(45), "{last:?}");
        assert!(last.drift.ppb().abs_diff(17_000) <= last.drift.uncertainty_ppb().min(500), "{last:?}");
    }
}

#[test]
fn both_codes_are_read_as_frames() {
    let air = Air::new(transmitter(), 2_000, 35.0, 75, |radio| radio);
    let seconds: Vec<Second> =
        air.read().into_iter().skip_while(|one| air.next(one).second() != 1).take(60).collect();
    let pulses: Vec<Symbol> = seconds.iter().map(|second| second.symbol.unwrap()).collect();
    let bits: Vec<_> =
        seconds.iter().map(|one| if one.phase_bit > 0.0 { Symbol::One } else { Symbol::Zero }).collect();
    let sent = Some(utc("2026-12-20T05:29:00Z"));
    assert_eq!(dcf77::Frame::parse(&pulses, Century::DEFAULT).unwrap().sent(), sent);
    assert_eq!(timesignal_phase::dcf77::Frame::parse(&bits, Century::DEFAULT).unwrap().sent(), sent);
}

#[test]
fn a_weak_mirrored_signal_gives_honest_evidence_that_is_more_than_its_pulses_have() {
    let air = Air::new(transmitter().with_chip_degrees(-15.6), 2_000, 10.0, 700, |radio| radio);
    let seconds = air.read();
    air.assert_bounds_hold(&seconds);
    let supports = seconds.iter().filter_map(|second| {
        let sent = air.truth.utc_at(second.start + Duration::from_millis(500));
        let symbol = dcf77::Frame::new(sent).emit()[usize::from(sent.second())];
        let nats = second.soft.a() as f32 / 8.0;
        // The weather is not known here.
        (!(1..15).contains(&sent.second())).then_some(if symbol == Symbol::One { nats } else { -nats })
    });
    assert_calibrated(supports.clone());
    // The pulses alone give 0.85 nats.
    assert!(supports.clone().sum::<f32>() > 2.0 * supports.count() as f32);
    // The marks add to the evidence for the minute's gap, and never against second 0, where the codes differ.
    let sum = |next: u8, of: fn(&Second) -> i32| {
        seconds.iter().filter(|one| air.next(one).second() == next).map(of).sum::<i32>()
    };
    assert!(sum(0, |one| one.soft.b()) > 20 * 8 && sum(1, |one| one.soft.a()) < 0);
}

#[test]
fn a_clock_that_is_far_off_and_a_rough_path_keep_their_bounds() {
    for ppm in [-290, 150] {
        let air = Air::new(transmitter(), 3_000, 35.0, 130, |radio| {
            let radio =
                radio.with_clock_ppm(ppm).with_drift_hz_per_s(0.003).with_agc(Duration::from_millis(500));
            radio.with_fading(Duration::from_secs(100)).with_static(Duration::from_secs(3))
        });
        let seconds = air.read();
        air.assert_bounds_hold(&seconds);
        assert!(seconds.iter().filter(|second| second.uncertainty < Duration::from_millis(1)).count() > 110);
    }
}

#[test]
fn a_sudden_change_of_the_clocks_rate_is_followed() {
    let mut air = Air::new(transmitter(), 4_000, 40.0, 130, |radio| radio.with_clock_ppm(0));
    // The same second begins at 60.63 s on both, if the faster clock's signal starts 300 µs later.
    let later = Transmitter::<Dcf77>::new(utc("2026-12-20T05:28:47.370300Z"));
    let faster = Air::new(later, 4_000, 40.0, 130, |radio| radio.with_clock_ppm(5));
    air.samples[240_000..].copy_from_slice(&faster.samples[240_000..]);
    let seconds = air.read();
    faster.assert_bounds_hold(&seconds[seconds.len() - 50..]);
}

#[test]
fn without_chips_there_are_no_seconds_even_beside_a_tone() {
    let mut air =
        Air::new(transmitter(), 3_000, 30.0, 120, |radio| radio.with_phase_code(false).with_clock_ppm(0));
    assert_eq!(air.read(), []);
    // This one turns the carrier to and fro in step with the seconds, so its correlation stands still.
    for (n, sample) in air.samples.iter_mut().enumerate() {
        *sample *= Complex::new(1.0, 0.5 * (TAU * 0.1 * (n % 10) as f32).sin());
    }
    assert!(air.read().iter().all(|second| second.uncertainty > Duration::from_millis(20)));
}

#[test]
fn after_lost_samples_the_old_seconds_are_not_heard_and_the_new_ones_are_found() {
    let mut air = Air::new(transmitter(), 3_000, 40.0, 60, |radio| radio.with_clock_ppm(0));
    air.samples.drain(90_000..90_030);
    let seconds: Vec<Second> =
        air.read().into_iter().filter(|one| one.is_heard && one.end.as_secs_f64() > 31.0).collect();
    assert!(seconds.len() > 18);
    assert!(seconds.iter().all(|one| (air.error_s(one) + 0.01).abs() <= one.uncertainty.as_secs_f64()));
}

#[test]
fn the_correlation_peaks_at_the_sine_of_the_deviation() {
    let air = Air::new(transmitter(), 12_000, 50.0, 15, |radio| radio);
    let mut front = Front::<Dcf77, _>::new(air.rate, 0.0).unwrap();
    assert_eq!(front.correlation().count(), 0);
    front.process(&air.samples, |_| {});
    let (lag_s, top) = front.correlation().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(lag_s == 0.0 && (0.23..0.28).contains(&top), "{top}");
    assert!(front.correlation().all(|(lag_s, value)| lag_s.abs() < 0.002 || value.abs() < 0.02));
}
