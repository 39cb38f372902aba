//! The only work that is done at the full rate: the carrier's complex amplitude in each block.

use num_traits::Zero;
use timesignal_core::Stage;
use timesignal_dsp::{BlockAverage, Complex, Error, Goertzel, Mixer, Phase, Real, Sample};

pub(crate) type Bin<T> = Complex<<T as Sample>::Real>;

/// An offset changes slowly, and measuring it costs half as much as the filter, so one block in this many does.
const MEAN_EVERY: u8 = 8;

/// A Goertzel filter that is blind to an offset.
///
/// An ADC's offset may be a thousand times its signal, and unless a block holds whole cycles, it leaks into the bin
/// as a false carrier. So the mean is measured, and what it leaks is taken out.
#[derive(Clone, Debug)]
pub struct Tuner<T: Sample> {
    goertzel: Goertzel<T>,
    mean: BlockAverage<T>,
    /// The blocks to go before the mean is measured again, and what the last one leaks.
    wait: u8,
    leaked: T::Real,
    /// The size and, from block to block, the turn of the bin that a constant 1 gives.
    leak: T::Real,
    leak_turn: Mixer<T::Real>,
}

impl<T: Sample> Tuner<T> {
    /// Blocks of an odd `length`, of which the first has only its last `first` samples.
    pub(crate) fn new(step: Phase, length: u32, first: u32) -> Result<Self, Error> {
        let turns = step.as_turns() * f64::from(length);
        let half_sine = |turns: f64| Phase::from_turns(turns / 2.0).phasor::<T::Real>().im.as_f64();
        // With under one cycle in a block, the mean is the carrier itself.
        let gain = 2.0 * half_sine(turns) / (f64::from(length) * half_sine(step.as_turns()));
        let leak = Sample::from_f64(if turns.abs() < 1.0 { 0.0 } else { gain });
        let mut leak_turn = Mixer::with_step(step * length as i32);
        leak_turn.oscillator_mut().set_phase(step * (length / 2) as i32);
        let goertzel = Goertzel::with_step(step, length as usize)?;
        let mean = BlockAverage::new(length as usize)?;
        let mut tuner = Self { goertzel, mean, wait: 1, leaked: Zero::zero(), leak, leak_turn };
        for _ in first..length {
            tuner.push(T::from_real(Zero::zero()));
        }
        Ok(tuner)
    }

    #[inline]
    pub(crate) fn push(&mut self, sample: T) -> Option<Bin<T>> {
        let (bin, mean) =
            (self.goertzel.push(sample), if self.wait == 0 { self.mean.push(sample) } else { None });
        self.without_leak(bin?, mean)
    }

    /// Takes samples that do not run past the end of the block.
    #[inline]
    pub(crate) fn take(&mut self, samples: &[T]) -> Option<Bin<T>> {
        let (mut bin, mut mean) = (None, None);
        self.goertzel.process(samples, |output| bin = Some(output));
        if self.wait == 0 {
            self.mean.process(samples, |output| mean = Some(output));
        }
        self.without_leak(bin?, mean)
    }

    fn without_leak(&mut self, bin: Bin<T>, mean: Option<T>) -> Option<Bin<T>> {
        self.wait = self.wait.checked_sub(1).unwrap_or(MEAN_EVERY - 1);
        self.leaked = mean.map_or(self.leaked, |mean| mean.to_real().times(self.leak));
        let leak = self.leak_turn.push(self.leaked)?;
        Some(Complex::new(bin.re.minus(leak.re), bin.im.minus(leak.im)))
    }
}
