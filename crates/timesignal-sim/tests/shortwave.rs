//! WWV's paths and radios put each tone where it belongs.

use std::f64::consts::TAU;
use std::time::Duration;

use num_complex::{Complex32, Complex64};
use timesignal_core::Rate;
use timesignal_sim::wwv::{Broadcast, Ionosphere, Station};

const HZ: usize = 8_000;
const RATE: Rate = Rate::hz(HZ as u32);

/// It starts with a minute tone, and second 9 is a marker under a tone of 600 Hz.
fn wwv() -> Broadcast {
    Broadcast::new(Station::Wwv, "2026-12-20T06:21:00Z".parse().unwrap())
}

/// The amplitude at `hz` from so many seconds on, for so many.
fn amplitude<T: Copy + Into<Complex32>>(samples: &[T], hz: f64, from_s: f64, length_s: f64) -> f64 {
    let piece = &samples[(from_s * HZ as f64) as usize..][..(length_s * HZ as f64) as usize];
    let term = |(&sample, n): (&T, u32)| {
        let (z, angle): (Complex32, f64) = (sample.into(), -TAU * hz * f64::from(n) / HZ as f64);
        Complex64::new(z.re.into(), z.im.into()) * Complex64::new(angle.cos(), angle.sin())
    };
    piece.iter().zip(0..).map(term).sum::<Complex64>().norm_sqr().sqrt() / piece.len() as f64
}

#[test]
fn a_sideband_radio_passes_what_lies_above_its_dial() {
    let sizes = |carrier_hz: f64, pitches: [f64; 4]| {
        let audio: Vec<f32> = wwv().sideband(RATE, carrier_hz, Duration::from_secs(10)).collect();
        let tick = amplitude(&audio, carrier_hz + 1000.0, 0.1, 0.5);
        pitches.map(|hz| (100.0 * amplitude(&audio, hz, 9.1, 0.5) / tick).round())
    };
    // The code, its lower sideband, the carrier and the steady tone.
    assert_eq!(sizes(-20.0, [80.0, 120.0, 20.0, 580.0]), [50.0, 0.0, 0.0, 50.0]);
    assert_eq!(sizes(700.0, [800.0, 600.0, 700.0, 1300.0]), [50.0, 50.0, 200.0, 50.0]);
}

#[test]
fn two_paths_fade_the_carrier_apart_from_a_sideband() {
    let iq: Vec<_> =
        wwv().with_ionosphere(Ionosphere::Moderate).iq(RATE, 0.0, Duration::from_secs(45)).collect();
    let powers = |hz: f64| -> Vec<f64> {
        (1..45).map(|s| amplitude(&iq, hz, f64::from(s) + 0.05, 0.1).powi(2)).collect()
    };
    let shares = |hz: f64| {
        let all = powers(hz);
        all.iter().map(|power| power * 44.0 / all.iter().sum::<f64>()).collect::<Vec<_>>()
    };
    let apart = |hz: f64| shares(0.0).iter().zip(shares(hz)).map(|(a, b)| (a - b).abs()).sum::<f64>() / 44.0;
    // With 1 ms between the paths, their sum turns by a tenth at 100 Hz and by over a half at 600 Hz.
    assert!(apart(100.0) < 0.45 && apart(600.0) > 0.7, "{} {}", apart(100.0), apart(600.0));
    assert!(shares(0.0).iter().any(|&share| share < 0.1));
}

#[test]
fn bpm_ticks_for_10_ms() {
    let audio: Vec<f32> = wwv().with_bpm(0.0, -20_000).samples(RATE, Duration::from_secs(60)).collect();
    let tick = amplitude(&audio, 1000.0, 0.4, 0.3);
    let share = |from_s: f64| (10.0 * amplitude(&audio, 1000.0, from_s, 0.01) / tick).round();
    assert_eq!([share(4.97), share(4.98), share(4.99)], [0.0, 10.0, 0.0]);
}
