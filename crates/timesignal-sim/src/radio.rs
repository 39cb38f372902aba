//! A radio or an ADC that samples a station's carrier, and all that disturbs it on the way.

use core::time::Duration;

use timesignal_core::Rate;

use crate::{Module, Station, Transmitter, Waveform};

/// The way from a [`Transmitter`] to samples of its carrier. It starts out perfect.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Radio {
    pub(crate) rate: Rate,
    pub(crate) hz: f64,
    pub(crate) ppm: i32,
    pub(crate) snr_db: f64,
    pub(crate) drift_hz_per_s: f64,
    pub(crate) fade_s: f64,
    pub(crate) agc_s: f64,
    pub(crate) crash_gap_s: f64,
    /// The size of a spur against the full carrier, and how far above it it lies.
    pub(crate) spur: (f64, f64),
    pub(crate) has_phase_code: bool,
    pub(crate) seed: u64,
}

impl Radio {
    /// Samples at `rate` of a carrier at `hz`: the station's own frequency for an ADC, a tone for audio, or the
    /// distance from the centre for IQ.
    pub const fn new(rate: Rate, hz: f64) -> Self {
        Self {
            rate,
            hz,
            ppm: 0,
            snr_db: f64::INFINITY,
            drift_hz_per_s: 0.0,
            fade_s: f64::INFINITY,
            agc_s: f64::INFINITY,
            crash_gap_s: f64::INFINITY,
            spur: (0.0, 0.0),
            has_phase_code: true,
            seed: 0,
        }
    }

    /// Adds white noise. The ratio is that of the signal's mean power to the noise in the whole sampled band.
    pub const fn with_snr_db(self, snr_db: f64) -> Self {
        Self { snr_db, ..self }
    }

    /// Makes the sampling clock fast, or slow if negative. The carrier then seems as much too low, or too high.
    pub const fn with_clock_ppm(self, ppm: i32) -> Self {
        Self { ppm, ..self }
    }

    /// Lets the carrier's frequency rise, or fall if negative, as it does in a radio that warms up.
    pub const fn with_drift_hz_per_s(self, drift_hz_per_s: f64) -> Self {
        Self { drift_hz_per_s, ..self }
    }

    /// Adds a sky wave that beats with the ground wave once in each `period`. The fades are 15 dB deep, and the
    /// phase swings by 90°.
    pub const fn with_fading(self, period: Duration) -> Self {
        Self { fade_s: period.as_secs_f64(), ..self }
    }

    /// Adds a gain control that holds the mean power, so that the carrier overshoots after each pulse.
    pub const fn with_agc(self, time_constant: Duration) -> Self {
        Self { agc_s: time_constant.as_secs_f64(), ..self }
    }

    /// Adds crashes of static, this far apart on average. Each is 20 ms of noise, 30 dB above the input.
    pub const fn with_static(self, mean_gap: Duration) -> Self {
        Self { crash_gap_s: mean_gap.as_secs_f64(), ..self }
    }

    /// Adds a steady tone, as of a switching supply, `db` over the full carrier and `offset_hz` above it.
    pub fn with_spur(self, db: f64, offset_hz: f64) -> Self {
        Self {
            spur: (if db.is_nan() { 0.0 } else { libm::pow(10.0, db.min(120.0) / 20.0) }, offset_hz),
            ..self
        }
    }

    /// Chooses whether WWVB flips its phase and DCF77 sends chips, as they do by default.
    pub const fn with_phase_code(self, has_phase_code: bool) -> Self {
        Self { has_phase_code, ..self }
    }

    /// Chooses the draw of all that is random. The default is 0.
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The true time between samples.
    pub(crate) fn true_period_s(&self) -> f64 {
        1.0 / self.rate.as_f64() / (1.0 + f64::from(self.ppm) * 1e-6)
    }

    /// What this radio puts out while it hears `transmitter`.
    pub const fn receive<S: Station>(self, transmitter: Transmitter<S>) -> Waveform<S> {
        Waveform { keying: Module::ideal().with_clock_ppm(self.ppm).receive(transmitter), radio: self }
    }
}
