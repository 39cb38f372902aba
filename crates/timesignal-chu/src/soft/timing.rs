//! The line through the times of a minute's bursts.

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
const PATH_SPREAD_NS: i64 = 2_000_000;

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

/// A test for lying on the line that most of the bursts lie on.
pub(super) fn consensus<'a>(bursts: &[Placed<'a>]) -> impl Fn(&Placed<'_>) -> bool + use<'a> {
    let is_on = |(origin, slope): (Placed<'a>, i32), burst: &Placed<'_>| {
        let (seconds, excess_ns) = excess(origin, *burst);
        (excess_ns - seconds * i64::from(slope)).abs() <= PATH_SPREAD_NS + 3 * i64::from(burst.0.deviation_ns)
    };
    let lines = bursts.iter().enumerate().flat_map(|(n, &origin)| {
        let slopes = bursts.iter().skip(n).map(move |&other| excess(origin, other));
        let slopes =
            slopes.map(|(seconds, excess_ns)| (excess_ns as i32).checked_div(seconds as i32).unwrap_or(0));
        slopes.filter(|&slope| i64::from(slope).abs() <= TOLERANCE_NS).map(move |slope| (origin, slope))
    });
    let best =
        lines.max_by_key(|&line| (bursts.iter().filter(|burst| is_on(line, burst)).count(), -line.1.abs()));
    move |burst| best.is_some_and(|line| is_on(line, burst))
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
