//! A pin whose edges wake an async task.

use core::fmt;

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use timesignal::{Counter, Event, Instant, PinReceiver};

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
    /// `sink`. The receiver should come from [`Receiver::for_edges`](timesignal::Receiver::for_edges), and have no other input.
    ///
    /// Call it again at once. After a pause of over 2 s, as in sleep, the receiver skips the time that has passed; that
    /// holds for pauses of up to seven eighths of the counter's wrap. Dropping the future loses nothing.
    ///
    /// # Errors
    ///
    /// The pin's. The receiver is up to date all the same.
    pub async fn wait(
        &mut self,
        receiver: &mut (impl PinReceiver + ?Sized),
        mut sink: impl FnMut(Event),
    ) -> Result<(), P::Error> {
        let before = self.span();
        before.feed(receiver, &mut sink);
        let (span, result) = self.watch_from(before.until).await;
        span.feed(receiver, &mut sink);
        result
    }

    /// Waits as [`wait`](Self::wait) does, but without the receiver, which other tasks may use meanwhile.
    /// [Feed](Span::feed) it each span.
    ///
    /// ```
    /// use core::cell::RefCell;
    /// use embedded_hal_async::{delay::DelayNs, digital::Wait};
    /// use timesignal::{Msf, Receiver};
    /// use timesignal_hal::Edges;
    ///
    /// async fn listen<P: Wait>(
    ///     mut input: Edges<P, impl DelayNs, impl FnMut() -> u64>,
    ///     shared: &RefCell<Receiver<Msf>>,
    /// ) -> Result<(), P::Error> {
    ///     loop {
    ///         let span = input.watch().await?;
    ///         span.feed(&mut shared.borrow_mut(), |event| println!("{event:?}"));
    ///     }
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// The pin's. The next span makes up for the time.
    pub async fn watch(&mut self) -> Result<Span, P::Error> {
        let from = self.instant();
        let (span, result) = self.watch_from(from).await;
        result.map(|()| span)
    }

    async fn watch_from(&mut self, from: Instant) -> (Span, Result<(), P::Error>) {
        // Waiting for a level, and not for an edge, cannot miss a change that came just before.
        let change = async {
            if self.is_high { self.pin.wait_for_low().await } else { self.pin.wait_for_high().await }
        };
        let woken_by = select(change, self.delay.delay_ms(PATIENCE_MS)).await;
        let span = Span { from, ..self.span() };
        let Either::First(change) = woken_by else { return (span, Ok(())) };
        self.is_high ^= change.is_ok();
        (span, change)
    }

    /// The present on the receiver's time scale. `receiver.clock().at(instant)` tells its UTC.
    pub fn instant(&mut self) -> Instant {
        self.counter.instant((self.clock)())
    }

    /// Gives back the pin, the delay and the clock.
    pub fn release(self) -> (P, D, C) {
        (self.pin, self.delay, self.clock)
    }

    /// The line as it is now.
    fn span(&mut self) -> Span {
        let now = self.instant();
        Span { is_high: self.is_high, from: now, until: now }
    }
}

/// A time in which the line was watched, and did not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a receiver must be fed every span"]
pub struct Span {
    is_high: bool,
    from: Instant,
    until: Instant,
}

impl Span {
    /// Brings `receiver` up to its end, and hands the events to `sink`.
    pub fn feed(self, receiver: &mut (impl PinReceiver + ?Sized), mut sink: impl FnMut(Event)) {
        for until in [self.from, self.until] {
            let was_watched = until.nanos_since(receiver.taken_until()) <= UNWATCHED_NS;
            while let Some(event) = receiver.take_span(was_watched.then_some(self.is_high.into()), until) {
                sink(event);
            }
        }
    }
}

impl<P, D, C> fmt::Debug for Edges<P, D, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edges").field("is_high", &self.is_high).finish_non_exhaustive()
    }
}
