//! A module's power pin.

use core::time::Duration;

use embedded_hal::digital::{OutputPin, PinState};

/// A module's gain takes a few seconds to settle, and its output is junk until then.
const WARM_UP_MS: u32 = 3000;

/// The pin that switches a module on and off, often marked PON, PDN or P1.
///
/// A battery clock wakes the module, waits for a lock or gives up, and puts it back to sleep:
///
/// ```
/// use embedded_hal::delay::DelayNs;
/// use embedded_hal::digital::{InputPin, OutputPin};
/// use timesignal::{Fix, Rate, Receiver, Snapshot, TimeSource, Wwvb};
/// use timesignal_hal::{Polled, Power};
///
/// fn synchronise<E>(
///     power: &mut Power<impl OutputPin<Error = E>>,
///     input: &mut Polled<impl InputPin<Error = E>>,
///     delay: &mut impl DelayNs,
///     wait_for_tick: impl Fn(),
///     rtc: Snapshot,
/// ) -> Result<Option<Fix>, E> {
///     power.wake(delay)?;
///     let mut receiver = Receiver::<Wwvb>::new(Rate::hz(100));
///     receiver.resume(&rtc, core::time::Duration::from_secs(3));
///     let mut ticks = 0..20 * 60 * 100;
///     let mut result = Ok(());
///     while result.is_ok() && receiver.status().obstacle().is_some() && ticks.next().is_some() {
///         wait_for_tick();
///         result = input.poll(&mut receiver, |_| ());
///     }
///     power.sleep()?;
///     result.map(|()| receiver.now())
/// }
/// ```
///
/// To keep one receiver through the sleep, [`Edges`](crate::Edges) needs nothing more, and
/// [`Polled::miss`](crate::Polled::miss) needs the ticks of the sleep and of the warm-up.
#[derive(Debug)]
pub struct Power<P> {
    pin: P,
    on: PinState,
    warm_up_ms: u32,
}

impl<P: OutputPin> Power<P> {
    /// A module that runs while `pin` is at `on`, which for most is [`PinState::Low`]. The pin is left as it is.
    pub const fn new(pin: P, on: PinState) -> Self {
        Self { pin, on, warm_up_ms: WARM_UP_MS }
    }

    /// Sets how long waking waits, up to 49 days. The default is 3 s. Too short a wait only delays the lock.
    #[must_use]
    pub const fn with_warm_up(mut self, warm_up: Duration) -> Self {
        let millis = warm_up.as_millis();
        self.warm_up_ms = if millis > u32::MAX as u128 { u32::MAX } else { millis as u32 };
        self
    }

    /// Switches the module on, and blocks while it warms up.
    ///
    /// # Errors
    ///
    /// The pin's, at once.
    pub fn wake(&mut self, delay: &mut impl embedded_hal::delay::DelayNs) -> Result<(), P::Error> {
        self.pin.set_state(self.on)?;
        delay.delay_ms(self.warm_up_ms);
        Ok(())
    }

    /// Switches the module on, and waits while it warms up.
    ///
    /// # Errors
    ///
    /// The pin's, at once.
    pub async fn wake_async(
        &mut self,
        delay: &mut impl embedded_hal_async::delay::DelayNs,
    ) -> Result<(), P::Error> {
        self.pin.set_state(self.on)?;
        delay.delay_ms(self.warm_up_ms).await;
        Ok(())
    }

    /// Switches the module off.
    ///
    /// # Errors
    ///
    /// The pin's.
    pub fn sleep(&mut self) -> Result<(), P::Error> {
        self.pin.set_state(!self.on)
    }

    /// Gives the pin back.
    pub fn release(self) -> P {
        self.pin
    }
}
