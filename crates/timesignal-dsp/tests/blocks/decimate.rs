use timesignal_dsp::*;

use crate::*;

for_each_format!(pass_band_is_flat_and_on_time, aliases_are_rejected);

const RATES: [(u32, u32); 7] = [
    (8_000, 8_000),
    (8_001, 8_000),
    (11_025, 8_000),
    (16_000, 8_000),
    (44_100, 8_000),
    (48_000, 8_000),
    (250_000, 12_000),
];

/// The outputs for a tone at `share` of the output rate, and the delay.
fn decimate<T: Sample>(from: u32, to: u32, share: f64) -> (Vec<T>, f64) {
    let ratio = f64::from(from) / f64::from(to);
    let decimator = Decimator::new(Rate::hz(from), Rate::hz(to)).unwrap();
    let delay = decimator.delay();
    (run(decimator, &tone((60.0 * ratio) as usize, 0.99, share / ratio, 0.1)), delay)
}

fn pass_band_is_flat_and_on_time<T: Sample>() {
    for (from, to) in RATES.into_iter().chain([(2_400_000, 8_000), (2_400_000, 100)]) {
        for share in (0..=8).map(|n| f64::from(n) / 20.0).step_by(if to == 100 { 8 } else { 1 }) {
            let (output, delay) = decimate::<T>(from, to, share);
            for (n, sample) in output.iter().enumerate().skip(26) {
                // 0.02 dB
                assert_near(sample.as_f64(), 0.99 * cis(share * (n as f64 - delay) + 0.1).re, 0.0023);
            }
        }
    }
}

fn aliases_are_rejected<T: Sample>() {
    for (from, to) in RATES.into_iter().chain([(2_400_000, 50_000)]) {
        let shares =
            (60..900).map(|n| f64::from(n) / 100.0).filter(|share| (share - share.round()).abs() < 0.401);
        for share in shares.filter(|share| share * 2.0 < f64::from(from) / f64::from(to)) {
            let peak =
                decimate::<T>(from, to, share).0[26..].iter().map(|x| x.as_f64().abs()).fold(0.0, f64::max);
            assert!(peak < 10f64.powf(-65.0 / 20.0), "{from} to {to} at {share}: {peak}");
        }
    }
}

#[test]
fn rates_are_exact_and_checked() {
    let decimator = Decimator::<i16>::new(Rate::ratio(1_000_000, 3), Rate::hz(8_000)).unwrap();
    assert_eq!(run(decimator, &vec![0; 1_000_000]).len(), 24_000);
    assert_eq!(Decimator::<f32>::new(Rate::hz(7_999), Rate::hz(8_000)).err(), Some(Error::Ratio));
    assert_eq!(Decimator::<f32>::new(Rate::hz(65_537), Rate::hz(1)).err(), Some(Error::Ratio));
}

#[test]
fn am_comes_out_of_wideband_iq() {
    let (wide, narrow) = (Rate::hz(2_400_000), Rate::hz(8_000));
    let input: Vec<_> = (0..120_000)
        .map(|n| f64::from(n) / 2.4e6)
        .map(|t| cis(250_000.0 * t) * 0.2 * (1.0 + 0.5 * cis(1_000.0 * t).re) + cis(258_000.0 * t) * 0.6)
        .map(|z| Complex::new(u8::from_f64(z.re), u8::from_f64(z.im)))
        .collect();
    let decimator = Iq::new(Decimator::<I4F28>::new(wide, narrow).unwrap());
    let audio = run(
        Mixer::new(wide, 250_000.0).unwrap().then(decimator).then(Envelope::<Complex<I4F28>>::new()),
        &input,
    );
    assert_near(transform(&audio[80..], 0.125, 0).norm_sqr().sqrt(), 0.1, 1e-3);
    assert_near(transform(&audio[80..], 0.0, 0).re / 2.0, 0.2, 1e-3);
}

#[test]
fn fixed_point_follows_float_at_the_ends_of_the_range() {
    for (from, level) in [(1, 2.0), (65_535, 0.777), (65_535, -2.0)] {
        let (rate, length) = (Rate::hz(from), 28 * from as usize);
        let fixed = run(Decimator::new(rate, Rate::hz(1)).unwrap(), &vec![I4F28::from_f64(level); length]);
        let float = run(Decimator::new(rate, Rate::hz(1)).unwrap(), &vec![level as f32; length]);
        assert_near(fixed[26].as_f64(), level, 2e-3);
        assert_near(fixed[26].as_f64(), float[26].as_f64(), 5e-4);
    }
}
