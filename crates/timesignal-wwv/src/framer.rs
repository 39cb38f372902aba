//! Spotting whole frames in a stream of symbols.

use timesignal_core::{Century, Instant, Stage};

use crate::{Frame, Second, Symbol};

/// So many markers and gaps may have been misread or missed. They carry no data.
const MENDED: usize = 2;

/// A minute that was read on its own and found valid. It is not confirmed, and can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Framed {
    /// What it says.
    pub frame: Frame,
    /// When it began.
    pub start: Instant,
}

/// Takes each [`Second`], and gives a frame when the latest symbols are one.
#[derive(Clone, Debug)]
pub struct Framer {
    century: Century,
    /// The newest is last.
    symbols: [Option<Symbol>; 61],
    starts: [Instant; 61],
}

impl Framer {
    /// A framer that puts two-digit years in `century`.
    pub const fn new(century: Century) -> Self {
        Self { century, symbols: [None; 61], starts: [Instant::ZERO; 61] }
    }

    fn parse(&self, seconds: usize) -> Option<Framed> {
        let (heard, starts) = (self.symbols.get(61 - seconds..)?, self.starts.get(61 - seconds..)?);
        let (mut symbols, mut mended) = ([Symbol::Gap; 61], 0);
        for ((second, symbol), &heard) in (0..).zip(&mut symbols).zip(heard) {
            *symbol = match Symbol::blank(second) {
                Symbol::Zero => heard?,
                blank => {
                    mended += usize::from(heard != Some(blank));
                    blank
                }
            };
        }
        (mended <= MENDED).then_some(())?;
        let frame = Frame::parse(symbols.get(..seconds)?, self.century).ok()?;
        // Second 0 may have been missed, and second 1 cannot.
        let (first, last) = (*starts.get(1)?, *starts.last()?);
        Some(Framed { frame, start: first.offset(first.nanos_since(last) / (seconds as i64 - 2)) })
    }
}

impl Stage for Framer {
    type Input = Second;
    type Output = Framed;

    fn push(&mut self, second: Second) -> Option<Framed> {
        if !second.follows {
            self.symbols = [None; 61];
        }
        self.symbols.rotate_left(1);
        self.starts.rotate_left(1);
        (self.symbols[60], self.starts[60]) = (second.symbol, second.start);
        (59..=61).find_map(|seconds| self.parse(seconds))
    }
}
