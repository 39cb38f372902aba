//! Spotting whole frames in a stream of symbols.

use core::marker::PhantomData;

use timesignal_core::Century;

use crate::{MinuteFrame, Station, Symbol};

/// So many markers may have been misread. They carry no data, and weak modules cut long pulses short.
const MENDED_MARKERS: u32 = 2;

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
        (59..62).take_while(|&seconds| seconds <= self.run).find_map(|seconds| {
            let symbols = self.symbols.get(usize::from(61 - seconds)..)?;
            // Every frame begins or ends with a marker. This spares most seconds the parser.
            let boundary = if S::KEYING.markers & 1 == 1 { symbols.first() } else { symbols.last() };
            let frame = boundary
                .filter(|&&symbol| symbol == Symbol::Marker)
                .and_then(|_| parse::<S>(symbols, century));
            Some((frame?, seconds))
        })
    }
}

impl<S: Station> Default for Framer<S> {
    fn default() -> Self {
        Self::new()
    }
}

fn parse<S: Station>(symbols: &[Symbol], century: Century) -> Option<S::Frame> {
    let mut mended = [Symbol::Marker; 61];
    let (mut markers, mut missing) = (S::KEYING.markers, 0);
    for (place, &symbol) in mended.iter_mut().zip(symbols) {
        // A leap second moves only the last marker, which is never mended.
        if markers & 1 == 0 || markers == 1 {
            *place = symbol;
        } else if symbol != Symbol::Marker {
            missing += 1;
            (missing <= MENDED_MARKERS).then_some(())?;
        }
        markers >>= 1;
    }
    S::Frame::parse(mended.get(..symbols.len())?, century).ok()
}
