//! Finds the period at which a signal repeats, whatever it is.

use std::f32::consts::PI;

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::tape::Tape;
use crate::meter::Meter;
use crate::signal::Form;

/// A logic signal is cut into about this many cells at most.
const MOST_CELLS: f64 = 65_000.0;
/// A cell of audio, in seconds. It is long enough to hide the tones, and shows every pulse.
const AUDIO_CELL_S: f64 = 0.01;
/// A line of the spectrum is compared with the bins that lie from and to this far on either side.
const AROUND: (usize, usize) = (4, 64);
/// Slower lines than this, in bins, have too few cycles and too few neighbours.
const LOWEST_BIN: usize = 20;
/// A line counts if it has this many times their mean power, which noise does not reach.
const SIGNIFICANT: f32 = 40.0;
/// Short pulses have strong harmonics. The fundamental has at least this share of the strongest one's power.
const FUNDAMENTAL: f32 = 0.3;
const HIGHEST_HARMONIC: usize = 8;
/// Cells that differ by less than this share of their size are all the same, but for rounding.
const FLAT: f32 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rhythm {
    /// The signal stays at this height.
    Flat(f32),
    None,
    /// It repeats after this many seconds.
    Period(f64),
}

pub(super) fn of(tape: &Tape) -> Rhythm {
    let cell_s = match tape.form {
        Form::Audio { .. } => AUDIO_CELL_S,
        form => (tape.seconds() / MOST_CELLS).max(form.rate().map_or(1e-9, |rate| 1.0 / rate.as_f64())),
    };
    let (mut meter, mut cells) = (Meter::new(tape.form, cell_s), Vec::new());
    tape.play().for_each(|piece| meter.take(piece, &mut |_, value| cells.push(value)));
    // The first cell is only half covered by its sample.
    let cells = cells.get(1..).unwrap_or_default();
    let Some(&first) = cells.first() else { return Rhythm::None };
    if cells.iter().all(|value| (value - first).abs() <= FLAT * first) {
        return Rhythm::Flat(first);
    }
    let power = spectrum(cells);
    fundamental(&power).map_or(Rhythm::None, |bin| Rhythm::Period(cell_s * 2.0 * power.len() as f64 / bin))
}

fn spectrum(cells: &[f32]) -> Vec<f32> {
    let count = cells.len() as f32;
    let mean = cells.iter().sum::<f32>() / count;
    let mut values: Vec<Complex32> = (cells.iter().enumerate())
        .map(|(n, value)| ((value - mean) * (PI * n as f32 / count).sin().powi(2)).into())
        .collect();
    values.resize(cells.len().next_power_of_two(), Complex32::ZERO);
    FftPlanner::new().plan_fft_forward(values.len()).process(&mut values);
    values[..values.len() / 2].iter().map(Complex32::norm_sqr).collect()
}

/// The place, in bins, of the lowest line that the strongest is a harmonic of.
fn fundamental(power: &[f32]) -> Option<f64> {
    let is_line = |&bin: &usize| {
        let (near, far) = (AROUND.0, AROUND.1.min(bin).min(power.len() - 1 - bin));
        let around = || power[bin - far..bin - near].iter().chain(&power[bin + near + 1..=bin + far]);
        power[bin] >= power[bin - 1].max(power[bin + 1])
            && power[bin] * (2 * (far - near)) as f32 > SIGNIFICANT * around().sum::<f32>()
    };
    let lines: Vec<usize> = (LOWEST_BIN..power.len().saturating_sub(LOWEST_BIN)).filter(is_line).collect();
    let top = *lines.iter().max_by(|&&a, &&b| power[a].total_cmp(&power[b]))?;
    let is_fundamental = |&harmonic: &usize| {
        lines
            .iter()
            .any(|&bin| (bin * harmonic).abs_diff(top) <= harmonic && power[bin] >= FUNDAMENTAL * power[top])
    };
    let harmonic = (1..=HIGHEST_HARMONIC).rfind(is_fundamental)?;
    // The logarithm of a line is near to a parabola.
    let [below, middle, above] = [top - 1, top, top + 1].map(|bin| f64::from(power[bin]).max(1e-30).ln());
    let shift = 0.5 * (below - above) / (below - 2.0 * middle + above).min(-1e-9);
    Some((top as f64 + shift) / harmonic as f64)
}
