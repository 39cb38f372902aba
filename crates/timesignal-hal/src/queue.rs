//! Samples on their way from an interrupt to the main loop.
//!
//! The ring needs only atomic loads and stores. The queue of `heapless` is absent on `riscv32imc`, unless the firmware
//! supplies atomic swaps.

use core::fmt;
use core::sync::atomic::{AtomicI8, AtomicU32, Ordering};

use embedded_hal::digital::InputPin;
use timesignal::{Event, Level, PinReceiver};

use crate::{gap, polled};

/// Marks a tick without a sample. No [`Level`] has this value.
const MISSED: i8 = i8::MIN;

/// Carries samples from an interrupt to the main loop, without a lock and on any core, Cortex-M0 included.
///
/// It holds the latest `N - 1` samples at a byte each; `N` is a power of two. The default lets the main loop stay away
/// for 1.27 s at 100 Hz. If it stays longer, samples are lost but time is not: the receiver keeps its seconds and its
/// clock.
///
/// ```
/// use timesignal::{Dcf77, Instant, Rate, Receiver};
/// use timesignal_hal::Queue;
///
/// let mut receiver = Receiver::<Dcf77>::new(Rate::hz(100));
/// let mut queue: Queue = Queue::new(); // In firmware, a `static_cell::StaticCell` or an RTIC local.
/// let (mut sampler, mut decoder) = queue.split();
///
/// // In the timer's interrupt, `sampler.poll(&mut pin)` or:
/// for _ in 0..=200 {
///     sampler.push(true);
/// }
///
/// // In the main loop, which has stayed away too long:
/// let overrun = decoder.drain(&mut receiver, |event| println!("{event:?}")).unwrap_err();
/// assert_eq!(overrun.samples(), 74);
/// assert_eq!(receiver.instant(), Instant::from_millis(2000));
/// ```
#[derive(Debug)]
pub struct Queue<const N: usize = 128> {
    slots: [AtomicI8; N],
    ticks: AtomicU32,
}

/// What both ends of a [`Queue`] see. Only the sampler writes it.
#[derive(Clone, Copy, Debug)]
struct Ring<'a> {
    slots: &'a [AtomicI8],
    /// The number of the tick to come, which wraps.
    ticks: &'a AtomicU32,
}

/// The interrupt's end of a [`Queue`].
#[derive(Debug)]
pub struct Sampler<'a> {
    ring: Ring<'a>,
}

/// The main loop's end of a [`Queue`].
#[derive(Debug)]
pub struct Decoder<'a> {
    ring: Ring<'a>,
    /// The number of the tick that the receiver takes next.
    next: u32,
}

/// Samples were lost, because the [`Queue`] was full or the [`Sampler`] missed them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Overrun {
    samples: u32,
}

impl<const N: usize> Queue<N> {
    /// An empty queue. It is all zeros, so in a `static` it takes no flash.
    pub const fn new() -> Self {
        const { assert!(N >= 2 && N.is_power_of_two(), "a queue's size must be a power of two, 2 or more") };
        Self { slots: [const { AtomicI8::new(0) }; N], ticks: AtomicU32::new(0) }
    }

    /// Empties the queue and gives its two ends.
    pub fn split(&mut self) -> (Sampler<'_>, Decoder<'_>) {
        let ring = Ring { slots: &self.slots, ticks: &self.ticks };
        (Sampler { ring }, Decoder { ring, next: ring.ticks() })
    }
}

impl<const N: usize> Default for Queue<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl Ring<'_> {
    fn ticks(&self) -> u32 {
        self.ticks.load(Ordering::Acquire)
    }

    fn advance(&self, ticks: u32) {
        self.ticks.store(self.ticks().wrapping_add(ticks), Ordering::Release);
    }

    fn slot(&self, tick: u32) -> Option<&AtomicI8> {
        self.slots.get(tick as usize & self.slots.len().wrapping_sub(1))
    }

    fn write(&self, value: i8) {
        if let Some(slot) = self.slot(self.ticks()) {
            slot.store(value, Ordering::Release);
        }
        self.advance(1);
    }

    /// The sample of a past tick, or else how many are known to be lost from that tick on.
    fn read(&self, tick: u32) -> Result<Level, u32> {
        let value = self.slot(tick).map_or(MISSED, |slot| slot.load(Ordering::Acquire));
        // The age is taken after the value, so that a slot which was overwritten meanwhile is not believed.
        match self.ticks().wrapping_sub(tick).checked_sub(self.slots.len() as u32) {
            Some(excess) => Err(excess + 1),
            None if value == MISSED => Err(1),
            None => Ok(Level::new(value)),
        }
    }
}

impl Sampler<'_> {
    /// Takes the next sample. Call it, or [`poll`](Self::poll), at the receiver's rate.
    #[inline]
    pub fn push(&mut self, level: impl Into<Level>) {
        self.ring.write(level.into().get());
    }

    /// Takes the next sample from `pin`.
    ///
    /// # Errors
    ///
    /// The pin's. The sample's time is counted all the same.
    pub fn poll<P: InputPin>(&mut self, pin: &mut P) -> Result<(), P::Error> {
        let (level, result) = polled::read(pin);
        self.push(level);
        result
    }

    /// Counts `ticks` ticks that went by without a sample, as while interrupts were off.
    pub fn miss(&mut self, ticks: u32) {
        let marked = ticks.min(self.ring.slots.len() as u32);
        (0..marked).for_each(|_| self.ring.write(MISSED));
        self.ring.advance(ticks - marked);
    }
}

impl Decoder<'_> {
    /// Brings `receiver` up to the latest tick, and hands its events to `sink`.
    ///
    /// An event is as old as its sample, so to set a clock ask `receiver.now()` afterwards. Fewer than 2³² ticks may
    /// pass between calls, which is 497 days at 100 Hz.
    ///
    /// # Errors
    ///
    /// [`Overrun`] if samples were lost. The receiver is up to date all the same.
    pub fn drain(
        &mut self,
        receiver: &mut (impl PinReceiver + ?Sized),
        mut sink: impl FnMut(Event),
    ) -> Result<(), Overrun> {
        let (end, mut lost, mut missing) = (self.ring.ticks(), 0, 0);
        while self.next != end {
            let ticks = match self.ring.read(self.next) {
                Ok(level) => {
                    gap::pass(receiver, core::mem::take(&mut missing), &mut sink);
                    if let Some(event) = receiver.take_sample(level) {
                        sink(event);
                    }
                    1
                }
                Err(ticks) => {
                    let ticks = ticks.min(end.wrapping_sub(self.next));
                    (lost, missing) = (lost + ticks, missing + ticks);
                    ticks
                }
            };
            self.next = self.next.wrapping_add(ticks);
        }
        gap::pass(receiver, missing, &mut sink);
        if lost == 0 { Ok(()) } else { Err(Overrun { samples: lost }) }
    }
}

impl Overrun {
    /// How many samples were lost.
    pub const fn samples(self) -> u32 {
        self.samples
    }
}

impl fmt::Display for Overrun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the sample queue lost {} of its samples", self.samples)
    }
}

impl core::error::Error for Overrun {}
