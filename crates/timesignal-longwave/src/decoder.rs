//! From the levels of one second to its symbol.

use core::marker::PhantomData;

use timesignal_core::{Instant, Stage};
use timesignal_sos::{BUCKETS, Tick};
use timesignal_timecode::Soft;

use crate::levels::{Levels, Sample};
use crate::station::{Lane, Span};
use crate::stretch::Stretch;
use crate::{Station, Symbol};

/// What one second was read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Second {
    /// When it began.
    pub start: Instant,
    /// Whether it is the second after the last one, on the same grid.
    pub follows: bool,
    /// The evidence for its two bits. Bit A tells 1 from 0. Bit B is MSF's bit B, and marks the others' markers.
    pub soft: Soft,
    /// The nearest symbol, however weak the evidence. There is none if the second was missed.
    pub symbol: Option<Symbol>,
}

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
        Second { start: tick.start(), follows: tick.follows(), soft: soft.unwrap_or(Soft::ERASED), symbol }
    }

    fn judge(&mut self, buckets: &[i8; BUCKETS]) -> (Soft, Symbol) {
        let keying = S::KEYING;
        let stretch = self.stretch.learn(keying, buckets);
        // Every edge but the one that starts the second moves with the stretch.
        let level = |span: Span| {
            mean(buckets, if span.from > 0 { span.from + stretch } else { 0 }, span.to + stretch)
        };
        let width = (keying.pulse.to - keying.pulse.from + stretch.min(0)).max(1);
        let evidence = |levels: &Levels, lane: Lane| {
            // Noise is partly common to neighbouring buckets, so a longer span gains less than its length.
            let scale = 1 + 15 * i32::from(width) / i32::from(lane.span.to - lane.span.from).max(1);
            let evidence = levels.evidence(level(lane.span), scale);
            if lane.pulse_is_one { evidence } else { -evidence }
        };

        // A lane that begins the second is the very span that shows the pulse's level. It cannot vouch for itself.
        let early = keying.lanes.map(|lane| (lane.span.from == 0).then(|| evidence(&self.levels, lane)));
        let pulse = Sample { mean: mean(buckets, keying.pulse.from, keying.pulse.from + width), variance: 0 };
        let rest_from = (keying.rest.from + stretch.max(0)).min(keying.rest.to - width + stretch.clamp(0, 1));
        self.levels.learn(pulse, spread(buckets, rest_from, keying.rest.to, width));
        let ([a, b], [early_a, early_b]) = (keying.lanes, early);
        let soft = Soft::new(
            early_a.unwrap_or_else(|| evidence(&self.levels, a)),
            early_b.unwrap_or_else(|| evidence(&self.levels, b)),
        );

        let is_pulse = |span| self.levels.is_pulse(level(span));
        let symbol = match keying.marker {
            Some(span) if is_pulse(span) => Symbol::Marker,
            _ => keying.symbol(keying.lanes.map(|lane| is_pulse(lane.span) == lane.pulse_is_one)),
        };
        (soft, symbol)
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

/// Sixteen times the mean of the buckets from `from` up to `to`.
fn mean(buckets: &[i8; BUCKETS], from: i8, to: i8) -> i32 {
    let span = buckets.get(from as usize..to as usize).unwrap_or_default();
    (16 * span.iter().map(|&level| i32::from(level)).sum::<i32>()).checked_div(span.len() as i32).unwrap_or(0)
}

/// Cuts the buckets from `from` on into spans of `width`: one, and as many more as end by `to`.
fn spread(buckets: &[i8; BUCKETS], mut from: i8, to: i8, width: i8) -> Sample {
    let (mut count, mut sum, mut squares) = (0, 0, 0);
    while count == 0 || from + width <= to {
        let level = mean(buckets, from, from + width);
        (count, sum, squares, from) = (count + 1, sum + level, squares + level * level, from + width);
    }
    let mean = sum.checked_div(count).unwrap_or(0);
    Sample { mean, variance: ((squares - sum * mean).checked_div(count).unwrap_or(0)).max(0) }
}
