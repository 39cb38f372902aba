use timesignal_dsp::sampling::{Band, FoldError};
use timesignal_dsp::*;

use crate::*;

for_each_format!(goertzel_is_the_transform, goertzel_retunes_without_a_jump, mixer_shifts_down);

fn goertzel_is_the_transform<T: Sample>() {
    let rate = Rate::hz(24_000);
    for hz in
        [0.0, 3.0, 50.0, 301.0, 1_500.0, 3_000.0, 3_010.0, 5_500.0, 11_990.0, 12_000.0, 77_500.0, -697.3]
    {
        let turns = Phase::step(rate, hz).unwrap().as_turns();
        // A full-scale square wave on the bin drives the recurrence as far as anything can.
        let input: Vec<T> = samples(10_000, |n| cis(turns * n + 0.1).re.signum());
        for length in [1, 7, 240, 256, 5_000] {
            let bins = run(Goertzel::new(rate, hz, length).unwrap(), &input);
            assert_eq!(bins.len(), input.len() / length);
            for (index, (bin, block)) in bins.iter().zip(input.chunks(length)).enumerate() {
                let error = distance(widen(*bin), transform(block, turns, index * length));
                assert!(error < 1e-4, "{hz} Hz, {length} samples: off by {error}");
            }
        }
    }
}

fn goertzel_retunes_without_a_jump<T: Sample>() {
    let input: Vec<T> = samples(1_000, |n| 0.5 * cis(0.2 * n + 0.05 * (n - 333.0).max(0.0)).re);
    let mut goertzel = Goertzel::with_step(Phase::from_turns(0.2), 1_000).unwrap();
    assert!(run(&mut goertzel, &input[..333]).is_empty());
    goertzel.set_step(Phase::from_turns(0.25));
    assert_eq!(goertzel.remaining(), 667);
    assert!(distance(widen(run(goertzel, &input[333..])[0]), Complex::new(0.5, 0.0)) < 2e-3);
}

#[test]
fn goertzel_holds_the_whole_working_range() {
    for turns in [0.0, 0.002, 0.02, 0.25, 0.5] {
        let input: Vec<I4F28> =
            samples(2_000, |n| if n < 500.0 { 8.0 * cis(turns * n).re.signum() } else { 0.0 });
        let bin = run(Goertzel::with_step(Phase::from_turns(turns), 2_000).unwrap(), &input)[0];
        assert!(distance(widen(bin), transform(&input, turns, 0)) < 1e-3);
    }
}

#[test]
fn goertzel_power_keeps_a_tone_of_two_bits() {
    let input = [2_i16, 0, -2, 0].repeat(60);
    let power = run(Goertzel::new(Rate::hz(4), 1.0, 240).unwrap().power(), &input)[0];
    assert_near(power.to_num::<f64>() * 32_768f64.powi(2), 4.0, 0.01);
}

fn mixer_shifts_down<T: Sample>() {
    let turns = Phase::step(Rate::hz(48_000), 12_345.678).unwrap().as_turns();
    let input: Vec<T> = tone(50_000, 0.9, 0.01, 0.0);
    let iq: Vec<_> = input.iter().map(|&x| Complex::new(x, T::from_f64(0.25))).collect();
    let real = run(Mixer::new(Rate::hz(48_000), 12_345.678).unwrap(), &input);
    let complex = run(Mixer::new(Rate::hz(48_000), 12_345.678).unwrap(), &iq);
    for n in 0..input.len() {
        let shift = cis(-turns * n as f64);
        assert!(distance(widen(real[n]), shift * input[n].as_f64()) < 1e-5);
        assert!(distance(widen(complex[n]), shift * widen(iq[n])) < 1e-5);
    }
}

#[test]
fn oscillator_retunes_without_a_jump() {
    let mut oscillator = Oscillator::<I4F28>::with_step(Phase::from_turns(0.01));
    oscillator.nth(29);
    oscillator.set_step(Phase::from_turns(-0.02));
    assert_near(oscillator.phase().as_turns(), 0.3, 1e-8);
    for (n, value) in oscillator.take(200).enumerate() {
        assert!(distance(widen(value), cis(0.3 - 0.02 * n as f64)) < 1e-5);
    }
}

#[test]
fn phase_goes_to_a_phasor_and_back() {
    let edges = (0..8).flat_map(|eighth: i32| [-1, 0, 1].map(|by| (eighth << 29).wrapping_add(by)));
    for bits in (i32::MIN..i32::MAX).step_by(99_991).chain(edges) {
        let phase = Phase::from_bits(bits);
        let exact = cis(phase.as_turns());
        assert!(distance(widen(phase.phasor::<I4F28>()), exact) < 1e-8);
        assert_near((Phase::of(phase.phasor::<I4F28>()) - phase).as_turns(), 0.0, 1e-7);
        assert_near((Phase::of(phase.phasor::<f32>() * 1e-20) - phase).as_turns(), 0.0, 1e-7);
    }
    assert_eq!(Phase::of(Complex::new(0_i16, 0)), Phase::ZERO);
    assert_near(Phase::of(Complex::new(I4F28::MIN, I4F28::MIN)).as_turns(), -0.375, 1e-7);
    assert_eq!(Phase::from_turns(f64::NAN), Phase::ZERO);
    assert_eq!(Phase::from_turns(-7.75), Phase::QUARTER);
}

#[test]
fn planner_gives_the_published_rates() {
    let band = Band::new(77_500.0, 2_400.0).unwrap();
    let rates: Vec<_> = band.rates().map(|range| (range.start().ceil(), range.end().floor())).collect();
    assert_eq!(rates.len(), 32);
    assert_eq!(rates[..2], [(157_400.0, f64::INFINITY), (78_700.0, 152_600.0)]);
    assert_eq!((rates[6], rates[31]), ((22_486.0, 25_433.0), (4_919.0, 4_922.0)));
    for hz in 1..200_000 {
        let listed = band.rates().any(|range| range.contains(&f64::from(hz)));
        assert_eq!(band.alias(Rate::hz(hz)).is_ok(), listed, "{hz}");
    }
    let alias = band.alias(Rate::hz(20_000)).unwrap();
    assert_eq!((alias.hz, alias.inverted, alias.margin_hz), (2_500.0, true, 1_300.0));
    assert_eq!(band.alias(Rate::hz(77_500)), Err(FoldError::Zero));
    assert_eq!(band.alias(Rate::hz(31_000)), Err(FoldError::Nyquist));
    assert_eq!(band.alias(Rate::hz(4_000)), Err(FoldError::TooSlow));
    for (carrier, width) in [(100.0, 0.0), (100.0, 201.0), (f64::INFINITY, 1.0), (1.0, f64::NAN)] {
        assert!(Band::new(carrier, width).is_err());
    }
}
