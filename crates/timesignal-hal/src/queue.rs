//! Samples on their way from an interrupt to the main loop.

use core::fmt;
use core::sync::atomic::{AtomicU32, Ordering};

use embedded_hal::digital::InputPin;
use heapless::spsc;
use timesignal::{Event, Level, Receiver, Station};

use crate::{gap, polled};

/// A sample with its number, which wraps. Packed, it takes 5 bytes and not 8.
#[derive(Clone, Copy)]
#[repr(C, packed)]
struct Sample {
    number: u32,
    level: Level,
}

/// Carries samples from an interrupt to the main loop, without a lock and on any core, Cortex-M0 included.
///
/// It holds `N - 1` samples at 5 bytes each; `N` is 2 or more. The default lets the main loop stay away for 0.63 s at
/// 100 Hz. If it stays longer, samples are lost but time is not: the receiver keeps its seconds and its clock.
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
/// for _ in 0..=100 {
///     sampler.push(true);
/// }
///
/// // In the main loop, which has stayed away too long:
/// let overrun = decoder.drain(&mut receiver, |event| println!("{event:?}")).unwrap_err();
/// assert_eq!(overrun.samples(), 38);
/// assert_eq!(receiver.instant(), Instant::from_millis(1000));
/// ```
pub struct Queue<const N: usize = 64> {
    samples: spsc::Queue<Sample, N>,
    /// The number of the sample to come. Only the sampler writes it.
    ticks: AtomicU32,
}

/// The interrupt's end of a [`Queue`].
pub struct Sampler<'a> {
    samples: spsc::Producer<'a, Sample>,
    ticks: &'a AtomicU32,
}

/// The main loop's end of a [`Queue`].
pub struct Decoder<'a> {
    samples: spsc::Consumer<'a, Sample>,
    ticks: &'a AtomicU32,
    /// The number of the sample that the receiver takes next.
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
        Self { samples: spsc::Queue::new(), ticks: AtomicU32::new(0) }
    }

    /// Empties the queue and gives its two ends.
    pub fn split(&mut self) -> (Sampler<'_>, Decoder<'_>) {
        while self.samples.dequeue().is_some() {}
        let (ticks, (producer, consumer)) = (&self.ticks, self.samples.split());
        let next = ticks.load(Ordering::Relaxed);
        (Sampler { samples: producer, ticks }, Decoder { samples: consumer, ticks, next })
    }
}

impl<const N: usize> Default for Queue<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl Sampler<'_> {
    /// Takes the next sample. Call it, or [`poll`](Self::poll), at the receiver's rate.
    #[inline]
    pub fn push(&mut self, level: impl Into<Level>) {
        // A full queue drops the sample, and the decoder learns of that by the numbers.
        let _ =
            self.samples.enqueue(Sample { number: self.ticks.load(Ordering::Relaxed), level: level.into() });
        self.miss(1);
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
    #[inline]
    pub fn miss(&mut self, ticks: u32) {
        self.ticks.store(self.ticks.load(Ordering::Relaxed).wrapping_add(ticks), Ordering::Release);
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
    pub fn drain<S: Station, const HISTORY: usize, const RATES: usize>(
        &mut self,
        receiver: &mut Receiver<S, HISTORY, RATES>,
        mut sink: impl FnMut(Event),
    ) -> Result<(), Overrun> {
        let (end, mut lost) = (self.ticks.load(Ordering::Acquire), 0);
        while self.next != end {
            let left = end.wrapping_sub(self.next);
            let missing =
                self.samples.peek().map_or(left, |sample| sample.number.wrapping_sub(self.next).min(left));
            if missing > 0 {
                gap::pass(receiver, missing, &mut sink);
                lost += missing;
            } else if let Some(event) = self.samples.dequeue().and_then(|sample| receiver.push(sample.level))
            {
                sink(event);
            }
            self.next = self.next.wrapping_add(missing.max(1));
        }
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

impl<const N: usize> fmt::Debug for Queue<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Queue").field("ticks", &self.ticks).finish_non_exhaustive()
    }
}

impl fmt::Debug for Sampler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler").field("ticks", self.ticks).finish_non_exhaustive()
    }
}

impl fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("next", &self.next).finish_non_exhaustive()
    }
}
