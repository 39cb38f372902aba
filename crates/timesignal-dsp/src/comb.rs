//! Averaging a repeating waveform over its periods.

use num_traits::Zero;
use timesignal_core::Stage;

use crate::average::Fading;
use crate::error::checked_length;
use crate::{Error, Real, Sample};

const BILLION: i64 = 1_000_000_000;

/// One slot, in the fixed point of positions.
const SLOT: u64 = 1 << 32;

/// 5 %: more than any sample clock errs by. Far beyond it, some slots would be fed much more often than others.
const MAX_DRIFT_PPB: i32 = 50_000_000;

/// A comb averager: one fading mean for each position in a period. `N` is the longest period that it can hold.
///
/// What repeats with the period comes out at unit gain, and the power of white noise falls by `2 memory - 1`. The
/// first `memory` periods are averaged evenly, so nothing has to build up from zero. Each output is the mean at
/// the position of its input.
///
/// # Range and rounding
/// The means are in the working format and rounded to nearest: in fixed point they come within `memory / 2²⁹` of a
/// steady level. A float that is not finite clears its own slot only.
///
/// ```
/// use timesignal_dsp::{Comb, Stage};
///
/// let mut comb = Comb::<f32, 4>::new(4, 100)?;
/// comb.process(&[0.5, 1.5, -0.5, 0.0, -0.5, 0.5, 0.5, 0.0], |_| {});
/// assert_eq!(comb.slots(), [0.0, 1.0, 0.0, 0.0]);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comb<T: Sample, const N: usize> {
    slots: [T::Real; N],
    fading: Fading<T::Real>,
    period: u32,
    /// Half a slot ahead, so that rounding down finds the nearest.
    position: u64,
    stride: u64,
}

impl<T: Sample, const N: usize> Comb<T, N> {
    /// Averages a waveform of `period` samples, with a time constant of `memory` periods.
    ///
    /// # Errors
    /// [`Error::Length`] unless the period is from 1 to `N`; [`Error::TimeConstant`] unless the memory is from 1
    /// to 2²⁰.
    pub fn new(period: usize, memory: usize) -> Result<Self, Error> {
        let (period, fading) = (checked_length(period, N)?, Fading::new(memory)?);
        Ok(Self { slots: [Zero::zero(); N], fading, period, position: SLOT / 2, stride: SLOT })
    }

    /// Follows a period that is `ppb` parts in 10⁹ longer than the nominal one, as when the sample clock is that
    /// much fast. It is limited to ±5 %.
    ///
    /// Each sample goes to the nearest slot, so now and then a slot is fed twice or passed over.
    pub fn set_drift(&mut self, ppb: i32) {
        let period = BILLION + i64::from(ppb.clamp(-MAX_DRIFT_PPB, MAX_DRIFT_PPB));
        self.stride = (SLOT * BILLION as u64 + period as u64 / 2) / period as u64;
    }

    /// The averaged waveform. Slot 0 is the position of the first sample.
    pub fn slots(&self) -> &[T::Real] {
        self.slots.get(..self.period as usize).unwrap_or_default()
    }

    /// The slot that the next sample goes to.
    pub fn position(&self) -> usize {
        (self.position / SLOT) as usize
    }

    /// Forgets the waveform and keeps the drift. The next sample goes to slot 0.
    pub fn reset(&mut self) {
        self.slots.fill(Zero::zero());
        self.position = SLOT / 2;
        self.fading.restart();
    }
}

impl<T: Sample, const N: usize> Stage for Comb<T, N> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        let slot = self.slots.get_mut((self.position / SLOT) as usize)?;
        *slot = slot.plus(input.to_real().minus(*slot).times(self.fading.weight)).tidy();
        self.position += self.stride;
        while self.position / SLOT >= u64::from(self.period) {
            self.position -= u64::from(self.period) * SLOT;
            self.fading.advance();
        }
        Some(T::from_real(*slot))
    }
}
