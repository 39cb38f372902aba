//! Learning how fast the local clock runs.

use crate::Instant;
use crate::instant::NANOS_PER_SECOND;

/// The largest error that a local clock is taken to have: that of a trimmed RC oscillator.
const TOLERANCE_PPB: u32 = 20_000_000;
/// From this length on, a baseline beats a tracker's estimate, which rests on a few minutes.
const GOOD_BASELINE_S: u32 = 1200;
/// The baseline is kept between once and twice this long, so that it follows the day's temperature.
const BASELINE_S: u32 = 7200;
/// The rate is also measured over legs of this length, to see it move: a few minutes, as a room's heating takes.
const LEG_S: u32 = 256;
/// The rate is taken to wander by this many times the range that it has been seen in, which is a lower limit.
const RANGE_FACTOR: u32 = 2;
/// With each new baseline that range shrinks by one part in so many, so that a bad day is forgotten in a few.
const FORGETTING: i32 = 32;

/// The error of a local clock's rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Drift {
    ppb: i32,
    uncertainty_ppb: u32,
}

impl Drift {
    /// Anything within 2 %.
    pub const UNKNOWN: Self = Self { ppb: 0, uncertainty_ppb: TOLERANCE_PPB };

    /// A clock that runs `ppb` parts per billion fast, give or take `uncertainty_ppb`.
    ///
    /// Past 2 %, either makes the drift [`UNKNOWN`](Self::UNKNOWN).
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

    /// The tighter of two estimates, or the newer if they cannot both be true.
    const fn or_tighter(self, newer: Self) -> Self {
        if newer.uncertainty_ppb <= self.uncertainty_ppb || !self.agrees_with(newer) { newer } else { self }
    }

    const fn agrees_with(self, other: Self) -> bool {
        self.ppb.abs_diff(other.ppb) <= self.uncertainty_ppb + other.uncertainty_ppb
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

    /// The mean drift since an `earlier` mark. Their bounds give the bound of the result.
    fn drift_since(&self, earlier: &Self) -> Drift {
        let seconds = self.since(earlier);
        let second_ns = self.at.as_nanos().wrapping_sub(earlier.at.as_nanos()).checked_div(seconds.into());
        second_ns.and_then(|ns| i32::try_from(ns).ok()).map_or(Drift::UNKNOWN, |second_ns| {
            let uncertainty_ppb = (self.uncertainty_ns + earlier.uncertainty_ns) / seconds.max(1) + 1;
            Drift::new(second_ns - NANOS_PER_SECOND as i32, uncertainty_ppb)
        })
    }
}

/// Two marks that the drift is measured from: the older one serves, and the newer will.
#[derive(Clone, Copy, Debug)]
struct Baseline {
    from: Mark,
    next: Mark,
}

/// Rates that the oscillator has certainly had at some time, in parts per billion: one at least as fast as `fast`,
/// and one at least as slow as `slow`. While they overlap, it has not been seen to wander.
#[derive(Clone, Copy, Debug)]
struct Range {
    fast: i32,
    slow: i32,
}

impl Range {
    const NONE: Self = Self { fast: -(TOLERANCE_PPB as i32), slow: TOLERANCE_PPB as i32 };

    fn add(&mut self, drift: Drift) {
        self.fast = self.fast.max(drift.ppb - drift.uncertainty_ppb as i32);
        self.slow = self.slow.min(drift.ppb + drift.uncertainty_ppb as i32);
    }

    const fn width(self) -> i32 {
        if self.fast > self.slow { self.fast - self.slow } else { 0 }
    }

    fn shrink(&mut self) {
        let step = self.width() / (2 * FORGETTING);
        (self.fast, self.slow) = (self.fast - step, self.slow + step);
    }
}

/// Measures the drift between two marks that lie hours apart, and how much it wanders.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oscillator {
    drift: Drift,
    baseline: Option<Baseline>,
    leg_start: Option<Mark>,
    range: Range,
}

impl Oscillator {
    pub(crate) const fn new() -> Self {
        Self { drift: Drift::UNKNOWN, baseline: None, leg_start: None, range: Range::NONE }
    }

    /// One that has this `drift`, and has been seen in a range of rates around it.
    pub(crate) fn resumed(drift: Drift, range_ppb: u32) -> Self {
        let half = range_ppb.min(2 * TOLERANCE_PPB).div_ceil(2) as i32;
        let range =
            if half > 0 { Range { fast: drift.ppb + half, slow: drift.ppb - half } } else { Range::NONE };
        Self { drift, range, ..Self::new() }
    }

    pub(crate) const fn range_ppb(&self) -> u32 {
        self.range.width() as u32
    }

    pub(crate) const fn drift(&self) -> Drift {
        self.drift
    }

    /// How far the rate may move, by what has been seen of it.
    pub(crate) const fn wander_ppb(&self) -> u32 {
        RANGE_FACTOR * self.range_ppb()
    }

    /// Begins to measure anew, because the seconds before the next mark cannot be counted. The drift is dropped
    /// unless it `has_held`.
    pub(crate) const fn restart(&mut self, has_held: bool) {
        (self.baseline, self.leg_start) = (None, None);
        if !has_held {
            self.drift = Drift::UNKNOWN;
        }
    }

    /// Takes it that the next mark is out of step. A lone step teaches no rate. Steps that `recur` are as good as one,
    /// and may be one.
    pub(crate) const fn slip(&mut self, recur: bool) {
        self.baseline = None;
        if !recur {
            self.leg_start = None;
        }
    }

    /// Takes a new mark, and the estimate that came with it.
    pub(crate) fn learn(&mut self, mark: &Mark, offered: Drift) {
        let leg_start = self.leg_start.get_or_insert(*mark);
        if mark.since(leg_start) >= LEG_S {
            let leg = mark.drift_since(leg_start);
            self.range.add(leg);
            if !leg.agrees_with(self.drift) {
                self.baseline = Some(Baseline { from: *leg_start, next: *leg_start });
            }
            *leg_start = *mark;
        }

        let baseline = self.baseline.get_or_insert(Baseline { from: *mark, next: *mark });
        let measured = mark.drift_since(&baseline.from);
        if mark.since(&baseline.from) >= GOOD_BASELINE_S {
            self.drift = measured;
            self.range.add(measured);
        } else {
            self.drift = self.drift.or_tighter(offered).or_tighter(measured);
        }
        if mark.since(&baseline.next) >= BASELINE_S {
            *baseline = Baseline { from: baseline.next, next: *mark };
            self.range.shrink();
        }
    }
}
