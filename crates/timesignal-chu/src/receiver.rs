//! A whole receiver for audio.

use core::time::Duration;

use timesignal_core::{Clock, Fix, Instant, Rate, Snapshot, Stage, Status, TimeSource};
use timesignal_dsp::Sample;

use crate::baseband::{Baseband, SLICES_PER_BIT, Slice};
use crate::modem::Tones;
use crate::soft::Finder;
use crate::{Clockstats, Event, RateError, SerialReceiver, StopBits, Uart};

/// Time-outs and events are looked after once in so many bits, 27 ms, but not while a burst is being read.
const TURN: u8 = 8;

/// Turns the audio of a shortwave radio into UTC.
///
/// The audio may be at any level, and up to 75 Hz off tune. A clean signal locks after one minute's bursts. With
/// integer samples it needs no floating point. [`next_event`](Self::next_event) and
/// [`process`](Stage::process) are faster than `push`.
///
/// A burst is read in steps that are 20 ms apart, and each takes a Cortex-M3 up to 200,000 instructions. So on a
/// microcontroller, feed it from a buffer and not from the ADC's interrupt.
#[derive(Clone, Debug)]
pub struct Receiver<T> {
    baseband: Baseband<T>,
    tones: Tones,
    uart: Uart,
    finder: Finder,
    decoder: SerialReceiver,
    /// The gain at the latest character.
    gain: u8,
    turn: u8,
}

impl<T: Sample> Receiver<T> {
    /// A receiver for samples at `rate`, whose clock is unset after four days without a signal.
    ///
    /// # Errors
    /// [`RateError`] unless the rate is from 6 kHz to 4 MHz.
    pub const fn new(rate: Rate) -> Result<Self, RateError> {
        let baseband = match Baseband::new(rate) {
            Ok(baseband) => baseband,
            Err(error) => return Err(error),
        };
        let (tones, uart) = (Tones::new(), Uart::new(StopBits::Two));
        Ok(Self {
            baseband,
            tones,
            uart,
            finder: Finder::new(),
            decoder: SerialReceiver::new(),
            gain: 0,
            turn: 0,
        })
    }

    /// Uses a clock with other settings. Its own [holdover limit](Clock::with_holdover_limit) takes the place of
    /// the four days.
    #[must_use]
    pub const fn with_clock(mut self, clock: Clock) -> Self {
        self.decoder.keeper.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the radio out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub const fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// Makes a lock wait for so many minutes that agree, from 1 to 16. The default is 1.
    ///
    /// Two guard against a whole minute that is clean and wrong, as from a recording that is played in a loop.
    #[must_use]
    pub const fn with_least_minutes(mut self, minutes: u8) -> Self {
        self.decoder.keeper.minutes = if minutes > 16 { 16 } else { minutes };
        self
    }

    /// Takes the next sample. Sample 0 is at [`Instant::ZERO`].
    #[inline]
    pub fn push(&mut self, sample: T) -> Option<Event> {
        let bit = self.baseband.read(&mut [sample].as_slice())?;
        self.take(&bit)
    }

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    pub fn next_event(&mut self, block: &mut &[T]) -> Option<Event> {
        while let Some(bit) = self.baseband.read(block) {
            if let Some(event) = self.take(&bit) {
                return Some(event);
            }
        }
        None
    }

    /// How far the input has come, up to the last whole 300th of a second.
    pub const fn instant(&self) -> Instant {
        self.uart.instant()
    }

    /// UTC at [`instant`](Self::instant), if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.decoder.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is. The quality is that of the last minute.
    pub fn status(&self) -> Status {
        self.decoder.keeper.status(self.instant(), self.baseband.is_silent())
    }

    #[inline(never)]
    fn take(&mut self, bit: &[Slice; SLICES_PER_BIT]) -> Option<Event> {
        // The UART listens only after a lead-in, which saves its work and keeps noise from making characters.
        if self.finder.is_in_burst() {
            for &slice in bit {
                if let Some(character) = self.uart.push(self.tones.weigh(slice)) {
                    self.decoder.take(character);
                    self.gain = self.baseband.gain();
                }
            }
        } else {
            self.uart.skip_bit();
        }
        if self.finder.push(bit) {
            self.read_burst();
        }
        self.turn = self.turn.wrapping_add(1);
        if self.turn.is_multiple_of(TURN) && !self.finder.is_reading() { self.poll() } else { None }
    }

    #[inline(never)]
    fn read_burst(&mut self) {
        let now = self.instant();
        if let Some(reading) = self.finder.read(now) {
            self.decoder.keeper.push(&reading, now);
        }
    }

    #[inline(never)]
    fn poll(&mut self) -> Option<Event> {
        if self.decoder.keeper.sum_up(self.instant()) {
            return None;
        }
        match self.decoder.poll(self.instant())? {
            Event::Minute(line) => Some(Event::Minute(Clockstats { gain: self.gain, ..line })),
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
        while let Some(event) = self.next_event(&mut block) {
            sink(event);
        }
    }
}

impl<T: Sample> TimeSource for Receiver<T> {
    fn instant(&self) -> Instant {
        Self::instant(self)
    }

    fn clock(&self) -> &Clock {
        Self::clock(self)
    }

    fn status(&self) -> Status {
        Self::status(self)
    }

    fn skip(&mut self, until: Instant) {
        if let Some(slices) = self.baseband.skip(self.uart.slices(), until) {
            self.uart.skip_to(slices);
            self.finder = Finder::new();
            TimeSource::skip(&mut self.decoder, self.uart.instant());
        }
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        let now = self.instant();
        self.decoder.keeper.resume(snapshot, asleep, now);
    }
}
