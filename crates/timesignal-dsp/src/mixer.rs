//! An oscillator, and frequency shifting with it.

use num_complex::Complex;
use timesignal_core::{Rate, Stage};

use crate::{Error, Phase, Real, Signal};

/// Samples between exact phasors. Rotating that often gathers an error of a few 10⁻⁶ in `f32`.
const REFRESH: u32 = 64;

/// An endless iterator over `e^(j 2π f t)`, from phase zero. It needs no table.
///
/// # Range and rounding
/// The phase is an integer and never drifts; the frequency is rounded to 2⁻³² of the rate. Each value is within
/// 10⁻⁵ of the true one.
#[derive(Clone, Debug)]
pub struct Oscillator<R> {
    phasor: Complex<R>,
    rotor: Complex<R>,
    step: Phase,
    /// The phase at the next refresh, and the samples until then.
    goal: Phase,
    left: u32,
}

impl<R: Real> Oscillator<R> {
    /// An oscillator at `hz`, which may be negative.
    ///
    /// # Errors
    /// [`Error::Frequency`].
    pub fn new(rate: Rate, hz: f64) -> Result<Self, Error> {
        Phase::step(rate, hz).map(Self::with_step)
    }

    /// [`new`](Self::new) without floating point.
    pub fn with_step(step: Phase) -> Self {
        let (phasor, rotor) = (Phase::ZERO.phasor(), step.phasor());
        Self { phasor, rotor, step, goal: step * REFRESH as i32, left: REFRESH }
    }

    /// The frequency, as the angle from one sample to the next.
    pub const fn step(&self) -> Phase {
        self.step
    }

    /// Retunes with no jump in phase.
    pub fn set_step(&mut self, step: Phase) {
        self.goal = self.phase() + step * self.left as i32;
        (self.step, self.rotor) = (step, step.phasor());
    }

    /// The phase of the next value.
    pub fn phase(&self) -> Phase {
        self.goal - self.step * self.left as i32
    }

    /// Sets the phase of the next value.
    #[inline]
    pub fn set_phase(&mut self, phase: Phase) {
        (self.phasor, self.goal, self.left) = (phase.phasor(), phase + self.step * REFRESH as i32, REFRESH);
    }

    #[inline]
    pub(crate) fn advance(&mut self) -> Complex<R> {
        let (now, rotor) = (self.phasor, self.rotor);
        self.left -= 1;
        if self.left == 0 {
            self.set_phase(self.goal);
        } else {
            self.phasor.re = R::truncate(now.im.add_product(-rotor.im, now.re.product(rotor.re)));
            self.phasor.im = R::truncate(now.im.add_product(rotor.re, now.re.product(rotor.im)));
        }
        now
    }
}

impl<R: Real> Iterator for Oscillator<R> {
    type Item = Complex<R>;

    #[inline]
    fn next(&mut self) -> Option<Complex<R>> {
        Some(self.advance())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

/// Moves one frequency of a real or IQ signal to 0 Hz, by multiplying with `e^(-j 2π f t)`.
///
/// A real tone of amplitude `a` comes out at `a / 2`, beside an image at `-2f` for a later filter to remove.
///
/// # Range and rounding
/// As for [`Oscillator`]. Fixed point rounds by under 2⁻²⁸ and saturates at ±8.
///
/// ```
/// use timesignal_dsp::{Complex, Mixer, Oscillator, Rate, Stage};
///
/// let rate = Rate::hz(48_000);
/// let mut mixer = Mixer::<Complex<f32>>::new(rate, -1_234.5)?;
/// for sample in Oscillator::new(rate, -1_234.5)?.take(1_000) {
///     assert!(mixer.push(sample).is_some_and(|z| (z - 1.0).l1_norm() < 1e-4));
/// }
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mixer<S: Signal> {
    oscillator: Oscillator<S::Part>,
}

impl<S: Signal> Mixer<S> {
    /// Moves `hz`, which may be negative or above half the rate, to 0 Hz.
    ///
    /// # Errors
    /// [`Error::Frequency`].
    pub fn new(rate: Rate, hz: f64) -> Result<Self, Error> {
        Phase::step(rate, hz).map(Self::with_step)
    }

    /// [`new`](Self::new) without floating point.
    pub fn with_step(step: Phase) -> Self {
        Self { oscillator: Oscillator::with_step(step) }
    }

    /// The local oscillator, at the frequency that is moved to 0 Hz.
    pub fn oscillator(&self) -> &Oscillator<S::Part> {
        &self.oscillator
    }

    /// The local oscillator, for a loop to steer.
    pub fn oscillator_mut(&mut self) -> &mut Oscillator<S::Part> {
        &mut self.oscillator
    }
}

impl<S: Signal> Stage for Mixer<S> {
    type Input = S;
    type Output = Complex<S::Part>;

    #[inline]
    fn push(&mut self, input: S) -> Option<Self::Output> {
        Some(input.mix(self.oscillator.advance().conj()))
    }

    fn process(&mut self, block: &[S], mut sink: impl FnMut(Self::Output)) {
        // A local copy stays in registers, whatever the sink writes to.
        let mut oscillator = self.oscillator.clone();
        block.iter().for_each(|input| sink(input.mix(oscillator.advance().conj())));
        self.oscillator = oscillator;
    }
}
