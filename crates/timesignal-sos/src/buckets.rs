//! The input's mean level over each 20 ms of the local clock.

use fixed::types::I32F32;

use crate::BUCKETS;

pub(crate) const BUCKET_NS: u32 = 20_000_000;
/// A second, the 140 ms before it, and what may pass before it is cut.
const RING: usize = 64;
const BUCKET_UNITS: i32 = units(BUCKET_NS);
/// A mean is taken at each edge, so it is a product: a Cortex-M0 takes five times as long to divide.
const PER_UNIT: I32F32 = I32F32::const_from_int(BUCKET_UNITS as i64).recip();
const HALF: I32F32 = I32F32::lit("0.5");

/// A span in units of 256 ns, in which a level times a bucket fits 32 bits.
const fn units(nanos: u32) -> i32 {
    (nanos / 256) as i32
}

#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    /// How much of the open bucket has passed.
    filled_ns: u32,
    /// Its level times time, in [`units`].
    area: i32,
    /// How many buckets are full, modulo a multiple of both the ring and a second.
    count: usize,
    ring: [i8; RING],
}

impl Buckets {
    const CYCLE: usize = RING * BUCKETS / 2;

    pub(crate) const fn new() -> Self {
        Self { filled_ns: 0, area: 0, count: 0, ring: [0; RING] }
    }

    pub(crate) const fn filled_ns(&self) -> u32 {
        self.filled_ns
    }

    /// How many buckets of the local clock's present second are full.
    pub(crate) const fn phase(&self) -> usize {
        self.count % BUCKETS
    }

    /// Holds `level` for `nanos`, which is under two seconds.
    pub(crate) fn fill(&mut self, level: i32, nanos: u32) {
        let (mut from, mut to) = (self.filled_ns, self.filled_ns + nanos);
        if to >= BUCKET_NS {
            let area = self.area + level * (BUCKET_UNITS - units(from));
            let mut mean = ((PER_UNIT * i64::from(area) + HALF).to_bits() >> I32F32::FRAC_NBITS) as i32;
            let mut count = self.count;
            while to >= BUCKET_NS {
                if let Some(place) = self.ring.get_mut(count % RING) {
                    *place = mean as i8;
                }
                (count, to, mean) = (count + 1, to - BUCKET_NS, level);
            }
            (self.count, self.area, from) =
                (if count < Self::CYCLE { count } else { count - Self::CYCLE }, 0, 0);
        }
        self.area += level * (units(to) - units(from));
        self.filled_ns = to;
    }

    /// A full bucket, where the latest has age 0.
    #[inline(always)]
    pub(crate) fn get(&self, age: usize) -> i32 {
        self.ring.get(self.count.wrapping_add(!age) % RING).map_or(0, |&level| level.into())
    }

    /// Fills `levels` with buckets on another grid, of which the first began `age_ns` ago.
    pub(crate) fn resample(&self, age_ns: u32, is_inverted: bool, levels: &mut [i8]) {
        let fine_age = (age_ns - self.filled_ns) / (BUCKET_NS / 256);
        let (mut age, older) = ((fine_age >> 8) as usize, (fine_age & 255) as i32);
        let mut before = self.get(age);
        for level in &mut *levels {
            age = age.wrapping_sub(1);
            let after = self.get(age);
            let between = after + (((before - after) * older + 128) >> 8);
            *level = if is_inverted { -between } else { between } as i8;
            before = after;
        }
    }
}
