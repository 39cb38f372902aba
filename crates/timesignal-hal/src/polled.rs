//! A pin that is read at a steady rate.

use embedded_hal::digital::InputPin;
use timesignal::{Event, Level, PinReceiver};

use crate::gap;

/// A module's output pin, read once for each sample. The [front page](crate) has an example.
#[derive(Debug)]
pub struct Polled<P> {
    pin: P,
}

impl<P: InputPin> Polled<P> {
    /// Reads `pin`, of either polarity.
    pub const fn new(pin: P) -> Self {
        Self { pin }
    }

    /// Gives `receiver` one sample, and hands any event to `sink`. Call it at the receiver's rate.
    ///
    /// # Errors
    ///
    /// The pin's. The sample's time has passed for the receiver all the same, so do not retry before the next tick.
    pub fn poll(
        &mut self,
        receiver: &mut (impl PinReceiver + ?Sized),
        mut sink: impl FnMut(Event),
    ) -> Result<(), P::Error> {
        let (level, result) = read(&mut self.pin);
        if let Some(event) = receiver.take_sample(level) {
            sink(event);
        }
        result
    }

    /// Tells `receiver` that `ticks` ticks went by without a poll, as in sleep, and hands any events to `sink`.
    ///
    /// The receiver's time is as right as this count. If you cannot count the ticks, start a new receiver.
    pub fn miss(
        &mut self,
        receiver: &mut (impl PinReceiver + ?Sized),
        ticks: u32,
        mut sink: impl FnMut(Event),
    ) {
        gap::pass(receiver, ticks, &mut sink);
    }

    /// Gives the pin back.
    pub fn release(self) -> P {
        self.pin
    }
}

/// The level of `pin`, or a stand-in and the error.
pub(crate) fn read<P: InputPin>(pin: &mut P) -> (Level, Result<(), P::Error>) {
    match pin.is_high() {
        Ok(is_high) => (is_high.into(), Ok(())),
        Err(error) => (gap::UNKNOWN, Err(error)),
    }
}
