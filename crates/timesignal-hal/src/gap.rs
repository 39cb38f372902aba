//! Samples that were not taken.

use timesignal::{Event, Level, Receiver, Station};

/// Stands in for a sample: halfway between the levels of a pin, it speaks for neither.
pub(crate) const UNKNOWN: Level = Level::new(0);

/// Moves `receiver` on by `samples` sample periods.
pub(crate) fn pass<S: Station, const HISTORY: usize, const RATES: usize>(
    receiver: &mut Receiver<S, HISTORY, RATES>,
    samples: u32,
    sink: &mut impl FnMut(Event),
) {
    // Stand-ins show the period. It takes two, since a receiver's very first sample takes no time.
    let (stand_ins, mut period_ns) = (samples.min(2), 0);
    for _ in 0..stand_ins {
        let before = receiver.instant();
        if let Some(event) = receiver.push(UNKNOWN) {
            sink(event);
        }
        period_ns = receiver.instant().nanos_since(before);
    }
    if samples > stand_ins {
        let until = receiver.instant().offset(period_ns.saturating_mul((samples - stand_ins).into()));
        while let Some(event) = receiver.skip(until) {
            sink(event);
        }
    }
}
