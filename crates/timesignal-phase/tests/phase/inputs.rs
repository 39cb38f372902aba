//! What goes into a front: its formats, limits, gaps and garbage.

use std::time::Duration;

use proptest::prelude::*;
use timesignal_core::{Rate, Stage};
use timesignal_phase::{Complex, Error, Front, Input, Second};
use timesignal_sim::{Dcf77, Radio, Transmitter, Wwvb};

use crate::{Air, config, utc};

fn transmitter() -> Transmitter<Dcf77> {
    Transmitter::new(utc("2026-12-20T05:28:47.370Z"))
}

fn last<X: Input>(rate: Rate, hz: f64, samples: impl Iterator<Item = X>) -> Second {
    let mut front = Front::<Dcf77, X>::new(rate, hz).unwrap();
    samples.filter_map(|sample| front.push(sample)).last().unwrap()
}

#[test]
fn an_adc_may_have_any_type_scale_offset_and_fractional_rate() {
    let rate = Rate::ratio(72_000_000, 3_001);
    let waveform = Radio::new(rate, 77_500.0).with_snr_db(0.0).receive(transmitter());
    let samples: Vec<f32> = waveform.samples(Duration::from_secs(14)).collect();
    let each = || samples.iter().copied();
    for second in [
        last(rate, 77_500.0, each().map(|x| (3_000.0 + 20.0 * x).round() as u16)),
        last(rate, 77_500.0, each().map(|x| (x * 100.0 + 128.0) as u8)),
        last(rate, 77_500.0, each().map(|x| x * 1e-12)),
        last(rate, 77_500.0, each().map(|x| x * 1e12)),
    ] {
        let error_s = second.end.as_secs_f64() - 13.63;
        assert!(error_s.abs() < 40e-6 && second.uncertainty < Duration::from_micros(400), "{second:?}");
    }
}

#[test]
fn it_does_not_matter_how_the_samples_are_cut_into_blocks() {
    let air = Air::new(transmitter(), 2_000, 35.0, 15, |radio| radio);
    let (mut front, mut seconds) = (Front::<Dcf77, _>::new(air.rate, 0.0).unwrap(), Vec::new());
    air.samples.chunks(7).for_each(|block| front.process(block, |second| seconds.push(second)));
    assert!(seconds.len() > 5 && seconds == air.read());
    assert_eq!(front.instant(), air.rate.instant(29_999));
}

#[test]
fn time_goes_on_over_skipped_samples() {
    let air = Air::new(transmitter(), 3_000, 40.0, 45, |radio| radio);
    let (mut front, mut seconds) = (Front::<Dcf77, _>::new(air.rate, 0.0).unwrap(), Vec::new());
    front.process(&air.samples[..60_000], |second| seconds.push(second));
    front.skip(7_777);
    front.process(&air.samples[67_777..], |second| seconds.push(second));
    assert!(seconds.len() > 25 && seconds.last().unwrap().end.as_secs_f64() > 44.0);
    air.assert_bounds_hold(&seconds);
}

#[test]
fn rates_and_frequencies_that_cannot_work_are_refused() {
    assert_eq!(Front::<Dcf77, i16>::new(Rate::hz(1_299), 300.0).err(), Some(Error::Rate));
    assert_eq!(Front::<Wwvb, i16>::new(Rate::hz(100_000_001), 60_000.0).err(), Some(Error::Rate));
    assert_eq!(Front::<Wwvb, Complex<i16>>::new(Rate::hz(500), f64::NAN).err(), Some(Error::Frequency));
    assert!(matches!(Front::<Wwvb, i16>::new(Rate::hz(24_000), 60_000.0), Err(Error::Fold(_))));
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn both_fronts_recover_from_any_floats(bits: [u32; 6], at in 0_usize..6_000, length in 1_usize..3_000) {
        let values = [f32::NAN, f32::INFINITY, f32::MAX, 0.0].into_iter().chain(bits.map(f32::from_bits));
        let garbage = values.flat_map(|value| std::iter::repeat_n(Complex::new(value, -value), length / 10 + 1));
        let mut dcf77 = Air::new(transmitter(), 1_500, 40.0, 60, |radio| radio);
        dcf77.samples.iter_mut().skip(4 * at).zip(garbage.clone()).for_each(|(sample, value)| *sample = value);
        let mut wwvb = Air::new(Transmitter::<Wwvb>::new(utc("2026-07-04T17:20:00Z")), 300, 40.0, 150, |radio| radio);
        wwvb.samples.iter_mut().skip(at).zip(garbage).for_each(|(sample, value)| *sample = value);
        let [one, other] = [dcf77.read().pop().unwrap(), wwvb.read().pop().unwrap()];
        prop_assert!(one.is_heard && one.end.as_secs_f64() > 59.0 && other.is_heard && other.end.as_secs_f64() > 148.0);
        dcf77.assert_bounds_hold(&[one]);
        wwvb.assert_bounds_hold(&[other]);
    }
}
