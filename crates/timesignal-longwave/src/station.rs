//! What a longwave station is: a way of keying the carrier, a time code and a frame.

use core::fmt::Debug;

use timesignal_sos::Shape;
use timesignal_timecode::{Coded, MinuteFrame, Symbol};

/// A longwave station. The trait is sealed, so that it can grow.
pub trait Station: Coded + Copy + Debug + Send + Sync + sealed::Sealed + 'static {
    /// The name, in lower case.
    const NAME: &'static str;
    /// The carrier frequency in hertz. JJY has a second transmitter at 60 kHz.
    const CARRIER: u32;
    /// How the symbols are sent.
    const KEYING: &'static Keying;
    /// What one minute says.
    type Frame: MinuteFrame;
}

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A span of a second, in buckets of 20 ms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) from: i32,
    pub(crate) to: i32,
}

impl Span {
    pub(crate) const fn millis(from: i32, to: i32) -> Self {
        Self { from: from / 20, to: to / 20 }
    }
}

/// The span that carries a bit, and whether the pulse there means 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane {
    pub(crate) span: Span,
    pub(crate) pulse_is_one: bool,
}

/// How a station keys its carrier. The *pulse* is the level that a second begins with, and *rest* is the other.
#[derive(Clone, Debug)]
pub struct Keying {
    pub(crate) shape: Shape,
    pub(crate) pulse_is_full_carrier: bool,
    /// Where every second has the pulse, and where none has.
    pub(crate) pulse: Span,
    pub(crate) rest: Span,
    /// Bits A and B.
    pub(crate) lanes: [Lane; 2],
    /// Where only a marker has the pulse, if bits A and B do not tell a marker.
    pub(crate) marker: Option<Span>,
    /// The symbol for each value of A + 2B.
    pub(crate) symbols: [Symbol; 4],
    /// Bits A and B of a marker.
    pub(crate) marker_bits: [bool; 2],
    /// The seconds that have a marker.
    pub(crate) markers: u64,
}

impl Keying {
    /// The pulses, for a [`Tracker`](timesignal_sos::Tracker).
    pub const fn shape(&self) -> Shape {
        self.shape
    }

    /// Whether the carrier is reduced `millis` into a second that sends `symbol`.
    ///
    /// [`Symbol::Morse`] has no set timing, and counts as reduced throughout.
    pub fn is_reduced(&self, symbol: Symbol, millis: u16) -> bool {
        let Some(bits) = self.bits(symbol) else { return true };
        let covers = |span: Span| (span.from..span.to).contains(&i32::from(millis / 20));
        let lane = self.lanes.iter().zip(bits).find(|(lane, _)| covers(lane.span));
        let is_pulse = match lane {
            Some((lane, bit)) => bit == lane.pulse_is_one,
            None if self.marker.is_some_and(covers) => symbol == Symbol::Marker,
            None => self.lanes.iter().all(|lane| i32::from(millis / 20) < lane.span.from),
        };
        is_pulse != self.pulse_is_full_carrier
    }

    /// Bits A and B of a symbol, if the station has it.
    pub(crate) fn bits(&self, symbol: Symbol) -> Option<[bool; 2]> {
        if symbol == Symbol::Marker {
            return Some(self.marker_bits);
        }
        self.symbols.iter().position(|&own| own == symbol).map(|n| [n & 1 == 1, n & 2 == 2])
    }

    pub(crate) fn symbol(&self, [a, b]: [bool; 2]) -> Symbol {
        let [zero, one, two, three] = self.symbols;
        match (a, b) {
            (false, false) => zero,
            (true, false) => one,
            (false, true) => two,
            (true, true) => three,
        }
    }
}
