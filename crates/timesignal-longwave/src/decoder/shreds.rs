//! Bits of pulse after a pulse's end. Interference that breaks up a long pulse leaves a short one, and these.

use fixed::types::I16F16;

use super::levels::{Side, mean};

/// Shreds fill at least this share of a bucket more than noise does.
const LEAST: I16F16 = I16F16::lit("0.25");
/// And this many times what is usual there, as beside a blip in each second.
const UNUSUAL: i32 = 3;
/// What is usual rests on 2 to this power seconds.
const MEMORY_BITS: u32 = 4;

/// The area above rest that a pulse's tail usually has, in levels times buckets.
#[derive(Clone, Debug)]
pub(crate) struct Shreds(I16F16);

impl Shreds {
    pub(crate) const NONE: Self = Self(I16F16::ZERO);

    /// Takes the `tail` of a pulse, which should be at rest, and tells whether it has shreds.
    pub(crate) fn are_in(&mut self, tail: &[i8], pulse: &Side, rest: &Side) -> bool {
        let (buckets, contrast) = (tail.len() as i32, pulse.mean - rest.mean);
        let area = (mean(tail) - rest.mean) * buckets;
        self.0 += (area.min(contrast) - self.0) >> MEMORY_BITS;
        area > contrast * LEAST + rest.deviation() * buckets + self.0.max(I16F16::ZERO) * UNUSUAL
    }
}
