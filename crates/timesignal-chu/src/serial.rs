//! A whole receiver for the bytes of a hardware modem.

use core::time::Duration;

use timesignal_core::{Clock, Fix, Instant, Snapshot, Stage, Status, TimeSource};

use crate::keeper::Keeper;
use crate::soft::Reading;
use crate::{Assembler, Burst, Character, Clockstats, Majority, Minute};

/// What a receiver has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// The time now, which the receiver vouches for. One comes after each minute's bursts, at about second 40, and
    /// goes on coming in holdover: see [`Fix::lock`].
    Fix(Fix),
    /// The time was dropped: a minute's bursts denied it, or the holdover limit has passed.
    Lost,
    /// A run of characters has ended. It prints as a trace line.
    Burst(Burst),
    /// The majority decoder has ended a minute, whose frame is unconfirmed. It prints as a `clockstats` line.
    Minute(Clockstats),
}

/// Turns the time-stamped bytes of a Bell 103 modem into UTC.
///
/// Bytes carry no measure of their noise, so a lock takes the bursts of two minutes. Most serial ports interrupt in the
/// middle of the first stop bit, 5 ms before the character's end: add that to the stamp.
#[derive(Clone, Debug)]
pub struct SerialReceiver {
    assembler: Assembler,
    majority: Majority,
    pub(crate) keeper: Keeper,
    /// Events that wait for their turn.
    burst: Option<Burst>,
    minute: Option<Minute>,
    now: Instant,
}

impl SerialReceiver {
    /// A receiver whose clock is unset after four days without a signal.
    pub const fn new() -> Self {
        Self {
            assembler: Assembler::new(),
            majority: Majority::new(),
            keeper: Keeper::new(),
            burst: None,
            minute: None,
            now: Instant::ZERO,
        }
    }

    /// Uses a clock with other settings. Its own [holdover limit](Clock::with_holdover_limit) takes the place of
    /// the four days.
    #[must_use]
    pub const fn with_clock(mut self, clock: Clock) -> Self {
        self.keeper.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the modem out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub const fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// Takes the next character.
    pub fn push(&mut self, character: Character) -> Option<Event> {
        self.take(character);
        self.poll(character.at)
    }

    /// Says that no other character has come by `now`. Call it a few times a second, each time until it gives `None`.
    pub fn poll(&mut self, now: Instant) -> Option<Event> {
        self.now = now;
        if let Some(burst) = self.assembler.poll(now) {
            self.take_burst(burst);
        }
        self.keeper.advance(now);
        if let Some(burst) = self.burst.take() {
            return Some(Event::Burst(burst));
        }
        match self.minute.take().or_else(|| self.majority.poll(now)) {
            Some(minute) => Some(Event::Minute(self.clockstats(minute))),
            None => self.keeper.poll(now),
        }
    }

    /// How far the input has come.
    pub const fn instant(&self) -> Instant {
        self.now
    }

    /// UTC at the latest input, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.now)
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        &self.keeper.clock
    }

    /// Whether the receiver is locked, why not, and how far along it is. The quality is that of the last minute.
    pub fn status(&self) -> Status {
        self.keeper.status(self.now, false)
    }

    pub(crate) fn take(&mut self, character: Character) {
        self.now = character.at;
        if let Some(burst) = self.assembler.push(character) {
            self.take_burst(burst);
        }
    }

    #[inline(never)]
    fn take_burst(&mut self, burst: Burst) {
        self.burst = Some(burst);
        self.minute = self.majority.push(burst).or(self.minute);
        if let Some(reading) = Reading::of_burst(&burst) {
            self.keeper.push(&reading, burst.at());
        }
    }

    fn clockstats(&self, minute: Minute) -> Clockstats {
        let since_ns = self.now.nanos_since(self.keeper.confirmed).max(0);
        let minutes_since_set = (since_ns / 60_000_000_000) as u32;
        Clockstats { is_set: self.now().is_some(), minutes_since_set, ..Clockstats::new(minute) }
    }
}

impl Default for SerialReceiver {
    fn default() -> Self {
        Self::new()
    }
}

impl Stage for SerialReceiver {
    type Input = Character;
    type Output = Event;

    fn push(&mut self, character: Character) -> Option<Event> {
        Self::push(self, character)
    }
}

impl TimeSource for SerialReceiver {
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
        while until >= self.now && self.poll(until).is_some() {}
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        self.keeper.resume(snapshot, asleep, self.now);
    }
}
