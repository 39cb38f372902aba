//! Every block against closed forms and scipy, fixed point against float, and on hostile input.

mod decimate;
mod filters;
mod levels;
mod properties;
mod spectrum;
mod tones;
#[rustfmt::skip]
#[allow(clippy::approx_constant)]
mod vectors;

use std::f64::consts::TAU;

use timesignal_dsp::{Complex, Sample, Stage};

fn run<S: Stage<Input: Copy>>(mut stage: S, input: &[S::Input]) -> Vec<S::Output> {
    let mut output = Vec::new();
    stage.process(input, |value| output.push(value));
    output
}

fn samples<T: Sample>(length: usize, signal: impl Fn(f64) -> f64) -> Vec<T> {
    (0..length).map(|n| T::from_f64(signal(n as f64))).collect()
}

/// A cosine of `turns` a sample, starting at `phase` turns.
fn tone<T: Sample>(length: usize, amplitude: f64, turns: f64, phase: f64) -> Vec<T> {
    samples(length, |n| amplitude * (TAU * (turns * n + phase)).cos())
}

fn cis(turns: f64) -> Complex<f64> {
    Complex::new((TAU * turns).cos(), (TAU * turns).sin())
}

fn widen<T: Sample>(z: Complex<T>) -> Complex<f64> {
    Complex::new(z.re.as_f64(), z.im.as_f64())
}

fn distance(a: Complex<f64>, b: Complex<f64>) -> f64 {
    (a - b).norm_sqr().sqrt()
}

/// The complex amplitude at `turns` a sample, by the definition, for samples numbered from `first`.
fn transform<T: Sample>(block: &[T], turns: f64, first: usize) -> Complex<f64> {
    let terms = block.iter().zip(first..).map(|(x, n)| cis(-turns * n as f64) * x.as_f64());
    terms.sum::<Complex<f64>>() * 2.0 / block.len() as f64
}

/// Repeatable white noise of unit variance, near enough to Gaussian.
fn noise(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || {
        let mut uniform = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 32) as f64 / 2f64.powi(32)
        };
        (0..12).map(|_| uniform()).sum::<f64>() - 6.0
    }
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() <= tolerance, "got {got}, wanted {wanted} ± {tolerance}");
}

/// Makes a test for each sample type from a function that is generic over it.
macro_rules! for_each_format {
    ($($check:ident),*) => {$(
        mod $check {
            #[test]
            fn i16() { super::$check::<i16>() }
            #[test]
            fn i4f28() { super::$check::<timesignal_dsp::I4F28>() }
            #[test]
            fn f32() { super::$check::<f32>() }
        }
    )*};
}
use for_each_format;
