//! A carrier whose phase swings about a mean, as DCF77's does. It is a line of its own.

use core::f32::consts::TAU;

use timesignal_dsp::Complex;
use timesignal_dsp::math::{peak, root};

use super::bank::Bank;
use super::{FINE_HZ, Found, Line, Observed, TENTH_HZ, radians};
use crate::kalman::Correction;

/// The longest search, in tenths, finds a carrier of 0 dB-Hz.
const LONGEST: u32 = 240;
/// Enough frequencies that none is lost between two in that time.
const LINES: usize = 61;
/// The line must have this many times the noise's power, which noise has once in a million tries.
const SURE: f32 = 14.0;

#[derive(Clone, Debug)]
pub(crate) struct Steady {
    bank: Bank<LINES>,
    tenths: u32,
}

impl Line for Steady {
    const ORDER: f32 = 1.0;
    const FASTEST_LOOP: f32 = 0.15;
    const LEAST_MEMORY: f32 = 40.0;
    const LEAST_SHARE: f32 = 0.3;

    fn new() -> Self {
        Self { bank: Bank::new(TAU * FINE_HZ / TENTH_HZ), tenths: 0 }
    }

    fn restart(&mut self) {
        self.bank.clear();
        self.tenths = 0;
    }

    fn search(&mut self, tenth: Complex<f32>, noise: f32) -> Option<Found> {
        if self.tenths == LONGEST {
            self.restart();
        }
        self.bank.push(tenth);
        self.tenths += 1;
        if !self.tenths.is_multiple_of(TENTH_HZ as u32) {
            return None;
        }
        let (place, power) = peak(self.bank.sums().iter().map(Complex::norm_sqr));
        let (tenths, rate) = (self.tenths as f32, self.bank.frequency(place as f32));
        let sum = *self.bank.sums().get(place).filter(|_| power > SURE * tenths * noise)?;
        // The sum has the phase of the middle of the last tenth.
        let carrier = Correction { value: radians(sum) + rate / 2.0, rate };
        Some(Found { carrier, size: root(power) / tenths, other: 0.0, tenths })
    }

    fn observe(&mut self, tenth: Complex<f32>, noise: f32) -> Observed {
        Observed { value: tenth, power: tenth.norm_sqr() - noise, other: 0.0 }
    }

    fn variance(_size: f32, noise: f32) -> f32 {
        noise / 2.0
    }
}
