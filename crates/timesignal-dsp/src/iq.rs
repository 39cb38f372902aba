//! Real filters on complex signals.

use num_complex::Complex;
use num_traits::Zero;
use timesignal_core::Stage;

use crate::Sample;

/// Samples split at a time: enough to pay for a block call, in at most 512 bytes of stack.
const CHUNK: usize = 64;

/// Runs one copy of a real stage on I and another on Q.
///
/// The stage must give its outputs at times that do not depend on the samples, as all the filters here do.
///
/// ```
/// use timesignal_dsp::{BlockAverage, Complex, Iq, Stage};
///
/// let mut mean = Iq::new(BlockAverage::<i16>::new(2)?);
/// assert_eq!(mean.push(Complex::new(10, -2)), None);
/// assert_eq!(mean.push(Complex::new(20, -4)), Some(Complex::new(15, -3)));
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Iq<S> {
    /// The stage that takes the real parts.
    pub re: S,
    /// The stage that takes the imaginary parts.
    pub im: S,
}

impl<S: Clone> Iq<S> {
    /// Two copies of `stage`.
    pub fn new(stage: S) -> Self {
        Self { re: stage.clone(), im: stage }
    }
}

impl<S: Stage<Input: Sample, Output: Sample>> Stage for Iq<S> {
    type Input = Complex<S::Input>;
    type Output = Complex<S::Output>;

    #[inline]
    fn push(&mut self, input: Self::Input) -> Option<Self::Output> {
        let (re, im) = (self.re.push(input.re), self.im.push(input.im));
        Some(Complex::new(re?, im?))
    }

    fn process(&mut self, block: &[Self::Input], mut sink: impl FnMut(Self::Output)) {
        let mut parts = [S::Input::from_real(Zero::zero()); CHUNK];
        let mut outputs = [S::Output::from_real(Zero::zero()); CHUNK];
        for chunk in block.chunks(CHUNK) {
            let (parts, _) = parts.split_at_mut(chunk.len());
            parts.iter_mut().zip(chunk).for_each(|(part, input)| *part = input.re);
            let mut free = outputs.iter_mut();
            self.re.process(parts, |re| free.next().into_iter().for_each(|free| *free = re));

            parts.iter_mut().zip(chunk).for_each(|(part, input)| *part = input.im);
            let mut waiting = outputs.iter();
            self.im
                .process(parts, |im| waiting.next().into_iter().for_each(|&re| sink(Complex::new(re, im))));
        }
    }
}
