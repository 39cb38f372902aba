//! Why a receiver cannot be built.

use core::fmt;

/// A setting that cannot be worked with. What was built never fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The audio's rate is not from 4 to 384 kHz.
    AudioRate,
    /// The IQ's rate is not from 4 kHz to 20 MHz.
    IqRate,
    /// The carrier's offset is not within half the rate.
    Offset,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AudioRate => "the rate of the audio must be from 4 to 384 kHz",
            Self::IqRate => "the rate of the IQ must be from 4 kHz to 20 MHz",
            Self::Offset => "the carrier must lie within half the rate of the centre",
        })
    }
}

impl core::error::Error for Error {}
