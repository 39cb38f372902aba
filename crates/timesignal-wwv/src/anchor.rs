//! From a sample counter to UTC.

use timesignal_core::{Clock, Fix, Instant, Observation, Rate, Utc};

use crate::Tone;

/// Tells the UTC of a sample from its number on a 32-bit counter that wraps, such as an RTP time stamp.
///
/// It serves for half a turn of the counter either way, and at most a day back. The bound of each [`Fix`] grows with
/// the distance.
#[derive(Clone, Debug)]
pub struct Anchor {
    clock: Clock,
    rate: Rate,
    /// A sample's number from the start of the input, and the counter's value at it.
    sample: u64,
    counter: u32,
}

impl Anchor {
    /// Reads `clock` near the instant `near`, for a counter that runs at `rate` and was `first` at the first sample.
    pub fn new(clock: &Clock, near: Instant, rate: Rate, first: u32) -> Self {
        let sample = rate.tick(near);
        Self { clock: *clock, rate, sample, counter: first.wrapping_add(sample as u32) }
    }

    /// Takes it that `tone` began the minute nearest to `about`, for a counter as in [`new`](Self::new).
    ///
    /// A tone does not tell which minute it begins, so `about` must be right to half a minute.
    pub fn from_tone(tone: &Tone, about: Utc, rate: Rate, first: u32) -> Self {
        let mut clock = Clock::new();
        let minute = about.minute_start((about.second() >= 30).into());
        clock.observe(Observation::new(tone.onset, minute, tone.uncertainty));
        Self::new(&clock, tone.onset, rate, first)
    }

    /// The time of the sample at which the counter has this value. There is none if the clock has none.
    pub fn at(&self, counter: u32) -> Option<Fix> {
        let sample = self.sample.checked_add_signed((counter.wrapping_sub(self.counter) as i32).into())?;
        self.clock.at(self.rate.instant(sample))
    }
}
