//! Tapers.

use core::f64::consts::TAU;

/// A symmetric taper, which trades a wider main lobe for lower side lobes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Window {
    /// No taper: the best gain against white noise, with side lobes 13 dB down.
    #[default]
    Rectangular,
    /// Side lobes 31 dB down and falling fast, for 1.8 dB more noise.
    Hann,
    /// Side lobes 42 dB down, for 1.3 dB more noise.
    Hamming,
    /// Side lobes 58 dB down, for 2.4 dB more noise.
    Blackman,
}

impl Window {
    /// The weight of point `index` in a window of `length` points; zero outside it.
    pub fn weight(self, index: usize, length: usize) -> f64 {
        if index >= length {
            return 0.0;
        }
        let angle = TAU * if length == 1 { 0.5 } else { index as f64 / (length - 1) as f64 };
        match self {
            Self::Rectangular => 1.0,
            Self::Hann => 0.5 - 0.5 * libm::cos(angle),
            Self::Hamming => 0.54 - 0.46 * libm::cos(angle),
            Self::Blackman => 0.42 - 0.5 * libm::cos(angle) + 0.08 * libm::cos(2.0 * angle),
        }
    }
}
