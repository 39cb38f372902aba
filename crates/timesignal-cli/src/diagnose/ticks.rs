//! Looks for the ticks of WWV and WWVH at any pitch, and tells from them what the path and the radio have done.

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::tape::Tape;

/// The latest so many seconds are folded, in which a crystal moves a tick by less than its length.
const SECONDS: usize = 60;
const FEWEST_SECONDS: usize = 20;
/// Spectra in a second. Each is of two such steps, so one of them holds a whole tick.
const STEPS: usize = 200;
const BIN_HZ: f64 = 25.0;
/// The pitches that a radio passes, and the lowest at which a tick is sought.
const BINS: usize = 128;
const LOWEST_BIN: usize = 10;
/// A tick has at most this share of its power four steps before and after it, and 400 Hz under and over it.
const SHOULDER: f32 = 0.25;
/// The ticks of the two stations, and their code.
const TICKS_HZ: [f64; 2] = [1000.0, 1200.0];
const CODE_HZ: f64 = 100.0;
/// Steps from the tick to where the code is always on, and to where it is always off.
const ON: std::ops::Range<usize> = 12..36;
const OFF: std::ops::Range<usize> = 166..190;
/// As sent, the code has a tick's power in these spectra. Under this share of it, a filter has cut it by 13 dB or more.
const CUT: f32 = 0.05;
/// Fading shows in ticks of this many times the noise, when their lower quartile is under this share of the upper.
/// Rayleigh fading gives 0.21.
const CLEAR: f32 = 6.0;
const FADING: f32 = 0.33;

/// What the ticks show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ticks {
    pub(super) hz: f64,
    pub(super) has_code: bool,
    pub(super) are_fading: bool,
}

impl Ticks {
    /// By how much they are too high, if they are those of the nearer station.
    pub(super) fn mistuning_hz(&self) -> f64 {
        let [wwv, wwvh] = TICKS_HZ.map(|hz| self.hz - hz);
        if wwv.abs() < wwvh.abs() { wwv } else { wwvh }
    }
}

type Spectrum = [f32; BINS];

pub(super) fn of(tape: &Tape) -> Option<Ticks> {
    let spectra = spectra(tape)?;
    let at =
        |step: usize, bin: usize| spectra.iter().skip(step % STEPS).step_by(STEPS).map(move |one| one[bin]);
    // Medians are deaf to the minute tone, to speech and to static.
    let fold: Vec<Spectrum> =
        (0..STEPS).map(|step| std::array::from_fn(|bin| quartiles(at(step, bin))[1])).collect();
    let level = |step: usize, bin: usize| fold[step % STEPS].get(bin).copied().unwrap_or(0.0);
    let height =
        |step: usize, bin: usize| level(step, bin) - level(step + 4, bin).max(level(step + STEPS - 4, bin));
    let places = (0..STEPS).flat_map(|step| (LOWEST_BIN..BINS - 1).map(move |bin| (step, bin)));
    let is_tick = |&(step, bin): &(usize, usize)| {
        let beside = height(step, bin.saturating_sub(16)).max(height(step, bin + 16));
        // The edge of a longer tone splatters briefly beside it.
        let around = (bin - 6..=bin + 6).flat_map(|bin| [level(step + 4, bin), level(step + STEPS - 4, bin)]);
        height(step, bin) > 0.0 && around.fold(beside, f32::max) < SHOULDER * level(step, bin)
    };
    let (step, bin) = places.filter(is_tick).max_by(|a, b| height(a.0, a.1).total_cmp(&height(b.0, b.1)))?;
    let (tick, noise) = (height(step, bin), level(step + 4, bin));
    // The peak is 200 Hz wide, so its middle is taken from the flanks.
    let near = || (bin - 4..=bin + 4).map(|bin| (bin as f64 * BIN_HZ, f64::from(height(step, bin).max(0.0))));
    let hz = near().map(|(hz, power)| hz * power).sum::<f64>() / near().map(|(_, power)| power).sum::<f64>();
    let has_code =
        TICKS_HZ.iter().map(|tick_hz| hz - tick_hz + CODE_HZ).filter(|&hz| hz > 0.0).any(|code_hz| {
            let bin = (code_hz / BIN_HZ).round() as usize;
            let mean = |steps: std::ops::Range<usize>| {
                steps.clone().map(|n| level(step + n, bin)).sum::<f32>() / steps.len() as f32
            };
            mean(ON) - mean(OFF) > CUT * tick
        });
    let [low, _, high] = quartiles(at(step, bin));
    Some(Ticks { hz, has_code, are_fading: tick > CLEAR * noise && low < FADING * high })
}

fn quartiles(values: impl Iterator<Item = f32>) -> [f32; 3] {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    [1, 2, 3].map(|quarters| values[values.len() * quarters / 4])
}

/// The power of each step's spectrum. IQ counts as its envelope.
fn spectra(tape: &Tape) -> Option<Vec<Spectrum>> {
    let rate = tape.form.rate()?.as_f64();
    let seconds = SECONDS.min((tape.seconds() as usize).saturating_sub(1));
    let (length, size) = ((2.0 * rate / STEPS as f64) as usize, (rate / BIN_HZ).round() as usize);
    if seconds < FEWEST_SECONDS || size < BINS {
        return None;
    }
    let audio = tape.latest_audio(((seconds + 1) as f64 * rate) as usize);
    let fft = FftPlanner::new().plan_fft_forward(size);
    let spectrum = |step: usize| {
        let piece = audio.get((step as f64 * rate / STEPS as f64) as usize..)?.get(..length)?;
        let mean = piece.iter().sum::<f32>() / length as f32;
        let mut values: Vec<Complex32> = piece.iter().map(|sample| (sample - mean).into()).collect();
        values.resize(size, Complex32::ZERO);
        fft.process(&mut values);
        Some(std::array::from_fn(|bin| if 2 * bin < size { values[bin].norm_sqr() } else { 0.0 }))
    };
    (0..seconds * STEPS).map(spectrum).collect()
}
