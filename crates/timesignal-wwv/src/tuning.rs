//! Keeps the bank on the station's tones: roughly by the scout, and finely by the data channel.

use timesignal_dsp::math::Phasor;

use crate::scout::Scout;

/// The data channel measures an error of up to 10 Hz itself, and more exactly. The scout's word counts beyond this.
const PULL_IN_HZ: f32 = 6.0;
/// After so many of the scout's rounds without any sign of the code, two minutes, the radio is taken to be in AM again.
/// Such audio can be read when it is too weak for the scout.
const PATIENCE: u8 = 40;
/// While there is a code, the scout rests once it has had so many rounds to find a better one: all that it remembers.
const THOROUGH: u8 = 15;

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    scout: Scout,
    /// By how much the audio is too high.
    shift_hz: f32,
    idle_rounds: u8,
    /// Rounds since the tuning last jumped.
    rounds: u8,
}

impl Tuning {
    pub(crate) const NEW: Self = Self { scout: Scout::NEW, shift_hz: 0.0, idle_rounds: 0, rounds: 0 };

    pub(crate) fn shift_hz(&self) -> f32 {
        self.shift_hz
    }

    pub(crate) fn probe_hz(&self) -> f32 {
        self.scout.probe_hz()
    }

    /// Takes a slice of the probe. Gives whether it is time to [end the frame](Self::end_frame).
    #[inline]
    pub(crate) fn push(&mut self, probe: Phasor, is_blank: bool) -> bool {
        self.scout.push(probe, is_blank)
    }

    /// Follows the data channel, which has found the code `hz` too high.
    pub(crate) fn trim(&mut self, hz: f32) {
        self.shift_hz += hz;
    }

    /// Gives whether the tuning has jumped. It stays while the code `is_confirming` a time.
    pub(crate) fn end_frame(&mut self, is_confirming: impl FnOnce() -> bool, has_code: bool) -> bool {
        if !self.scout.end_frame() {
            return false;
        }
        let found = if self.scout.is_resting || is_confirming() {
            Some(self.shift_hz)
        } else {
            self.scout.find_shift_hz()
        };
        self.idle_rounds = if found.is_some() || has_code { 0 } else { self.idle_rounds.saturating_add(1) };
        let wanted = match found {
            Some(hz) if (hz - self.shift_hz).abs() > PULL_IN_HZ => hz,
            None if self.idle_rounds >= PATIENCE => 0.0,
            _ => self.shift_hz,
        };
        let has_jumped = (core::mem::replace(&mut self.shift_hz, wanted) - wanted).abs() > PULL_IN_HZ;
        self.rounds = if has_jumped { 0 } else { self.rounds.saturating_add(1) };
        self.scout.is_resting = has_code && self.rounds >= THOROUGH;
        has_jumped
    }
}
