//! The narrow search: how far the edge of each second lies from the grid, and how much that measurement is worth.

use crate::Shape;
use crate::buckets::BUCKET_NS;
use crate::grid::{Lateness, PHASE_BITS};

/// The edge is judged from this many buckets on either side, at most.
pub(crate) const SIDE: usize = 7;
/// The statistics rest on this many seconds: enough to tell the weakest usable edge from none.
const MEMORY_S: u8 = 32;
/// The recent ones rest on this many, so that they follow a hand that turns the antenna, or a stalled timer.
const RECENT_S: u8 = 8;
/// A steady edge has vanished after this many seconds without it. A deafened module may lose two.
const VANISHED_S: u8 = 3;
/// Noise alone makes the recent imbalance this steady, in 64ths, about once a day.
const SLIP: u32 = 46;

/// A running mean, in sixteenths, and mean square.
#[derive(Clone, Copy, Debug)]
struct Moments {
    mean: i32,
    square: i32,
}

impl Moments {
    const ZERO: Self = Self { mean: 0, square: 0 };

    fn add(&mut self, value: i32, seconds: u8) {
        let bits = seconds.checked_ilog2().unwrap_or(0);
        self.mean += (16 * value - self.mean) >> bits;
        self.square += (value * value - self.square) >> bits;
    }

    /// The power of the mean, times 256.
    fn steady_power(&self) -> u32 {
        (self.mean * self.mean) as u32
    }

    /// Whether more than `part` in `whole` of the power lies in the mean. Both are 64 at most.
    fn is_steadier_than(&self, part: u32, whole: u32) -> bool {
        self.steady_power() / 256 * whole > self.square as u32 * part
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    height: Moments,
    recent_height: Moments,
    imbalance: Moments,
    seconds: u8,
    /// For how many seconds running a steady edge has lacked most of its height.
    absent_seconds: u8,
}

impl Edge {
    pub(crate) const NEW: Self = Self {
        height: Moments::ZERO,
        recent_height: Moments::ZERO,
        imbalance: Moments::ZERO,
        seconds: 0,
        absent_seconds: 0,
    };

    /// How far from the grid an edge still pulls it in.
    pub(crate) const fn reach_ns(shape: &Shape) -> u32 {
        if shape.is_wide() { 90_000_000 } else { 60_000_000 }
    }

    /// Takes buckets that begin [`SIDE`] before the grid's start of a second, with the pulse as the higher level.
    pub(crate) fn measure(&mut self, shape: &Shape, levels: &[i8]) -> Option<Lateness> {
        let (side, half) = if shape.is_wide() { (SIDE, 3) } else { (5, 2) };
        let height = sum(levels, SIDE, side) - sum(levels, SIDE - side, side);
        // The flanks against the middle. A level that is stuck or shifted adds nothing to this.
        let imbalance = sum(levels, SIDE - 2 * half, 4 * half) - 2 * sum(levels, SIDE - half, 2 * half);
        let is_absent =
            4 * height < self.height() as i32 && (self.has_vanished() || self.height.is_steadier_than(2, 3));
        self.absent_seconds = if is_absent { VANISHED_S.min(self.absent_seconds + 1) } else { 0 };
        self.seconds = MEMORY_S.min(self.seconds + 1);
        self.height.add(height, self.seconds);
        self.recent_height.add(height, self.seconds.min(RECENT_S));
        if height == 0 {
            return None;
        }
        self.imbalance.add(imbalance, self.seconds.min(RECENT_S));

        // An edge that is a bucket late lacks one bucket's height in the middle.
        let scale = ((BUCKET_NS >> PHASE_BITS) * side as u32).checked_div(self.height())?;
        let noise = (self.imbalance.square as u32).isqrt().max(imbalance.unsigned_abs() / 2);
        let has_slipped = self.imbalance.is_steadier_than(SLIP, 64);
        self.is_present().then_some(Lateness {
            mean: imbalance * scale as i32,
            deviation: noise * scale,
            has_slipped,
        })
    }

    pub(crate) fn height(&self) -> u32 {
        self.height.mean.max(0) as u32 / 16
    }

    /// Whether an edge that was steady has just gone, as when input is lost. Its mean height takes longer to show that.
    pub(crate) const fn has_vanished(&self) -> bool {
        self.absent_seconds >= VANISHED_S
    }

    /// Whether the mean height stands about four standard errors above nothing.
    pub(crate) fn is_present(&self) -> bool {
        self.height.mean > 0
            && !self.has_vanished()
            && self.height.is_steadier_than(8, u32::from(self.seconds) + 7)
    }

    /// The steady part of the recent height's power, in percent.
    pub(crate) fn quality(&self) -> u8 {
        (self.recent_height.steady_power() / 64 * 25 / (self.recent_height.square as u32).max(1)).min(100)
            as u8
    }
}

fn sum(levels: &[i8], from: usize, count: usize) -> i32 {
    levels.get(from..from + count).unwrap_or_default().iter().map(|&level| i32::from(level)).sum()
}
