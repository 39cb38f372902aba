//! Samples that were not taken.

use timesignal::{Event, Level, PinReceiver};

/// Stands in for a sample: halfway between the levels of a pin, it speaks for neither.
pub(crate) const UNKNOWN: Level = Level::new(0);

/// Moves `receiver` on by `samples` sample periods.
pub(crate) fn pass(receiver: &mut (impl PinReceiver + ?Sized), samples: u32, sink: &mut impl FnMut(Event)) {
    // Stand-ins show the period. It takes two, since a receiver's very first sample takes no time.
    let (stand_ins, mut period_ns) = (samples.min(2), 0);
    for _ in 0..stand_ins {
        let before = receiver.taken_until();
        if let Some(event) = receiver.take_sample(UNKNOWN) {
            sink(event);
        }
        period_ns = receiver.taken_until().nanos_since(before);
    }
    if samples > stand_ins {
        let until = receiver.taken_until().offset(period_ns.saturating_mul((samples - stand_ins).into()));
        while let Some(event) = receiver.take_span(None, until) {
            sink(event);
        }
    }
}
