//! What a front makes of one second.

use core::time::Duration;

use timesignal_core::{Codes, Drift, Instant, Notices, Utc};
use timesignal_timecode::{Reading, Soft, Symbol};

/// A second that has just ended, as a [`Front`](crate::Front) read it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Second {
    /// When it began.
    pub start: Instant,
    /// When the next begins.
    pub end: Instant,
    /// A bound on the error of [`end`](Self::end). The delays of the path and the radio are outside it.
    pub uncertainty: Duration,
    /// The error of the input's clock.
    pub drift: Drift,
    /// The evidence for bits A and B of the amplitude code. For DCF77, what the chips say of them is in it.
    pub soft: Soft,
    /// The nearest symbol of the amplitude code, if the second was heard.
    pub symbol: Option<Symbol>,
    /// The evidence, in nats, that the bit of the phase code is 1. A radio may invert all of them.
    pub phase_bit: f32,
    /// Whether the phase code is there. If not, the instants are carried on from earlier seconds.
    pub is_heard: bool,
    /// The time by WWVB's phase code, if it has told one and the last minute bears that out.
    pub testimony: Option<Testimony>,
}

/// A time that the phase code tells on its own. It is no fix: an engine weighs it beside the amplitude code.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Testimony {
    /// The second that begins next.
    pub utc: Utc,
    /// By how many nats it is likelier than all other times together, and than there being no time in the signal.
    pub lead: f32,
    /// What is sure of the station's notices.
    pub notices: Notices,
}

impl Second {
    /// The second as an [`Engine`](timesignal_timecode::Engine) takes it.
    pub const fn reading(&self) -> Reading {
        let codes = if self.is_heard { Codes::MainAndPhase } else { Codes::Main };
        Reading::new(self.soft, self.end, self.uncertainty).with_drift(self.drift).with_codes(codes)
    }
}
