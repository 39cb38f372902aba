//! Looks beside a longwave carrier for a strong line that is not keyed.

use std::f32::consts::PI;
use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};
use rustfft::FftPlanner;

use super::tape::Tape;
use crate::signal::Form;

/// The band about the carrier is brought down to about this rate, and its spectrum has so many bins: four to a hertz.
const BAND_HZ: f64 = 512.0;
const BINS: usize = 2048;
/// A line is sought up to so many bins away: 150 Hz, beyond which the tuner takes 14 dB or more off it.
const REACH: isize = 600;
/// A line spreads over so many bins on either side, and the sidebands of its keying over so many.
const LINE: isize = 2;
const SIDEBANDS: isize = 10;
/// A line counts if it has this many times the noise of one bin, and this share of the strongest one's power.
const SIGNIFICANT: f32 = 200.0;
const STRONG: f32 = 0.3;
/// Each sideband of a keyed carrier has more than this share of its power. DCF77's have the least, 0.035.
const KEYED: f32 = 0.018;

/// How many hertz above `carrier_hz` a spur lies, if there is one.
pub(super) fn beside(tape: &Tape, carrier_hz: f64) -> Option<f64> {
    let Form::Audio { rate, is_iq } = tape.form else { return None };
    if !is_iq && carrier_hz == 0.0 {
        return None;
    }
    let block = (rate.as_f64() / BAND_HZ).round().max(1.0);
    let spectrum = spectrum(&band(tape, carrier_hz / rate.as_f64(), block as usize))?;
    let bin_hz = rate.as_f64() / block / BINS as f64;
    let at = |bin: isize| spectrum[bin.rem_euclid(BINS as isize) as usize];
    let mut sorted: Vec<f32> = (-REACH..=REACH).map(at).collect();
    sorted.sort_by(f32::total_cmp);
    let noise = sorted[sorted.len() / 2];
    let power = |from: isize, to: isize| (from..=to).map(|bin| at(bin) - noise).sum::<f32>();
    let line = |bin: isize| power(bin - LINE, bin + LINE);
    let least = (SIGNIFICANT * noise).max(STRONG * (-REACH..=REACH).map(line).fold(0.0, f32::max));
    let is_spur = |&bin: &isize| {
        let sideband = power(bin - SIDEBANDS, bin - LINE - 1).min(power(bin + LINE + 1, bin + SIDEBANDS));
        at(bin) > at(bin - 1).max(at(bin + 1)) && line(bin) > least && sideband < KEYED * line(bin)
    };
    (-REACH..=REACH)
        .filter(is_spur)
        .max_by(|&a, &b| line(a).total_cmp(&line(b)))
        .map(|bin| bin as f64 * bin_hz)
}

/// The sums of each `block` of samples, once a frequency of so many `turns` a sample has been moved to zero.
fn band(tape: &Tape, turns: f64, block: usize) -> Vec<Complex32> {
    // An ADC's offset is no spur.
    let (sum, count) =
        tape.samples().fold((Complex64::ZERO, 0.0), |(sum, count), z| (sum + widen(z), count + 1.0));
    let offset =
        if matches!(tape.form, Form::Audio { is_iq: true, .. }) { Complex64::ZERO } else { sum / count };
    let (step, mut phasor) = (Complex64::cis(-TAU * turns.fract()), Complex64::ONE);
    let mut band = vec![Complex32::ZERO; (count as usize).div_ceil(block)];
    for (n, sample) in tape.samples().enumerate() {
        let moved = (widen(sample) - offset) * phasor;
        band[n / block] += Complex32::new(moved.re as f32, moved.im as f32);
        phasor *= step;
    }
    band
}

fn widen(sample: Complex32) -> Complex64 {
    Complex64::new(sample.re.into(), sample.im.into())
}

/// The summed power of the pieces' spectra, if there are enough of them to show a line.
fn spectrum(band: &[Complex32]) -> Option<Vec<f32>> {
    let (fft, mut sums) = (FftPlanner::new().plan_fft_forward(BINS), vec![0.0; BINS]);
    for piece in band.chunks_exact(BINS) {
        let window = (0..BINS).map(|n| (PI * n as f32 / BINS as f32).sin().powi(2));
        let mut values: Vec<Complex32> =
            piece.iter().zip(window).map(|(value, weight)| value * weight).collect();
        fft.process(&mut values);
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value.norm_sqr());
    }
    (band.len() >= 8 * BINS).then_some(sums)
}
