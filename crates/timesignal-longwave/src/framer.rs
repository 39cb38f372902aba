//! Spotting whole frames in a stream of symbols.

use core::marker::PhantomData;

use timesignal_core::{Century, Instant, Stage};

use crate::{MinuteFrame, Second, Station, Symbol};

/// So many markers may have been misread. They carry no data, and weak modules cut long pulses short.
const MENDED_MARKERS: u32 = 2;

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

/// Takes each [`Second`], and gives a frame when the latest symbols are one.
///
/// Use it for what only a frame holds, such as DCF77's weather bits or JJY's shutdown notice.
#[derive(Clone, Debug)]
pub struct Framer<S> {
    century: Century,
    /// The newest is last.
    symbols: [Symbol; 61],
    /// How many of them came without a break.
    run: u8,
    /// The length of a second of late, and the start of the latest.
    second_ns: i64,
    start: Instant,
    station: PhantomData<S>,
}

impl<S: Station> Framer<S> {
    /// A framer that puts two-digit years in `century`.
    pub const fn new(century: Century) -> Self {
        let symbols = [Symbol::Zero; 61];
        Self {
            century,
            symbols,
            run: 0,
            second_ns: 1_000_000_000,
            start: Instant::ZERO,
            station: PhantomData,
        }
    }
}

impl<S: Station> Stage for Framer<S> {
    type Input = Second;
    type Output = Framed<S::Frame>;

    fn push(&mut self, second: Second) -> Option<Framed<S::Frame>> {
        let run = if second.follows { self.run.saturating_add(1) } else { 1 };
        self.run = second.symbol.map_or(0, |_| run);
        let length_ns = second.start.nanos_since(core::mem::replace(&mut self.start, second.start));
        if self.run > 1 {
            self.second_ns +=
                (length_ns.clamp(0, 2_000_000_000) - self.second_ns) / i64::from(self.run.min(60) - 1);
        }
        self.symbols.rotate_left(1);
        self.symbols[60] = second.symbol?;

        (59..62).take_while(|&seconds| seconds <= self.run).find_map(|seconds| {
            let symbols = self.symbols.get(usize::from(61 - seconds)..)?;
            // Every frame begins or ends with a marker. This spares most seconds the parser.
            let boundary = if S::KEYING.markers & 1 == 1 { symbols.first() } else { symbols.last() };
            let frame = boundary
                .filter(|&&symbol| symbol == Symbol::Marker)
                .and_then(|_| parse::<S>(symbols, self.century))?;
            Some(Framed { frame, start: second.start.offset(-self.second_ns * i64::from(seconds - 1)) })
        })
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
