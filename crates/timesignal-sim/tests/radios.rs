//! A radio's samples have the frequency, the noise and the phase codes that are asked for.

use std::f32::consts::TAU;
use std::time::Duration;

use num_complex::Complex32;
use timesignal_core::Rate;
use timesignal_sim::{Dcf77, Msf, Radio, Station, Transmitter, Waveform, Wwvb};

const MINUTE: Duration = Duration::from_secs(60);

fn hear<S: Station>(radio: Radio) -> Waveform<S> {
    radio.receive(Transmitter::new("2026-12-20T06:00:00Z".parse().unwrap()))
}

fn iq<S: Station>(radio: Radio) -> Vec<Complex32> {
    hear::<S>(radio).iq(MINUTE).collect()
}

fn at_zero() -> Radio {
    Radio::new(Rate::hz(1_000), 0.0)
}

fn size(z: Complex32) -> f32 {
    z.re.hypot(z.im)
}

fn degrees(from: Complex32, to: Complex32) -> f32 {
    let turn = to * from.conj();
    turn.im.atan2(turn.re).to_degrees()
}

#[test]
fn the_snr_is_that_of_the_mean_power_in_the_whole_band() {
    let radio = Radio::new(Rate::hz(4_000), 77_500.0);
    let clean: Vec<f32> = hear::<Wwvb>(radio).samples(MINUTE).collect();
    let noisy: Vec<f32> = hear::<Wwvb>(radio.with_snr_db(-6.0)).samples(MINUTE).collect();
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let signal = dot(&clean, &noisy).powi(2) / dot(&clean, &clean);
    let snr_db = 10.0 * (signal / (dot(&noisy, &noisy) - signal)).log10();
    assert!((snr_db + 6.0).abs() < 0.3, "{snr_db}");
}

#[test]
fn a_fast_clock_lowers_the_carrier_and_drift_moves_it() {
    let samples =
        iq::<Msf>(Radio::new(Rate::hz(1_000), 60_000.0).with_clock_ppm(100).with_drift_hz_per_s(0.1));
    let hz = |n: usize| degrees(samples[n], samples[n + 1]).to_radians() * 1_000.0 / TAU;
    assert!((hz(700) + 5.93).abs() < 0.02 && (hz(50_700) + 0.93).abs() < 0.02, "{} {}", hz(700), hz(50_700));
}

#[test]
fn wwvb_flips_a_tenth_into_some_seconds() {
    let samples = iq::<Wwvb>(at_zero());
    let flips: Vec<usize> =
        (1..60_000).filter(|&n| degrees(samples[n - 1], samples[n]).abs() > 1.0).collect();
    assert!((20..40).contains(&flips.len()) && flips.iter().all(|n| (100..=101).contains(&(n % 1_000))));
    assert!(flips.iter().all(|&n| degrees(samples[n - 1], samples[n]).abs() > 179.0));
}

#[test]
fn dcf77_sends_chips_from_200_ms_on() {
    let (coded, plain) = (iq::<Dcf77>(at_zero()), iq::<Dcf77>(at_zero().with_phase_code(false)));
    let turn = |n: usize| degrees(plain[n], coded[n]).abs();
    assert!(
        (0..200).chain(993..1_000).all(|n| turn(n) < 0.01)
            && (201..992).all(|n| (turn(n) - 15.6).abs() < 0.01)
    );
    assert!((size(plain[50]) / size(plain[500]) - 0.15).abs() < 1e-4);
}

#[test]
fn fades_gain_control_and_static_have_their_sizes() {
    let full =
        |radio: Radio| iq::<Dcf77>(radio).into_iter().skip(500).step_by(1_000).map(size).collect::<Vec<_>>();
    let fading = full(at_zero().with_fading(MINUTE));
    let depth = fading.iter().copied().fold(0.0, f32::max) / fading.iter().copied().fold(1.0, f32::min);
    assert!((20.0 * depth.log10() - 15.0).abs() < 0.3);
    let held = iq::<Dcf77>(at_zero().with_agc(Duration::from_millis(200)));
    assert!(size(held[20_201]) > 1.4 * size(held[20_990]));
    let crashed = iq::<Dcf77>(at_zero().with_static(Duration::from_secs(1)));
    assert!((800..1_600).contains(&crashed.into_iter().filter(|&z| size(z) > 0.5).count()));
}

#[test]
fn a_spur_has_its_size_and_its_place_and_an_envelope_the_keying() {
    // MSF's carrier is off from 0 to 0.5 s, and the spur is then alone.
    let samples = iq::<Msf>(at_zero().with_spur(6.0, -7.0));
    assert!((degrees(samples[100], samples[101]) + 2.52).abs() < 0.01);
    // The spur makes seven whole turns in a second.
    assert!((size(samples[300]) / size(samples[1_300] - samples[300]) - 2.0).abs() < 0.01);
    let envelope: Vec<f32> = hear::<Dcf77>(Radio::new(Rate::hz(1_000), 123.0)).envelope(MINUTE).collect();
    assert!((envelope[50] / envelope[500] - 0.15).abs() < 1e-4);
}
