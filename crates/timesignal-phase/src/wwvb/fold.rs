//! Finds roughly where the seconds begin, without knowing a bit.
//!
//! Two things hold only at the right place: the second before it has one sign throughout, so its sum is large; and
//! the carrier is full just before it and reduced just after. Both show in squares, which are averaged over the seconds.

use timesignal_core::{Instant, Stage};
use timesignal_dsp::math::{peak, square};
use timesignal_dsp::{Comb, Error};

use crate::trace::Trace;

const SLOTS: usize = 50;
const SLOT_NS: i64 = 1_000_000_000 / SLOTS as i64;
/// Long enough to place the seconds within 0.1 s at 3 dB-Hz.
const MEMORY_S: usize = 96;
/// Fewer seconds may all be markers.
const LEAST_SECONDS: usize = 3;
/// The place that is judged lies this far behind the latest block.
const BEHIND_SLOTS: usize = 10;
/// Within 0.1 s of the peak, the fold has over this share of its range.
const NEAR_SHARE: f32 = 0.45;

#[derive(Clone, Debug)]
pub(super) struct Fold {
    comb: Comb<f32, SLOTS>,
    slots: usize,
    /// The place that the next slot is for.
    next: Instant,
}

impl Fold {
    pub(super) fn new() -> Result<Self, Error> {
        Ok(Self { comb: Comb::new(SLOTS, MEMORY_S)?, slots: 0, next: Instant::ZERO })
    }

    /// Begins anew with the blocks after `now`.
    pub(super) fn restart(&mut self, now: Instant) {
        self.comb.reset();
        (self.slots, self.next) = (0, now.offset(800_000_000));
    }

    pub(super) fn take(&mut self, trace: &Trace) {
        if trace.now().nanos_since(self.next) < BEHIND_SLOTS as i64 * SLOT_NS {
            return;
        }
        let spans = trace.seen_from(self.next);
        let [early, middle, late, after] =
            [(-0.8, -0.5), (-0.5, -0.2), (-0.2, 0.0), (0.0, 0.2)].map(|(from, to)| spans.mean(from, to).re);
        // Each span counts by its length and by how often it is full.
        let whole = 0.28 * early + 0.41 * middle + 0.31 * late;
        self.comb.push(square(whole) + 0.6 * (square(late) - square(after)));
        (self.slots, self.next) = (self.slots.saturating_add(1), self.next.offset(SLOT_NS));
    }

    /// The latest start of a second that has been judged.
    pub(super) fn latest_start(&self) -> Option<Instant> {
        let (slot, _) = peak(self.comb.slots().iter().copied());
        let ahead = (slot + SLOTS - self.comb.position()) % SLOTS;
        (self.slots >= LEAST_SECONDS * SLOTS)
            .then(|| self.next.offset((ahead as i64 - SLOTS as i64) * SLOT_NS))
    }

    /// Whether seconds may begin at about `start`, which is within two seconds of now.
    pub(super) fn allows(&self, start: Instant) -> bool {
        let slots = self.comb.slots();
        let ahead = (start.nanos_since(self.next) + SLOT_NS / 2).div_euclid(SLOT_NS);
        let slot = (self.comb.position() as i64 + ahead).rem_euclid(SLOTS as i64) as usize;
        let (top, bottom) = (peak(slots.iter().copied()).1, -peak(slots.iter().map(|&mean| -mean)).1);
        slots.get(slot).is_some_and(|&mean| mean - bottom >= NEAR_SHARE * (top - bottom))
    }
}
