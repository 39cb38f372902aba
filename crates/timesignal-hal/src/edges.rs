//! A pin whose edges wake an async task.

use core::fmt;

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use timesignal::{Counter, Event, Instant, Receiver, Station};

/// While no edge comes, the receiver hears of the line this often, so that its status and clock keep up.
const PATIENCE_MS: u32 = 1000;
/// A span of twice that cannot have been watched, and is skipped.
const UNWATCHED_NS: i64 = 2 * PATIENCE_MS as i64 * 1_000_000;

/// A module's output pin, timed from edge to edge by your clock.
///
/// An edge is stamped when the task wakes, so the executor's latency adds to the module's jitter. Some milliseconds do
/// no harm.
///
/// ```
/// use embedded_hal_async::{delay::DelayNs, digital::Wait};
/// use timesignal::{Counter, Event, Msf, Rate, Receiver};
/// use timesignal_hal::Edges;
///
/// async fn run<P: Wait>(pin: P, delay: impl DelayNs, micros: fn() -> u64) -> Result<(), P::Error> {
///     let mut receiver = Receiver::<Msf>::for_edges();
///     let mut input = Edges::new(pin, delay, Counter::new(Rate::hz(1_000_000), 32), micros);
///     loop {
///         input.wait(&mut receiver, |event| println!("{event:?}")).await?;
///     }
/// }
/// ```
pub struct Edges<P, D, C> {
    pin: P,
    delay: D,
    counter: Counter,
    clock: C,
    is_high: bool,
}

impl<P: Wait, D: DelayNs, C: FnMut() -> u64> Edges<P, D, C> {
    /// Watches `pin`, of either polarity. `clock` reads the hardware counter that `counter` describes, which must take
    /// longer than 2 s to wrap. `delay` ends the wait on a flat line.
    pub const fn new(pin: P, delay: D, counter: Counter, clock: C) -> Self {
        // If the line is in fact high, the first wait ends at once.
        Self { pin, delay, counter, clock, is_high: false }
    }

    /// Waits for the next edge, or a second at most. Then it brings `receiver` up to date and hands its events to
    /// `sink`. The receiver should come from [`Receiver::for_edges`], and have no other input.
    ///
    /// Call it again at once. After a pause of over 2 s, as in sleep, the receiver skips the time that has passed; that
    /// holds for pauses of up to seven eighths of the counter's wrap. Dropping the future loses nothing.
    ///
    /// # Errors
    ///
    /// The pin's. The receiver is up to date all the same.
    pub async fn wait<S: Station, const HISTORY: usize, const RATES: usize>(
        &mut self,
        receiver: &mut Receiver<S, HISTORY, RATES>,
        mut sink: impl FnMut(Event),
    ) -> Result<(), P::Error> {
        self.catch_up(receiver, &mut sink);
        // Waiting for a level, and not for an edge, cannot miss a change that came just before.
        let change = async {
            if self.is_high { self.pin.wait_for_low().await } else { self.pin.wait_for_high().await }
        };
        let woken_by = select(change, self.delay.delay_ms(PATIENCE_MS)).await;
        self.catch_up(receiver, &mut sink);
        if let Either::First(change) = woken_by {
            change?;
            self.is_high = !self.is_high;
        }
        Ok(())
    }

    /// The present on the receiver's time scale. `receiver.clock().at(instant)` tells its UTC.
    pub fn instant(&mut self) -> Instant {
        self.counter.instant((self.clock)())
    }

    /// Gives back the pin, the delay and the clock.
    pub fn release(self) -> (P, D, C) {
        (self.pin, self.delay, self.clock)
    }

    fn catch_up<S: Station, const HISTORY: usize, const RATES: usize>(
        &mut self,
        receiver: &mut Receiver<S, HISTORY, RATES>,
        sink: &mut impl FnMut(Event),
    ) {
        let now = self.instant();
        let was_watched = now.nanos_since(receiver.instant()) <= UNWATCHED_NS;
        while let Some(event) =
            if was_watched { receiver.hold(self.is_high, now) } else { receiver.skip(now) }
        {
            sink(event);
        }
    }
}

impl<P, D, C> fmt::Debug for Edges<P, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edges").field("is_high", &self.is_high).finish_non_exhaustive()
    }
}
