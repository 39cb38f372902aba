//! The front end on carriers whose every edge is known.

use std::f64::consts::TAU;

use proptest::prelude::*;
use timesignal_carrier::{Complex, Error, FrontEnd, Input};
use timesignal_core::{Rate, Stage};
use timesignal_dsp::sampling::FoldError;

/// A carrier that is off from 0.3 to 0.5 s of each second. Sample `n` stands for the span that is centred on it.
fn keyed(rate: u32, hz: f64, seconds: u32) -> impl Iterator<Item = Complex<f64>> {
    (0..rate * seconds).map(move |n| {
        let t = f64::from(n) / f64::from(rate);
        let size = (((t.fract() - 0.4).abs() - 0.1) * f64::from(rate) + 0.5).clamp(0.0, 1.0);
        Complex::new((TAU * hz * t).cos(), (TAU * hz * t).sin()) * size
    })
}

fn iq(z: Complex<f64>) -> Complex<f32> {
    Complex::new(z.re as f32, z.im as f32)
}

/// Each level with its time.
fn levels<X: Input>(front: &mut FrontEnd<X>, samples: impl Iterator<Item = X>) -> Vec<(f64, i8)> {
    let (rate, mut levels) = (front.level_rate(), Vec::new());
    front.process(&samples.collect::<Vec<_>>(), |level| levels.push(level.get()));
    (0..).map(|n| rate.instant(n).as_secs_f64()).zip(levels).collect()
}

/// The middle and the width of the pulse in this second, from its area.
fn pulse(levels: &[(f64, i8)], second: f64) -> (f64, f64) {
    let within = |from: f64, to: f64| levels.iter().filter(move |(t, _)| (from..to).contains(&(t - second)));
    let mean =
        |from, to| within(from, to).map(|l| f64::from(l.1)).sum::<f64>() / within(from, to).count() as f64;
    let (full, none) = (mean(0.55, 0.75), mean(0.35, 0.45));
    assert!(full - none > 45.0, "{full} and {none}");
    let depths = || within(0.25, 0.55).map(|&(t, level)| (t, (full - f64::from(level)) / (full - none)));
    let area: f64 = depths().map(|(_, depth)| depth).sum();
    (depths().map(|(t, depth)| t * depth).sum::<f64>() / area - second, area * levels[1].0)
}

/// The limiter moves an edge of a clean signal by up to 0.3 of a block, either way.
#[track_caller]
fn assert_on_time(levels: &[(f64, i8)], second: f64) {
    let (middle, width) = pulse(levels, second);
    assert!((middle - 0.4).abs() < 0.003 && (width - 0.2).abs() < 0.005, "at {middle} for {width}");
}

#[test]
fn levels_have_no_delay_at_any_rate() {
    for (rate, hz) in [(24_000, 77_500.0), (22_050, 60_000.0), (7_119, 747.0), (192_000, 77_500.0)] {
        let mut front = FrontEnd::new(Rate::hz(rate), hz).unwrap();
        assert_on_time(&levels(&mut front, keyed(rate, hz + 2.0, 5).map(|z| (z.re * 9e3) as i16)), 4.0);
        assert_eq!(front.instant(), Rate::hz(rate).instant(u64::from(5 * rate - 1)));
    }
    for (rate, hz) in [(100, 0.0), (250, 0.0), (500, -30.0), (12_001, -4_000.0)] {
        let mut front = FrontEnd::new(Rate::hz(rate), hz).unwrap();
        assert_on_time(&levels(&mut front, keyed(rate, hz, 5).map(iq)), 4.0);
    }
}

#[test]
fn the_offset_is_found_with_its_sign_even_in_a_mirrored_alias() {
    for (rate, offset) in [(24_000, 23.0), (24_000, -7.3), (8_000, 11.1), (8_000, -23.0)] {
        let mut front = FrontEnd::new(Rate::hz(rate), 77_500.0).unwrap();
        assert_on_time(&levels(&mut front, keyed(rate, 77_500.0 + offset, 6).map(|z| z.re as f32)), 5.0);
        assert!((f64::from(front.offset_millihertz()) / 1e3 - offset).abs() < 0.25);
    }
}

#[test]
fn neither_scale_nor_offset_matters() {
    let carrier = || keyed(24_000, 77_500.0, 5).map(|z| z.re);
    let adc = carrier().map(|x| (2_048.5 + 6.0 * x) as u16);
    assert_on_time(&levels(&mut FrontEnd::new(Rate::hz(24_000), 77_500.0).unwrap(), adc), 4.0);
    for scale in [1e-9, 1e9] {
        let floats = carrier().map(|x| ((x + 3.0) * scale) as f32);
        assert_on_time(&levels(&mut FrontEnd::new(Rate::hz(24_000), 77_500.0).unwrap(), floats), 4.0);
    }
}

#[test]
fn a_flip_within_a_pulse_does_not_show() {
    let flipped = keyed(1_000, 0.0, 5).zip(0..).map(|(z, n)| if (n + 600) / 1_000 % 2 == 0 { z } else { -z });
    assert_on_time(&levels(&mut FrontEnd::new(Rate::hz(1_000), 0.0).unwrap(), flipped.map(iq)), 4.0);
}

#[test]
fn it_recovers_from_silence_a_crash_and_floats_that_are_no_numbers() {
    let samples = keyed(1_000, 0.0, 8).zip(0..).map(|(z, n)| match n {
        0..1_000 => z * 0.0,
        1_000..2_000 => z * 1e-4,
        3_000 => z * f64::NAN,
        3_100 => z * f64::INFINITY,
        5_700..5_730 => z * 1e4,
        _ => z,
    });
    assert_on_time(&levels(&mut FrontEnd::new(Rate::hz(1_000), 0.0).unwrap(), samples.map(iq)), 7.0);
}

