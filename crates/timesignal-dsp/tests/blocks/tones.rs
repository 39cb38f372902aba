use timesignal_dsp::*;

use crate::*;

for_each_format!(
    filter_is_the_sliding_transform,
    bursts_are_found_at_any_phase_and_level,
    a_long_tone_is_timed_in_noise,
    noise_follows_the_stated_law
);

const RATE: Rate = Rate::hz(8_000);

fn burst(n: f64, onset: f64, length: f64, phase: f64) -> f64 {
    if (0.0..length).contains(&(n - onset)) { cis((n - onset) / 8.0 + phase).im } else { 0.0 }
}

fn onset<R: Real>(burst: &Burst<R>) -> f64 {
    burst.onset as f64 + burst.fraction.as_f64()
}

fn filter_is_the_sliding_transform<T: Sample>() {
    let mut noise = noise(2);
    let input: Vec<T> = (0..3_000).map(|_| T::from_f64(0.3 * noise())).collect();
    for hop in [1, 10] {
        let output = run(ToneFilter::<T, 64>::with_hop(RATE, 1_234.0, 50, hop).unwrap(), &input);
        assert_eq!(output.len(), 3_000 / hop);
        for (first, got) in (0..).step_by(hop).zip(&output[50 / hop - 1..]) {
            let window = &input[first..first + 50];
            let bin = transform(window, Phase::step(RATE, 1_234.0).unwrap().as_turns(), first);
            let mean_square = window.iter().map(|x| x.as_f64().powi(2)).sum::<f64>() / 50.0;
            assert!(distance(widen(got.bin()), bin) < 1e-5);
            assert_near(got.correlation().as_f64(), (bin.norm_sqr() / 2.0 / mean_square).sqrt(), 1e-4);
        }
    }
}

fn bursts_are_found_at_any_phase_and_level<T: Sample>() {
    let detector = |hz| ToneDetector::new(ToneFilter::<T, 40>::new(RATE, hz, 40).unwrap(), 0.75).unwrap();
    for amplitude in [0.99, 0.002] {
        for (phase, start) in
            (0..16).flat_map(|p| (0..10).map(move |s| (f64::from(p) / 16.0, f64::from(s) / 10.0)))
        {
            let input: Vec<T> = samples(600, |n| amplitude * burst(n % 300.0, 100.0 + start, 40.0, phase));
            let bursts = run(detector(1_000.0), &input);
            assert_eq!(bursts.len(), 2);
            assert_near(onset(&bursts[0]), 100.0 + start, if phase == 0.0 { 0.25 } else { 1.6 });
            assert_near(onset(&bursts[1]) - onset(&bursts[0]), 300.0, 0.25);
            assert_near(bursts[0].peak.amplitude().as_f64() / amplitude, 1.0, 0.02);
            assert_eq!(run(detector(1_200.0), &input), []);
        }
    }
}

fn a_long_tone_is_timed_in_noise<T: Sample>() {
    let mut noise = noise(3);
    for (sigma, tolerance) in [(0.0, 1.6), (0.16, 40.0)] {
        for start in [8_000.0, 8_013.4, 8_027.9] {
            let signal = |n: u32| 0.1 * burst(n.into(), start, 6_400.0, 0.0) + sigma * noise();
            let input: Vec<T> = (0..24_000).map(signal).map(T::from_f64).collect();
            let filter = ToneFilter::<T, 160>::with_hop(RATE, 1_000.0, 6_400, 40).unwrap();
            let bursts = run(ToneDetector::new(filter, 0.1).unwrap(), &input);
            assert_eq!(bursts.len(), 1);
            assert_near(onset(&bursts[0]), start, tolerance);
        }
    }
}

fn noise_follows_the_stated_law<T: Sample>() {
    let mut noise = noise(4);
    let input: Vec<T> = (0..200_000).map(|_| T::from_f64(0.1 * noise())).collect();
    let output = run(ToneFilter::<T, 1>::with_hop(RATE, 1_000.0, 40, 40).unwrap(), &input);
    let above = output.iter().filter(|output| output.correlation().as_f64().powi(2) > 0.1).count();
    assert_near(above as f64 / output.len() as f64, 0.9f64.powi(19), 0.015);
}

#[test]
fn apexes_are_exact_on_their_own_shapes() {
    for apex in [-0.5, -0.2, 0.0, 0.37] {
        let triangle: Vec<I4F28> = samples(7, |n| 0.9 - 0.1 * (n - 3.0 - apex).abs());
        assert_near(triangle_apex(&triangle).as_f64(), apex, 1e-6);
        let parabola = [-1.0, 0.0, 1.0].map(|n: f64| I4F28::from_f64(0.5 - (n - apex).powi(2)));
        assert_near(parabola_apex(parabola).as_f64(), apex, 1e-6);
    }
    assert_eq!([triangle_apex(&[]), triangle_apex(&[1.0; 3]), parabola_apex([f32::NAN; 3])], [0.0; 3]);
}

#[test]
fn bad_windows_are_refused() {
    let filter = |length, hop| ToneFilter::<f32, 4>::with_hop(RATE, 1.0, length, hop);
    assert_eq!([filter(8, 0).err(), filter(8, 3).err()], [Some(Error::Hop); 2]);
    assert_eq!([filter(0, 2).err(), filter(10, 2).err()], [Some(Error::Length { min: 1, max: 8 }); 2]);
    assert_eq!(ToneDetector::new(filter(8, 2).unwrap(), 1.5).err(), Some(Error::Level));
}
