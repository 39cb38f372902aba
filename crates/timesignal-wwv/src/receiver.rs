//! A whole receiver: front end, seconds, tones, engine and clock.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Century, Clock, Fix, Instant, Lock, Obstacle, Rate, Stage, Status, Utc};
use timesignal_dsp::Sample;
use timesignal_timecode::{Engine, Reading, Report, Soft};

use crate::agc::Agc;
use crate::bank::{Bank, Slice};
use crate::frame::TimeCode;
use crate::minute::Minutes;
use crate::seconds::{Boundary, Seconds};
use crate::tone::Finder;
use crate::{Anchor, Error, Health, Quality, Second, Station, Tick, ToneKind, Tones};

/// Seconds of evidence that the engine keeps: three times what a lock at -20 dB takes.
const HISTORY_S: usize = 2400;
/// The engine gets a turn after this many slices.
const TURN: u32 = 16;
/// A tone counts for the station if it begins this near to a second, beyond its own uncertainty.
const TONE_REACH_MS: f32 = 60.0;
/// A station counts as heard for this long after its tone or its ticks, which outlasts a deep fade.
const HEARD_S: u16 = 600;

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

/// Turns the audio of an AM receiver into UTC. `T` is the type of a sample, and the level does not matter.
///
/// Feed it with [`push`](Stage::push) or, at half the cost, with [`process`](Stage::process). It computes in `f32`.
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
        let decoder = Decoder {
            station,
            agc: Agc::NEW,
            seconds: Seconds::new(station).ok_or(Error::AudioRate)?,
            finder: Finder::new(),
            minutes: Minutes::NEW,
            engine: Engine::new(),
            heard_s: [0; 2],
            has_input: [false; 2],
            has_news: false,
            second: None,
            tick: None,
            tones: None,
            quality: None,
        };
        Ok(Self { bank: Bank::new(rate)?, decoder, sample: PhantomData })
    }

    /// Sets the hundred years in which the station's two-digit year falls. The default is 2000 to 2099.
    #[must_use]
    pub fn with_century(mut self, century: Century) -> Self {
        self.decoder.engine.set_century(century);
        self
    }

    /// Uses a clock with other settings, such as the [delay](Clock::with_delay) of the path and the radio.
    #[must_use]
    pub fn with_clock(mut self, clock: Clock) -> Self {
        self.decoder.engine.set_clock(clock);
        self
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

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    ///
    /// Unlike [`process`](Stage::process), this lets you ask the receiver how it stands at each event.
    pub fn next_event(&mut self, block: &mut &[T]) -> Option<Event> {
        while let Some(slice) = self.bank.take(block) {
            if self.decoder.push(&slice, &self.bank)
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
    pub fn skip(&mut self, mut count: u64, mut sink: impl FnMut(Event)) {
        while let Some(slice) = self.bank.skip(&mut count) {
            self.decoder.minutes.miss();
            if self.decoder.push(&slice, &self.bank) {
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
        let Decoder { engine, seconds, has_input, .. } = &self.decoder;
        let status = engine.status(self.instant(), seconds.quality());
        let obstacle = match status.lock() {
            Some(Lock::Locked) => return status,
            _ if *has_input == [false; 2] => Obstacle::FlatLine,
            _ if !seconds.is_found() || self.hears_only_other() => Obstacle::NoRhythm,
            _ => return status,
        };
        Status::hindered(obstacle, status.lock().is_some(), 0, 0)
    }

    /// Whether the station's minute tones are heard.
    pub fn health(&self) -> Health {
        self.decoder.minutes.health()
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
        self.next_event(&mut [sample].as_slice())
    }

    fn process(&mut self, mut block: &[T], mut sink: impl FnMut(Event)) {
        while let Some(event) = self.next_event(&mut block) {
            sink(event);
        }
    }
}

/// All that works on slices, and so is the same for every type of sample.
#[derive(Clone, Debug)]
struct Decoder {
    station: Station,
    agc: Agc,
    seconds: Seconds,
    finder: Finder,
    minutes: Minutes,
    engine: Engine<TimeCode, HISTORY_S>,
    /// For how many more seconds this station, and the other, count as heard.
    heard_s: [u16; 2],
    /// Whether there was any audio in this second, and in the one before.
    has_input: [bool; 2],
    /// Events wait here, since a slice gives one at most.
    has_news: bool,
    second: Option<Second>,
    tick: Option<Tick>,
    tones: Option<Tones>,
    quality: Option<Quality>,
}

impl Decoder {
    fn hears_only_other(&self) -> bool {
        matches!(self.heard_s, [0, 1..=u16::MAX])
    }

    /// Takes the slice that `bank` has just given. Gives whether to [`poll`](Self::poll).
    #[inline]
    fn push(&mut self, slice: &Slice, bank: &Bank) -> bool {
        let (gain, count) = (self.agc.gain(slice), bank.slices());
        self.has_input[0] |= !slice.is_blank();
        if let Some(boundary) = self.seconds.push(slice, gain, count, &bank.timebase) {
            self.take_second(&boundary);
        }
        if let Some(tones) = self.finder.push(slice, count, &bank.timebase) {
            self.take_tones(&tones);
        }
        self.has_news || (self.engine.is_busy() && (count as u32).is_multiple_of(TURN))
    }

    #[inline(never)]
    fn take_second(&mut self, boundary: &Boundary) {
        let [own, other] = self.heard_s.map(|seconds| seconds.saturating_sub(1));
        self.heard_s = [if self.seconds.has_ticks() { HEARD_S } else { own }, other];
        if self.seconds.has_ticks() {
            self.finder.set_rate(self.seconds.rate());
        }
        self.has_input = [false, self.has_input[0]];
        if !boundary.second.follows {
            self.engine.interrupt();
        }
        self.engine.push(match self.hears_only_other() {
            true => Reading::new(Soft::ERASED, boundary.end, Duration::MAX),
            false => boundary.reading,
        });
        self.quality = self.minutes.pass_second().or(self.quality);
        (self.second, self.tick, self.has_news) = (Some(boundary.second), boundary.tick, true);
    }

    #[inline(never)]
    fn take_tones(&mut self, tones: &Tones) {
        let on_grid = |kind: ToneKind| {
            let tone = tones.get(kind)?;
            let reach_ms = TONE_REACH_MS + 1000.0 * tone.uncertainty.as_secs_f32();
            (!self.seconds.is_found() || self.seconds.distance_ms(tone.onset) < reach_ms)
                .then_some(tone.onset)
        };
        let onsets = [self.station, self.station.other()].map(|station| on_grid(station.minute_tone()));
        let hour = on_grid(ToneKind::Hour);
        for (seconds, onset) in self.heard_s.iter_mut().zip(onsets) {
            *seconds = onset.map_or(*seconds, |_| HEARD_S);
        }
        if let Some(onset) = onsets[0].or(hour.filter(|_| !self.hears_only_other())) {
            self.quality = Some(self.minutes.hear(onset));
        }
        (self.tones, self.has_news) = (Some(*tones), true);
    }

    #[inline(never)]
    fn poll(&mut self, slices: u64) -> Option<Event> {
        let news = (self.second.take().map(Event::Second))
            .or_else(|| self.tick.take().map(Event::Tick))
            .or_else(|| self.tones.take().map(Event::Tones))
            .or_else(|| self.quality.take().map(Event::Minute));
        self.has_news = news.is_some();
        news.or_else(|| match self.engine.poll(Instant::from_millis(slices))? {
            Report::Fix(fix) => Some(Event::Fix(fix)),
            _ => Some(Event::Lost),
        })
    }
}
