//! A receiver whose station is chosen at run time, or found.

use core::time::Duration;

use timesignal_core::{Century, Clock, Guess, Instant, Level, Obstacle, Rate, Snapshot, Status, TimeSource};
use timesignal_longwave::{Profile, Wwvb};
use timesignal_timecode::{Risk, Symbol};

use crate::{Event, PinReceiver, Receiver};

/// A station's first turn is this long if the minute is not found: a clean signal shows that within a frame.
const TURN_S: u32 = 80;
/// It is this many times longer once the minute is found, since the station is then almost surely right.
const PATIENCE: u32 = 8;
/// Each round of the stations doubles the turns, for weaker signals, so many times.
const MOST_DOUBLINGS: u32 = 4;
/// In the first round a turn ends after this many symbols, unless they are mostly zeros and ones, and enough are zeros.
const GLANCE: u16 = 20;

/// A [`Receiver`] for any of several stations, in the memory of one.
///
/// MSF, WWVB and JJY share 60 kHz, so one module hears whichever is near. The stations take turns until one locks, and
/// again after it has long gone unheard; the time is held over meanwhile. On a clean signal a wrong station's turn takes
/// 20 to 80 s. With a list of one, the station is simply chosen at run time.
///
/// ```
/// use timesignal::{Event, Jjy, Msf, Profile, Rate, TravelReceiver, Wwvb};
/// # use timesignal_sim::{Module, Transmitter};
/// # let signal = Module::typical().receive(Transmitter::<Jjy>::new("2026-12-20T05:57:20Z".parse()?));
/// # let samples = signal.samples(Rate::hz(100), core::time::Duration::from_secs(400)).map(|level| level.get() > 0);
///
/// const SIXTY_KHZ: &[&Profile] = &[Profile::of::<Msf>(), Profile::of::<Wwvb>(), Profile::of::<Jjy>()];
/// let mut receiver = <TravelReceiver>::new(Rate::hz(100)).among(SIXTY_KHZ);
/// let first_fix = samples.filter_map(|pin_is_high| receiver.push(pin_is_high)).find(|event| matches!(event, Event::Fix(_)));
/// assert!(first_fix.is_some() && receiver.station().name() == "jjy");
/// # Ok::<(), timesignal::UtcError>(())
/// ```
#[derive(Clone, Debug)]
pub struct TravelReceiver<const HISTORY: usize = 2880, const RATES: usize = 7> {
    /// Its own station is only the first that it is tuned to.
    receiver: Receiver<Wwvb, HISTORY, RATES>,
    stations: &'static [&'static Profile],
    /// The turns that have ended since the last lock.
    turns: u32,
    turn: Turn,
}

/// What one station has heard since its turn began, or since it was last locked.
#[derive(Clone, Copy, Debug, Default)]
struct Turn {
    seconds: u32,
    /// The seconds that were evidence, and those of them that were read as 0 and as 1 with some confidence.
    symbols: u16,
    zeros: u16,
    ones: u16,
    has_minute: bool,
}

impl Turn {
    /// Whether the pulses are plainly another station's.
    const fn is_foreign(&self) -> bool {
        self.symbols == GLANCE && (4 * self.zeros < GLANCE || 4 * (self.zeros + self.ones) < 3 * GLANCE)
    }
}

impl<const HISTORY: usize, const RATES: usize> TravelReceiver<HISTORY, RATES> {
    /// A receiver of all stations, for samples at `rate`. For edges, give 1 kHz.
    pub fn new(rate: Rate) -> Self {
        Self { receiver: Receiver::new(rate), stations: &[], turns: 0, turn: Turn::default() }
            .among(Profile::ALL)
    }

