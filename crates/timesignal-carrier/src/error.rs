//! Why a front end cannot be built.

use core::fmt;

use timesignal_dsp::sampling::FoldError;

/// A rate and a frequency that do not work together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is not from 100 Hz to 100 MHz, or is a fraction whose denominator is too large.
    Rate,
    /// The frequency is not finite, or for real samples is under 40 Hz and not 0.
    Frequency,
    /// Real samples at this rate put the carrier within 40 Hz of zero or of half the rate.
    Fold(FoldError),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate => f.write_str("the sample rate must be a simple fraction from 100 Hz to 100 MHz"),
            Self::Frequency => {
                f.write_str("the carrier must be finite, and 0 or at least 40 Hz unless it is in IQ")
            }
            Self::Fold(fold) => fold.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
