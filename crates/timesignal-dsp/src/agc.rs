//! Automatic gain control.

use core::time::Duration;

use num_traits::{One, Zero, clamp};
use timesignal_core::{Rate, Stage};

use crate::average::Fading;
use crate::{Error, Real, Signal};

/// Samples between updates of the gain, which share the cost of a square root and a division.
const UPDATE: u32 = 32;

/// 80 dB: enough to lift the last bit of an `i16` to a third of full scale.
const DEFAULT_MAX_GAIN: f64 = 1e4;

/// 120 dB: at a target of 0.01, fixed point still has a few steps to measure the weakest input by.
const MAX_GAIN: f64 = 1e6;

/// Scales a real or IQ signal to a set RMS level.
///
/// It measures the input, so it cannot oscillate. The gain is 1 for the first 32 samples, then follows the mean
/// power of everything so far, and after one time constant a fading mean. It is updated every 32 samples. A rise
/// is followed within about one time constant, and a fall at 4.3 dB in each.
///
/// # Range and rounding
/// Fixed point holds the power with 56 fraction bits and the gain with 32. The output is rounded to nearest. In
/// every format it is limited to full scale, which bounds the burst when a signal follows silence. So leave room
/// for peaks: a target of 0.1 to 0.25 suits noise. After a float that is not finite the level is measured afresh.
///
/// ```
/// use core::time::Duration;
/// use timesignal_dsp::{Agc, Rate, Stage};
///
/// let mut agc = Agc::<i16>::new(Rate::hz(8_000), 0.25, Duration::from_secs(1))?;
/// agc.process(&[20, -20].repeat(50), |_| {});
/// assert_eq!(agc.push(20), Some(8_192));
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Agc<S: Signal> {
    gain: <S::Part as Real>::Gain,
    recent: <S::Part as Real>::Wide,
    left: u32,
    power: <S::Part as Real>::Wide,
    fading: Fading<S::Part>,
    target: S::Part,
    /// The level below which the gain rises no more.
    floor: S::Part,
}

impl<S: Signal> Agc<S> {
    /// Aims at an RMS of `target` times full scale, with a gain of at most 10 000.
    ///
    /// # Errors
    /// [`Error::Level`] unless the target is from 0.01 to 1; [`Error::TimeConstant`] unless that is from 32 to 2²⁵
    /// samples.
    pub fn new(rate: Rate, target: f64, time_constant: Duration) -> Result<Self, Error> {
        if !(0.01..=1.0).contains(&target) {
            return Err(Error::Level);
        }
        Ok(Self {
            gain: S::Part::whole_gain(1, 1),
            recent: Zero::zero(),
            left: UPDATE,
            power: Zero::zero(),
            fading: Fading::lasting(time_constant, rate, UPDATE)?,
            target: Real::nearest(target),
            floor: Real::nearest(target / DEFAULT_MAX_GAIN),
        })
    }

    /// Limits the gain, so that silence is not raised to the target.
    ///
    /// # Errors
    /// [`Error::Level`] unless the limit is from 1 to 1 000 000.
    pub fn with_max_gain(self, max_gain: f64) -> Result<Self, Error> {
        let floor = Real::nearest(self.target.exactly() / max_gain);
        if (1.0..=MAX_GAIN).contains(&max_gain) { Ok(Self { floor, ..self }) } else { Err(Error::Level) }
    }

    /// The RMS level of the input.
    pub fn level(&self) -> S::Part {
        Real::root(self.power)
    }

    fn update(&mut self) {
        let change = S::Part::wide_minus(core::mem::replace(&mut self.recent, Zero::zero()), self.power);
        self.left = UPDATE;
        if !S::Part::narrow(change).is_number() {
            self.power = Zero::zero();
            return self.fading.restart();
        }
        let change = S::Part::wide_times(change, self.fading.weight);
        self.power = S::Part::wide_tidy(S::Part::wide_plus(self.power, change));
        self.fading.advance();
        let level = self.level();
        self.gain = Real::gain(self.target, if level > self.floor { level } else { self.floor });
    }
}

impl<S: Signal> Stage for Agc<S> {
    type Input = S;
    type Output = S;

    #[inline]
    fn push(&mut self, input: S) -> Option<S> {
        let output = input.map_parts(|part| clamp(part.amplify(self.gain), -S::Part::one(), S::Part::one()));
        let share = S::Part::wide_times(input.to_power(), Real::reciprocal(UPDATE));
        self.recent = S::Part::wide_plus(self.recent, share);
        self.left -= 1;
        if self.left == 0 {
            self.update();
        }
        Some(output)
    }
}
