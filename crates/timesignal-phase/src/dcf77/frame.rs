//! One minute of the phase code.

use core::ops::Range;

use timesignal_core::{Century, Leap, Notices, Utc};
use timesignal_longwave::dcf77;
use timesignal_timecode::{MinuteFrame, ParseError, Symbol, Symbols};

/// The seconds that are always 1, and those that repeat the amplitude code. All others are 0.
pub(super) const ONES: Range<usize> = 0..10;
pub(super) const DATA: Range<usize> = 15..59;

/// One minute of DCF77's phase code. Its symbols are zeros and ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// What it repeats of the amplitude code, which is all but the weather.
    pub time: dcf77::Frame,
}

impl Frame {
    /// The frame that is sent together with one of the amplitude code.
    pub const fn beside(mut time: dcf77::Frame) -> Self {
        time.weather = 0;
        Self { time }
    }
}

const fn mark(second: usize) -> Symbol {
    if second < ONES.end { Symbol::One } else { Symbol::Zero }
}

impl MinuteFrame for Frame {
    const LANDMARKS: &'static [(i8, Symbol)] = &[
        (-1, mark(59)),
        (0, mark(0)),
        (3, mark(3)),
        (6, mark(6)),
        (9, mark(9)),
        (10, mark(10)),
        (14, mark(14)),
    ];

    fn parse(symbols: &[Symbol], century: Century) -> Result<Self, ParseError> {
        let leap = Leap::of_minute(symbols.len()).ok_or(ParseError::Length)?;
        if symbols.iter().any(|symbol| !matches!(symbol, Symbol::Zero | Symbol::One)) {
            return Err(ParseError::Marker);
        }
        if symbols
            .iter()
            .enumerate()
            .any(|(second, &symbol)| !DATA.contains(&second) && symbol != mark(second))
        {
            return Err(ParseError::FixedBit);
        }
        let pulses = Symbols::from_fn(leap, |second| match usize::from(second) {
            second if second + 1 == symbols.len() => Symbol::Marker,
            second => symbols.get(second).filter(|_| DATA.contains(&second)).map_or(Symbol::Zero, |&bit| bit),
        });
        dcf77::Frame::parse(&pulses, century).map(Self::beside)
    }

    fn emit(&self) -> Symbols {
        let pulses = self.time.emit();
        Symbols::from_fn(Leap::of_minute(pulses.len()).unwrap_or_default(), |second| {
            let second = usize::from(second);
            pulses.get(second).filter(|_| DATA.contains(&second)).map_or(mark(second), |&bit| bit)
        })
    }

    fn sent(&self) -> Option<Utc> {
        self.time.sent()
    }

    fn notices(&self) -> Notices {
        self.time.notices()
    }
}
