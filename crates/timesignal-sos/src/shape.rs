//! The pulses to look for.

use crate::folds::{BIN_MS, BINS};

/// The pulses that begin each second: how long they are, and how often each length occurs.
///
/// It need only be roughly right. The level at which the pulses lie is learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Each length in bins of a fold, and its share in tenths.
    pulses: [(u8, u8); 3],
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
        let none = (0, 0);
        let (a, b, c) = match *lengths {
            [] => ((100, 10), none, none),
            [a] => (a, none, none),
            [a, b] => (a, b, none),
            [a, b, c, ..] => (a, b, c),
        };
        let a = pulse(a, 10);
        let b = pulse(b, 10 - a.1);
        Self { pulses: [a, b, pulse(c, 10 - a.1 - b.1)] }
    }

    /// Whether even the shortest pulse is about 200 ms long, so that its edge can be judged over a wider span.
    pub(crate) const fn is_wide(&self) -> bool {
        self.pulses[0].0 as u16 * BIN_MS >= 200
    }

    /// Correlates the mean pulse with `second` at each start, and takes out the mean of the results.
    #[inline(never)]
    pub(crate) fn correlate(&self, second: &[i16; BINS], sums: &mut [i32; BINS]) {
        let (mut sum, mut total) = (0, 0);
        for start in 0..BINS {
            total += sum;
            if let (Some(place), Some(&leaving)) = (sums.get_mut(start), second.get(start)) {
                *place = sum;
                for &(length, share) in &self.pulses {
                    let end = start + usize::from(length);
                    let entering = second.get(end).or(second.get(end.wrapping_sub(BINS))).unwrap_or(&0);
                    sum += i32::from(share) * (i32::from(*entering) - i32::from(leaving));
                }
            }
        }
        let mean = total / BINS as i32;
        for sum in sums {
            *sum -= mean;
        }
    }
}

const fn pulse((millis, share): (u16, u8), share_left: u8) -> (u8, u8) {
    let millis = match millis {
        ..100 => 100,
        100..800 => millis,
        800.. => 800,
    };
    (millis.div_ceil(BIN_MS) as u8, if share > share_left { share_left } else { share })
}
