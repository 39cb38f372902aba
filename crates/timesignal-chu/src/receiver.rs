//! A whole receiver for audio.

use timesignal_core::{Clock, Fix, Instant, Rate, Stage, Status};
use timesignal_dsp::{Complex, Sample};

use crate::baseband::{self, Baseband, SLICES_PER_BIT, Slice};
use crate::modem::Tones;
use crate::soft::Finder;
use crate::{Clockstats, Event, RateError, SerialReceiver, StopBits, Uart};

/// Time-outs and events are looked after once in so many slices, 13 ms.
const TURN: u64 = 32;

/// Turns the audio of a shortwave radio into UTC.
///
/// The audio may be at any level, and up to 75 Hz off tune. A clean signal locks after one minute's bursts. With
/// integer samples it needs no floating point. [`read`](Self::read) and [`process`](Stage::process) are faster than `push`.
///
/// The call that follows the end of a burst reads the whole of it, which takes a Cortex-M3 some milliseconds. So on a
/// microcontroller, feed it from a buffer and not from the ADC's interrupt.
#[derive(Clone, Debug)]
pub struct Receiver<T> {
    baseband: Baseband<T>,
    /// The slices of the bit in progress, and the number of all so far.
    bit: [Slice; SLICES_PER_BIT],
    slices: u64,
    bits: Bits,
}

/// All that runs once a bit.
#[derive(Clone, Debug)]
struct Bits {
    tones: Tones,
    uart: Uart,
    finder: Finder,
    decoder: SerialReceiver,
    /// The gain at the latest character.
    gain: u8,
}

impl<T: Sample> Receiver<T> {
    /// A receiver for samples at `rate`, whose clock is unset after four days without a signal.
    ///
    /// # Errors
    /// [`RateError`] unless the rate is from 5 kHz to 4 MHz.
    pub const fn new(rate: Rate) -> Result<Self, RateError> {
        let baseband = match Baseband::new(rate) {
            Ok(baseband) => baseband,
            Err(error) => return Err(error),
        };
        let bits = Bits {
            tones: Tones::new(),
            uart: Uart::new(StopBits::Two),
            finder: Finder::new(),
            decoder: SerialReceiver::new(),
            gain: 0,
        };
        Ok(Self { baseband, bit: [Complex::new(0, 0); SLICES_PER_BIT], slices: 0, bits })
    }

    /// Uses a clock with other settings, such as the path's [delay](Clock::with_delay). Its own
    /// [holdover limit](Clock::with_holdover_limit) takes the place of the four days.
    #[must_use]
    pub const fn with_clock(mut self, clock: Clock) -> Self {
        self.bits.decoder.keeper.clock = clock;
        self
    }

    /// Makes a lock wait for so many minutes that agree, from 1 to 16. The default is 1.
    ///
    /// Two guard against a whole minute that is clean and wrong, as from a recording that is played in a loop.
    #[must_use]
    pub const fn with_least_minutes(mut self, minutes: u8) -> Self {
        self.bits.decoder.keeper.minutes = if minutes > 16 { 16 } else { minutes };
        self
    }

    /// Takes the next sample. Sample 0 is at [`Instant::ZERO`].
    #[inline]
    pub fn push(&mut self, sample: T) -> Option<Event> {
        let slice = self.baseband.push(sample)?;
        if baseband::store(slice, &mut self.bit, &mut self.slices) { self.take_bit() } else { None }
    }

    /// Takes samples from the front of `samples` until there is an event. Call it again until it gives `None`.
    pub fn read(&mut self, samples: &mut &[T]) -> Option<Event> {
        while self.baseband.fill(samples, &mut self.bit, &mut self.slices) {
            if let Some(event) = self.take_bit() {
                return Some(event);
            }
        }
        None
    }

    /// How far the input has come, to within half a millisecond.
    pub const fn instant(&self) -> Instant {
        baseband::instant(self.slices)
    }

    /// UTC at [`instant`](Self::instant), if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.bits.decoder.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is. The quality is that of the last minute.
    pub fn status(&self) -> Status {
        self.bits.decoder.keeper.status(self.instant(), self.baseband.is_silent())
    }

    #[inline(never)]
    fn take_bit(&mut self) -> Option<Event> {
        let Bits { tones, uart, finder, decoder, gain } = &mut self.bits;
        for &slice in &self.bit {
            if let Some(character) = uart.push(tones.weigh(slice)) {
                decoder.take(character);
                *gain = self.baseband.gain();
            }
        }
        if let Some(reading) = finder.push(&self.bit, self.slices) {
            decoder.keeper.push(&reading, baseband::instant(self.slices));
        }
        if !self.slices.is_multiple_of(TURN) {
            return None;
        }
        match decoder.poll(baseband::instant(self.slices))? {
            Event::Minute(line) => Some(Event::Minute(Clockstats { gain: *gain, ..line })),
            event => Some(event),
        }
    }
}

impl<T: Sample> Stage for Receiver<T> {
    type Input = T;
    type Output = Event;

    #[inline]
    fn push(&mut self, sample: T) -> Option<Event> {
        Self::push(self, sample)
    }

    fn process(&mut self, mut block: &[T], mut sink: impl FnMut(Event)) {
        while let Some(event) = self.read(&mut block) {
            sink(event);
        }
    }
}
