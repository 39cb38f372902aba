//! The level that a front's gain control goes by.

use crate::Real;

/// A fading mean of a size or a power, which static does not lift and which does not cling to a signal that has gone.
///
/// It is the plain mean of the first `MEMORY` values, and from then on has that time constant. No value counts for more
/// than `CEILING` times the mean. After `PATIENCE` values in a row that lie beyond that factor, above or below, it
/// starts anew.
///
/// The fronts share it, and it is no part of the public interface.
#[derive(Clone, Copy, Debug)]
pub struct Gauge<R, const MEMORY: u16, const CEILING: u32, const PATIENCE: u16> {
    mean: R,
    /// The values so far up to `MEMORY`, and the weight of the latest.
    count: u16,
    weight: R,
    strays: u16,
}

impl<R: Real, const MEMORY: u16, const CEILING: u32, const PATIENCE: u16>
    Gauge<R, MEMORY, CEILING, PATIENCE>
{
    /// A gauge that shows `level` until it has had a value.
    pub const fn new(level: R) -> Self {
        Self { mean: level, count: 0, weight: level, strays: 0 }
    }

    /// The mean.
    #[inline]
    pub fn level(&self) -> R {
        self.mean
    }

    /// The most that a value counts for. There is no limit before the first.
    #[inline]
    pub fn ceiling(&self) -> R {
        if self.count == 0 { R::max_value() } else { Self::raised(self.mean) }
    }

    /// Takes the next value, which is finite and not negative.
    #[inline]
    pub fn add(&mut self, value: R) {
        let ceiling = self.ceiling();
        let is_stray = value >= ceiling || Self::raised(value) < self.mean;
        self.strays = if is_stray { self.strays.saturating_add(1) } else { 0 };
        if self.strays > PATIENCE || self.mean.is_zero() {
            (self.count, self.strays) = (0, 0);
        }
        if self.count < MEMORY {
            self.count += 1;
            self.weight = R::reciprocal(self.count.into());
        }
        let change = if value > ceiling { ceiling } else { value }.minus(self.mean);
        self.mean = if self.count == 1 { value } else { self.mean.plus(change.times(self.weight)).tidy() };
    }

    #[inline]
    fn raised(value: R) -> R {
        value.amplify(R::whole_gain(CEILING, 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level_after(runs: &[(f32, usize)]) -> f32 {
        let mut gauge = Gauge::<f32, 100, 3, 10>::new(0.0);
        runs.iter().for_each(|&(value, count)| (0..count).for_each(|_| gauge.add(value)));
        gauge.level()
    }

    #[test]
    fn a_crash_counts_for_little_and_a_lasting_change_in_full() {
        assert_eq!(level_after(&[(1.0, 1), (2.0, 1)]), 1.5);
        assert!((level_after(&[(1.0, 100), (1e6, 1)]) - 1.02).abs() < 1e-6);
        assert!(level_after(&[(1.0, 100), (1e6, 10)]) < 1.25);
        assert_eq!(level_after(&[(1.0, 100), (1024.0, 12)]), 1024.0);
        assert!((level_after(&[(1.0, 100), (0.01, 11)]) - 0.01).abs() < 1e-6);
        assert_eq!(level_after(&[(0.0, 100), (1.0, 1)]), 1.0);
    }
}
