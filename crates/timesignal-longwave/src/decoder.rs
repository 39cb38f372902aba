//! From the levels of one second to its symbol.

use core::marker::PhantomData;

use timesignal_core::Stage;
use timesignal_sos::{BUCKETS, Tick};
use timesignal_timecode::{Second, Soft};

use crate::levels::{Levels, Sample};
use crate::station::{Lane, Span};
use crate::stretch::Stretch;
use crate::{Station, Symbol};

/// Reads each [`Tick`] of a station as a symbol. It learns the levels, their noise and the receiver's stretch.
#[derive(Clone, Debug)]
pub struct SymbolDecoder<S> {
    levels: Levels,
    stretch: Stretch,
    station: PhantomData<S>,
}

impl<S: Station> SymbolDecoder<S> {
    /// A decoder that has learnt nothing.
    pub const fn new() -> Self {
        Self { levels: Levels::new(), stretch: Stretch::new(), station: PhantomData }
    }

    /// Reads the next second. If it does not follow the last, learning starts anew.
    pub fn read(&mut self, tick: &Tick) -> Second {
        if !tick.follows() {
            *self = Self::new();
        }
        let (soft, symbol) = tick.levels().map(|buckets| self.judge(buckets)).unzip();
        // Noise without a rhythm is no evidence, however much it may look like a symbol.
        let soft = soft.filter(|_| tick.has_rhythm()).unwrap_or(Soft::ERASED);
        let mut second = Second::new(tick.start(), soft, symbol);
        second.follows = tick.follows();
        second
    }

    fn judge(&mut self, buckets: &[i8; BUCKETS]) -> (Soft, Symbol) {
        let keying = S::KEYING;
        let [a, b] = &keying.lanes;
        let stretch = self.stretch.learn(keying, buckets);
        // Every edge but the one that starts the second moves with the stretch.
        let level = |span: Span| {
            mean(buckets, if span.from > 0 { span.from + stretch } else { 0 }, span.to + stretch)
        };
        let (level_a, level_b) = (level(a.span), level(b.span));
        let width = keying.pulse.to - keying.pulse.from + stretch.min(0);

        // DCF77's bit B lies in the very span that shows the pulse's level, and cannot vouch for itself.
        let early_b = (b.span.from == 0).then(|| self.evidence(b, level_b, width));
        let pulse = Sample { mean: mean(buckets, keying.pulse.from, keying.pulse.from + width), variance: 0 };
        self.levels.learn(pulse, spread(buckets, keying.rest.from + stretch.max(0), keying.rest.to, width));
        let soft = Soft::new(
            self.evidence(a, level_a, width),
            early_b.unwrap_or_else(|| self.evidence(b, level_b, width)),
        );

        let symbol = match keying.marker {
            Some(span) if self.levels.is_pulse(level(span)) => Symbol::Marker,
            _ => keying.symbol([
                self.levels.is_pulse(level_a) == a.pulse_is_one,
                self.levels.is_pulse(level_b) == b.pulse_is_one,
            ]),
        };
        (soft, symbol)
    }

    /// The evidence that a lane's bit is 1, when the levels were learnt from spans of `width`.
    #[inline(always)]
    fn evidence(&self, lane: &Lane, level: i32, width: i32) -> i32 {
        let scale = 1 + width as u32 * (15 * 16 / (lane.span.to - lane.span.from).max(1) as u32) / 16;
        let evidence = self.levels.evidence(level, scale);
        if lane.pulse_is_one { evidence } else { -evidence }
    }
}

impl<S: Station> Default for SymbolDecoder<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Station> Stage for SymbolDecoder<S> {
    type Input = Tick;
    type Output = Second;

    fn push(&mut self, tick: Tick) -> Option<Second> {
        Some(self.read(&tick))
    }
}

/// Sixteen times the mean of the buckets from `from` up to `to`, or to the end of the second.
#[inline(never)]
fn mean(buckets: &[i8; BUCKETS], from: i32, to: i32) -> i32 {
    let span = buckets.get(from as usize..BUCKETS.min(to as usize)).unwrap_or_default();
    sixteen_over(span.iter().map(|&level| i32::from(level)).sum(), span.len())
}

/// Cuts the buckets from `from` on into spans of `width`: one, and as many more as end by `to`.
fn spread(buckets: &[i8; BUCKETS], from: i32, to: i32, width: i32) -> Sample {
    // A stretched pulse may leave less than one span. It may then reach one bucket further.
    let (mut from, mut count, mut sum, mut squares) = (from.min(to + 1 - width), 0, 0, 0);
    while count == 0 || from + width <= to {
        let level = mean(buckets, from, from + width);
        (count, sum, squares, from) = (count + 1, sum + level, squares + level * level, from + width);
    }
    let mean = sixteen_over(sum, count) >> 4;
    Sample { mean, variance: 16 * sixteen_over((squares - sum * mean).abs() >> 8, count) as u32 }
}

/// Sixteen times `sum` over `count`, within 0.5 %, and without the division that a Cortex-M0 lacks.
fn sixteen_over(sum: i32, count: usize) -> i32 {
    /// 2048 over each count that a span can have.
    const RECIPROCALS: [u16; 18] =
        [0, 2048, 1024, 683, 512, 410, 341, 293, 256, 228, 205, 186, 171, 158, 146, 137, 128, 120];
    (sum * RECIPROCALS.get(count).map_or(0, |&reciprocal| i32::from(reciprocal))) >> 7
}
