//! Learning how fast the local clock runs.

use crate::Instant;
use crate::instant::NANOS_PER_SECOND;
use crate::math::divide;

/// The largest error that a local clock is taken to have: the 0.5 % of a ceramic resonator, and some room.
const TOLERANCE_PPB: u32 = 7_000_000;
/// From this length on, a baseline beats a tracker's estimate, which rests on a few minutes.
const GOOD_BASELINE_S: u32 = 1200;
/// The baseline is kept between once and twice this long, so that it follows the day's temperature.
const BASELINE_S: u32 = 7200;

/// The error of a local clock's rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Drift {
    ppb: i32,
    uncertainty_ppb: u32,
}

impl Drift {
    /// Anything within 0.7 %.
    pub const UNKNOWN: Self = Self { ppb: 0, uncertainty_ppb: TOLERANCE_PPB };

    /// A clock that runs `ppb` parts per billion fast, give or take `uncertainty_ppb`.
    ///
    /// Past 0.7 %, either makes the drift [`UNKNOWN`](Self::UNKNOWN).
    pub const fn new(ppb: i32, uncertainty_ppb: u32) -> Self {
        let plausible = ppb.unsigned_abs() <= TOLERANCE_PPB && uncertainty_ppb <= TOLERANCE_PPB;
        if plausible { Self { ppb, uncertainty_ppb } } else { Self::UNKNOWN }
    }

    /// Parts per billion by which the clock runs fast. Negative is slow.
    pub const fn ppb(self) -> i32 {
        self.ppb
    }

    /// A bound on the error of [`ppb`](Self::ppb).
    pub const fn uncertainty_ppb(self) -> u32 {
        self.uncertainty_ppb
    }

    const fn or_tighter(self, newer: Self) -> Self {
        if newer.uncertainty_ppb <= self.uncertainty_ppb { newer } else { self }
    }

    /// The length of a true second, in nanoseconds of the local clock.
    pub(crate) const fn second_ns(self) -> u32 {
        (NANOS_PER_SECOND as i32 + self.ppb) as u32
    }
}

/// The start of a true second, as the local clock saw it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) at: Instant,
    /// True seconds from any origin, wrapping.
    pub(crate) count: u32,
    /// A second at most.
    pub(crate) uncertainty_ns: u32,
}

impl Mark {
    pub(crate) const ORIGIN: Self = Self { at: Instant::ZERO, count: 0, uncertainty_ns: 0 };

    const fn since(&self, earlier: &Self) -> u32 {
        self.count.wrapping_sub(earlier.count)
    }
}

/// Measures the drift between two marks that lie hours apart. Their bounds give the bound of the result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oscillator {
    drift: Drift,
    base: Mark,
    next_base: Mark,
}

impl Oscillator {
    pub(crate) const fn new() -> Self {
        Self { drift: Drift::UNKNOWN, base: Mark::ORIGIN, next_base: Mark::ORIGIN }
    }

    pub(crate) const fn drift(&self) -> Drift {
        self.drift
    }

    /// Begins a new baseline, because the seconds before `mark` cannot be counted.
    pub(crate) fn restart(&mut self, mark: &Mark) {
        (self.base, self.next_base) = (*mark, *mark);
    }

    pub(crate) fn forget(&mut self) {
        self.drift = Drift::UNKNOWN;
    }

    /// Takes a new mark, and the estimate that came with it.
    pub(crate) fn learn(&mut self, mark: &Mark, offered: Drift) {
        let measured = self.measure(mark);
        if mark.since(&self.base) >= GOOD_BASELINE_S {
            self.drift = measured;
        } else {
            self.drift = self.drift.or_tighter(measured).or_tighter(offered);
        }
        if mark.since(&self.next_base) >= BASELINE_S {
            (self.base, self.next_base) = (self.next_base, *mark);
        }
    }

    fn measure(&self, mark: &Mark) -> Drift {
        let seconds = mark.since(&self.base);
        let Some((second_ns, _)) = divide(mark.at.as_nanos().wrapping_sub(self.base.at.as_nanos()), seconds)
        else {
            return Drift::UNKNOWN;
        };
        let uncertainty = (mark.uncertainty_ns + self.base.uncertainty_ns) / seconds.max(1);
        Drift::new(second_ns.wrapping_sub(NANOS_PER_SECOND as u32) as i32, uncertainty + 1)
    }
}
