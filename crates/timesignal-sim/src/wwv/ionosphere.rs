//! The standard shortwave channels.

/// A channel of CCIR Recommendation 520: two paths of equal mean power, each with Rayleigh fading of its own.
///
/// The fading is selective: the carrier and each sideband fade apart from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ionosphere {
    /// The paths are 0.5 ms apart, and their Doppler spread is 0.1 Hz.
    Good,
    /// 1 ms and 0.5 Hz.
    Moderate,
    /// 2 ms and 1 Hz.
    Poor,
}

impl Ionosphere {
    /// The seconds between the paths, and the width of their spectrum at two standard deviations.
    pub(super) const fn delay_s_and_spread_hz(self) -> (f64, f64) {
        match self {
            Self::Good => (0.0005, 0.1),
            Self::Moderate => (0.001, 0.5),
            Self::Poor => (0.002, 1.0),
        }
    }
}
