//! Where a peak lies between samples.

use crate::Real;

/// How many samples after the middle one of `values` a triangular peak lies.
///
/// The magnitude of a rectangular pulse's matched filter is such a triangle. Three values are enough; more on each
/// side average out noise and ripple. The middle one (`len / 2`) should be the largest. Flat values give zero, and
/// the result stays within the values given.
///
/// ```
/// assert_eq!(timesignal_dsp::triangle_apex(&[2.75_f32, 3.75, 3.25]), 0.25);
/// ```
pub fn triangle_apex<R: Real>(values: &[R]) -> R {
    let Some((before, [middle, after @ ..])) = values.split_at_checked(values.len() / 2) else {
        return R::zero();
    };
    let (mut lean, mut foot, mut reach) = (R::zero(), *middle, R::zero());
    for (&early, &late) in before.iter().rev().zip(after) {
        lean = lean.plus(late.minus(early));
        foot = if early < late { early } else { late };
        reach = reach.plus(R::one());
    }
    limit(lean.times(R::reciprocal(2)).over(middle.minus(foot)), reach)
}

/// How many samples after the middle one of three values a rounded peak lies: from -1 to 1, and zero if flat.
///
/// ```
/// assert_eq!(timesignal_dsp::parabola_apex([-1.5625_f32, -0.0625, -0.5625]), 0.25);
/// ```
pub fn parabola_apex<R: Real>([early, middle, late]: [R; 3]) -> R {
    let curvature = middle.minus(early).plus(middle.minus(late));
    limit(late.minus(early).times(R::reciprocal(2)).over(curvature), R::one())
}

fn limit<R: Real>(offset: R, reach: R) -> R {
    num_traits::clamp(offset.tidy(), -reach, reach)
}
