//! A whole receiver for audio.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Century, Clock, Fix, Guess, Instant, Rate, Snapshot, Stage, Status, TimeSource, Utc};
use timesignal_dsp::Sample;
use timesignal_timecode::Risk;

use crate::bank::Bank;
use crate::decoder::Decoder;
use crate::{Anchor, Error, Health, Quality, Second, Station, Tick, Tones};

/// What a [`Receiver`] has to say.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Event {
    /// A time that the receiver vouches for: on each lock, and then at the start of every minute, in holdover too.
    Fix(Fix),
    /// The time was dropped: a good signal contradicted it, or the holdover limit has passed.
    Lost,
    /// A second has ended. This comes once a second, signal or not. Give it to a [`Framer`](crate::Framer) to get
    /// whole frames.
    Second(Second),
    /// The station's tick was heard.
    Tick(Tick),
    /// Minute or hour tones were heard, of any station.
    Tones(Tones),
    /// A minute has ended. This comes with the station's tone, or when that is overdue.
    Minute(Quality),
}

/// Turns the audio of an AM or a sideband radio into UTC. `T` is the type of a sample, and the level does not matter.
///
/// A sideband radio may be 50 Hz off tune either way, or so far off that the carrier is a tone of up to 1900 Hz.
///
/// Feed it with [`push`](Self::push) or, at half the cost, with [`process`](Stage::process). It computes in `f32`.
#[derive(Clone, Debug)]
pub struct Receiver<T> {
    bank: Bank,
    decoder: Decoder,
    sample: PhantomData<T>,
}

impl<T: Sample> Receiver<T> {
    /// A receiver for audio at `rate`, timed by the ticks of `station`. Sample 0 is at [`Instant::ZERO`].
    ///
    /// # Errors
    /// [`Error::AudioRate`]
    pub fn new(station: Station, rate: Rate) -> Result<Self, Error> {
        let mut bank = Bank::new(rate)?;
        Ok(Self { decoder: Decoder::new(station, &mut bank)?, bank, sample: PhantomData })
    }

    /// Sets the hundred years in which the station's two-digit year falls. The default is 2000 to 2099.
    #[must_use]
    pub fn with_century(mut self, century: Century) -> Self {
        self.decoder.engine.set_century(century);
        self
    }

    /// Asks for a smaller risk of a wrong lock than the default, for which it takes longer.
    #[must_use]
    pub fn with_risk(mut self, risk: Risk) -> Self {
        self.decoder.engine.set_risk(risk);
        self
    }

    /// Uses a clock with other settings, such as a [limit on holdover](Clock::with_holdover_limit).
    #[must_use]
    pub fn with_clock(mut self, clock: Clock) -> Self {
        self.decoder.engine.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the radio out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// Takes the delay of a filter before the receiver, such as a [`Demodulator`](crate::Demodulator), out of the
    /// instants of all events. The limit is one second.
    #[must_use]
    pub fn with_input_delay(mut self, delay: Duration) -> Self {
        self.bank.set_delay(delay);
        self
    }

    /// Says that it is about `utc` now, within five minutes, as by a battery-backed clock.
    ///
    /// If the signal agrees, the lock comes sooner. A wrong hint is ignored.
    pub fn hint(&mut self, utc: Utc) {
        let now = self.instant();
        self.decoder.engine.hint(utc, now);
    }

    /// Takes the next sample.
    #[inline]
    pub fn push(&mut self, sample: T) -> Option<Event> {
        self.next_event(&mut [sample].as_slice())
    }

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    ///
    /// Unlike [`process`](Stage::process), this lets you ask the receiver how it stands at each event.
    pub fn next_event(&mut self, block: &mut &[T]) -> Option<Event> {
        while let Some(slice) = self.bank.take(block) {
            if self.decoder.push(&slice, &mut self.bank)
                && let Some(event) = self.decoder.poll(self.bank.slices())
            {
                return Some(event);
            }
        }
        None
    }

    /// Takes it that `count` samples were lost, as with a packet, and hands the events of that time to `sink`.
    ///
    /// Its work grows with the count, though it is less than that of as many samples.
    pub fn miss(&mut self, mut count: u64, mut sink: impl FnMut(Event)) {
        while let Some(slice) = self.bank.skip(&mut count) {
            self.decoder.minutes.miss();
            if self.decoder.push(&slice, &mut self.bank) {
                self.decoder.poll(self.bank.slices()).into_iter().for_each(&mut sink);
            }
        }
    }

    /// How far the input has come.
    pub fn instant(&self) -> Instant {
        self.bank.rate().instant(self.bank.samples())
    }

    /// UTC at the latest input, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.decoder.engine.clock()
    }

    /// The map to UTC from a counter of the samples, which was `first` at the first of them.
    pub fn anchor(&self, first: u32) -> Anchor {
        Anchor::new(self.clock(), self.instant(), self.bank.rate(), first)
    }

    /// Whether the receiver is locked, why not, and how far along it is.
    pub fn status(&self) -> Status {
        self.decoder.status(self.instant())
    }

    /// Whether the station's minute tones are heard.
    pub fn health(&self) -> Health {
        self.decoder.minutes.health()
    }

    /// By how many hertz every tone is found to be too high, as from a sideband radio. It is near 0 for an AM radio.
    pub fn mistuning_hz(&self) -> f32 {
        self.decoder.tuning.shift_hz()
    }

    /// Whether the other station is heard and this one is not. Its code is then not used, since its path is another.
    pub fn hears_only_other(&self) -> bool {
        self.decoder.hears_only_other()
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

    /// Its work grows with the span, so for a long sleep [`resume`](Self::resume) a new receiver.
    fn skip(&mut self, until: Instant) {
        let next = self.bank.rate().tick(until).saturating_add(1);
        self.miss(next.saturating_sub(self.bank.samples()), |_| ());
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        let now = self.instant();
        self.decoder.engine.resume(snapshot, asleep, now);
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.decoder.engine.snapshot(self.instant())
    }

    fn guess(&self) -> Option<Guess> {
        self.decoder.engine.guess()
    }
}
