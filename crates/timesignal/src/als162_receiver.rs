//! A whole receiver for ALS162: front, engine and clock.

use core::time::Duration;

use timesignal_core::{
    Century, Clock, Fix, Guess, Instant, Lock, Rate, Snapshot, Stage, Status, TimeSource, Utc,
};
use timesignal_phase::als162::{Als162, Front};
use timesignal_phase::{Error, Input};
use timesignal_timecode::{Engine, Report};

use crate::{Event, Risk};

/// The engine gets this many turns in a second.
const TURN_HZ: f64 = 100.0;

/// Turns samples of the carrier of ALS162 into UTC. They may come from an ADC, or be IQ or audio of either sideband.
///
/// It wants a floating-point unit.
///
/// ```
/// use timesignal::{Als162Receiver, Event, Rate, Stage};
///
/// let mut receiver = Als162Receiver::<u16>::new(Rate::hz(24_000))?;
/// # let dma_buffer = [2_048; 240];
/// receiver.process(&dma_buffer, |event| {
///     if let Event::Fix(fix) = event {
///         println!("{} ± {:?}", fix.utc(), fix.uncertainty());
///     }
/// });
/// assert!(receiver.now().is_none());
/// # Ok::<(), timesignal::carrier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Als162Receiver<X: Input> {
    front: Front<X>,
    engine: Engine<Als162>,
    /// The samples from one turn of the engine to the next, and those still to come.
    turn: usize,
    until_turn: usize,
}

impl<X: Input> Als162Receiver<X> {
    /// A receiver for an ADC that samples the carrier itself at `rate`, which may be far below the carrier.
    ///
    /// # Errors
    /// As for [`Front::new`].
    pub fn new(rate: Rate) -> Result<Self, Error> {
        Self::tuned(rate, Als162::CARRIER.into())
    }

    /// A receiver for a carrier at `hz`: a tone in audio, or the distance from the centre of IQ.
    ///
    /// # Errors
    /// As for [`Front::new`].
    pub fn tuned(rate: Rate, hz: f64) -> Result<Self, Error> {
        let turn = (rate.as_f64() / TURN_HZ) as usize;
        Ok(Self { front: Front::new(rate, hz)?, engine: Engine::new(), turn, until_turn: turn })
    }

    /// See [`Receiver::with_century`](crate::Receiver::with_century).
    #[must_use]
    pub const fn with_century(mut self, century: Century) -> Self {
        self.engine.set_century(century);
        self
    }

    /// See [`Receiver::with_risk`](crate::Receiver::with_risk).
    #[must_use]
    pub const fn with_risk(mut self, risk: Risk) -> Self {
        self.engine.set_risk(risk);
        self
    }

    /// See [`Receiver::with_clock`](crate::Receiver::with_clock).
    #[must_use]
    pub const fn with_clock(mut self, clock: Clock) -> Self {
        self.engine.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the radio out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub const fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// See [`Receiver::hint`](crate::Receiver::hint).
    pub fn hint(&mut self, utc: Utc) {
        self.engine.hint(utc, self.instant());
    }

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    ///
    /// Unlike [`process`](Stage::process), this lets you ask the receiver how it stands at each event.
    pub fn next_event(&mut self, block: &mut &[X]) -> Option<Event> {
        let mut event = None;
        while event.is_none() && !block.is_empty() {
            let head;
            (head, *block) = block.split_at(block.len().min(self.until_turn));
            self.front.process(head, |heard| {
                if !heard.second.follows {
                    self.engine.interrupt();
                }
                self.engine.push(heard.reading);
                event = Some(Event::Second(heard.second));
            });
            self.until_turn -= head.len();
            if self.until_turn == 0 {
                self.until_turn = self.turn;
                event = event.or_else(|| self.poll());
            }
        }
        event
    }

    /// Listens at `hz` from now on. The clock runs on, and the seconds are searched for anew.
    ///
    /// # Errors
    /// As for [`Front::new`]. The receiver is then as it was.
    pub fn retune(&mut self, hz: f64) -> Result<(), Error> {
        self.front.retune(hz).map(|()| self.engine.interrupt())
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        self.front.instant()
    }

    /// UTC at the latest sample, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.engine.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is.
    pub fn status(&self) -> Status {
        let status = self.engine.status(self.instant(), self.front.quality().unwrap_or(0));
        match self.front.quality() {
            Err(obstacle) if status.lock() != Some(Lock::Locked) => {
                Status::new(status.lock(), obstacle, 0, 0)
            }
            _ => status,
        }
    }

    fn poll(&mut self) -> Option<Event> {
        match self.engine.is_busy().then(|| self.engine.poll(self.front.instant()))?? {
            Report::Fix(fix) => Some(Event::Fix(fix)),
            _ => Some(Event::Lost),
        }
    }
}

impl<X: Input> Stage for Als162Receiver<X> {
    type Input = X;
    type Output = Event;

    fn push(&mut self, sample: X) -> Option<Event> {
        self.next_event(&mut &[sample][..])
    }

    fn process(&mut self, mut samples: &[X], mut sink: impl FnMut(Event)) {
        while let Some(event) = self.next_event(&mut samples) {
            sink(event);
        }
    }
}

impl<X: Input> TimeSource for Als162Receiver<X> {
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
        if self.front.skip(until) {
            self.engine.interrupt();
        }
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        self.engine.resume(snapshot, asleep, self.front.instant());
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.engine.snapshot(self.instant())
    }

    fn guess(&self) -> Option<Guess> {
        self.engine.guess()
    }
}
