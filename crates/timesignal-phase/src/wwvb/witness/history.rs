//! The phase bits of the last minutes, and the frames that they make if the minute begins at some second.

use core::f32::consts::LN_2;

use libm::{expf, logf};

/// The most frames that the history touches.
pub(super) const FRAMES: usize = 8;
const SECONDS: usize = 60 * (FRAMES - 1) + 1;

/// How much better a 0 and a 1 explain a reading than a tossed coin does, in nats.
pub(super) type Gains = [f32; 2];

pub(super) const fn gain([zero, one]: Gains, bit: bool) -> f32 {
    if bit { one } else { zero }
}

#[derive(Clone, Debug)]
pub(super) struct History {
    /// The newest first. What was not heard gains nothing.
    gains: [Gains; SECONDS],
}

impl History {
    pub(super) const fn new() -> Self {
        Self { gains: [[0.0; 2]; SECONDS] }
    }

    pub(super) fn push(&mut self, evidence: f32) {
        let one = LN_2 - logf(1.0 + expf(-evidence));
        self.gains.copy_within(..SECONDS - 1, 1);
        self.gains[0] = [one - evidence, one];
    }

    /// Forgets all but the latest `seconds`, and says whether there was more.
    pub(super) fn keep(&mut self, seconds: usize) -> bool {
        let older = self.gains.get_mut(seconds..).unwrap_or_default();
        let had_more = older.iter().any(|&[zero, one]| zero != one);
        older.fill([0.0; 2]);
        had_more
    }

    /// The frame that lies `age` minutes before the newest.
    pub(super) const fn frame(&self, framing: Framing, age: usize) -> Heard<'_> {
        Heard {
            gains: &self.gains,
            first: framing.second as usize + 60 * age,
            is_inverted: framing.is_inverted,
        }
    }
}

/// One way to cut the history into frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Framing {
    /// The second of the minute that the newest bit was sent in.
    pub(super) second: u8,
    /// A recovered carrier may be either way up.
    pub(super) is_inverted: bool,
}

/// The readings of one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heard<'a> {
    gains: &'a [Gains],
    /// The place of second 0.
    first: usize,
    is_inverted: bool,
}

impl Heard<'_> {
    #[inline]
    pub(super) fn at(&self, second: u8) -> Gains {
        let [zero, one] = self.gains.get(self.first.wrapping_sub(second.into())).copied().unwrap_or_default();
        if self.is_inverted { [one, zero] } else { [zero, one] }
    }

    /// The gain of a `value` whose bits are sent in `seconds`, from the lowest up.
    pub(super) fn gain<'s>(&self, seconds: impl IntoIterator<Item = &'s u8>, value: u32) -> f32 {
        seconds.into_iter().enumerate().map(|(n, &second)| gain(self.at(second), value >> n & 1 == 1)).sum()
    }

    /// The gain of a `value` in a field.
    pub(super) fn field(&self, field: crate::wwvb::frame::Field, value: u16) -> f32 {
        self.gain(field.0.iter().rev(), value.into())
    }
}
