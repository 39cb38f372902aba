//! A longwave receiver that needs no receiver chip.

use core::time::Duration;

use timesignal_carrier::{Error, FrontEnd, Input};
use timesignal_core::{
    Century, Clock, Fix, Guess, Instant, Level, Rate, Snapshot, Stage, Status, TimeSource, Utc,
};
use timesignal_longwave::Station;

use crate::{Event, Receiver, Risk};

/// Samples of a carrier come from a crystal: a worse clock would put the carrier outside the front end's search.
const TOLERANCE_PPM: u16 = 300;

/// A receiver for the levels of a front end. A carrier that has been detected may have been through a module.
pub(crate) const fn receiver_behind<S: Station, X: Input, const HISTORY: usize, const RATES: usize>(
    front_end: &FrontEnd<X>,
) -> Receiver<S, HISTORY, RATES> {
    let mut receiver = Receiver::new(front_end.level_rate()).with_tolerance_ppm(TOLERANCE_PPM);
    receiver.set_has_module(front_end.hears_detected());
    receiver
}

/// Turns samples of a station's carrier into UTC. They may come from an ADC, from audio or from IQ.
///
/// It is a [`FrontEnd`] before a [`Receiver`], whose `HISTORY` and `RATES` it has.
///
/// Feed it blocks with [`process`](Stage::process), which is several times faster than `push`. All instants count from
/// the first sample, with the front end's delay taken out.
///
/// ```
/// use timesignal::{CarrierReceiver, Dcf77, Event, Rate, Stage};
///
/// let mut receiver = CarrierReceiver::<Dcf77, u16>::new(Rate::hz(24_000))?;
/// # let dma_buffer = [2_048; 240];
/// receiver.process(&dma_buffer, |event| {
///     if let Event::Fix(fix) = event {
///         println!("{}", fix.utc());
///     }
/// });
/// assert!(receiver.now().is_none());
/// # Ok::<(), timesignal::carrier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CarrierReceiver<S, X: Input, const HISTORY: usize = 2400, const RATES: usize = 7> {
    front_end: FrontEnd<X>,
    receiver: Receiver<S, HISTORY, RATES>,
}

impl<S: Station, X: Input, const HISTORY: usize, const RATES: usize> CarrierReceiver<S, X, HISTORY, RATES> {
    /// A receiver for an ADC that samples the carrier itself at `rate`, which may be far below the carrier.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`].
    pub fn new(rate: Rate) -> Result<Self, Error> {
        Self::tuned(rate, S::CARRIER.into())
    }

    /// A receiver for a carrier at `hz`: a tone in audio, the distance from the centre of IQ, or JJY's 60 kHz.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`].
    pub fn tuned(rate: Rate, hz: f64) -> Result<Self, Error> {
        let front_end = FrontEnd::new(rate, hz)?;
        Ok(Self { receiver: receiver_behind(&front_end), front_end })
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

    /// Takes the delay of the path and the radio out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// See [`Receiver::hint`].
    pub fn hint(&mut self, utc: Utc) {
        self.receiver.hint(utc);
    }

    /// Takes the next sample.
    #[inline]
    pub fn push(&mut self, sample: X) -> Option<Event> {
        self.receiver.push(self.front_end.push(sample)?)
    }

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    ///
    /// Unlike [`process`](Stage::process), this lets you ask the receiver how it stands at each event.
    pub fn next_event(&mut self, block: &mut &[X]) -> Option<Event> {
        let mut event = None;
        while event.is_none() && !block.is_empty() {
            let head;
            (head, *block) = block.split_at(block.len().min(self.front_end.remaining()));
            self.process(head, |news| event = Some(news));
        }
        event
    }

    /// Listens at `hz` from now on, and keeps the time and all evidence for it.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`]. The receiver is then as it was.
    pub fn retune(&mut self, hz: f64) -> Result<(), Error> {
        self.front_end.retune(hz).map(|()| self.receiver.set_has_module(self.front_end.hears_detected()))
    }

    /// The front end, which tells how far off the carrier is.
    pub const fn front_end(&self) -> &FrontEnd<X> {
        &self.front_end
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        self.front_end.instant()
    }

    /// UTC at the latest sample, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.receiver.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is.
    pub fn status(&self) -> Status {
        self.receiver.status()
    }
}

impl<S: Station, X: Input, const HISTORY: usize, const RATES: usize> Stage
    for CarrierReceiver<S, X, HISTORY, RATES>
{
    type Input = X;
    type Output = Event;

    #[inline]
    fn push(&mut self, sample: X) -> Option<Event> {
        Self::push(self, sample)
    }

    fn process(&mut self, samples: &[X], mut sink: impl FnMut(Event)) {
        self.front_end.process(samples, |level| self.receiver.push(level).into_iter().for_each(&mut sink));
    }
}

impl<S: Station, X: Input, const HISTORY: usize, const RATES: usize> TimeSource
    for CarrierReceiver<S, X, HISTORY, RATES>
{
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
        skip_both(&mut self.front_end, &mut self.receiver, until);
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        self.receiver.resume_at(snapshot, asleep, self.front_end.instant());
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.receiver.snapshot_at(self.instant())
    }

    fn guess(&self) -> Option<Guess> {
        self.receiver.guess()
    }
}

/// Takes it that a front end has missed its samples up to `until`, and the receiver behind it their levels.
pub(crate) fn skip_both<S: Station, X: Input, const HISTORY: usize, const RATES: usize>(
    front_end: &mut FrontEnd<X>,
    receiver: &mut Receiver<S, HISTORY, RATES>,
    until: Instant,
) {
    let Some(later_levels) = front_end.skip(until).checked_sub(1) else { return };
    // One level that speaks for neither side, since a receiver's very first takes no time.
    receiver.push(Level::new(0));
    let span = Duration::from_nanos(front_end.level_rate().instant(later_levels).as_nanos());
    let until = receiver.instant() + span;
    TimeSource::skip(receiver, until);
}
