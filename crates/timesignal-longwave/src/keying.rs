//! How a station sends its symbols, as data.

use timesignal_sos::Shape;
use timesignal_timecode::Symbol;

/// The span of a tick's bucket.
pub(crate) const BUCKET_MS: u16 = 20;
/// No station has more widths than this, nor more symbols.
pub(crate) const MOST_WIDTHS: usize = 4;
pub(crate) const MOST_FORMS: usize = 5;

/// A time after the start of the second at which a pulse may end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    pub(crate) buckets: u8,
    /// About how often one does in ten seconds.
    pub(crate) share: u8,
}

impl Width {
    pub(crate) const fn new(millis: u16, share: u8) -> Self {
        Self { buckets: (millis / BUCKET_MS) as u8, share }
    }

    /// Whether half of all pulses have it.
    pub(crate) const fn is_commonest(&self) -> bool {
        self.share >= 5
    }
}

/// The pulses of a second. A number is a place in [`Keying::widths`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pulses {
    None,
    One(usize),
    Two { first: usize, restart_ms: u16, second: usize },
}

/// How one symbol is sent, and what it means.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    pub(crate) symbol: Symbol,
    pub(crate) pulses: Pulses,
    /// Bits A and B.
    pub(crate) bits: [bool; 2],
    /// Whether hearing it is evidence for each of them.
    pub(crate) tells: [bool; 2],
}

impl Form {
    pub(crate) const fn new(symbol: Symbol, pulses: Pulses, bits: [bool; 2]) -> Self {
        Self { symbol, pulses, bits, tells: [true; 2] }
    }

    /// Makes it evidence for only some of its bits. A marker that is heard in place of data says nothing of the data.
    pub(crate) const fn telling(self, tells: [bool; 2]) -> Self {
        Self { tells, ..self }
    }
}

/// How a station keys its carrier. The *pulse* is the level that a second begins with, and *rest* is the other.
#[derive(Clone, Debug)]
pub struct Keying {
    pub(crate) shape: Shape,
    pub(crate) pulse_is_full_carrier: bool,
    /// From the shortest on.
    pub(crate) widths: &'static [Width],
    /// The most by which a module is taken to lengthen them. Where they are evenly spaced and any may be the commonest,
    /// more than half their distance could not be told from a shortening.
    pub(crate) most_stretch_ms: u8,
    /// The most by which it is taken to change the distance from one width to the next. Without a limit, many widths
    /// that lie close together can settle on each other's pulses.
    pub(crate) most_skew_ms: Option<u8>,
    /// Of three that share the value of a bit, the last is taken to be as common as the other two together.
    pub(crate) forms: &'static [Form],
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
        let Some(form) = self.form(symbol) else { return true };
        let is_within = |width: usize| {
            self.widths.get(width).is_some_and(|width| millis < BUCKET_MS * u16::from(width.buckets))
        };
        let is_pulse = match form.pulses {
            Pulses::None => false,
            Pulses::One(width) => is_within(width),
            Pulses::Two { first, restart_ms, second } => {
                is_within(if millis < restart_ms { first } else { second })
            }
        };
        is_pulse != self.pulse_is_full_carrier
    }

    /// Bits A and B of a symbol, if the station has it.
    pub(crate) fn bits(&self, symbol: Symbol) -> Option<[bool; 2]> {
        self.form(symbol).map(|form| form.bits)
    }

    /// The symbol that carries these bits.
    pub(crate) fn symbol(&self, bits: [bool; 2]) -> Symbol {
        self.forms.iter().find(|form| form.bits == bits).map_or(Symbol::Marker, |form| form.symbol)
    }

    /// The seconds from one second without a pulse to the next, if the station has such.
    pub(crate) fn gap_period(&self) -> Option<u32> {
        let has_gap = self.forms.iter().any(|form| form.pulses == Pulses::None);
        60_u32.checked_div(self.markers.count_ones()).filter(|_| has_gap)
    }

    fn form(&self, symbol: Symbol) -> Option<&Form> {
        self.forms.iter().find(|form| form.symbol == symbol)
    }
}
