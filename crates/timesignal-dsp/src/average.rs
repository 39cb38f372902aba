//! Averages over a block, a sliding window and a fading past, and the DC block made from the last.

use core::time::Duration;

use num_traits::{One, Zero};
use timesignal_core::{Rate, Stage};

use crate::error::{MAX_LENGTH, checked_length};
use crate::real::narrow_within;
use crate::{Error, Real, Sample};

type Wide<T> = <<T as Sample>::Real as Real>::Wide;

/// The mean of each block of samples: the cheapest decimator, also called integrate and dump.
///
/// It has nulls at every multiple of the output rate, but side lobes only 13 dB down. See also
/// [`Decimator`](crate::Decimator).
///
/// # Range and rounding
/// Fixed point sums exactly and cannot overflow. Its gain is within `length / 2²⁹` of 1, and it rounds to nearest.
#[derive(Clone, Debug)]
pub struct BlockAverage<T: Sample> {
    sum: Wide<T>,
    weight: T::Real,
    length: u32,
    left: u32,
}

impl<T: Sample> BlockAverage<T> {
    /// Gives one output for every `length` inputs.
    ///
    /// # Errors
    /// [`Error::Length`] unless the length is from 1 to 2²⁰.
    pub fn new(length: usize) -> Result<Self, Error> {
        let length = checked_length(length, MAX_LENGTH)?;
        Ok(Self { sum: Zero::zero(), weight: Real::reciprocal(length), length, left: length })
    }

    #[inline]
    fn take_all(&mut self, samples: &[T]) {
        self.sum = samples.iter().fold(self.sum, |sum, x| x.to_real().add_product(self.weight, sum));
        self.left -= samples.len() as u32;
    }

    #[inline]
    fn dump(&mut self) -> T {
        self.left = self.length;
        T::from_real(Real::narrow(core::mem::replace(&mut self.sum, Zero::zero())))
    }
}

impl<T: Sample> Stage for BlockAverage<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        self.take_all(&[input]);
        (self.left == 0).then(|| self.dump())
    }

    fn process(&mut self, mut block: &[T], mut sink: impl FnMut(T)) {
        while let Some((head, rest)) = block.split_at_checked(self.left as usize) {
            self.take_all(head);
            sink(self.dump());
            block = rest;
        }
        self.take_all(block);
    }
}

/// The sum over a ring of terms, at constant cost and without drift.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunningSum<R: Real> {
    pub(crate) total: R::Wide,
    /// The terms since the ring last came round, which then replace a total that has gathered rounding errors.
    fresh: R::Wide,
}

impl<R: Real> RunningSum<R> {
    pub(crate) fn new() -> Self {
        Self { total: Zero::zero(), fresh: Zero::zero() }
    }

    #[inline]
    pub(crate) fn exchange(&mut self, new: R::Wide, old: R::Wide, lapped: bool) {
        self.total = R::wide_plus(self.total, R::wide_minus(new, old));
        if !R::EXACT {
            self.fresh = R::wide_plus(self.fresh, new);
            if lapped {
                self.total = core::mem::replace(&mut self.fresh, Zero::zero());
            }
        }
    }
}

/// The mean of the last `length` samples, at constant cost. `N` is the longest window that it can hold.
///
/// The window starts full of silence. The delay is `(length - 1) / 2` samples.
///
/// # Range and rounding
/// As for [`BlockAverage`]. An `f32` sum is rebuilt as it goes, so it does not drift, and a huge or broken sample
/// is forgotten within two windows.
///
/// ```
/// use timesignal_dsp::{MovingAverage, Stage};
///
/// let mut means = Vec::new();
/// MovingAverage::<i16, 8>::new(3)?.process(&[30, 60, 90, 0], |mean| means.push(mean));
/// assert_eq!(means, [10, 30, 60, 50]);
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MovingAverage<T: Sample, const N: usize> {
    ring: [T; N],
    sum: RunningSum<T::Real>,
    weight: T::Real,
    length: usize,
    next: usize,
}

impl<T: Sample, const N: usize> MovingAverage<T, N> {
    /// Averages `length` samples.
    ///
    /// # Errors
    /// [`Error::Length`] unless the length is from 1 to `N`.
    pub fn new(length: usize) -> Result<Self, Error> {
        let weight = Real::reciprocal(checked_length(length, N)?);
        Ok(Self { ring: [T::from_real(Zero::zero()); N], sum: RunningSum::new(), weight, length, next: 0 })
    }
}