    /// Listens only for these stations, the first one first. No stations are as good as all.
    #[must_use]
    pub fn among(mut self, stations: &'static [&'static Profile]) -> Self {
        self.choose(stations);
        self
    }

    /// The same, at any time. The time that it has is held over.
    pub fn choose(&mut self, stations: &'static [&'static Profile]) {
        (self.stations, self.turns) = (if stations.is_empty() { Profile::ALL } else { stations }, 0);
        self.stations.first().into_iter().for_each(|first| self.tune(first));
    }

    /// See [`Receiver::with_century`].
    #[must_use]
    pub fn with_century(self, century: Century) -> Self {
        Self { receiver: self.receiver.with_century(century), ..self }
    }

    /// See [`Receiver::with_risk`].
    #[must_use]
    pub fn with_risk(self, risk: Risk) -> Self {
        Self { receiver: self.receiver.with_risk(risk), ..self }
    }

    /// See [`Receiver::with_clock`].
    #[must_use]
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { receiver: self.receiver.with_clock(clock), ..self }
    }

    /// The station whose turn it is. While the receiver is locked, that is the one it hears. A module with several
    /// bands should be switched to its carrier.
    pub const fn station(&self) -> &'static Profile {
        self.receiver.profile()
    }

    /// See [`Receiver::push`].
    #[inline]
    pub fn push(&mut self, level: impl Into<Level>) -> Option<Event> {
        self.receiver.push(level).inspect(|event| self.watch(event))
    }

    /// See [`Receiver::hold`].
    pub fn hold(&mut self, level: impl Into<Level>, until: Instant) -> Option<Event> {
        self.receiver.hold(level, until).inspect(|event| self.watch(event))
    }

    fn tune(&mut self, profile: &'static Profile) {
        self.receiver.tune(profile);
        self.turn = Turn::default();
    }

    fn watch(&mut self, event: &Event) {
        let Event::Second(second) = event else { return };
        let Some(obstacle) = self.receiver.status().obstacle() else {
            return (self.turns, self.turn) =
                (0, Turn { has_minute: true, symbols: u16::MAX, ..Turn::default() });
        };
        let turn = &mut self.turn;
        turn.seconds += 1;
        turn.has_minute |= obstacle == Obstacle::Unsure;
        if !matches!(obstacle, Obstacle::FlatLine | Obstacle::NoRhythm) && turn.symbols < GLANCE {
            let is_read = second.soft.b() != 0;
            turn.symbols += 1;
            turn.zeros += u16::from(is_read && second.symbol == Some(Symbol::Zero));
            turn.ones += u16::from(is_read && !matches!(second.symbol, Some(Symbol::Zero | Symbol::Marker)));
        }
        let round = self.turns.checked_div(self.stations.len() as u32).unwrap_or(0);
        let length_s = (TURN_S << round.min(MOST_DOUBLINGS)) * if turn.has_minute { PATIENCE } else { 1 };
        if turn.seconds >= length_s || (round == 0 && turn.is_foreign()) {
            self.end_turn();
        }
    }

    fn end_turn(&mut self) {
        let mut later = self.stations.iter().skip_while(|profile| **profile != self.station()).skip(1);
        match later.next().or(self.stations.first()) {
            Some(&next) if next != self.station() => self.tune(next),
            _ => self.turn = Turn::default(),
        }
        self.turns = self.turns.saturating_add(1);
    }
}

impl<const HISTORY: usize, const RATES: usize> TimeSource for TravelReceiver<HISTORY, RATES> {
    fn instant(&self) -> Instant {
        self.receiver.instant()
    }

    fn clock(&self) -> &Clock {
        self.receiver.clock()
    }

    fn status(&self) -> Status {
        self.receiver.status()
    }

    fn skip(&mut self, until: Instant) {
        TimeSource::skip(&mut self.receiver, until);
    }

    /// The snapshot's station has the first turn.
    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        if let Some(profile) = self.stations.iter().find(|profile| crate::receiver::is_of(snapshot, profile))
        {
            self.tune(profile);
        }
        self.receiver.resume(snapshot, asleep);
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.receiver.snapshot()
    }

    fn guess(&self) -> Option<Guess> {
        self.receiver.guess()
    }
}

impl<const HISTORY: usize, const RATES: usize> PinReceiver for TravelReceiver<HISTORY, RATES> {
    #[inline]
    fn take_sample(&mut self, level: Level) -> Option<Event> {
        self.push(level)
    }

    fn take_span(&mut self, level: Option<Level>, until: Instant) -> Option<Event> {
        match level {
            Some(level) => self.hold(level, until),
            None => self.receiver.skip(until),
        }
    }

    fn taken_until(&self) -> Instant {
        self.receiver.instant()
    }
}
