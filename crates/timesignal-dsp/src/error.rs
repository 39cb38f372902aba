//! Why a block cannot be built.

use core::fmt;

/// A parameter that a block cannot work with. A block that was built never fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A frequency is infinite or not a number.
    Frequency,
    /// A corner is not between 0 and half the rate, or a band's corners are in the wrong order.
    Corner,
    /// A filter's order is zero, or more than its sections can hold.
    Order {
        /// The highest order that fits.
        max: usize,
    },
    /// A length in samples is outside its limits.
    Length {
        /// The least allowed.
        min: usize,
        /// The most allowed.
        max: usize,
    },
    /// A hop is zero or does not divide the length.
    Hop,
    /// A coefficient is not finite, or too large for the number format.
    Coefficient,
    /// A pole is on or outside the unit circle.
    Unstable,
    /// The number format is too coarse for this filter at this rate.
    Precision,
    /// A time constant is shorter than one update, or longer than 2²⁰ of them.
    TimeConstant,
    /// A level, gain or threshold is outside the range that its block states.
    Level,
    /// A decimator's output rate is above its input rate, or more than 65 536 times below it.
    Ratio,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Order { max } => return write!(f, "the order must be from 1 to {max}"),
            Self::Length { min, max } => return write!(f, "the length must be from {min} to {max} samples"),
            Self::Frequency => "the frequency is not a finite number",
            Self::Corner => "corners must lie, in rising order, between 0 and half the sample rate",
            Self::Hop => "the hop must divide the length",
            Self::Coefficient => "a coefficient is not finite, or too large for the number format",
            Self::Unstable => "the filter is unstable: a pole is on or outside the unit circle",
            Self::Precision => "the filter is too narrow for the number format at this rate: decimate first",
            Self::TimeConstant => "the time constant must span from 1 to 1048576 updates",
            Self::Level => "a level, gain or threshold is out of range",
            Self::Ratio => "the input rate must be from 1 to 65536 times the output rate",
        })
    }
}

impl core::error::Error for Error {}

/// The longest block, window or memory, in samples. Fixed point holds its reciprocal to 0.2 %.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

/// `length`, if it is from 1 to `capacity` and at most [`MAX_LENGTH`].
pub(crate) fn checked_length(length: usize, capacity: usize) -> Result<u32, Error> {
    let max = capacity.min(MAX_LENGTH);
    if (1..=max).contains(&length) { Ok(length as u32) } else { Err(Error::Length { min: 1, max }) }
}
