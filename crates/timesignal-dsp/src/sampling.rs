//! Plans band-pass sampling: taking a narrow band straight from an ADC that runs far below its frequency.
//!
//! ```
//! use timesignal_dsp::Rate;
//! use timesignal_dsp::sampling::{Band, FoldError};
//!
//! let band = Band::new(77_500.0, 2_400.0)?;
//! assert!(band.rates().any(|rates| rates.contains(&24_000.0)));
//! assert_eq!(band.alias(Rate::hz(24_000))?.hz, 5_500.0);
//! assert_eq!(band.alias(Rate::hz(15_500)), Err(FoldError::Zero));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use core::fmt;
use core::ops::RangeInclusive;

use timesignal_core::Rate;

/// A carrier, and the width around it that reaches the ADC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    carrier: f64,
    width: f64,
}

/// Where a carrier appears after sampling.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alias {
    /// The frequency, between 0 and half the rate.
    pub hz: f64,
    /// Whether the spectrum is mirrored, so that a rise in frequency or phase appears as a fall.
    pub inverted: bool,
    /// How far the band's nearer edge is from 0 or half the rate, in hertz.
    pub margin_hz: f64,
}

impl Band {
    /// The band `width_hz` wide that is centred on `carrier_hz`.
    ///
    /// # Errors
    /// [`BandError`] unless both are finite, the width is positive and the band lies above 0 Hz.
    pub const fn new(carrier_hz: f64, width_hz: f64) -> Result<Self, BandError> {
        if carrier_hz.is_finite() && width_hz > 0.0 && width_hz / 2.0 <= carrier_hz {
            Ok(Self { carrier: carrier_hz, width: width_hz })
        } else {
            Err(BandError)
        }
    }

    /// The ranges of rates, in hertz, that keep the band in one piece, from the highest down.
    ///
    /// Range `m` has `m` half rates below the band. Range 0 is ordinary sampling, and has no upper end.
    pub fn rates(&self) -> impl DoubleEndedIterator<Item = RangeInclusive<f64>> + use<> {
        let (low, high) = (2.0 * self.carrier - self.width, 2.0 * self.carrier + self.width);
        (0..=(low / (2.0 * self.width)) as u32).map(move |m| {
            high / (f64::from(m) + 1.0)..=if m == 0 { f64::INFINITY } else { low / f64::from(m) }
        })
    }

    /// Where the carrier appears at `rate`.
    ///
    /// # Errors
    /// [`FoldError`] if part of the band would land on another part.
    pub const fn alias(&self, rate: Rate) -> Result<Alias, FoldError> {
        let rate = rate.as_f64();
        let rest = self.carrier % rate;
        let inverted = rest > rate / 2.0;
        let hz = if inverted { rate - rest } else { rest };
        let (below, above) = (hz - self.width / 2.0, rate / 2.0 - hz - self.width / 2.0);
        if rate < 2.0 * self.width {
            Err(FoldError::TooSlow)
        } else if below < 0.0 {
            Err(FoldError::Zero)
        } else if above < 0.0 {
            Err(FoldError::Nyquist)
        } else {
            Ok(Alias { hz, inverted, margin_hz: below.min(above) })
        }
    }
}

/// The carrier and width do not describe a band above 0 Hz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BandError;

impl fmt::Display for BandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a band needs a finite carrier, and a width above zero and at most twice the carrier")
    }
}

impl core::error::Error for BandError {}

/// Why a rate cannot sample a band. [`Band::rates`] lists those that can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoldError {
    /// The rate is under twice the band's width.
    TooSlow,
    /// The band lands across 0 Hz.
    Zero,
    /// The band lands across half the rate.
    Nyquist,
}

impl fmt::Display for FoldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooSlow => "the sample rate is under twice the bandwidth",
            Self::Zero => "this sample rate folds the carrier's band onto 0 Hz",
            Self::Nyquist => "this sample rate folds the carrier's band onto half the rate (Nyquist)",
        })
    }
}

impl core::error::Error for FoldError {}
