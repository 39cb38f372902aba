//! One bin of a Fourier transform, block after block.

use num_complex::Complex;
use num_traits::{Bounded, Zero};
use timesignal_core::{Rate, Stage, Then};

use crate::error::{MAX_LENGTH, checked_length};
use crate::real::rotate;
use crate::{Error, Phase, Power, Real, Sample};

/// The recurrence restarts at least this often, since its error grows with the square of its length.
const LONGEST_RUN: u32 = 256;

/// How far the fixed-point recurrence may grow, in full scales: a little under the 4096 that it can hold.
const GROWTH: u32 = 4000;

/// Rows in one pass of the inner loop. On Cortex-M3 this makes the loop's own cost under an instruction a row.
const UNROLL: usize = 4;

type Lanes<T> = <<T as Sample>::Real as Real>::Lanes;

/// Measures one frequency in each block of samples, and gives its complex amplitude.
///
/// A tone `a cos(2π f t + φ)` gives `a e^(jφ)`, with `t` counted from the first sample of the stream. So the
/// phase is continuous from block to block, blocks can be summed coherently, and a tone that is off by `d` Hz
/// turns `d` times a second. The frequency need not fit a whole number of cycles into a block, and may lie above
/// half the rate. At exactly 0 and half the rate the result is twice the amplitude.
///
/// [`process`](Stage::process) is several times faster than `push`. For IQ, use a [`Mixer`](crate::Mixer) and a
/// [`BlockAverage`](crate::BlockAverage).
///
/// # Range and rounding
/// No input can overflow the recurrence, at any frequency or length: long blocks are summed from short runs.
/// Fixed point keeps 19 fraction bits of each sample and rounds down. The result is within 10⁻⁴ of full scale of
/// the exact transform. A float that is not finite spoils its own block only.
///
/// ```
/// use timesignal_dsp::{Goertzel, Rate, Signal, Stage};
///
/// let tone = |n: i32| (16_384.0 * (std::f64::consts::TAU * 77_500.0 * f64::from(n) / 24_000.0).cos()) as i16;
/// let samples: Vec<i16> = (0..480).map(tone).collect();
///
/// let mut amplitudes = Vec::new();
/// let mut goertzel = Goertzel::new(Rate::hz(24_000), 77_500.0, 240)?;
/// goertzel.process(&samples, |bin| amplitudes.push(bin.to_magnitude()));
/// assert!(amplitudes.len() == 2 && amplitudes.iter().all(|&a| a > 0.499 && a < 0.501));
/// # Ok::<(), timesignal_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Goertzel<T: Sample> {
    // Lane `l` takes samples `l`, `l + LANES` and so on, so that no lane waits for another.
    last: Lanes<T>,
    before: Lanes<T>,
    coefficient: T::Real,
    /// Samples taken in this run, and the number at which it ends.
    taken: u32,
    run: u32,
    longest_run: u32,
    /// What `last` and `before` each add to the real and to the imaginary part.
    weights: Complex<[Lanes<T>; 2]>,
    step: Phase,
    /// The reference at the start of this run.
    phase: Phase,
    length: u32,
    /// Samples from the start of this run to the end of the block.
    left: u32,
    gain: <T::Real as Real>::Gain,
    sum: Complex<T::Real>,
}

impl<T: Sample> Goertzel<T> {
    const LANES: usize = T::Real::LANES;

    /// Measures `hz` in blocks of `length` samples. The bin is `rate / length` wide.
    ///
    /// # Errors
    /// [`Error::Frequency`]; [`Error::Length`] unless the length is from 1 to 2²⁰.
    pub fn new(rate: Rate, hz: f64, length: usize) -> Result<Self, Error> {
        Self::with_step(Phase::step(rate, hz)?, length)
    }

    /// [`new`](Self::new) without floating point.
    ///
    /// # Errors
    /// [`Error::Length`] unless the length is from 1 to 2²⁰.
    pub fn with_step(step: Phase, length: usize) -> Result<Self, Error> {
        let length = checked_length(length, MAX_LENGTH)?;
        let mut goertzel = Self {
            last: Default::default(),
            before: Default::default(),
            coefficient: Zero::zero(),
            taken: 0,
            run: 0,
            longest_run: 0,
            weights: Default::default(),
            step,
            phase: Phase::ZERO,
            length,
            left: length,
            gain: T::Real::whole_gain(2 * T::Real::HEADROOM, length),
            sum: Zero::zero(),
        };
        goertzel.set_step(step);
        Ok(goertzel)
    }

    /// Gives each block's squared amplitude in place of its complex amplitude.
    pub fn power(self) -> Then<Self, Power<Complex<T::Real>>> {
        Then::new(self, Power::new())
    }

    /// The frequency, as the angle from one sample to the next.
    pub fn step(&self) -> Phase {
        self.step
    }

