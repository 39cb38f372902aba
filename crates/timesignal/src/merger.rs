//! Gives one engine each second once, from whichever of two fronts reads it better.
//!
//! The phase front reads both codes on the recovered carrier, and its seconds come 0.1 to 0.2 s before those of the
//! amplitude's tracker. So it leads while it hears its code, and the tracker fills in when it does not.

use timesignal_core::{Instant, Level, Stage, Status};
use timesignal_longwave::{Second, Station};
use timesignal_phase as phase;
use timesignal_sos::Tick;

use crate::{Event, Receiver};

/// The seconds of evidence that the engine keeps.
const HISTORY: usize = 2400;
const SECOND_NS: i64 = 1_000_000_000;
/// Two fronts count the same seconds if their grids are this close.
const SAME_GRID_NS: u64 = 160_000_000;
/// The phase front has fallen silent if the tracker has come this far past the end of its last second.
const SILENT_NS: i64 = 950_000_000;
/// It keeps the lead for this many seconds in which it does not hear its code, and for more if the tracker has no
/// rhythm either.
const PATIENCE_S: u8 = 3;
/// A grid that is this exact is no chance peak, and is believed against the tracker's.
const SURE_NS: u128 = 30_000_000;
/// The quality is the mean of this many seconds' own. A phase bit of so many nats has all of it.
const QUALITY_MEMORY_S: f32 = 8.0;
const CLEAN_NATS: f32 = 8.0;

/// The front that gave the latest second.
#[derive(Clone, Copy, Debug)]
enum Lead {
    Amplitude,
    Phase { unheard_s: u8 },
}

#[derive(Clone, Debug)]
pub(crate) struct Merger<S> {
    pub(crate) receiver: Receiver<S, HISTORY>,
    lead: Lead,
    /// When the latest second ended.
    end: Instant,
    /// A second of the phase front that waits for the next level, with which it can be an event.
    offered: Option<phase::Second>,
    /// That of the phase code, in percent.
    quality: f32,
}

impl<S: Station> Merger<S> {
    pub(crate) const fn new(receiver: Receiver<S, HISTORY>) -> Self {
        Self { receiver, lead: Lead::Amplitude, end: Instant::ZERO, offered: None, quality: 0.0 }
    }

    pub(crate) fn status(&self) -> Status {
        let Receiver { tracker, engine, .. } = &self.receiver;
        match self.lead {
            Lead::Amplitude => self.receiver.status(),
            Lead::Phase { .. } => engine.status(tracker.instant(), tracker.quality().max(self.quality as u8)),
        }
    }

    /// Takes it that input was missed, which the tracker has been told of. The phase front's seconds no longer count.
    pub(crate) fn interrupt(&mut self) {
        if let Lead::Phase { .. } = core::mem::replace(&mut self.lead, Lead::Amplitude) {
            self.receiver.engine.interrupt();
        }
        self.offered = None;
    }

    pub(crate) const fn offer(&mut self, second: phase::Second) {
        self.offered = Some(second);
    }

    /// Takes the next level of the amplitude, which is behind the input's present instant.
    pub(crate) fn push(&mut self, level: Level, present: impl FnOnce() -> Instant) -> Option<Event> {
        let tick = self.receiver.tracker.push(level);
        let of_phase = self.offered.take().and_then(|second| self.take_phase(&second));
        let of_amplitude = tick.and_then(|tick| self.take_tick(&tick));
        of_phase.or(of_amplitude).or_else(|| self.receiver.engine.is_busy().then(|| self.poll(present))?)
    }

    /// A fix is for an instant just after the latest second, where its bound is least.
    fn poll(&mut self, present: impl FnOnce() -> Instant) -> Option<Event> {
        self.receiver.poll_at(match self.lead {
            Lead::Amplitude => self.receiver.tracker.instant(),
            Lead::Phase { .. } => present(),
        })
    }

    fn take_phase(&mut self, second: &phase::Second) -> Option<Event> {
        let (follows, has_rhythm) = (self.follows(second.end), self.receiver.tracker.obstacle().is_none());
        let unheard_s = match self.lead {
            _ if second.is_heard => 0,
            Lead::Phase { unheard_s } if unheard_s < PATIENCE_S || !has_rhythm => unheard_s.saturating_add(1),
            _ => return None,
        };
        let is_sure = second.uncertainty.as_nanos() < SURE_NS || second.testimony.is_some();
        let is_repeat = second.end.nanos_since(self.end) < SECOND_NS / 2;
        if is_repeat || (has_rhythm && !follows && !is_sure) {
            return None;
        }
        (self.lead, self.end) = (Lead::Phase { unheard_s }, second.end);
        self.quality +=
            (100.0 * (second.phase_bit.abs() / CLEAN_NATS).min(1.0) - self.quality) / QUALITY_MEMORY_S;

        let engine = &mut self.receiver.engine;
        if !follows {
            engine.interrupt();
        }
        engine.push(second.reading());
        if let Some(testimony) = second.testimony {
            engine.corroborate(testimony.utc, testimony.lead as u8, testimony.notices);
        }
        let mut event = Second::new(second.start, second.soft, second.symbol);
        event.follows = follows;
        Some(Event::Second(event))
    }

    fn take_tick(&mut self, tick: &Tick) -> Option<Event> {
        // It goes on learning the pulses for the time when it is needed.
        let mut second = self.receiver.symbols.read(tick);
        if let Lead::Phase { .. } = self.lead {
            if tick.end().nanos_since(self.end) < SILENT_NS {
                return None;
            }
            second.follows = self.follows(tick.end());
        }
        (self.lead, self.end) = (Lead::Amplitude, tick.end());
        self.receiver.give(tick, second)
    }

    fn follows(&self, end: Instant) -> bool {
        end.nanos_since(self.end).abs_diff(SECOND_NS) < SAME_GRID_NS
    }
}