impl<T: Sample, const N: usize> Stage for MovingAverage<T, N> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        let old = core::mem::replace(self.ring.get_mut(self.next)?, input);
        let lapped = self.next + 1 == self.length;
        self.next = if lapped { 0 } else { self.next + 1 };
        self.sum.exchange(input.to_real().product(self.weight), old.to_real().product(self.weight), lapped);
        Some(T::from_real(narrow_within::<T>(self.sum.total)))
    }
}

/// The weight of each new value in a fading mean: 1, 1/2, 1/3 and so on down to `1 / memory`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fading<R> {
    pub(crate) weight: R,
    count: u32,
    memory: u32,
}

impl<R: Real> Fading<R> {
    pub(crate) fn new(memory: usize) -> Result<Self, Error> {
        let memory = checked_length(memory, MAX_LENGTH).map_err(|_| Error::TimeConstant)?;
        Ok(Self { weight: One::one(), count: 1, memory })
    }

    /// For a mean that is updated once in `every` samples.
    pub(crate) fn lasting(time_constant: Duration, rate: Rate, every: u32) -> Result<Self, Error> {
        let samples = rate.tick(timesignal_core::Instant::ZERO + time_constant);
        Self::new(usize::try_from(samples / u64::from(every)).unwrap_or(usize::MAX))
    }

    #[inline]
    pub(crate) fn advance(&mut self) {
        if self.count < self.memory {
            self.count += 1;
            self.weight = R::reciprocal(self.count);
        }
    }

    pub(crate) fn restart(&mut self) {
        (self.weight, self.count) = (One::one(), 1);
    }
}

/// A one-pole low-pass filter that needs no time to settle.
///
/// For its first time constant it gives the plain mean of all samples so far. From then on each sample has the
/// weight `1 / n`, where `n` is the time constant in whole samples.
///
/// # Range and rounding
/// Fixed point keeps 56 fraction bits, so it reaches a steady level exactly. `f32` may stop short of one by
/// `n / 2²⁴` of it, and starts again from zero after a sample that is not finite.
#[derive(Clone, Debug)]
pub struct ExponentialAverage<T: Sample> {
    wide: Wide<T>,
    mean: T::Real,
    fading: Fading<T::Real>,
}

impl<T: Sample> ExponentialAverage<T> {
    /// An average whose corner is at `1 / (2π time_constant)`.
    ///
    /// # Errors
    /// [`Error::TimeConstant`] unless that is from 1 to 2²⁰ samples.
    pub fn new(rate: Rate, time_constant: Duration) -> Result<Self, Error> {
        Ok(Self { wide: Zero::zero(), mean: Zero::zero(), fading: Fading::lasting(time_constant, rate, 1)? })
    }

    /// The average so far, in the working format.
    pub fn mean(&self) -> T::Real {
        self.mean
    }

    /// Forgets the past samples.
    pub fn reset(&mut self) {
        (self.wide, self.mean) = (Zero::zero(), Zero::zero());
        self.fading.restart();
    }

    #[inline]
    pub(crate) fn update(&mut self, input: T::Real) -> T::Real {
        self.wide = T::Real::wide_tidy(input.minus(self.mean).add_product(self.fading.weight, self.wide));
        self.mean = narrow_within::<T>(self.wide);
        self.fading.advance();
        self.mean
    }
}

impl<T: Sample> Stage for ExponentialAverage<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        Some(T::from_real(self.update(input.to_real())))
    }
}

/// Takes away the [`ExponentialAverage`]: a one-pole high-pass filter. An offset is gone from the first sample.
///
/// # Range and rounding
/// Fixed point leaves no offset at all. The output is rounded to nearest and saturates.
///
/// ```
/// use core::time::Duration;
/// use timesignal_dsp::{DcBlock, Rate, Stage};
///
/// let mut block = DcBlock::<i16>::new(Rate::hz(8_000), Duration::from_millis(100))?;
/// block.process(&[2_048; 1_000], |sample| assert_eq!(sample, 0));
/// assert_eq!(block.push(2_148), Some(100));
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DcBlock<T: Sample>(ExponentialAverage<T>);

impl<T: Sample> DcBlock<T> {
    /// A filter whose corner is at `1 / (2π time_constant)`.
    ///
    /// # Errors
    /// [`Error::TimeConstant`] unless that is from 1 to 2²⁰ samples.
    pub fn new(rate: Rate, time_constant: Duration) -> Result<Self, Error> {
        ExponentialAverage::new(rate, time_constant).map(Self)
    }

    /// The offset that is being taken away.
    pub fn offset(&self) -> T::Real {
        self.0.mean()
    }
}

impl<T: Sample> Stage for DcBlock<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn push(&mut self, input: T) -> Option<T> {
        let input = input.to_real();
        Some(T::from_real(input.minus(self.0.update(input))))
    }
}
