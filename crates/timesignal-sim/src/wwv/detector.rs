//! What a radio lets through to its detector.

use core::ops::RangeInclusive;

use num_complex::Complex32;

use super::sine;

/// The audio that a sideband radio passes, in hertz.
const AUDIO_HZ: RangeInclusive<f64> = 30.0..=3_000.0;

/// The part of the channel that is heard.
#[derive(Clone, Copy, Debug)]
pub(super) enum Passband {
    Whole,
    /// That of a sideband radio, in whose audio the carrier lies at so many hertz.
    Sideband(f64),
}

impl Passband {
    /// 1 if what lies `hz` from the carrier is passed, and else 0.
    pub(super) fn gain(self, hz: f64) -> f32 {
        match self {
            Self::Whole => 1.0,
            Self::Sideband(carrier_hz) => AUDIO_HZ.contains(&(carrier_hz + hz)).into(),
        }
    }

    /// What is passed of the two sidebands of a sine, `t` seconds after its start.
    #[inline]
    pub(super) fn tone(self, hz: f64, t: f64) -> Complex32 {
        if matches!(self, Self::Whole) {
            return sine(hz * t).into();
        }
        let (upper, lower) = (self.gain(hz), self.gain(-hz));
        Complex32::new((upper + lower) * sine(hz * t), (lower - upper) * sine(hz * t + 0.25)) / 2.0
    }

    /// Speech has no one pitch, so a sideband radio is given both its sidebands at the power of one.
    pub(super) fn speech_gain(self) -> f32 {
        if matches!(self, Self::Whole) { 1.0 } else { core::f32::consts::FRAC_1_SQRT_2 }
    }
}
