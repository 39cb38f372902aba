//! A sound like speech: syllables of glottal pulses that ring two formants.

use core::f32::consts::PI;

use num_complex::Complex32;

use super::sine;
use crate::random::Random;

/// The first two formants lie in these ranges, in hertz. The second covers both stations' ticks.
const FORMANTS: [(f64, f64); 2] = [(300.0, 850.0), (850.0, 2200.0)];
const FORMANT_WIDTH_HZ: f32 = 90.0;
/// One syllable in five is a pause.
const PAUSES: f64 = 0.2;

#[derive(Clone, Debug)]
pub(super) struct Voice {
    random: Random,
    period_s: f64,
    mean_pitch_hz: f64,
    /// How far the syllable has come, from 0 to 1, and its step in one sample.
    progress: f64,
    step: f64,
    loudness: f32,
    /// The pitch at the start of the syllable, and its change over it.
    pitch_hz: f64,
    glide_hz: f64,
    glottis: f64,
    /// Each formant's ringing, and its turn and decay in one sample.
    formants: [(Complex32, Complex32); 2],
}

impl Voice {
    pub(super) fn new(random: Random, period_s: f64, mean_pitch_hz: f64) -> Self {
        Self {
            random,
            period_s,
            mean_pitch_hz,
            progress: 1.0,
            step: 0.0,
            loudness: 0.0,
            pitch_hz: 0.0,
            glide_hz: 0.0,
            glottis: 0.0,
            formants: Default::default(),
        }
    }

    /// The next sample. The peaks are near 1.
    pub(super) fn sample(&mut self) -> f32 {
        if self.progress >= 1.0 {
            self.begin_syllable();
        }
        self.progress += self.step;
        self.glottis += (self.pitch_hz + self.glide_hz * self.progress) * self.period_s;
        let is_pulse = self.glottis >= 1.0;
        self.glottis -= f64::from(is_pulse);
        let mut sum = 0.15 * sine(self.glottis);
        for (ringing, step) in &mut self.formants {
            *ringing = *ringing * *step + 0.45 * f32::from(is_pulse);
            sum += ringing.im;
        }
        self.loudness * sine(self.progress / 2.0) * sum
    }

    fn begin_syllable(&mut self) {
        let mut between = |low: f64, high: f64| low + (high - low) * self.random.uniform();
        (self.progress, self.step) = (0.0, self.period_s / between(0.12, 0.35));
        self.loudness = if between(0.0, 1.0) < PAUSES { 0.0 } else { between(0.5, 1.0) as f32 };
        self.pitch_hz = self.mean_pitch_hz * between(0.8, 1.2);
        self.glide_hz = self.mean_pitch_hz * between(-0.15, 0.15);
        let decay = libm::expf(-PI * FORMANT_WIDTH_HZ * self.period_s as f32);
        for ((_, step), (low, high)) in self.formants.iter_mut().zip(FORMANTS) {
            let turns = between(low, high) * self.period_s;
            *step = Complex32::new(sine(turns + 0.25), sine(turns)) * decay;
        }
    }
}
