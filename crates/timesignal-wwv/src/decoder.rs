//! From slices to events: seconds, tones, engine and clock.

use core::time::Duration;

use timesignal_core::{Instant, Lock, Obstacle, Status};
use timesignal_timecode::{Engine, Reading, Report, Soft};

use crate::agc::Agc;
use crate::bank::{Bank, Slice};
use crate::frame::TimeCode;
use crate::minute::Minutes;
use crate::seconds::{Boundary, Seconds};
use crate::tone::Finder;
use crate::tuning::Tuning;
use crate::{Error, Event, Quality, Second, Station, Tick, ToneKind, Tones};

/// Seconds of evidence that the engine keeps: three times what a lock at -20 dB takes.
const HISTORY_S: usize = 2400;
/// The engine gets a turn after this many slices.
const TURN: u32 = 16;
/// A tone counts for the station if it begins this near to a second, beyond its own uncertainty.
const TONE_REACH_MS: f32 = 60.0;
/// A station counts as heard for this long after its tone or its ticks, which outlasts a deep fade.
const HEARD_S: u16 = 600;

/// All that works on slices, and so is the same for every type of sample.
#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    station: Station,
    agc: Agc,
    pub(crate) tuning: Tuning,
    seconds: Seconds,
    finder: Finder,
    pub(crate) minutes: Minutes,
    pub(crate) engine: Engine<TimeCode, HISTORY_S>,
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
    pub(crate) fn new(station: Station, bank: &mut Bank) -> Result<Self, Error> {
        bank.move_probe(Tuning::NEW.probe_hz());
        Ok(Self {
            station,
            agc: Agc::NEW,
            tuning: Tuning::NEW,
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
        })
    }

    pub(crate) fn status(&self, now: Instant) -> Status {
        let Self { engine, seconds, has_input, .. } = self;
        let status = engine.status(now, seconds.quality());
        let obstacle = match status.lock() {
            Some(Lock::Locked) => return status,
            _ if *has_input == [false; 2] => Obstacle::FlatLine,
            _ if !seconds.is_found() || self.hears_only_other() => Obstacle::NoRhythm,
            _ => return status,
        };
        Status::new(status.lock(), obstacle, 0, 0)
    }

    pub(crate) fn hears_only_other(&self) -> bool {
        matches!(self.heard_s, [0, 1..=u16::MAX])
    }

    /// Takes the slice that `bank` has just given. Gives whether to [`poll`](Self::poll).
    #[inline]
    pub(crate) fn push(&mut self, slice: &Slice, bank: &mut Bank) -> bool {
        let (gain, count) = (self.agc.gain(slice), bank.slices());
        self.has_input[0] |= !slice.is_blank();
        if let Some(boundary) = self.seconds.push(slice, gain, count, &bank.timebase) {
            self.take_second(&boundary);
        }
        if self.finder.push(slice, count, &bank.timebase) {
            self.take_tones();
        }
        if self.tuning.push(slice.probe * gain, slice.is_blank()) {
            self.retune(bank);
        }
        self.has_news || (self.engine.is_busy() && (count as u32).is_multiple_of(TURN))
    }

    #[inline(never)]
    fn retune(&mut self, bank: &mut Bank) {
        let now = Instant::from_millis(bank.slices());
        let is_locked = || self.engine.clock().at(now).is_some_and(|fix| fix.lock() == Lock::Locked);
        if self.tuning.end_frame(is_locked, self.seconds.has_code()) {
            // What was heard at the old pitches may have been the other station.
            self.heard_s = [0; 2];
            self.seconds.retune();
        }
        bank.shift(self.tuning.shift_hz());
        bank.move_probe(self.tuning.probe_hz());
    }

    #[inline(never)]
    fn take_second(&mut self, boundary: &Boundary) {
        self.tuning.trim(boundary.error_hz);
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
    fn take_tones(&mut self) {
        let tones = self.finder.take();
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
        (self.tones, self.has_news) = (Some(tones), true);
    }

    #[inline(never)]
    pub(crate) fn poll(&mut self, slices: u64) -> Option<Event> {
        if self.has_news
            && let Some(news) = self.take_news()
        {
            return Some(news);
        }
        match self.engine.poll(Instant::from_millis(slices))? {
            Report::Fix(fix) => Some(Event::Fix(fix)),
            _ => Some(Event::Lost),
        }
    }

    fn take_news(&mut self) -> Option<Event> {
        if let Some(second) = self.second.take() {
            return Some(Event::Second(second));
        }
        if let Some(tick) = self.tick.take() {
            return Some(Event::Tick(tick));
        }
        if let Some(tones) = self.tones.take() {
            return Some(Event::Tones(tones));
        }
        self.has_news = false;
        self.quality.take().map(Event::Minute)
    }
}