    /// Retunes from the next sample on, with no jump in phase and no floating point in fixed point.
    pub fn set_step(&mut self, step: Phase) {
        self.end_run();
        self.step = step;
        let lanes = Self::LANES as i32;
        let (cos, sin) = (step * lanes).cos_sin();
        self.coefficient = T::Real::from_q30(cos.saturating_mul(2));
        let Complex { re: [last_re, before_re], im: [last_im, before_im] } = &mut self.weights;
        for (re, im, first, turn) in
            [(last_re, last_im, 0, Phase::ZERO), (before_re, before_im, lanes, Phase::HALF)]
        {
            for ((re, im), delay) in re.as_mut().iter_mut().zip(im.as_mut()).zip(first..) {
                Complex { re: *re, im: *im } = (turn - step * delay).phasor();
            }
        }
        self.longest_run = if T::Real::EXACT { Self::safe_run(sin) } else { LONGEST_RUN };
        self.run = self.left.min(self.longest_run);
    }

    /// Samples in a block.
    pub fn length(&self) -> usize {
        self.length as usize
    }

    /// Samples still to come before the next output.
    pub fn remaining(&self) -> usize {
        (self.left - self.taken) as usize
    }

    /// In `n` samples the recurrence grows by at most `n / |sin|`, and by at most `n (n + 1) / 2`.
    fn safe_run(sin_q30: i32) -> u32 {
        let peak = T::from_real(T::Real::max_value()).to_real().cast::<crate::I4F28>();
        let growth = GROWTH / (1 + peak.to_num::<u32>());
        let resonant = (growth * (sin_q30.unsigned_abs() >> 15)) >> 15;
        resonant.max((2 * growth).isqrt() - 1).min(LONGEST_RUN)
    }

    #[inline]
    fn take(&mut self, sample: T::Real) {
        let lane = self.taken as usize % Self::LANES;
        if let (Some(last), Some(before)) =
            (self.last.as_mut().get_mut(lane), self.before.as_mut().get_mut(lane))
        {
            (*last, *before) = (sample.resonate(self.coefficient, *last, *before), *last);
        }
        self.taken += 1;
    }

    /// Takes samples that all belong to this run. Kept apart so that its loop has every register.
    #[inline(never)]
    fn take_all(&mut self, samples: &[T]) {
        let ragged = (self.taken as usize).wrapping_neg() % Self::LANES;
        let (head, body) = samples.split_at(ragged.min(samples.len()));
        head.iter().for_each(|sample| self.take(sample.to_real()));

        let (coefficient, mut last, mut before) = (self.coefficient, self.last, self.before);
        let mut take_row = |row: &[T]| {
            let mut next = before;
            for ((next, last), sample) in next.as_mut().iter_mut().zip(last.as_ref()).zip(row) {
                *next = sample.to_real().resonate(coefficient, *last, *next);
            }
            (last, before) = (next, last);
        };
        let passes = body.chunks_exact(UNROLL * Self::LANES);
        let rows = passes.remainder().chunks_exact(Self::LANES);
        let tail = rows.remainder();
        passes.for_each(|pass| pass.chunks_exact(Self::LANES).for_each(&mut take_row));
        rows.for_each(take_row);
        (self.last, self.before) = (last, before);
        self.taken += (body.len() - tail.len()) as u32;

        tail.iter().for_each(|sample| self.take(sample.to_real()));
    }

    /// Adds the run so far to the block's sum.
    fn end_run(&mut self) {
        let taken = self.taken;
        while !(self.taken as usize).is_multiple_of(Self::LANES) {
            self.take(Zero::zero());
        }
        let weigh = |[of_last, of_before]: &[Lanes<T>; 2]| {
            let last = self.last.as_ref().iter().zip(of_last.as_ref());
            let before = self.before.as_ref().iter().zip(of_before.as_ref());
            let lanes = last.zip(before).map(|((a, wa), (b, wb))| b.add_product(*wb, a.product(*wa)));
            T::Real::narrow(lanes.fold(Zero::zero(), T::Real::wide_plus))
        };
        let last_row = self.phase + self.step * (self.taken as i32 - Self::LANES as i32);
        let bin =
            rotate(Complex::new(weigh(&self.weights.re), weigh(&self.weights.im)), (-last_row).phasor());
        self.sum.re = self.sum.re.plus(bin.re.amplify(self.gain));
        self.sum.im = self.sum.im.plus(bin.im.amplify(self.gain));
        self.phase += self.step * taken as i32;
        self.left -= taken;
        (self.last, self.before, self.taken) = Default::default();
    }

    /// Starts the next run, and gives the bin if that also starts a block.
    #[inline(never)]
    fn next_run(&mut self) -> Option<Complex<T::Real>> {
        self.end_run();
        let bin = (self.left == 0).then(|| {
            self.left = self.length;
            core::mem::replace(&mut self.sum, Zero::zero())
        });
        self.run = self.left.min(self.longest_run);
        bin
    }
}

impl<T: Sample> Stage for Goertzel<T> {
    type Input = T;
    type Output = Complex<T::Real>;

    #[inline]
    fn push(&mut self, input: T) -> Option<Self::Output> {
        self.take(input.to_real());
        if self.taken == self.run { self.next_run() } else { None }
    }

    fn process(&mut self, mut block: &[T], mut sink: impl FnMut(Self::Output)) {
        while let Some((run, rest)) = block.split_at_checked((self.run - self.taken) as usize) {
            self.take_all(run);
            if let Some(bin) = self.next_run() {
                sink(bin);
            }
            block = rest;
        }
        if !block.is_empty() {
            self.take_all(block);
        }
    }
}
