//! A whole longwave receiver: tracker, symbol decoder, engine and clock.

use core::time::Duration;

use timesignal_core::{
    Century, Clock, Fix, Guess, Instant, Level, Lock, Rate, Snapshot, Stage, Status, TimeSource, Utc,
};
use timesignal_longwave::{Profile, Second, Shapes, Station, SymbolDecoder};
use timesignal_sos::{Tick, Tracker};
use timesignal_timecode::{Engine, Reading, Report, Risk};

use crate::PinReceiver;

/// A module's delay wanders by this much on a clean signal.
const EDGE_WANDER_NS: u32 = 20_000_000;
/// And by this much more for each percent of quality that is lacking: a deafened module answers up to 70 ms late.
const WEAK_EDGE_WANDER_NS: u32 = 700_000;
/// The same two without a module. A front end's limiter and a radio's gain control still move the edge a little.
const BARE_WANDER_NS: u32 = 3_000_000;
const WEAK_BARE_WANDER_NS: u32 = 100_000;
/// Between edges, the engine gets a turn this often.
const TURN_NS: i64 = 20_000_000;

/// What a [`Receiver`] has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
#[repr(u8)]
pub enum Event {
    /// A time that the receiver vouches for: on each lock, and then at the start of every minute, in
    /// [holdover](Lock::Holdover) too.
    Fix(Fix),
    /// A second has ended. This comes once a second, signal or not. Give it to a [`Framer`](crate::Framer) to get
    /// whole frames.
    Second(Second),
    /// The time was dropped: a good signal contradicted it, or the holdover limit has passed.
    Lost,
}

/// A receiver that fits 1.5 KiB on a 32-bit processor. It locks a clean signal as soon as the default one, but gives
/// up in less noise.
pub type SmallReceiver<S> = Receiver<S, 188, 1>;

/// Turns the output of a receiver module into UTC.
///
/// Feed it samples with [`push`](Self::push), or the spans between edges with [`hold`](Self::hold). It learns the
/// module's polarity and pulse widths, and the error of your clock.
///
/// `HISTORY` is the seconds of evidence that it keeps, 136 to 3480, at a byte each. `RATES` is the number of clock
/// rates that it searches side by side, odd and 31 at most, at 100 bytes each. More of either locks in worse noise.
#[derive(Clone, Debug)]
pub struct Receiver<S, const HISTORY: usize = 2880, const RATES: usize = 7> {
    pub(crate) tracker: Tracker<RATES>,
    pub(crate) symbols: SymbolDecoder<S>,
    pub(crate) engine: Engine<S, HISTORY>,
    has_module: bool,
}

impl<S: Station, const HISTORY: usize, const RATES: usize> Receiver<S, HISTORY, RATES> {
    /// A receiver for samples at `rate`, which should be 40 Hz or more.
    pub const fn new(rate: Rate) -> Self {
        Self {
            tracker: Tracker::new(S::KEYING.shape(), rate),
            symbols: SymbolDecoder::new(),
            engine: Engine::new(),
            has_module: true,
        }
    }

    /// A receiver for edges whose time stamps are good to a millisecond or better.
    pub const fn for_edges() -> Self {
        Self::new(Rate::hz(1000))
    }

    /// Sets the hundred years in which the station's two-digit year falls. The default is 2000 to 2099.
    #[must_use]
    pub const fn with_century(mut self, century: Century) -> Self {
        self.engine.set_century(century);
        self
    }

    /// Asks for a smaller risk of a wrong lock than the default, for which it takes longer.
    #[must_use]
    pub const fn with_risk(mut self, risk: Risk) -> Self {
        self.engine.set_risk(risk);
        self
    }

