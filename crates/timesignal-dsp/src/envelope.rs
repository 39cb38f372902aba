//! Magnitude and power.

use core::marker::PhantomData;

use timesignal_core::Stage;

use crate::{Real, Signal};

/// The AM envelope: the magnitude of IQ, or a full-wave rectifier for real samples.
///
/// Follow the rectifier with a low-pass filter; a sine's mean is then 2/π of its amplitude. A
/// [`DcBlock`](crate::DcBlock) takes the carrier out of the result.
///
/// # Range and rounding
/// Fixed point takes the exact square root, rounded down to 2⁻²⁸ and saturating at 8.
///
/// ```
/// use timesignal_dsp::{Complex, Envelope, Stage};
///
/// assert_eq!(Envelope::new().push(Complex::new(3.0_f32, -4.0)), Some(5.0));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Envelope<S>(PhantomData<S>);

impl<S: Signal> Envelope<S> {
    /// The stage. It has no state.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<S: Signal> Stage for Envelope<S> {
    type Input = S;
    type Output = S::Part;

    #[inline]
    fn push(&mut self, input: S) -> Option<S::Part> {
        Some(input.to_magnitude())
    }
}

/// The squared magnitude, which needs no square root.
///
/// # Range and rounding
/// Fixed point gives an exact [`I8F56`](crate::I8F56), so that the weakest signal keeps its bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Power<S>(PhantomData<S>);

impl<S: Signal> Power<S> {
    /// The stage. It has no state.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<S: Signal> Stage for Power<S> {
    type Input = S;
    type Output = <S::Part as Real>::Wide;

    #[inline]
    fn push(&mut self, input: S) -> Option<Self::Output> {
        Some(input.to_power())
    }
}
