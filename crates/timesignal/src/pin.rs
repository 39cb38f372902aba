//! What the receivers of a pin have in common.

use core::ops::DerefMut;

use timesignal_core::{Instant, Level};

use crate::Event;

/// Any receiver of a module's pin, as an adapter feeds it. A pointer to one, such as a mutex's guard, is one too.
pub trait PinReceiver {
    /// Takes the next sample, as [`Receiver::push`](crate::Receiver::push) does.
    fn take_sample(&mut self, level: Level) -> Option<Event>;

    /// Takes it that the line was at `level` up to `until`, or with no level that it was not watched. Call it again
    /// until it gives `None`.
    fn take_span(&mut self, level: Option<Level>, until: Instant) -> Option<Event>;

    /// How far the input has come.
    fn taken_until(&self) -> Instant;
}

impl<P: DerefMut<Target: PinReceiver>> PinReceiver for P {
    fn take_sample(&mut self, level: Level) -> Option<Event> {
        (**self).take_sample(level)
    }

    fn take_span(&mut self, level: Option<Level>, until: Instant) -> Option<Event> {
        (**self).take_span(level, until)
    }

    fn taken_until(&self) -> Instant {
        (**self).taken_until()
    }
}
