//! Spotting whole frames in a stream of symbols.

use core::marker::PhantomData;

use timesignal_core::{Century, Instant, Stage};

use crate::symbol::LONGEST;
use crate::{MinuteFrame, Second, Symbol};

/// One in so many landmarks may have been misread or missed: weak modules cut long pulses short.
const LANDMARKS_FOR_A_FAULT: usize = 3;

/// A minute that was read on its own and found valid. It is not confirmed, and can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Framed<F> {
    /// What it says.
    pub frame: F,
    /// When it began.
    pub start: Instant,
}

/// Takes each [`Second`], and gives a frame of type `F` when the latest symbols are one.
///
/// Use it for what only a frame holds, such as DCF77's weather bits or JJY's shutdown notice.
#[derive(Clone, Debug)]
pub struct Framer<F> {
    century: Century,
    /// The newest is last.
    symbols: [Option<Symbol>; LONGEST],
    starts: [Instant; LONGEST],
    frame: PhantomData<F>,
}

impl<F: MinuteFrame> Framer<F> {
    /// A framer that puts two-digit years in `century`.
    pub const fn new(century: Century) -> Self {
        Self { century, symbols: [None; LONGEST], starts: [Instant::ZERO; LONGEST], frame: PhantomData }
    }

    /// The frame in the latest `len` seconds, if they are one.
    fn parse(&self, len: usize) -> Option<Framed<F>> {
        let heard = self.symbols.get(LONGEST - len..)?;
        let landmarks = F::LANDMARKS.iter().filter_map(|&(second, symbol)| {
            let place = usize::try_from(second).unwrap_or_else(|_| len.wrapping_add_signed(second.into()));
            (place < len).then_some((place, symbol))
        });
        let mut faults = landmarks.clone().filter(|&(place, symbol)| heard.get(place) != Some(&Some(symbol)));
        if faults.nth(F::LANDMARKS.len() / LANDMARKS_FOR_A_FAULT).is_some() {
            return None;
        }
        let mut mended = self.symbols;
        let mended = mended.get_mut(LONGEST - len..)?;
        for (place, symbol) in landmarks {
            *mended.get_mut(place)? = Some(symbol);
        }
        let mut symbols = [Symbol::Zero; LONGEST];
        for (symbol, &mut heard) in symbols.iter_mut().zip(mended) {
            *symbol = heard?;
        }
        let frame = F::parse(symbols.get(..len)?, self.century).ok()?;
        // Second 0 may have been missed, and second 1 cannot.
        let (first, last) = (*self.starts.get(LONGEST + 1 - len)?, *self.starts.last()?);
        Some(Framed { frame, start: first.offset(first.nanos_since(last) / (len as i64 - 2)) })
    }
}

impl<F: MinuteFrame> Stage for Framer<F> {
    type Input = Second;
    type Output = Framed<F>;

    fn push(&mut self, second: Second) -> Option<Framed<F>> {
        if !second.follows {
            self.symbols = [None; LONGEST];
        }
        self.symbols.copy_within(1.., 0);
        self.starts.copy_within(1.., 0);
        (self.symbols[LONGEST - 1], self.starts[LONGEST - 1]) = (second.symbol, second.start);
        (LONGEST - 2..=LONGEST).find_map(|len| self.parse(len))
    }
}
