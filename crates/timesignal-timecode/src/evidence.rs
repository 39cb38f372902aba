//! Evidence for a bit: the logarithm of how much likelier the signal is if the bit is 1 than if it is 0.

use fixed::types::I6F2;

use crate::odds::{Nats, floor};

/// One nat, in the unit of a [`Soft`].
const NAT: i32 = 1 << NAT_BITS;
pub(crate) const NAT_BITS: u32 = 3;
/// The sizes that evidence is rounded to. Fine steps serve weak signals; no reading is trusted past 7 nats.
pub(crate) const SIZES: [u8; 8] = [0, 3, 7, 12, 19, 29, 42, 56];
/// The place of the largest.
pub(crate) const SUREST: usize = SIZES.len() - 1;

/// What one second says about its bits A and B.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "[i32; 2]", into = "[i32; 2]"))]
pub struct Soft(u8);

impl Soft {
    /// One nat of evidence, in the unit that this type takes and gives.
    pub const NAT: i32 = NAT;
    /// A second that says nothing.
    pub const ERASED: Self = Self(0);

    /// The log-likelihood ratios of bits A and B, positive for 1, in eighths of a nat.
    ///
    /// Each is rounded to one of 15 levels within 7 nats of zero, so that a second fits a byte.
    pub fn new(a: i32, b: i32) -> Self {
        Self(Evidence::round(a).0 | Evidence::round(b).0 << 4)
    }

    /// The same from [`Nats`].
    pub fn from_nats(a: Nats, b: Nats) -> Self {
        let value = |nats: Nats| floor(nats.saturating_mul_int(NAT).saturating_add(Nats::ONE >> 1));
        Self::new(value(a), value(b))
    }

    /// The evidence that bit A is 1.
    pub fn a(self) -> i32 {
        self.bit(false).value()
    }

    /// The evidence that bit B is 1.
    pub fn b(self) -> i32 {
        self.bit(true).value()
    }

    /// Whether it claims all that it can for either bit.
    pub(crate) fn is_surest(self) -> bool {
        self.bit(false).size().max(self.bit(true).size()) == SUREST
    }

    pub(crate) const fn bit(self, is_b: bool) -> Evidence {
        Evidence(if is_b { self.0 >> 4 } else { self.0 & 15 })
    }
}

/// The evidence for bits A and B.
impl From<[i32; 2]> for Soft {
    fn from([a, b]: [i32; 2]) -> Self {
        Self::new(a, b)
    }
}

impl From<Soft> for [i32; 2] {
    fn from(soft: Soft) -> Self {
        [soft.a(), soft.b()]
    }
}

/// The evidence for one bit: three bits of size, and a fourth that is set if it speaks for 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence(u8);

impl Evidence {
    fn round(value: i32) -> Self {
        /// Midway between one size and the next.
        const STEPS: [u8; 8] = [1, 5, 9, 15, 24, 35, 49, u8::MAX];
        let (magnitude, mut size) = (value.unsigned_abs().min(u8::MAX.into()) as u8, 0);
        while STEPS.get(usize::from(size)).is_some_and(|&step| magnitude > step) {
            size += 1;
        }
        Self(if value < 0 && size > 0 { size | 8 } else { size })
    }

    /// Its place among the [`SIZES`].
    pub(crate) fn size(self) -> usize {
        usize::from(self.0 & 7)
    }

    /// How much it says, either way, in the unit of a [`Soft`].
    pub(crate) fn claim(self) -> u8 {
        SIZES.get(self.size()).copied().unwrap_or(0)
    }

    pub(crate) fn says_zero(self) -> bool {
        self.0 & 8 != 0
    }

    /// The evidence for 1, in that unit.
    pub(crate) fn value(self) -> i32 {
        if self.says_zero() { -i32::from(self.claim()) } else { self.claim().into() }
    }
}

/// Evidence in the unit of a [`Soft`], as nats.
pub(crate) fn nats(value: i32) -> Nats {
    (Nats::ONE >> NAT_BITS) * value
}

/// Evidence in a byte: to the nearest quarter of a nat, the same for either bit, and 31 nats at most.
pub(crate) fn coarse(evidence: Nats) -> I6F2 {
    let quarters = floor(evidence.abs().min(I6F2::MAX.into()) * 4 + (Nats::ONE >> 1)) as i8;
    I6F2::from_bits(if evidence.is_negative() { -quarters } else { quarters })
}

/// The evidence for `bit`, from that for 1.
pub(crate) fn support(evidence: Nats, bit: bool) -> Nats {
    if bit { evidence } else { -evidence }
}

/// How much of `evidence` speaks against `bit`. Of two rivals, the one that costs less is likelier by the difference.
pub(crate) fn cost(evidence: Nats, bit: bool) -> Nats {
    support(evidence, !bit).max(Nats::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_picks_the_nearest_level() {
        let rounded = [0, 1, 2, -10, 35, 36, i32::MAX, i32::MIN].map(|value| Soft::new(0, value).b());
        assert_eq!(rounded, [0, 0, 3, -12, 29, 42, 56, -56]);
    }
}
