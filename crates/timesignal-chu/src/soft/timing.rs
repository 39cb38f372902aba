//! The line through the times of a minute's bursts.

use heapless::Vec;
use timesignal_core::{Drift, Instant};

use super::Reading;
use crate::format::SECOND_NS;

/// The local clock may gain or lose this much in a second: 0.7 %, as the shared clock allows.
pub(super) const TOLERANCE_NS: i64 = 7_000_000;
/// A bound is so many standard deviations.
const DEVIATIONS: i64 = 5;
/// What all bursts may be off by alike: the grain of the slices, and the high-pass.
const BIAS_NS: i64 = 100_000;
/// And what a UART's may: a third of a bit.
const HARD_BIAS_NS: i64 = 1_100_000;
/// Paths differ by a millisecond or two. A burst that was framed a bit early or late is further off the line.
const PATH_SPREAD_US: i32 = 2_000;

/// A reading, and the second that it is taken for.
pub(super) type Placed<'a> = (&'a Reading, u8);

/// When one second of the minute began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) second: u8,
    pub(crate) at: Instant,
    pub(crate) bound_ns: u32,
    pub(crate) drift: Drift,
}

/// The seconds from `from` to `to`, and by how much they took too long.
fn excess((from, from_second): Placed<'_>, (to, to_second): Placed<'_>) -> (i64, i64) {
    let seconds = i64::from(to_second) - i64::from(from_second);
    (seconds, to.at.nanos_since(from.at) - seconds * SECOND_NS)
}

/// Where a burst lies against the first: so many seconds on, which took so many microseconds too long.
#[derive(Clone, Copy, Debug)]
struct Point {
    seconds: i32,
    excess_us: i32,
    /// How far it may be off a line.
    reach_us: i32,
}

impl Point {
    fn is_on(&self, origin: &Self, slope_us: i32) -> bool {
        (self.excess_us - origin.excess_us - (self.seconds - origin.seconds) * slope_us).abs()
            <= self.reach_us
    }
}

/// Keeps the bursts that lie on the line that most of them lie on.
pub(super) fn keep_consensus<const N: usize>(bursts: &mut Vec<Placed<'_>, N>) {
    let Some(&first) = bursts.first() else { return };
    let point = |burst: &Placed<'_>| {
        let (seconds, excess_ns) = excess(first, *burst);
        let reach_us = PATH_SPREAD_US + 3 * (burst.0.deviation_ns / 1000) as i32;
        Point { seconds: seconds as i32, excess_us: excess_ns as i32 / 1000, reach_us }
    };
    let mut points = Vec::<Point, N>::new();
    for burst in bursts.iter() {
        points.push(point(burst)).ok();
    }
    let lines = points.iter().enumerate().flat_map(|(n, origin)| {
        let slope = move |other: &Point| {
            (other.excess_us - origin.excess_us).checked_div(other.seconds - origin.seconds)
        };
        points.iter().skip(n).map(move |other| (origin, slope(other).unwrap_or(0)))
    });
    let lines = lines.filter(|&(_, slope)| slope.abs() <= (TOLERANCE_NS / 1000) as i32);
    let best = lines.max_by_key(|&(origin, slope)| {
        (points.iter().filter(|it| it.is_on(origin, slope)).count(), -slope.abs())
    });
    bursts.retain(|burst| best.is_some_and(|(origin, slope)| point(burst).is_on(origin, slope)));
}

impl Timing {
    /// Least squares over the bursts that are timed at least a third as well as the best.
    pub(super) fn fit(bursts: &[Placed<'_>]) -> Option<Self> {
        let origin = *bursts.iter().min_by_key(|(reading, _)| reading.deviation_ns)?;
        let used = bursts.iter().filter(|(reading, _)| reading.deviation_ns / 3 <= origin.0.deviation_ns);
        let points = used.clone().map(|&burst| excess(origin, burst));
        let count = points.clone().count() as i64;
        let (sum_x, sum_y) = points.clone().fold((0, 0), |(xs, ys), (x, y)| (xs + x, ys + y));
        // The spread of the seconds, and their product with the excess, both times `count`.
        let spread: i64 = points.clone().map(|(x, _)| x * (count * x - sum_x)).sum();
        let product: i64 = points.clone().map(|(x, y)| y * (count * x - sum_x)).sum();
        let slope = product.checked_div(spread).unwrap_or(0);
        let intercept = (sum_y - slope * sum_x) / count;

        let square_us = |ns: i64| (ns / 1000 + 1).pow(2);
        let stated =
            used.clone().map(|(reading, _)| square_us(reading.deviation_ns.into())).sum::<i64>() / count;
        let scatter: i64 = points.map(|(x, y)| square_us((y - intercept - slope * x).abs())).sum();
        let variance = stated.max(scatter / (count - 2).max(1));
        let bound_ns =
            |variance: i64| DEVIATIONS * 1000 * i64::from((variance.min(1 << 31) as u32).isqrt() + 1);
        let bias_ns = if used.clone().any(|(reading, _)| reading.is_hard) { HARD_BIAS_NS } else { BIAS_NS };

        let middle = (2 * sum_x + count).div_euclid(2 * count);
        let slope_bound = (variance * count).checked_div(spread).map(bound_ns);
        Some(Self {
            second: (i64::from(origin.1) + middle) as u8,
            at: origin.0.at.offset(intercept + middle * (SECOND_NS + slope)),
            bound_ns: (bias_ns + bound_ns(variance / count) + slope_bound.unwrap_or(0) / 2) as u32,
            drift: slope_bound.map_or(Drift::UNKNOWN, |bound| Drift::new(slope as i32, bound as u32)),
        })
    }
}
