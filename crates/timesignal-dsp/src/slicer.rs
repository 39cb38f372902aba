//! From a keyed level to bits.

use core::time::Duration;

use num_traits::Zero;
use timesignal_core::{Rate, Stage};

use crate::{Error, ExponentialAverage, Real, Sample, Signal};

/// Says whether a level is above a threshold that follows the level's own [`ExponentialAverage`].
///
/// It suits on-off and amplitude keying that fades. The average starts from the first samples rather than from
/// zero, so there is no settling time for a signal that starts high.
///
/// # Range and rounding
/// As for the average. A level equal to the threshold, such as silence, is low.
///
/// ```
/// use core::time::Duration;
/// use timesignal_dsp::{Rate, Slicer, Stage};
///
/// // A carrier that drops to 15 % for 15 % of the time.
/// let mut slicer = Slicer::<f32>::for_keying(Rate::hz(100), Duration::from_secs(5), 0.15, 0.85)?;
/// let mut bits = Vec::new();
/// slicer.process(&[0.020, 0.021, 0.003, 0.004, 0.019], |bit| bits.push(bit));
/// assert_eq!(bits, [true, true, false, false, true]);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Slicer<T: Sample> {
    average: ExponentialAverage<T>,
    ratio: T::Real,
    hysteresis: T::Real,
    high: bool,
}

impl<T: Sample> Slicer<T> {
    /// Slices at `ratio` times the average.
    ///
    /// # Errors
    /// [`Error::Level`] unless the ratio is above 0 and below 8; [`Error::TimeConstant`].
    pub fn new(rate: Rate, time_constant: Duration, ratio: f64) -> Result<Self, Error> {
        if !(ratio > 0.0 && ratio < 8.0) {
            return Err(Error::Level);
        }
        let average = ExponentialAverage::new(rate, time_constant)?;
        Ok(Self { average, ratio: Real::nearest(ratio), hysteresis: Zero::zero(), high: false })
    }

    /// Slices midway between the two levels of a signal whose low level is `low` times its high one, and which is
    /// high for the share `duty` of the time.
    ///
    /// # Errors
    /// [`Error::Level`] unless both are from 0 to 1 and the average is over an eighth of the midway level;
    /// [`Error::TimeConstant`].
    pub fn for_keying(rate: Rate, time_constant: Duration, low: f64, duty: f64) -> Result<Self, Error> {
        if !((0.0..1.0).contains(&low) && (0.0..=1.0).contains(&duty)) {
            return Err(Error::Level);
        }
        Self::new(rate, time_constant, (1.0 + low) / 2.0 / (duty + low * (1.0 - duty)))
    }

    /// Makes the level pass the threshold by this share of it before the output changes.
    ///
    /// # Errors
    /// [`Error::Level`] unless the share is from 0 to under 1.
    pub fn with_hysteresis(self, share: f64) -> Result<Self, Error> {
        let hysteresis = Real::nearest(share);
        if (0.0..1.0).contains(&share) { Ok(Self { hysteresis, ..self }) } else { Err(Error::Level) }
    }

    /// The present threshold, without hysteresis.
    pub fn threshold(&self) -> T::Real {
        self.average.mean().times(self.ratio)
    }
}

impl<T: Sample> Stage for Slicer<T> {
    type Input = T;
    type Output = bool;

    #[inline]
    fn push(&mut self, input: T) -> Option<bool> {
        let level = input.to_real();
        self.average.update(level);
        let threshold = self.threshold();
        let margin = threshold.to_magnitude().times(self.hysteresis);
        self.high = level > if self.high { threshold.minus(margin) } else { threshold.plus(margin) };
        Some(self.high)
    }
}
