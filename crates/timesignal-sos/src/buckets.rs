//! The input's mean level over each 20 ms of the local clock.

pub(crate) const BUCKET_NS: u32 = 20_000_000;
/// A second, the 140 ms before it and what may pass before it is cut.
const RING: usize = 64;

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Buckets {
    /// How much of the open bucket has passed.
    filled_ns: u32,
    /// Its level times time, in units of 256 ns.
    area: i32,
    head: u8,
    ring: [i8; RING],
}

impl Buckets {
    pub(crate) const fn new() -> Self {
        Self { ring: [0; RING], head: 0, filled_ns: 0, area: 0 }
    }

    pub(crate) const fn filled_ns(&self) -> u32 {
        self.filled_ns
    }

    /// The time until the open bucket is full.
    #[inline(always)]
    pub(crate) const fn room_ns(&self) -> u32 {
        BUCKET_NS - self.filled_ns
    }

    /// Holds `level` for `nanos`, which must fit the [room](Self::room_ns).
    #[inline(always)]
    pub(crate) fn fill(&mut self, level: i32, nanos: u32) {
        let filled = self.filled_ns + nanos;
        self.area += level * ((filled >> 8) - (self.filled_ns >> 8)) as i32;
        self.filled_ns = filled;
    }

    /// Holds `level` until the open bucket is full, and opens the next.
    #[inline(always)]
    pub(crate) fn close(&mut self, level: i32) {
        self.fill(level, self.room_ns());
        // This divides by the 78 125 units of a bucket, and rounds.
        let mean = ((self.area >> 4) * 215 + (1 << 19)) >> 20;
        self.head = self.head.wrapping_add(1);
        if let Some(place) = self.ring.get_mut(usize::from(self.head) % RING) {
            *place = mean as i8;
        }
        (self.filled_ns, self.area) = (0, 0);
    }

    /// A full bucket, where the latest has age 0.
    #[inline(always)]
    pub(crate) fn get(&self, age: usize) -> i32 {
        self.ring.get(usize::from(self.head).wrapping_sub(age) % RING).map_or(0, |&level| level.into())
    }

    /// Fills `levels` with buckets on another grid. The first begins `age_ns` before the end of the latest here.
    #[inline(never)]
    pub(crate) fn resample(&self, age_ns: u32, is_inverted: bool, levels: &mut [i8]) {
        let fine_age = age_ns / (BUCKET_NS / 256);
        let (mut age, older) = ((fine_age / 256) as usize, (fine_age % 256) as i32);
        let (older, newer) = if is_inverted { (-older, older - 256) } else { (older, 256 - older) };
        let mut before = self.get(age);
        for level in levels {
            age = age.wrapping_sub(1);
            let after = self.get(age);
            *level = ((before * older + after * newer + 128) >> 8) as i8;
            before = after;
        }
    }
}
