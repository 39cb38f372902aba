//! A longwave receiver that reads the phase code beside the amplitude code.

use core::time::Duration;

use timesignal_carrier::{Error, FrontEnd};
use timesignal_core::{Century, Clock, Fix, Guess, Instant, Rate, Snapshot, Stage, Status, TimeSource, Utc};
use timesignal_phase::{Front, Input, PhaseCoded};

use crate::carrier_receiver::{receiver_behind, skip_both};
use crate::merger::Merger;
use crate::{Event, Risk};

/// Turns samples of the carrier of DCF77 or WWVB into UTC, by the amplitude code and the phase code together.
///
/// It is used like a [`CarrierReceiver`](crate::CarrierReceiver), and does all that that does. So a signal with no phase
/// code, or in too narrow a band for it, is decoded as well. Where the phase code is heard, DCF77's fixes are good to
/// microseconds and WWVB locks in 10 dB more noise. [`Fix::codes`] tells whether it was.
///
/// It takes about 20 KiB, and wants a floating-point unit.
///
/// ```
/// use timesignal::{Codes, Dcf77, Event, PhaseReceiver, Rate, Stage};
///
/// let mut receiver = PhaseReceiver::<Dcf77, u16>::new(Rate::hz(24_000))?;
/// # let dma_buffer = [2_048; 240];
/// receiver.process(&dma_buffer, |event| match event {
///     Event::Fix(fix) if fix.codes() == Codes::MainAndPhase => println!("{} ± {:?}", fix.utc(), fix.uncertainty()),
///     _ => {}
/// });
/// assert!(receiver.now().is_none());
/// # Ok::<(), timesignal::carrier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PhaseReceiver<S: PhaseCoded, X: Input> {
    amplitude: FrontEnd<X>,
    /// There is none if the samples cannot hold the phase code.
    phase: Option<Front<S, X>>,
    merger: Merger<S>,
    rate: Rate,
    samples: u64,
    century: Century,
}

impl<S: PhaseCoded, X: Input> PhaseReceiver<S, X> {
    /// A receiver for an ADC that samples the carrier itself at `rate`, which may be far below the carrier.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`].
    pub fn new(rate: Rate) -> Result<Self, Error> {
        Self::tuned(rate, S::CARRIER.into())
    }

    /// A receiver for a carrier at `hz`: a tone in audio, or the distance from the centre of IQ.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`].
    pub fn tuned(rate: Rate, hz: f64) -> Result<Self, Error> {
        let amplitude = FrontEnd::new(rate, hz)?;
        let merger = Merger::new(receiver_behind(&amplitude));
        Ok(Self {
            amplitude,
            phase: Front::new(rate, hz).ok(),
            merger,
            rate,
            samples: 0,
            century: Century::DEFAULT,
        })
    }

    /// See [`Receiver::with_century`](crate::Receiver::with_century).
    #[must_use]
    pub fn with_century(mut self, century: Century) -> Self {
        self.century = century;
        self.merger.receiver.engine.set_century(century);
        self.phase.iter_mut().for_each(|front| front.set_century(century));
        self
    }

    /// See [`Receiver::with_risk`](crate::Receiver::with_risk).
    #[must_use]
    pub fn with_risk(mut self, risk: Risk) -> Self {
        self.merger.receiver.engine.set_risk(risk);
        self
    }

    /// See [`Receiver::with_clock`](crate::Receiver::with_clock).
    #[must_use]
    pub fn with_clock(mut self, clock: Clock) -> Self {
        self.merger.receiver.engine.set_clock(clock);
        self
    }

    /// Takes the delay of the path and the radio out of every fix. Short for [`with_clock`](Self::with_clock).
    #[must_use]
    pub fn with_delay(self, delay: Duration) -> Self {
        let clock = self.clock().with_delay(delay);
        self.with_clock(clock)
    }

    /// See [`Receiver::hint`](crate::Receiver::hint).
    pub fn hint(&mut self, utc: Utc) {
        let now = self.instant();
        self.merger.receiver.engine.hint(utc, now);
    }

    /// Takes samples from the front of `block` until there is an event, and leaves the rest in `block`.
    ///
    /// Unlike [`process`](Stage::process), this lets you ask the receiver how it stands at each event.
    pub fn next_event(&mut self, block: &mut &[X]) -> Option<Event> {
        let mut event = None;
        while event.is_none() && !block.is_empty() {
            let head;
            (head, *block) = block.split_at(block.len().min(self.amplitude.remaining()));
            self.samples += head.len() as u64;
            if let Some(front) = &mut self.phase {
                front.process(head, |second| self.merger.offer(second));
            }
            let mut level = None;
            self.amplitude.process(head, |next| level = Some(next));
            event = level.and_then(|level| self.merger.push(level, || self.amplitude.instant()));
        }
        event
    }

    /// Listens at `hz` from now on, and keeps the time and all evidence for it. The phase code is searched for anew.
    ///
    /// # Errors
    /// As for [`FrontEnd::new`]. The receiver is then as it was.
    pub fn retune(&mut self, hz: f64) -> Result<(), Error> {
        self.amplitude.retune(hz)?;
        self.merger.receiver.set_has_module(self.amplitude.hears_detected());
        self.phase = Front::new(self.rate, hz).ok();
        if let Some(front) = &mut self.phase {
            front.set_century(self.century);
            front.skip(self.samples);
        }
        Ok(())
    }

    /// The amplitude's front end, which tells how far off the carrier is.
    pub const fn front_end(&self) -> &FrontEnd<X> {
        &self.amplitude
    }

    /// When the latest sample was taken.
    pub const fn instant(&self) -> Instant {
        self.amplitude.instant()
    }

    /// UTC at the latest sample, if the receiver has a time.
    pub fn now(&self) -> Option<Fix> {
        self.clock().at(self.instant())
    }

    /// The clock, which tells UTC at any other instant.
    pub const fn clock(&self) -> &Clock {
        self.merger.receiver.engine.clock()
    }

    /// Whether the receiver is locked, why not, and how far along it is.
    pub fn status(&self) -> Status {
        self.merger.status()
    }
}

impl<S: PhaseCoded, X: Input> Stage for PhaseReceiver<S, X> {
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

impl<S: PhaseCoded, X: Input> TimeSource for PhaseReceiver<S, X> {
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
        let missed = self.rate.tick(until).saturating_add(1).saturating_sub(self.samples);
        if missed > 0 {
            self.samples += missed;
            self.phase.iter_mut().for_each(|front| front.skip(missed));
            skip_both(&mut self.amplitude, &mut self.merger.receiver, until);
            self.merger.interrupt();
        }
    }

    fn resume(&mut self, snapshot: &Snapshot, asleep: Duration) {
        self.merger.receiver.resume_at(snapshot, asleep, self.amplitude.instant());
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.merger.receiver.snapshot_at(self.instant())
    }

    fn guess(&self) -> Option<Guess> {
        self.merger.receiver.guess()
    }
}