    /// Uses a clock with other settings, such as a [limit on holdover](Clock::with_holdover_limit).
    #[must_use]
    pub const fn with_clock(mut self, clock: Clock) -> Self {
        self.engine.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the module out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub const fn with_delay(self, delay: Duration) -> Self {
        let clock = self.engine.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// Says that your clock is within `ppm` parts per million, as a crystal is within 100. The default allows 0.5 %.
    ///
    /// That steadies the first minute on a weak signal. A clock that is farther off is still found, but later.
    #[must_use]
    pub const fn with_tolerance_ppm(mut self, ppm: u16) -> Self {
        self.tracker.set_tolerance_ppm(ppm);
        self
    }

    /// Says whether the levels come from a receiver module, as they do by default. The bound of a fix allows 20 ms
    /// or more for a module's wander, and 3 ms or more for levels that were made from the carrier itself.
    pub const fn set_has_module(&mut self, has_module: bool) {
        self.has_module = has_module;
    }

    /// Says that it is about `utc` now, within five minutes, as by a battery-backed clock.
    ///
    /// If the signal agrees, the lock may come sooner. A wrong hint is ignored.
    pub fn hint(&mut self, utc: Utc) {
        self.engine.hint(utc, self.instant());
    }

    /// Takes the next sample: a `bool` from a pin, or a [`Level`]. Sample 0 is at [`Instant::ZERO`].
    #[inline]
    pub fn push(&mut self, level: impl Into<Level>) -> Option<Event> {
        match &self.tracker.push(level.into()) {
            Some(tick) => self.take(tick),
            None if self.engine.is_busy() => self.poll(),
            None => None,
        }
    }

    /// Takes it that the line was at `level` up to `until`. Call it at each edge with the level before the edge, and
    /// about once a second while there is none.
    ///
    /// It stops early to give an event, so call it again until it gives `None`. Its work grows with the span, so
    /// [`skip`](Self::skip) a span in which the line was not watched.
    pub fn hold(&mut self, level: impl Into<Level>, until: Instant) -> Option<Event> {
        let level = level.into();
        while self.instant() < until {
            let stop = if self.engine.is_busy() { until.min(self.instant().offset(TURN_NS)) } else { until };
            let event = match self.tracker.hold(level, stop) {
                Some(tick) => self.take(&tick),
                None => self.poll(),
            };
            if event.is_some() {
                return event;
            }
        }
        None
    }

    /// Takes it that the input up to `until` was missed, as in sleep. The next sample comes one period after that.
    ///
    /// Call it again until it gives `None`. A gap of any length takes no more work than 16 s of signal.
    pub fn skip(&mut self, until: Instant) -> Option<Event> {
        self.poll().or_else(|| self.tracker.skip(until).and_then(|tick| self.take(&tick)))
    }

    /// How far the input has come.
    #[inline]
    pub const fn instant(&self) -> Instant {
        self.tracker.instant()
    }

    /// UTC at the latest input, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.engine.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is.
    pub fn status(&self) -> Status {
        let status = self.engine.status(self.instant(), self.tracker.quality());
        match self.tracker.obstacle() {
            Some(obstacle) if status.lock() != Some(Lock::Locked) => {
                Status::new(status.lock(), obstacle, 0, 0)
            }
            _ => status,
        }
    }

    pub(crate) const fn profile(&self) -> &'static Profile {
        self.symbols.profile()
    }

    /// Resumes at `now`, which a front end before this receiver may have reached sooner.
    pub(crate) fn resume_at(&mut self, snapshot: &Snapshot, asleep: Duration, now: Instant) {
        if is_of(snapshot, self.profile()) {
            let [_, _, is_inverted, _, bytes @ ..] = snapshot.front();
            let mut shapes = Shapes::UNKNOWN.to_bytes();
            shapes.as_flattened_mut().iter_mut().zip(bytes).for_each(|(place, &byte)| *place = byte);
            self.tracker.expect(*is_inverted != 0, snapshot.drift());
            self.symbols.tune(self.profile(), Shapes::from_bytes(shapes));
        }
        self.engine.resume(snapshot, asleep, now);
    }

    pub(crate) fn snapshot_at(&self, now: Instant) -> Option<Snapshot> {
        let ([first, second], shapes) = (initials(self.profile()), self.symbols.shapes().to_bytes());
        let head = [first, second, self.tracker.is_inverted().into(), 0];
        let mut front = [0; Snapshot::FRONT_LEN];
        front
            .iter_mut()
            .zip(head.iter().chain(shapes.as_flattened()))
            .for_each(|(place, &byte)| *place = byte);
        Some(self.engine.snapshot(now)?.with_front(front))
    }

    /// Listens for another station from now on.
    pub(crate) fn tune(&mut self, profile: &'static Profile) {
        self.tracker.set_shape(profile.keying().shape());
        self.symbols.tune(profile, Shapes::UNKNOWN);
        self.engine.set_code(profile.code());
    }

    #[inline(never)]
    fn poll(&mut self) -> Option<Event> {
        self.poll_at(self.tracker.instant())
    }

    pub(crate) fn poll_at(&mut self, now: Instant) -> Option<Event> {
        match self.engine.poll(now)? {
            Report::Fix(fix) => {
                if fix.lock() == Lock::Locked {
                    self.symbols.approve();
                }
                Some(Event::Fix(fix))
            }
            _ => Some(Event::Lost),
        }
    }

    #[inline(never)]
    fn take(&mut self, tick: &Tick) -> Option<Event> {
        let second = self.symbols.read(tick);
        self.give(tick, second)
    }

    /// Gives the engine the `second` that a tick was read as.
    pub(crate) fn give(&mut self, tick: &Tick, second: Second) -> Option<Event> {
        if !second.follows {
            self.engine.interrupt();
        }
        let (clean_ns, weak_ns) = if self.has_module {
            (EDGE_WANDER_NS, WEAK_EDGE_WANDER_NS)
        } else {
            (BARE_WANDER_NS, WEAK_BARE_WANDER_NS)
        };
        let wander_ns = clean_ns + weak_ns * u32::from(100 - self.tracker.quality());
        let reading = Reading::new(
            second.soft,
            tick.end(),
            tick.uncertainty().saturating_add(Duration::new(0, wander_ns)),
        );
        self.engine.push(reading.with_drift(tick.drift()));
        Some(Event::Second(second))
    }
}

impl<S: Station, const HISTORY: usize, const RATES: usize> Stage for Receiver<S, HISTORY, RATES> {
    type Input = Level;
    type Output = Event;

