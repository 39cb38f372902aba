//! The benchmark cases. Each takes the same block of samples and writes every output to memory.

use std::f64::consts::{PI, TAU};
use std::hint::black_box;
use std::time::Duration;

use biquad::Biquad as _;
use dsp_fixedpoint::Q32;
use dsp_process::SplitProcess;
use idsp::iir;
use timesignal_dsp::{
    Agc, Cascade, Comb, Complex, DcBlock, Decimator, Error, Fir, Goertzel, I4F28, Iq, Mixer, MovingAverage,
    Rate, Sample, Stage, ToneFilter, Window,
};

/// Samples that a case takes in one call.
pub const SAMPLES: usize = 2_400;

const RATE: Rate = Rate::hz(24_000);
const CORNER_HZ: f64 = 1_000.0;
const TONE_HZ: f64 = 5_500.0;
const GOERTZEL_LENGTH: usize = 240;

/// A name, and a function that takes [`SAMPLES`] samples and gives the last output's size.
pub type Case = (String, Box<dyn FnMut() -> f64>);

/// Every case. Those whose names agree up to the slash compute the same thing.
///
/// # Errors
/// If a block refuses its parameters.
pub fn cases() -> Result<Vec<Case>, Error> {
    let mut cases = Vec::new();
    cases.extend(cascades::<1>()?);
    cases.extend(cascades::<2>()?);
    cases.extend(cascades::<4>()?);
    cases.push(plain_goertzel());
    cases.extend(blocks::<f32>("f32")?);
    cases.extend(blocks::<i16>("i16")?);
    Ok(cases)
}

fn signal<T: Sample>() -> Vec<T> {
    let tone = |n: usize, hz: f64| (TAU * hz * n as f64 / RATE.as_f64()).cos();
    (0..SAMPLES).map(|n| T::from_f64(0.4 * tone(n, TONE_HZ) + 0.3 * tone(n, 310.0))).collect()
}

/// A case for a rival's filter. Its state is copied to a local for the call, as ours is.
fn filter<T: Sample, S: Clone + 'static>(
    name: String,
    mut state: S,
    step: impl Fn(&mut S, T) -> T + Clone + 'static,
) -> Case {
    let (input, mut output) = (signal::<T>(), signal::<T>());
    let run = move || {
        let (mut local, step) = (state.clone(), step.clone());
        output.iter_mut().zip(black_box(&input)).for_each(|(y, &x)| *y = step(&mut local, x));
        state = local;
        black_box(&output).last().map_or(0.0, |y| y.as_f64())
    };
    (name, Box::new(run))
}

fn ours<S>(name: String, mut stage: S, input: Vec<S::Input>, size: fn(S::Output) -> f64) -> Case
where
    S: Stage<Input: Copy, Output: Copy> + 'static,
{
    let mut output = Vec::new();
    stage.process(&input, |y| output.push(y));
    let run = move || {
        let mut free = output.iter_mut();
        stage.process(black_box(&input), |y| free.next().into_iter().for_each(|free| *free = y));
        black_box(&output).last().map_or(0.0, |&y| size(y))
    };
    (name, Box::new(run))
}

/// `[b0, b1, b2, a1, a2]` of a Butterworth low-pass filter.
fn butterworth<const N: usize>() -> [[f64; 5]; N] {
    let k = (PI * CORNER_HZ / RATE.as_f64()).tan();
    std::array::from_fn(|n| {
        let damping = 2.0 * k * (PI * (2 * n + 1) as f64 / (4 * N) as f64).cos();
        [k * k, 2.0 * k * k, k * k, 2.0 * (k * k - 1.0), 1.0 - damping + k * k]
            .map(|c| c / (1.0 + damping + k * k))
    })
}

