//! How sure a lock must be.

use fixed::types::I16F16;

use crate::odds::{Nats, ln};

/// The odds by which a time must beat each of its rivals before a receiver locks on it.
///
/// A rival is any other time, or there being no valid time at all. A smaller risk takes longer: on a clean signal,
/// about a minute more for every factor of 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Risk(Nats);

impl Risk {
    /// One in 160,000, or 12 nats. That is more than any one reading can give, and is the most risk that is allowed.
    pub const DEFAULT: Self = Self(Nats::lit("12"));

    /// A risk of one in `odds`, or the [default](Self::DEFAULT) if that is less.
    pub fn one_in(odds: u32) -> Self {
        // The bits of half the odds stand for a number that is 2 to the 17th smaller.
        let nats = ln(I16F16::from_bits((odds / 2) as i32)) + Nats::LN_2 * 17;
        Self(nats.max(Self::DEFAULT.0))
    }

    /// The lead in evidence that the odds stand for.
    pub(crate) const fn margin(self) -> Nats {
        self.0
    }
}

impl Default for Risk {
    fn default() -> Self {
        Self::DEFAULT
    }
}
