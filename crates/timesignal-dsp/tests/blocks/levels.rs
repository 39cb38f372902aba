use std::time::Duration;

use timesignal_dsp::*;

use crate::*;

for_each_format!(
    averages_are_means,
    exponential_average_follows_its_closed_form,
    agc_levels_sixty_decibels,
    slicer_follows_a_fade,
    comb_lifts_a_pulse_out_of_noise,
    comb_follows_a_drifting_period
);

const RATE: Rate = Rate::hz(1_000);
const SECOND: Duration = Duration::from_secs(1);

fn noisy<T: Sample>(length: usize, sigma: f64, signal: impl Fn(usize) -> f64) -> Vec<T> {
    let mut noise = noise(1);
    (0..length).map(|n| T::from_f64(signal(n) + sigma * noise())).collect()
}

fn mean<T: Sample>(values: &[T]) -> f64 {
    values.iter().map(|x| x.as_f64()).sum::<f64>() / values.len() as f64
}

fn rms<T: Sample>(values: &[T]) -> f64 {
    (values.iter().map(|x| x.as_f64().powi(2)).sum::<f64>() / values.len() as f64).sqrt()
}

fn averages_are_means<T: Sample>() {
    let input: Vec<T> = noisy(3_000, 0.2, |_| 0.3);
    let moving = run(MovingAverage::<T, 50>::new(37).unwrap(), &input);
    input
        .windows(37)
        .zip(&moving[36..])
        .for_each(|(window, got)| assert_near(got.as_f64(), mean(window), 2e-5));
    let blocks = run(BlockAverage::new(37).unwrap(), &input);
    assert_eq!(blocks.len(), 81);
    input.chunks(37).zip(blocks).for_each(|(block, got)| assert_near(got.as_f64(), mean(block), 2e-5));
}

fn exponential_average_follows_its_closed_form<T: Sample>() {
    let input: Vec<T> = samples(4_000, |n| if n < 500.0 { 0.5 } else { 0.0 });
    let average = run(ExponentialAverage::new(RATE, SECOND).unwrap(), &input);
    let blocked = run(DcBlock::new(RATE, SECOND).unwrap(), &input);
    for n in 0..4_000 {
        let wanted = if n < 1_000 { mean(&input[..=n]) } else { 0.25 * 0.999f64.powi(n as i32 - 999) };
        assert_near(average[n].as_f64(), wanted, 2e-5);
        assert_near(blocked[n].as_f64(), input[n].as_f64() - wanted, 2e-5);
    }
}

fn agc_levels_sixty_decibels<T: Sample>() {
    for amplitude in [0.99, 0.03, 0.001] {
        let input: Vec<T> = tone(2_000, amplitude, 0.125, 0.03);
        let mut agc = Agc::new(RATE, 0.2, SECOND).unwrap();
        assert_near(rms(&run(&mut agc, &input)[32..]), 0.2, 1e-4);
        assert_near(agc.level().as_f64(), rms(&input), 1e-6);

        let iq: Vec<_> = input.iter().zip(&input[2..]).map(|(&re, &im)| Complex::new(re, im)).collect();
        let last = run(Agc::new(RATE, 0.2, SECOND).unwrap(), &iq)[1_000];
        assert_near(last.to_magnitude().as_f64(), 0.2, 3e-3);
    }
    let limited = Agc::new(RATE, 0.2, SECOND).unwrap().with_max_gain(4.0).unwrap();
    assert_near(run(limited, &[T::from_f64(1.0 / 128.0); 40])[39].as_f64(), 1.0 / 32.0, 1e-6);

    // Power falls by e in each time constant, here 10 updates of 32 samples.
    let mut agc = Agc::new(RATE, 0.2, Duration::from_millis(320)).unwrap();
    run(&mut agc, &samples::<T>(640, |n| if n < 320.0 { 0.5 } else { 0.0 }));
    assert_near(agc.level().as_f64(), 0.5 * 0.9f64.powi(5), 1e-5);
}