fn cascades<const N: usize>() -> Result<Vec<Case>, Error> {
    let rows = black_box(butterworth::<N>());
    let theirs = rows.map(|row| row.map(|c| c as f32));
    let theirs = theirs.map(|[b0, b1, b2, a1, a2]| biquad::Coefficients { b0, b1, b2, a1, a2 });
    let rows = rows.map(|[b0, b1, b2, a1, a2]| [b0, b1, b2, -a1, -a2]);
    let float = rows.map(iir::Biquad::<f32>::from);
    let fixed = rows.map(iir::Biquad::<Q32<28>>::from);
    let (float_cascade, fixed_cascade) = (iir::Cascade(float.clone()), iir::Cascade(fixed.clone()));
    let name = |format: &str, who: &str| format!("cascade-{N}-{format}/{who}");
    let bits = |x: I4F28, step: &mut dyn FnMut(i32) -> i32| I4F28::from_bits(step(x.to_bits()));
    Ok(vec![
        ours(name("f32", "ours"), Cascade::<f32, N>::lowpass(RATE, CORNER_HZ)?, signal(), f64::from),
        filter(name("f32", "biquad-df1"), theirs.map(biquad::DirectForm1::<f32>::new), |sections, x| {
            sections.iter_mut().fold(x, |x, section| section.run(x))
        }),
        filter(
            name("f32", "biquad-df2t"),
            theirs.map(biquad::DirectForm2Transposed::<f32>::new),
            |sections, x| sections.iter_mut().fold(x, |x, section| section.run(x)),
        ),
        filter(
            name("f32", "idsp-df1"),
            iir::DirectForm { x: [0.0; 2], y: [[0.0; 2]; N] },
            move |state, x: f32| float_cascade.process(state, x),
        ),
        filter(
            name("f32", "idsp-df2t"),
            rows.map(|_| iir::DirectForm2Transposed::default()),
            move |states, x| {
                float.iter().zip(states).fold(x, |x: f32, (section, state)| section.process(state, x))
            },
        ),
        ours(name("fixed", "ours"), Cascade::<I4F28, N>::lowpass(RATE, CORNER_HZ)?, signal(), Sample::as_f64),
        filter(name("fixed", "idsp-df1"), iir::DirectForm { x: [0; 2], y: [[0; 2]; N] }, move |state, x| {
            bits(x, &mut |x| fixed_cascade.process(state, x))
        }),
        filter(
            name("fixed", "idsp-dither"),
            rows.map(|_| iir::DirectForm1Dither::default()),
            move |states, x| {
                bits(x, &mut |x| {
                    fixed.iter().zip(&mut *states).fold(x, |x, (section, state)| section.process(state, x))
                })
            },
        ),
    ])
}

/// The textbook loop, with its sum in the order that leaves the shortest dependency chain.
fn plain_goertzel() -> Case {
    let (input, mut output) = (signal::<f32>(), vec![0.0; SAMPLES / GOERTZEL_LENGTH]);
    let coefficient = black_box(2.0 * (TAU * TONE_HZ / RATE.as_f64()).cos() as f32);
    let run = move || {
        for (power, block) in output.iter_mut().zip(black_box(&input).chunks(GOERTZEL_LENGTH)) {
            let (a, b) = block.iter().fold((0.0, 0.0), |(a, b), x| ((x - b) + coefficient * a, a));
            *power = a * a + b * b - coefficient * a * b;
        }
        black_box(&output).last().map_or(0.0, |&power| 2.0 * f64::from(power).sqrt() / GOERTZEL_LENGTH as f64)
    };
    ("goertzel-f32/plain".into(), Box::new(run))
}

fn blocks<T: Sample>(format: &str) -> Result<Vec<Case>, Error> {
    let name = |block: &str| format!("{block}-{format}/ours");
    let size = |z: Complex<T::Real>| z.re.as_f64().hypot(z.im.as_f64());
    let iq: Vec<_> = signal::<T>().into_iter().map(|x| Complex::new(x, x)).collect();
    let second = Duration::from_secs(1);
    let wideband = Iq::new(Decimator::<T>::new(Rate::hz(2_400_000), Rate::hz(8_000))?);
    Ok(vec![
        ours(name("goertzel"), Goertzel::<T>::new(RATE, TONE_HZ, GOERTZEL_LENGTH)?, signal(), size),
        ours(name("bandpass-4"), Cascade::<T, 4>::bandpass(RATE, 800.0, 1_400.0)?, signal(), T::as_f64),
        ours(name("mixer"), Mixer::<T>::new(RATE, TONE_HZ)?, signal(), size),
        ours(name("tone"), ToneFilter::<T, 40>::new(RATE, TONE_HZ, 40)?, signal(), |m| {
            m.amplitude().as_f64()
        }),
        ours(name("fir-64"), Fir::<T, 64>::lowpass(RATE, CORNER_HZ, 64, Window::Hann)?, signal(), T::as_f64),
        ours(name("decimate-48k"), Decimator::new(Rate::hz(48_000), Rate::hz(8_000))?, signal(), T::as_f64),
        ours(name("decimate-2400k-iq"), wideband, iq, |z| z.re.as_f64()),
        ours(name("comb"), Comb::<T, 1_000>::new(1_000, 100)?, signal(), T::as_f64),
        ours(name("moving-average"), MovingAverage::<T, 100>::new(100)?, signal(), T::as_f64),
        ours(name("dc-block"), DcBlock::new(RATE, second)?, signal(), T::as_f64),
        ours(name("agc"), Agc::new(RATE, 0.2, second)?, signal(), T::as_f64),
    ])
}

#[test]
fn rivals_compute_what_we_do() {
    let results: Vec<_> = cases().unwrap().into_iter().map(|(name, mut run)| (name, run())).collect();
    for (name, result) in &results {
        let ours = format!("{}/ours", name.split('/').next().unwrap());
        let (_, wanted) = results.iter().find(|(name, _)| *name == ours).unwrap();
        assert!((result - wanted).abs() < 1e-4, "{name}: {result}, not {wanted}");
    }
}