#[test]
fn retuning_keeps_the_timing() {
    let mut front = FrontEnd::new(Rate::hz(8_000), 2_000.0).unwrap();
    let (rate, mut levels) = (front.level_rate(), Vec::new());
    for (n, z) in keyed(8_000, 700.0, 8).enumerate() {
        if n == 12_345 {
            assert_eq!(front.retune(4_000.0), Err(Error::Fold(FoldError::Nyquist)));
            front.retune(700.0).unwrap();
        }
        levels.extend(
            front
                .push(z.re as f32)
                .map(|level| (rate.instant(levels.len() as u64).as_secs_f64(), level.get())),
        );
    }
    assert_on_time(&levels, 7.0);
}

#[test]
fn a_stronger_steady_tone_is_taken_out_until_it_stops() {
    for (size, spur_hz) in [(2.0, 3.3), (2.0, -11.0), (6.0, 37.7)] {
        let spur = |n: u32| (TAU * (200.0 + spur_hz) * f64::from(n) / 1e3).cos();
        let sample = |(z, n): (Complex<f64>, u32)| {
            let size = if n < 40_000 { size } else { 0.0 };
            (2_000.0 * (z.re + size * spur(n))) as i16
        };
        let samples: Vec<i16> = keyed(1_000, 200.0, 70).zip(0..).map(sample).collect();
        let mut front = FrontEnd::new(Rate::hz(1_000), 200.0).unwrap();
        let (middle, width) = pulse(&levels(&mut front, samples[..40_000].iter().copied()), 39.0);
        assert!((middle - 0.4).abs() < 0.007 && (width - 0.2).abs() < 0.01, "at {middle} for {width}");
        assert!((f64::from(front.spur_millihertz().unwrap()) / 1e3 - spur_hz).abs() < 0.1);
        assert!(front.offset_millihertz().abs() < 500);
        front.process(&samples[40_000..], |_| {});
        assert_eq!(front.spur_millihertz(), None);
    }
}

#[test]
fn the_least_keyed_carrier_is_never_taken_for_a_spur() {
    let mut front = FrontEnd::new(Rate::hz(1_000), 0.0).unwrap();
    for n in 0..200_000 {
        // DCF77's zeros, with a phase that swings as in a fade.
        let (t, size) = (f64::from(n) / 1e3, if n % 1_000 < 100 { 0.15 } else { 1.0 });
        let angle = TAU * 4.1 * t + (TAU * t / 50.0).sin();
        front.push(iq(Complex::new(angle.cos(), angle.sin()) * size));
        assert_eq!(front.spur_millihertz(), None, "at {t}");
    }
}

#[test]
fn a_detected_carrier_is_read_through_any_capacitor_and_in_either_sign() {
    for (corner_hz, sign) in [(0.0, 1.0), (2.0, -1.0), (20.0, 1.0), (60.0, -1.0)] {
        let mut charge = 0.0;
        let samples = keyed(8_000, 0.0, 7).zip(0..).map(|(z, n)| {
            charge += (z.re - charge) * TAU * corner_hz / 8e3;
            let hum = 0.03 * (TAU * 50.0 * f64::from(n) / 8e3).sin();
            (2_048.0 + 500.0 * (sign * (z.re - charge) + hum)) as u16
        });
        let levels = levels(&mut FrontEnd::new(Rate::hz(8_000), 0.0).unwrap(), samples);
        for (t, level) in levels.into_iter().filter(|(t, _)| *t > 4.0) {
            let from_middle = (t.fract() - 0.4).abs();
            assert!(
                (from_middle - 0.1).abs() < 0.01 || (level > 0) == ((from_middle > 0.1) == (sign > 0.0)),
                "{corner_hz} Hz, {t} s"
            );
        }
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let error = |rate, hz| FrontEnd::<i16>::new(Rate::hz(rate), hz).err();
    assert_eq!(error(24_000, 60_000.0), Some(Error::Fold(FoldError::Nyquist)));
    assert_eq!(error(20_000, 60_000.0), Some(Error::Fold(FoldError::Zero)));
    assert_eq!([error(8_000, f64::NAN), error(8_000, -700.0)], [Some(Error::Frequency); 2]);
    assert_eq!([error(99, 700.0), error(200_000_000, 77_500.0)], [Some(Error::Rate); 2]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 48, ..Default::default() })]

    #[test]
    fn blocks_give_what_single_samples_do_on_any_input(
        pattern in prop::collection::vec(prop_oneof![Just((i16::MIN, i16::MIN)), Just((i16::MAX, 0)), any::<(i16, i16)>()], 1..40),
        rate in 100..9_000_u32,
        hz in prop_oneof![Just(0.0), -9e3..9e3],
        cut in 1..300_usize,
    ) {
        let samples: Vec<_> = pattern.iter().map(|&(i, q)| Complex::new(i, q)).cycle().take(9_000).collect();
        let mut single = FrontEnd::new(Rate::hz(rate), hz).unwrap();
        let (mut blockwise, mut levels) = (single.clone(), Vec::new());
        samples.chunks(cut).for_each(|block| blockwise.process(block, |level| levels.push(level)));
        prop_assert_eq!(levels, samples.iter().filter_map(|&sample| single.push(sample)).collect::<Vec<_>>());
    }
}
