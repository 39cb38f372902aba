use timesignal_dsp::*;

use crate::vectors::*;
use crate::*;

for_each_format!(
    butterworth_is_scipys,
    elliptic_step_is_scipys,
    fir_lowpass_is_scipys,
    narrow_corners_fit,
    matched_filter_peaks_at_the_amplitude,
    bad_filters_are_refused
);

fn butterworth_is_scipys<T: Sample>() {
    for &(rate, order, passband, figures) in BUTTERWORTH {
        let filter = Cascade::<T, 4>::butterworth(Rate::hz(rate), order, passband).unwrap();
        for [hz, re, im, delay] in figures {
            let (gain, turns) = (Complex::new(re, im), hz / f64::from(rate));
            assert!(distance(filter.response(Rate::hz(rate), hz), gain) < 1e-3, "{passband:?} at {hz}");
            assert_near(filter.group_delay(Rate::hz(rate), hz), delay, 2e-3 * delay);
            let output = run(filter.clone(), &tone::<T>(6_000, 0.9, turns, 0.0));
            for (n, sample) in output.iter().enumerate().skip(5_000) {
                assert_near(sample.as_f64(), 0.9 * (gain * cis(turns * n as f64)).re, 1e-3);
            }
        }
    }
}

fn elliptic_step_is_scipys<T: Sample>() {
    let output = run(Cascade::new(ELLIPTIC).unwrap(), &[T::from_f64(0.5); 12]);
    output.iter().zip(ELLIPTIC_STEP).for_each(|(got, wanted)| assert_near(got.as_f64(), wanted, 2e-5));
}

fn fir_lowpass_is_scipys<T: Sample>() {
    for (window, taps) in [
        (Window::Rectangular, FIRWIN_BOXCAR),
        (Window::Hann, FIRWIN_HANN),
        (Window::Hamming, FIRWIN_HAMMING),
        (Window::Blackman, FIRWIN_BLACKMAN),
    ] {
        let filter = Fir::<T, 16>::lowpass(Rate::hz(8_000), 1_200.0, 9, window).unwrap();
        let impulse = samples(9, |n| if n == 0.0 { -1.0 } else { 0.0 });
        let output = run(filter.clone(), &impulse);
        output.iter().zip(taps).for_each(|(got, tap)| assert_near(got.as_f64(), -tap, 2e-5));
        assert_eq!(run(filter.decimating(3).unwrap(), &impulse), [output[2], output[5], output[8]]);
    }
}

fn narrow_corners_fit<T: Sample>() {
    for hz in (0..300).map(|n| 24.0 + f64::from(n) / 7.0).flat_map(|hz| [hz, 24_000.0 - hz]) {
        for filter in
            [Cascade::<T, 4>::lowpass(Rate::hz(48_000), hz), Cascade::highpass(Rate::hz(48_000), hz)]
        {
            assert_near(filter.unwrap().response(Rate::hz(48_000), hz).norm_sqr(), 0.5, 0.02);
        }
    }
}

fn matched_filter_peaks_at_the_amplitude<T: Sample>() {
    let chirp = |n: f64| cis(n * n / 1_000.0).im;
    let input: Vec<T> =
        samples(600, |n| if (100.0..350.0).contains(&n) { 0.4 * chirp(n - 100.0) } else { 0.0 });
    let output = run(Fir::<T, 250>::matched(250, |n| chirp(n as f64), Window::Hann).unwrap(), &input);
    assert_near(output[349].as_f64(), 0.4, 1e-4);
    assert!(output.iter().all(|sample| sample.as_f64() <= output[349].as_f64()));
}

fn bad_filters_are_refused<T: Sample>() {
    let rate = Rate::hz(48_000);
    for hz in [0.0, -1.0, 24_000.0, f64::NAN, f64::INFINITY] {
        assert_eq!(Biquad::<T>::lowpass(rate, hz).err(), Some(Error::Corner));
        assert_eq!(Fir::<T, 9>::lowpass(rate, hz, 9, Window::Hann).err(), Some(Error::Corner));
    }
    assert_eq!(Biquad::<T>::bandpass(rate, 900.0, 800.0).err(), Some(Error::Corner));
    assert_eq!(Biquad::<T>::lowpass(rate, 0.01).err(), Some(Error::Precision));
    assert_eq!(Biquad::<T>::butterworth(rate, 3, Passband::Below(1e3)).err(), Some(Error::Order { max: 2 }));
    assert_eq!(Biquad::<T>::new([[1.0, 0.0, 0.0, 1.0, -2.0, 1.0]]).err(), Some(Error::Unstable));
    assert_eq!(Biquad::<T>::new([[1.0, 0.0, 0.0, 0.0, 0.0, 0.0]]).err(), Some(Error::Coefficient));
    assert_eq!(Fir::<T, 2>::new(&[1.0; 3]).err(), Some(Error::Length { min: 1, max: 2 }));
    assert_eq!(Fir::<T, 2>::matched(2, |_| 0.0, Window::Rectangular).err(), Some(Error::Coefficient));
    assert_eq!(Goertzel::<T>::new(rate, f64::NAN, 1).err(), Some(Error::Frequency));
    assert_eq!(Goertzel::<T>::new(rate, 1.0, 0).err(), Some(Error::Length { min: 1, max: 1 << 20 }));
}

#[test]
fn fixed_point_refuses_sums_that_could_overflow() {
    assert!(Fir::<i16, 128>::new(&[1.0; 127]).is_ok());
    assert_eq!(Fir::<i16, 128>::new(&[1.0; 128]).err(), Some(Error::Coefficient));
    assert_eq!(Fir::<I4F28, 16>::new(&[1.0; 16]).err(), Some(Error::Coefficient));
    assert_eq!(Biquad::<i16>::new([[7.0, 7.0, 7.0, 1.0, 0.0, 0.0]]).err(), Some(Error::Coefficient));
}

#[test]
fn narrow_fixed_point_lowpass_settles_exactly() {
    for hz in [150.0, 10.0] {
        let mut filter = Cascade::<i16, 2>::lowpass(Rate::hz(50_000), hz).unwrap();
        for level in [i16::MAX, i16::MIN, 1, 0] {
            let output = run(&mut filter, &[level; 30_000]);
            let error = output[29_000..].iter().map(|&x| x.abs_diff(level)).max().unwrap();
            // At 10 Hz the gain itself is rounded by up to 0.5 %.
            assert!(
                error <= if hz < 100.0 { level.unsigned_abs() / 100 } else { 1 },
                "{hz} Hz, {level}: {error}"
            );
        }
    }
}

#[test]
fn overdriven_cascade_saturates_and_recovers() {
    let mut filter = Cascade::<I4F28, 4>::lowpass(Rate::hz(8_000), 500.0).unwrap();
    assert!(run(&mut filter, &[I4F28::MAX; 500]).iter().all(|&x| x >= 0));
    assert!(run(&mut filter, &[I4F28::ZERO; 1_000])[999].abs() < 1e-7);
}

#[test]
fn float_cascade_dies_away_to_true_zero() {
    let mut pushed = Cascade::<f32, 2>::lowpass(Rate::hz(8_000), 500.0).unwrap();
    pushed.push(1.0);
    assert_eq!(run(pushed.clone(), &[0.0; 2_000])[1_999], 0.0);
    assert_eq!((0..2_000).filter_map(|_| pushed.push(0.0)).last(), Some(0.0));
}