fn slicer_follows_a_fade<T: Sample>() {
    let high = |n: usize| (n + 50) % 100 >= [10, 20][(n + 50) / 100 % 2];
    let level = |n: usize| 0.9 * 0.05f64.powf(n as f64 / 12_000.0) * if high(n) { 1.0 } else { 0.15 };
    let mut slicer = Slicer::<T>::for_keying(Rate::hz(100), 5 * SECOND, 0.15, 0.85).unwrap();
    let bits = run(&mut slicer, &noisy(12_000, 0.002, level));
    assert_eq!(bits, (0..12_000).map(high).collect::<Vec<_>>());
    run(&mut slicer, &[T::from_f64(0.5); 8_000]);
    assert_near(slicer.threshold().as_f64(), 0.5 * 0.575 / 0.8725, 1e-4);
}

#[test]
fn hysteresis_holds_the_output_near_the_threshold() {
    let mut slicer = Slicer::<i16>::new(RATE, SECOND, 0.5).unwrap().with_hysteresis(0.2).unwrap();
    run(&mut slicer, &[1_000; 1_000]);
    assert_eq!(run(slicer, &[450, 390, 550, 610]), [true, false, false, true]);
}

fn comb_lifts_a_pulse_out_of_noise<T: Sample>() {
    let mut comb = Comb::<T, 600>::new(500, 20).unwrap();
    run(&mut comb, &noisy(50_000, 0.1, |n| if n % 500 == 0 { 0.5 } else { 0.0 }));
    assert_near(comb.slots()[0].as_f64(), 0.5, 0.05);
    assert_near(rms(&comb.slots()[1..]), 0.1 / 39f64.sqrt(), 0.0015);
}

fn comb_follows_a_drifting_period<T: Sample>() {
    for ppb in [3_000_000, -3_000_000] {
        let period = 500.0 * (1.0 + f64::from(ppb) / 1e9);
        let input: Vec<T> = samples(50_000, |n| (0.5 - (n % period - 100.0).abs() / 20.0).max(0.0));
        let mut comb = Comb::<T, 500>::new(500, 50).unwrap();
        run(&mut comb, &input);
        assert!(comb.slots().iter().all(|slot| slot.as_f64() < 0.1));
        comb.reset();
        comb.set_drift(ppb);
        run(&mut comb, &input);
        assert_near(comb.slots()[100].as_f64(), 0.49, 0.02);
    }
}

#[test]
fn fixed_point_has_no_dead_band() {
    let mut block = DcBlock::<I4F28>::new(RATE, SECOND).unwrap();
    run(&mut block, &[I4F28::ONE; 1_000]);
    assert_eq!(run(block, &[I4F28::DELTA; 30_000])[29_999], 0);
}

#[test]
fn formats_keep_their_scale() {
    for bits in i16::MIN..=i16::MAX {
        assert_eq!(
            bits.convert::<f32>().convert::<u16>().convert::<I1F31>().convert::<I1F15>().to_bits(),
            bits
        );
        assert_eq!(bits.convert::<i32>(), i32::from(bits) << 16);
    }
    assert_eq!([0_u8, 128, 255].map(Sample::as_f64), [-1.0, 0.0, 127.0 / 128.0]);
    assert_eq!([f32::NAN, f32::INFINITY, -9.0].map(Sample::convert::<u16>), [32_768, 65_535, 0]);
    assert_eq!(Complex::new(I4F28::MIN, I4F28::MIN).to_magnitude(), I4F28::MAX);
}

#[test]
fn bad_levels_are_refused() {
    assert_eq!(Agc::<f32>::new(RATE, f64::NAN, SECOND).err(), Some(Error::Level));
    assert_eq!(Agc::<f32>::new(RATE, 0.1, SECOND).unwrap().with_max_gain(0.0).err(), Some(Error::Level));
    assert_eq!(Slicer::<f32>::for_keying(RATE, SECOND, 0.0, 0.0).err(), Some(Error::Level));
    assert_eq!(DcBlock::<f32>::new(RATE, Duration::ZERO).err(), Some(Error::TimeConstant));
    assert_eq!(DcBlock::<f32>::new(RATE, Duration::MAX).err(), Some(Error::TimeConstant));
    assert_eq!(Comb::<f32, 4>::new(5, 1).unwrap_err().to_string(), "the length must be from 1 to 4 samples");
}
