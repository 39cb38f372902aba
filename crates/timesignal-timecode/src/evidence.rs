//! Evidence for a bit: the logarithm of how much likelier the signal is if the bit is 1 than if it is 0.

/// One nat, in the unit of all evidence and costs here.
pub(crate) const NAT: i32 = 8;
/// One nat, in the finer unit of [`Evidence::gain`].
pub(crate) const FINE_NAT: i32 = 64;
/// ln 2: what a sure bit adds to the [gain](Evidence::gain).
pub(crate) const FINE_BIT: i32 = 44;

/// A choice is sure when it leads every rival by this much. It is more than one reading can give.
pub(crate) const MARGIN: i32 = 12 * NAT;

/// The sizes that evidence is rounded to. Fine steps serve weak signals; no reading is trusted past 7 nats.
const SIZES: [u8; 8] = [0, 3, 7, 12, 19, 29, 42, 56];
/// ln(1 + e^-size) for each size, in fine nats.
const SOFTENING: [u8; 8] = [44, 33, 22, 13, 6, 2, 0, 0];
/// size / (1 + e^size) for each size, in fine nats: the cost that a true bit should expect from such a reading.
const EXPECTED_COST: [u8; 8] = [0, 10, 16, 18, 13, 6, 2, 0];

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

    /// The evidence that bit A is 1.
    pub fn a(self) -> i32 {
        self.bit(false).value()
    }

    /// The evidence that bit B is 1.
    pub fn b(self) -> i32 {
        self.bit(true).value()
    }

    #[inline(always)]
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

    #[inline(always)]
    fn look_up(self, table: &[u8; 8]) -> i32 {
        table.get(usize::from(self.0 & 7)).map_or(0, |&entry| entry.into())
    }

    #[inline(always)]
    pub(crate) fn value(self) -> i32 {
        if self.0 & 8 == 0 { self.look_up(&SIZES) } else { -self.look_up(&SIZES) }
    }

    /// How much better the bit that the reading speaks for explains it than a tossed coin does, in fine nats.
    pub(crate) fn gain(self) -> i32 {
        FINE_BIT - self.look_up(&SOFTENING)
    }

    /// The cost, in fine nats, that the true bit has on average if such readings are as sure as they claim.
    pub(crate) fn expected_cost(self) -> i32 {
        self.look_up(&EXPECTED_COST)
    }
}

/// The evidence for a bit, or for its inverse.
#[inline(always)]
pub(crate) fn signed(evidence: i32, invert: bool) -> i32 {
    if invert { -evidence } else { evidence }
}

/// How much of `evidence` speaks against `bit`. Of two rivals, the one that costs less is likelier by the difference.
pub(crate) fn cost(evidence: i32, bit: bool) -> i32 {
    signed(evidence, bit).max(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_follow_their_formulas() {
        for n in 0..8 {
            let size = f64::from(SIZES[n]) / 8.0;
            assert_eq!(SOFTENING[n], ((-size).exp().ln_1p() * 64.0).round() as u8);
            assert_eq!(EXPECTED_COST[n], (size / (1.0 + size.exp()) * 64.0).round() as u8);
        }
    }

    #[test]
    fn rounding_picks_the_nearest_level() {
        let rounded = [0, 1, 2, -10, 35, 36, i32::MAX, i32::MIN].map(|value| Soft::new(0, value).b());
        assert_eq!(rounded, [0, 0, 3, -12, 29, 42, 56, -56]);
    }
}
