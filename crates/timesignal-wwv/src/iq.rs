//! From IQ to audio.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Rate, Stage};
use timesignal_dsp::{Complex, Decimator, Iq, Mixer, Sample, Signal};

use crate::Error;

/// This passes 3.2 kHz either side of the centre: the 1.5 kHz hour tone, and 1.7 kHz of tuning error.
const AUDIO_HZ: u32 = 8_000;
/// Samples that are converted at a time: enough to pay for a block call, in 512 bytes of stack.
const CHUNK: usize = 64;

/// An AM receiver: lowers the rate of IQ to 8 kHz and takes its envelope.
///
/// The carrier should lie within 1.7 kHz of the centre, or of the [offset](Self::with_offset_hz).
///
/// ```
/// use timesignal_core::{Rate, Stage};
/// use timesignal_wwv::{Complex, Demodulator, Receiver, Station};
///
/// let demodulator = Demodulator::<u8>::new(Rate::hz(2_400_000))?.with_offset_hz(250_000.0)?;
/// let receiver = Receiver::<f32>::new(Station::Wwv, demodulator.audio_rate())?;
/// let receiver = receiver.with_input_delay(demodulator.delay());
/// let mut radio = demodulator.then(receiver);
/// radio.process(&[Complex::new(128, 128); 2_400], |event| println!("{event:?}"));
/// assert_eq!(radio.second.instant().as_nanos(), 1_000_000);
/// # Ok::<(), timesignal_wwv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Demodulator<T> {
    rate: Rate,
    mixer: Option<Mixer<Complex<f32>>>,
    decimator: Iq<Decimator<f32>>,
    sample: PhantomData<T>,
}

impl<T: Sample> Demodulator<T> {
    /// A demodulator for IQ at `rate`.
    ///
    /// # Errors
    /// [`Error::IqRate`]
    pub fn new(rate: Rate) -> Result<Self, Error> {
        if !(4e3..=20e6).contains(&rate.as_f64()) {
            return Err(Error::IqRate);
        }
        let audio_rate = if rate.as_f64() < f64::from(AUDIO_HZ) { rate } else { Rate::hz(AUDIO_HZ) };
        let decimator = Iq::new(Decimator::new(rate, audio_rate).map_err(|_| Error::IqRate)?);
        Ok(Self { rate, mixer: None, decimator, sample: PhantomData })
    }

    /// Says that the carrier lies `hz` above the centre. Negative is below.
    ///
    /// # Errors
    /// [`Error::Offset`]
    pub fn with_offset_hz(self, hz: f64) -> Result<Self, Error> {
        let mixer = Mixer::new(self.rate, hz).ok().filter(|_| 2.0 * hz.abs() <= self.rate.as_f64());
        Ok(Self { mixer: Some(mixer.ok_or(Error::Offset)?), ..self })
    }

    /// The rate of the output.
    pub fn audio_rate(&self) -> Rate {
        self.decimator.re.output_rate()
    }

    /// How late the output is. Give it to [`Receiver::with_input_delay`](crate::Receiver::with_input_delay).
    pub fn delay(&self) -> Duration {
        Duration::from_nanos((1e9 * self.decimator.re.delay() / self.audio_rate().as_f64()) as u64)
    }

    #[inline]
    fn tune(&mut self, sample: Complex<T>) -> Complex<f32> {
        let sample = Complex::new(sample.re.convert(), sample.im.convert());
        self.mixer.as_mut().and_then(|mixer| mixer.push(sample)).unwrap_or(sample)
    }
}

impl<T: Sample> Stage for Demodulator<T> {
    type Input = Complex<T>;
    type Output = f32;

    fn push(&mut self, sample: Complex<T>) -> Option<f32> {
        let tuned = self.tune(sample);
        self.decimator.push(tuned).map(Signal::to_magnitude)
    }

    fn process(&mut self, block: &[Complex<T>], mut sink: impl FnMut(f32)) {
        let mut tuned = [Complex::new(0.0, 0.0); CHUNK];
        for chunk in block.chunks(CHUNK) {
            let (tuned, _) = tuned.split_at_mut(chunk.len());
            tuned.iter_mut().zip(chunk).for_each(|(tuned, &sample)| *tuned = self.tune(sample));
            self.decimator.process(tuned, |narrow| sink(narrow.to_magnitude()));
        }
    }
}
