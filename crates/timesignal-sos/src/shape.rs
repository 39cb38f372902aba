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
    pub(crate) fn correlate(&self, second: &[i16; BINS], sums: &mut [i32; BINS]) {
        // First how much each sum exceeds the one before it.
        *sums = [0; BINS];
        for &(length, share) in &self.pulses {
            if share > 0 {
                add_steps(sums, second, length.into(), share.into());
            }
        }
        let (mut sum, mut total) = (0, 0);
        for place in &mut *sums {
            total += sum;
            sum += core::mem::replace(place, sum);
        }
        let mean = total / BINS as i32;
        for sum in sums {
            *sum -= mean;
        }
    }
}

/// As a pulse's start moves on by a bin, one bin leaves it and one enters.
fn add_steps(steps: &mut [i32; BINS], second: &[i16; BINS], mut end: usize, share: i32) {
    let mut start = 0;
    while let (Some(step), Some(&leaving), Some(&entering)) =
        (steps.get_mut(start), second.get(start), second.get(end))
    {
        *step += share * (i32::from(entering) - i32::from(leaving));
        (start, end) = (start + 1, if end + 1 < BINS { end + 1 } else { 0 });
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
