//! Spotting whole frames in a stream of symbols.

use core::marker::PhantomData;

use timesignal_core::Century;

use crate::{MinuteFrame, Station, Symbol};

/// Keeps the latest symbols, and tells when they are a valid frame.
#[derive(Clone, Debug)]
pub struct Framer<S> {
    /// The newest is last.
    symbols: [Symbol; 61],
    /// How many of them came without a break.
    run: u8,
    station: PhantomData<S>,
}

impl<S: Station> Framer<S> {
    /// A framer that has seen nothing.
    pub const fn new() -> Self {
        Self { symbols: [Symbol::Zero; 61], run: 0, station: PhantomData }
    }

    /// Takes the next second's symbol. `None` is a break, which no frame can span.
    pub fn push(&mut self, symbol: Option<Symbol>) {
        self.run = symbol.map_or(0, |_| self.run.saturating_add(1));
        let mut moving = symbol.unwrap_or(Symbol::Zero);
        for place in self.symbols.iter_mut().rev() {
            moving = core::mem::replace(place, moving);
        }
    }

    /// The frame that ends with the latest symbol, and its length in seconds.
    pub fn frame(&self, century: Century) -> Option<(S::Frame, u8)> {
        let is_marker = |symbol: Option<&Symbol>| symbol == Some(&Symbol::Marker);
        (59..62).take_while(|&seconds| seconds <= self.run).find_map(|seconds| {
            let symbols = self.symbols.get(usize::from(61 - seconds)..)?;
            // Every frame begins or ends with a marker. This spares most seconds the parser.
            let may_be = if S::KEYING.markers & 1 == 1 {
                is_marker(symbols.first())
            } else {
                is_marker(symbols.last())
            };
            Some((may_be.then(|| S::Frame::parse(symbols, century))?.ok()?, seconds))
        })
    }
}

impl<S: Station> Default for Framer<S> {
    fn default() -> Self {
        Self::new()
    }
}
