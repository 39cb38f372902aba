//! The pulses to look for.

use crate::BUCKETS;

/// The longest pulse, in buckets.
const LONGEST: u8 = 40;

/// The pulses that begin each second: how long they are, and how often each length occurs.
///
/// It need only be roughly right. The level at which the pulses lie is learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Each length in buckets, and its share in tenths.
    pub(crate) pulses: [(u8, u8); 3],
}

impl Shape {
    /// Up to three lengths in milliseconds, the shortest first, each with the number of times that it occurs in
    /// ten seconds. Lengths are taken to be 100 to 800 ms.
    ///
    /// ```
    /// # use timesignal_sos::Shape;
    /// const DCF77: Shape = Shape::new(&[(100, 6), (200, 4)]);
    /// ```
    pub const fn new(lengths: &[(u16, u8)]) -> Self {
        let pulses = match *lengths {
            [] => [(5, 10), (5, 0), (5, 0)],
            [a] => [pulse(a), (5, 0), (5, 0)],
            [a, b] => [pulse(a), pulse(b), (5, 0)],
            [a, b, c, ..] => [pulse(a), pulse(b), pulse(c)],
        };
        Self { pulses }
    }

    /// Whether even the shortest pulse is about 200 ms long, so that its edge can be judged over a wider span.
    pub(crate) const fn is_wide(&self) -> bool {
        self.pulses[0].0 >= 10
    }

    /// Calls `visit` with each start in turn and the correlation of the mean pulse with `second` there.
    /// All the values are off by one constant.
    #[inline]
    pub(crate) fn correlate(&self, second: &[i16; BUCKETS], mut visit: impl FnMut(usize, i32)) {
        let mut twice = [0; BUCKETS + LONGEST as usize];
        for part in twice.chunks_mut(BUCKETS) {
            part.iter_mut().zip(second).for_each(|(place, &level)| *place = level);
        }
        let mut sum = 0;
        let [a, b, c] = self.pulses.map(|(length, _)| twice.get(usize::from(length)..).unwrap_or_default());
        let [(_, share_a), (_, share_b), (_, share_c)] = self.pulses;
        let times = |share: u8, level: &i16| i32::from(share) * i32::from(*level);
        for (start, (((leaving, a), b), c)) in twice.iter().zip(a).zip(b).zip(c).take(BUCKETS).enumerate() {
            visit(start, sum);
            sum += times(share_a, a) + times(share_b, b) + times(share_c, c)
                - times(share_a + share_b + share_c, leaving);
        }
    }
}

const fn pulse((millis, share): (u16, u8)) -> (u8, u8) {
    let length = match millis {
        ..100 => 5,
        100..800 => (millis / 20) as u8,
        800.. => LONGEST,
    };
    (length, if share > 10 { 10 } else { share })
}
