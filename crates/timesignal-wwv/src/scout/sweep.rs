//! Finds the steadiest strong tone up to 2 kHz, roughly. From a sideband radio that is tuned well off, it is the carrier.

use timesignal_dsp::math::peak;

use super::spectrum::{BINS, Levels, average, offset_hz};

/// Bands around these pitches lie edge to edge, from 50 to 2050 Hz.
const BANDS_HZ: [f32; 4] = [300.0, 800.0, 1300.0, 1800.0];
/// So many sweeps are averaged: 19 s, which outlasts a fade.
const MEMORY: u8 = 16;
/// Another tone takes over if it is this many nats stronger. A tone that drifts does so when it has moved by 30 Hz.
const DECISIVE: f32 = 0.7;

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    levels: [Levels; BANDS_HZ.len()],
    band: usize,
    sweeps: u8,
    /// The carrier's bin, counted through all the bands, and whether it is yet to be told.
    carrier: usize,
    is_new: bool,
    /// A bin that is taken for the carrier although another is stronger.
    suspect: Option<usize>,
}

impl Sweep {
    pub(super) const NEW: Self = Self {
        levels: [[0.0; BINS]; BANDS_HZ.len()],
        band: 0,
        sweeps: 1,
        carrier: 0,
        is_new: true,
        suspect: None,
    };

    pub(super) fn probe_hz(&self) -> f32 {
        BANDS_HZ.get(self.band).copied().unwrap_or_default()
    }

    /// Takes the levels around the probe, and moves on to the next band.
    pub(super) fn add(&mut self, levels: &Levels) {
        if let Some(means) = self.levels.get_mut(self.band) {
            average(means, levels, self.sweeps);
        }
        self.band = (self.band + 1) % BANDS_HZ.len();
        if self.band == 0 {
            self.sweeps = MEMORY.min(self.sweeps + 1);
            let (strongest, level) = peak(self.levels.as_flattened().iter().copied());
            let rival = match self.suspect {
                Some(bin) => Some(bin).filter(|bin| bin.abs_diff(self.carrier) > 1),
                None => Some(strongest).filter(|_| level > self.level(self.carrier) + DECISIVE),
            };
            if let Some(bin) = rival {
                (self.carrier, self.is_new) = (bin, true);
            }
        }
    }

    /// Takes the tone at a pitch for the carrier, as long as it has that power or more.
    pub(super) fn suspect(&mut self, tone: Option<(f32, f32)>) {
        self.suspect = tone.and_then(|(hz, power)| {
            let distance = |bin: usize| (pitch_hz(bin) - hz).abs();
            let (bin, _) = peak((0..BANDS_HZ.len() * BINS).map(|bin| -distance(bin)));
            (self.level(bin) > libm::logf(power)).then_some(bin)
        });
    }

    /// The carrier's pitch, once after each change.
    pub(super) fn take_new_carrier(&mut self) -> Option<f32> {
        core::mem::take(&mut self.is_new).then(|| pitch_hz(self.carrier))
    }

    pub(super) fn carrier_power(&self) -> f32 {
        libm::expf(self.level(self.carrier))
    }

    fn level(&self, bin: usize) -> f32 {
        self.levels.as_flattened().get(bin).copied().unwrap_or_default()
    }
}

fn pitch_hz(bin: usize) -> f32 {
    BANDS_HZ.get(bin / BINS).map_or(0.0, |band_hz| band_hz + offset_hz((bin % BINS) as f32, 1))
}
