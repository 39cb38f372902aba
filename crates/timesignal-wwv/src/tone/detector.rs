//! The tone detector, for use alone.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Rate, Stage};
use timesignal_dsp::Sample;

use super::{Finder, Tones, threshold};
use crate::Error;
use crate::bank::Bank;

/// Finds the minute and hour tones of WWV, WWVH and CHU in audio, whatever their phase.
///
/// Tones come about 1.4 s after their end, once it is clear that they do not repeat with the next second.
///
/// ```
/// use timesignal_core::{Rate, Stage};
/// use timesignal_wwv::{ToneDetector, ToneKind};
///
/// let wave = |t: f32| if (2.0..2.8).contains(&t) { (std::f32::consts::TAU * 1200.0 * t).sin() } else { 0.0 };
/// let audio: Vec<f32> = (0..40_000).map(|n| wave(n as f32 / 8_000.0)).collect();
///
/// let mut heard = Vec::new();
/// ToneDetector::new(Rate::hz(8_000))?.process(&audio, |tones| heard.extend(tones.iter().copied()));
/// assert_eq!((heard.len(), heard[0].kind), (1, ToneKind::Wwvh));
/// assert!((heard[0].onset.as_secs_f64() - 2.0).abs() < 50e-6);
/// # Ok::<(), timesignal_wwv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ToneDetector<T> {
    bank: Bank,
    finder: Finder,
    sample: PhantomData<T>,
}

impl<T: Sample> ToneDetector<T> {
    /// A detector for audio at `rate`. Sample 0 is at [`Instant::ZERO`](timesignal_core::Instant::ZERO).
    ///
    /// # Errors
    /// [`Error::AudioRate`]
    pub fn new(rate: Rate) -> Result<Self, Error> {
        Ok(Self { bank: Bank::new(rate)?, finder: Finder::new(), sample: PhantomData })
    }

    /// Sets the threshold so that white noise of any level makes at most this many tones an hour.
    ///
    /// The default is 0.1. It is limited to between 10⁻⁶ and 100.
    #[must_use]
    pub fn with_false_alarms_per_hour(mut self, count: f32) -> Self {
        self.finder.threshold = threshold(count);
        self
    }

    /// Takes out the delay of a filter before the detector, such as a [`Demodulator`](crate::Demodulator). The limit
    /// is one second.
    #[must_use]
    pub fn with_input_delay(mut self, delay: Duration) -> Self {
        self.bank.set_delay(delay);
        self
    }
}

impl<T: Sample> Stage for ToneDetector<T> {
    type Input = T;
    type Output = Tones;

    fn push(&mut self, sample: T) -> Option<Tones> {
        let slice = self.bank.take(&mut [sample].as_slice())?;
        self.finder.push(&slice, self.bank.slices(), &self.bank.timebase).then(|| self.finder.take())
    }

    fn process(&mut self, mut block: &[T], mut sink: impl FnMut(Tones)) {
        while let Some(slice) = self.bank.take(&mut block) {
            if self.finder.push(&slice, self.bank.slices(), &self.bank.timebase) {
                sink(self.finder.take());
            }
        }
    }
}
