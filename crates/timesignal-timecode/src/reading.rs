//! What goes into the engine, and what comes out.

use core::time::Duration;

use timesignal_core::{Codes, Drift, Fix, Instant, Observation, Utc};

use crate::Soft;

const MOST_NS: u32 = 999_999_999;

/// One second of signal, as a station's front end read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    pub(crate) soft: Soft,
    pub(crate) end: Instant,
    pub(crate) uncertainty_ns: u32,
    drift: Drift,
    pub(crate) codes: Codes,
}

impl Reading {
    /// A second that says `soft`, and that ends at `end`, give or take `uncertainty`.
    pub const fn new(soft: Soft, end: Instant, uncertainty: Duration) -> Self {
        let uncertainty_ns = if uncertainty.as_secs() > 0 { MOST_NS } else { uncertainty.subsec_nanos() };
        Self { soft, end, uncertainty_ns, drift: Drift::UNKNOWN, codes: Codes::Main }
    }

    /// Adds the front end's estimate of the local clock's error.
    #[must_use]
    pub const fn with_drift(self, drift: Drift) -> Self {
        Self { drift, ..self }
    }

    /// Says which codes the front end hears, if not the main one alone.
    #[must_use]
    pub const fn with_codes(self, codes: Codes) -> Self {
        Self { codes, ..self }
    }

    /// Whether it ends a good part of its bound sooner or later than a second after the one `before`.
    pub(crate) fn steps_from(&self, before: &Self) -> bool {
        let due = before.end.offset(1_000_000_000 + i64::from(self.drift.ppb()));
        self.end.nanos_since(due).unsigned_abs() > u64::from(self.uncertainty_ns / 8)
    }

    /// The finding that `utc` begins as this second ends.
    pub(crate) fn before(&self, utc: Utc) -> Observation {
        Observation::new(self.end, utc, Duration::new(0, self.uncertainty_ns.min(MOST_NS)))
            .with_drift(self.drift)
            .with_codes(self.codes)
    }
}

/// What an [`Engine`](crate::Engine) has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u8)]
pub enum Report {
    /// The time: on each lock, and then at the start of every minute.
    Fix(Fix),
    /// A good signal contradicted the time, and it was dropped.
    Lost,
}
