//! A carrier that changes its sign at random once a second, as WWVB's does. Its square is a line.
//!
//! MSF has the same frequency, and adds a steady carrier at some other angle. Its square could cancel WWVB's, so the
//! mean is taken out before the square is taken.

use core::f32::consts::TAU;

use timesignal_dsp::Complex;
use timesignal_dsp::math::{peak, root, square};

use super::bank::Bank;
use super::{FINE_HZ, Found, Line, Observed, TENTH_HZ, angle, radians};
use crate::kalman::Correction;
use crate::odds::Mean;

/// The tenths that are averaged before squaring: about as long as the carrier is full in a second.
const WINDOW: usize = 7;
/// Windows overlap, so their noise adds up as if it were this many times larger; that of their squares likewise.
const OVERLAP: f32 = WINDOW as f32;
const SQUARES_OVERLAP: f32 = 4.7;
/// The shortest search, in tenths, spans a few flips. The longest finds a carrier of 1 dB-Hz.
const SHORTEST: u32 = 40;
const LONGEST: u32 = 1200;
/// Enough frequencies that none is lost between two in that time.
const LINES: usize = 321;
/// Noise has this much evidence for a line at one frequency of 400,000.
const SURE_NATS: f32 = 13.0;
/// The mean is that of this many tenths. Within it the flips nearly cancel, and a second station's phase stands still.
const MEAN_MEMORY: f32 = 300.0;

#[derive(Clone, Debug)]
pub(crate) struct Flipped {
    latest: [Complex<f32>; WINDOW],
    /// For each frequency, the sums of the windows and of their squares.
    plain: Bank<LINES>,
    squared: Bank<LINES>,
    energy: f32,
    tenths: u32,
    mean: Mean<Complex<f32>>,
}

impl Flipped {
    fn window(&mut self, tenth: Complex<f32>) -> Complex<f32> {
        self.latest.rotate_right(1);
        self.latest[0] = tenth;
        self.latest.iter().sum::<Complex<f32>>() / WINDOW as f32
    }

    fn judge(&mut self, noise: f32) -> Option<Found> {
        let tenths = self.tenths as f32;
        // The sum of the windows, and that of their squares once the mean is out.
        let sums = self.plain.sums().iter().zip(self.squared.sums());
        let mut lines = sums.map(|(&plain, &squared)| (plain, squared - plain * plain / tenths));
        let size = |line: Complex<f32>| root(line.norm_sqr());
        // At the right frequency, the mean and the flips together leave the least unexplained.
        let (place, _) = peak(lines.clone().map(|(plain, line)| plain.norm_sqr() / tenths + size(line)));
        let (plain, line) = lines.nth(place)?;

        // Noise is as strong across a line as along it. The evidence against that needs no measure of the noise.
        let energy = self.energy - plain.norm_sqr() / tenths;
        let nats = -libm::logf((1.0 - line.norm_sqr() / square(energy)).max(0.0))
            * (tenths / SQUARES_OVERLAP - 2.0)
            / 2.0;
        if !(energy > 0.0
            && nats > SURE_NATS
            && size(line) > Self::LEAST_SHARE * (energy - tenths * noise / WINDOW as f32))
        {
            return None;
        }
        let (phase, rate) = (radians(line) / 2.0, self.plain.frequency(place as f32));
        self.mean = Mean::of(plain * angle(-phase).phasor::<f32>() / tenths, tenths);
        // The sum has the phase of the middle of the last window.
        let carrier = Correction { value: phase + rate * WINDOW as f32 / 2.0, rate };
        let turn = angle(-carrier.value).phasor::<f32>();
        self.latest = self.latest.map(|tenth| tenth * turn);
        Some(Found { carrier, size: size(line) / tenths, other: self.mean.get().norm_sqr(), tenths })
    }
}

impl Line for Flipped {
    const ORDER: f32 = 2.0;
    const FASTEST_LOOP: f32 = 0.05;
    const LEAST_MEMORY: f32 = 160.0;
    /// The keying puts lines half a hertz to either side, with at most half of the power in them.
    const LEAST_SHARE: f32 = 0.6;

    fn new() -> Self {
        let reach = TAU * FINE_HZ / TENTH_HZ;
        Self {
            latest: [Complex::ZERO; WINDOW],
            plain: Bank::new(reach),
            squared: Bank::new(2.0 * reach),
            energy: 0.0,
            tenths: 0,
            mean: Mean::new(Complex::ZERO),
        }
    }

    fn restart(&mut self) {
        self.plain.clear();
        self.squared.clear();
        (self.latest, self.energy, self.tenths) = ([Complex::ZERO; WINDOW], 0.0, 0);
    }

    fn search(&mut self, tenth: Complex<f32>, noise: f32) -> Option<Found> {
        if self.tenths == LONGEST {
            self.restart();
        }
        let window = self.window(tenth);
        self.plain.push(window);
        self.squared.push(window * window);
        (self.energy, self.tenths) = (self.energy + window.norm_sqr(), self.tenths + 1);
        let is_due = self.tenths >= SHORTEST && self.tenths.is_multiple_of(TENTH_HZ as u32);
        is_due.then(|| self.judge(noise))?
    }

    fn observe(&mut self, tenth: Complex<f32>, noise: f32) -> Observed {
        let window = self.window(tenth);
        let mean = self.mean.add(window, MEAN_MEMORY);
        let flips = window - mean;
        Observed {
            value: flips * flips,
            power: flips.norm_sqr() - noise / WINDOW as f32,
            other: mean.norm_sqr(),
        }
    }

    fn variance(size: f32, noise: f32) -> f32 {
        let noise = noise / WINDOW as f32;
        2.0 * size * noise * OVERLAP + square(noise) * SQUARES_OVERLAP
    }
}