    #[inline]
    fn push(&mut self, level: Level) -> Option<Event> {
        Self::push(self, level)
    }
}

/// In a snapshot, the front's part begins with two letters of its station's name.
fn initials(profile: &Profile) -> [u8; 2] {
    profile.name().as_bytes().first_chunk().copied().unwrap_or_default()
}

/// Whether a receiver of this station has made `snapshot`.
pub(crate) fn is_of(snapshot: &Snapshot, profile: &Profile) -> bool {
    snapshot.front().starts_with(&initials(profile))
}

impl<S: Station, const HISTORY: usize, const RATES: usize> TimeSource for Receiver<S, HISTORY, RATES> {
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
        while Self::skip(self, until).is_some() {}
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        self.resume_at(snapshot, asleep, self.instant());
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.snapshot_at(self.instant())
    }

    fn guess(&self) -> Option<Guess> {
        self.engine.guess()
    }
}

impl<S: Station, const HISTORY: usize, const RATES: usize> PinReceiver for Receiver<S, HISTORY, RATES> {
    #[inline]
    fn take_sample(&mut self, level: Level) -> Option<Event> {
        self.push(level)
    }

    fn take_span(&mut self, level: Option<Level>, until: Instant) -> Option<Event> {
        match level {
            Some(level) => self.hold(level, until),
            None => self.skip(until),
        }
    }

    fn taken_until(&self) -> Instant {
        self.instant()
    }
}
