use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use timesignal_dsp::*;

use crate::*;

const RATE: Rate = Rate::hz(8_000);
const MEMORY: Duration = Duration::from_millis(10);

/// Each block's name and outputs. Without `cut` the input is pushed; with it, processed in blocks that long.
fn all_blocks<T: Sample>(
    input: &[T],
    hz: f64,
    length: usize,
    cut: Option<usize>,
) -> Vec<(&'static str, Vec<f64>)> {
    fn feed<S: Stage<Input: Copy>>(mut stage: S, input: &[S::Input], cut: Option<usize>) -> Vec<S::Output> {
        match cut {
            Some(cut) => input.chunks(cut).flat_map(|block| run(&mut stage, block)).collect(),
            None => input.iter().filter_map(|&sample| stage.push(sample)).collect(),
        }
    }
    fn parts<R: Sample>(values: impl IntoIterator<Item = Complex<R>>) -> Vec<f64> {
        values.into_iter().flat_map(|z| [z.re.as_f64(), z.im.as_f64()]).collect()
    }
    fn reals<R: Sample>(values: Vec<R>) -> Vec<f64> {
        values.into_iter().map(Sample::as_f64).collect()
    }
    let iq: Vec<_> = input.windows(2).map(|pair| Complex::new(pair[0], pair[1])).collect();
    let decimator = Decimator::new(RATE, Rate::hz(2 * hz as u32)).unwrap();
    let tone = ToneFilter::<T, 600>::new(RATE, hz, length).unwrap();
    let mut comb = Comb::<T, 600>::new(length, 2).unwrap();
    comb.set_drift(hz as i32 * 20_000 - 40_000_000);
    // These two decide, so a last bit may change their outputs: they only have to survive.
    feed(ToneDetector::new(tone.clone(), 0.1).unwrap(), input, cut);
    feed(Slicer::new(RATE, MEMORY, 7.9).unwrap().with_hysteresis(0.9).unwrap(), input, cut);
    vec![
        ("goertzel", parts(feed(Goertzel::new(RATE, hz, length).unwrap(), input, cut))),
        ("lowpass", reals(feed(Cascade::<T, 2>::lowpass(RATE, hz).unwrap(), input, cut))),
        ("highpass", reals(feed(Cascade::<T, 3>::highpass(RATE, hz).unwrap(), input, cut))),
        ("bandpass", reals(feed(Cascade::<T, 3>::bandpass(RATE, hz / 2.0, hz).unwrap(), input, cut))),
        ("mirrored", reals(feed(Cascade::<T, 2>::bandpass(RATE, hz / 2.0, hz).unwrap(), input, cut))),
        ("fir", reals(feed(Fir::<T, 31>::lowpass(RATE, hz, 31, Window::Hann).unwrap(), input, cut))),
        ("tone", parts(feed(tone, input, cut).iter().map(Match::bin))),
        ("comb", reals(feed(comb, input, cut))),
        ("mixer", parts(feed(Mixer::new(RATE, hz).unwrap(), &iq, cut))),
        ("decimator", parts(feed(Iq::new(decimator), &iq, cut))),
        ("envelope", reals(feed(Envelope::new(), &iq, cut))),
        ("dc", reals(feed(DcBlock::new(RATE, MEMORY).unwrap(), input, cut))),
        ("agc", parts(feed(Agc::new(RATE, 0.1, MEMORY).unwrap(), &iq, cut))),
        ("moving", reals(feed(MovingAverage::<T, 600>::new(length).unwrap(), input, cut))),
        ("block", reals(feed(BlockAverage::new(length).unwrap(), input, cut))),
    ]
}

#[track_caller]
fn assert_alike(a: Vec<(&str, Vec<f64>)>, b: Vec<(&str, Vec<f64>)>, tolerance: f64) {
    for ((name, a), (_, b)) in a.into_iter().zip(b) {
        assert_eq!(a.len(), b.len(), "{name}");
        let worst = a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap_or(0.0);
        assert!(worst <= tolerance, "{name} differs by {worst}");
    }
}

/// Runs of equal values, so that feedback has time to reach its limits.
fn stretches<T: Clone + std::fmt::Debug>(value: impl Strategy<Value = T>) -> impl Strategy<Value = Vec<T>> {
    vec((value, prop_oneof![Just(1), 1..100_usize]), 1..60)
        .prop_map(|runs| runs.into_iter().flat_map(|(value, count)| vec![value; count]).collect())
}

proptest! {
    #![proptest_config(Config { cases: 64, max_shrink_iters: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn fixed_point_follows_float(input in stretches(-10_000..10_000_i16), hz in 100.0..3_900.0, length in 1..600_usize) {
        let floats: Vec<f32> = input.iter().map(|x| x.convert()).collect();
        assert_alike(all_blocks(&input, hz, length, None), all_blocks(&floats, hz, length, None), 1e-4);
    }

    #[test]
    fn fixed_point_blocks_equal_pushes_on_any_input(
        bits in stretches(prop_oneof![Just(i32::MIN), Just(i32::MAX), any::<i32>()]),
        hz in 10.0..3_990.0, length in 1..600_usize, cut in 1..700_usize,
    ) {
        let input: Vec<_> = bits.iter().map(|&bits| I4F28::from_bits(bits)).collect();
        assert_alike(all_blocks(&input, hz, length, None), all_blocks(&input, hz, length, Some(cut)), 0.0);
        assert_alike(all_blocks(&bits, hz, length, None), all_blocks(&bits, hz, length, Some(cut)), 0.0);
    }

    #[test]
    fn float_blocks_follow_pushes(
        input in stretches(-1.0..1.0_f32), hz in 100.0..3_900.0, length in 1..600_usize, cut in 1..700_usize,
    ) {
        assert_alike(all_blocks(&input, hz, length, None), all_blocks(&input, hz, length, Some(cut)), 1e-5);
    }

    #[test]
    fn floats_recover_from_any_input(
        bad in stretches(prop_oneof![Just(f32::NAN), Just(f32::MAX), Just(f32::NEG_INFINITY), any::<f32>()]),
        cut in proptest::option::of(1..700_usize),
    ) {
        let after = |mut input: Vec<f32>| {
            input.extend(tone::<f32>(12_000, 0.5, 0.11, 0.0));
            let last = |(name, values): (_, Vec<f64>)| (name, values[values.len() - 10..].to_vec());
            all_blocks(&input, 1_000.0, 40, cut).into_iter().map(last).collect()
        };
        assert_alike(after(vec![0.0; bad.len()]), after(bad), 1e-4);
    }
}
