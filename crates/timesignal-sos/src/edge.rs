//! The narrow search: how far the edge of each second lies from the grid, and how much that measurement is worth.

use crate::Shape;
use crate::buckets::BUCKET_NS;

/// The edge is judged from this many buckets on either side, at most.
pub(crate) const SIDE: usize = 7;
/// The statistics rest on this many seconds: enough to tell the weakest usable edge from none.
const MEMORY_S: u8 = 32;
/// The quality figure rests on this many, so that it follows a hand that turns the antenna.
const QUALITY_MEMORY_S: u8 = 8;
/// The mean height has four more bits than a single one.
const FINE: i32 = 16;

/// A measurement of the edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lateness {
    pub(crate) nanos: i32,
    /// Its standard deviation.
    pub(crate) noise_ns: u32,
}

/// A running mean and mean square.
#[derive(Clone, Copy, Debug)]
struct Moments {
    fine_mean: i32,
    square: i32,
}

impl Moments {
    const ZERO: Self = Self { fine_mean: 0, square: 0 };

    fn add(&mut self, value: i32, memory: u8) {
        let memory = i32::from(memory.max(1));
        self.fine_mean += (FINE * value - self.fine_mean) / memory;
        self.square += (value * value - self.square) / memory;
    }

    /// The power of the mean, if that is positive, and the power of the rest.
    fn powers(&self) -> (i32, i32) {
        let steady = self.fine_mean.max(0).pow(2) / FINE.pow(2);
        (steady, (self.square - steady).max(0))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    height: Moments,
    recent_height: Moments,
    imbalance: Moments,
    seconds: u8,
}

impl Edge {
    pub(crate) const fn new() -> Self {
        Self { height: Moments::ZERO, recent_height: Moments::ZERO, imbalance: Moments::ZERO, seconds: 0 }
    }

    /// How far from the grid an edge still pulls it in.
    pub(crate) const fn reach_ns(shape: &Shape) -> i32 {
        if shape.is_wide() { 90_000_000 } else { 60_000_000 }
    }

    /// Takes the buckets around the grid's start of a second, with the pulse as the higher level.
    pub(crate) fn measure(&mut self, shape: &Shape, around: &[i8; 2 * SIDE]) -> Option<Lateness> {
        let (side, half) = if shape.is_wide() { (SIDE, 3) } else { (5, 2) };
        let (before, after) = around.split_at(SIDE);
        // The imbalance sets the middle against both flanks. A level that is stuck or shifted adds nothing to it.
        let (mut height, mut imbalance) = (0, 0);
        for (n, (&before, &after)) in before.iter().rev().zip(after).take(side).enumerate() {
            let (before, after) = (i32::from(before), i32::from(after));
            height += after - before;
            if n < 2 * half {
                imbalance += if n < half { -(before + after) } else { before + after };
            }
        }
        self.seconds = MEMORY_S.min(self.seconds + 1);
        self.height.add(height, self.seconds);
        self.recent_height.add(height, self.seconds.min(QUALITY_MEMORY_S));
        if height == 0 {
            return None;
        }
        self.imbalance.add(imbalance, self.seconds);

        // An edge that is a bucket late lacks one bucket's height in the middle.
        let nanos_per_unit = (BUCKET_NS * side as u32).checked_div(self.height().unsigned_abs())?;
        let noise = self.imbalance.square.unsigned_abs().isqrt().max(imbalance.unsigned_abs() / 2);
        self.is_present().then(|| Lateness {
            nanos: imbalance.saturating_mul(nanos_per_unit as i32),
            noise_ns: noise.saturating_mul(nanos_per_unit),
        })
    }

    pub(crate) const fn height(&self) -> i32 {
        self.height.fine_mean / FINE
    }

    /// Whether the mean height stands about four standard errors above nothing.
    pub(crate) fn is_present(&self) -> bool {
        let (steady, rest) = self.height.powers();
        steady * (i32::from(self.seconds) - 1) > 8 * rest
    }

    /// Whether the edge is plain in single seconds.
    pub(crate) fn is_strong(&self) -> bool {
        let (steady, rest) = self.height.powers();
        steady > 4 * rest
    }

    /// The steady part of the recent height's power, in percent.
    pub(crate) fn quality(&self) -> u8 {
        let (steady, rest) = self.recent_height.powers();
        if self.seconds < 2 { 0 } else { (100 * steady).checked_div(steady + rest).unwrap_or(0) as u8 }
    }
}
