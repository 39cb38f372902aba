//! What a receiver module, its surroundings and the clock that samples it do to a signal.

use core::time::Duration;

use timesignal_core::Level;

use crate::random::Share;
use crate::{Signal, Station, Transmitter};

/// Spikes and bursts are no shorter or closer than this, which bounds the work for a second of signal.
const FINEST_NANOS: u64 = 1_000;
/// A clock that is further off than a tenth is a wrong rate, not a poor clock.
const WORST_PPM: i32 = 100_000;

/// A model of a receiver module and its channel.
///
/// It starts out ideal: the output is high exactly while the carrier is reduced. Each method adds one fault.
/// Values out of range count as the nearest that is in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Module {
    pub(crate) seed: u64,
    pub(crate) is_inverted: bool,
    pub(crate) ppm: i32,
    pub(crate) flipped: Share,
    pub(crate) burst_share: Share,
    // Times are in nanoseconds.
    pub(crate) delay: u64,
    pub(crate) stretch: i64,
    pub(crate) jitter: u64,
    pub(crate) raggedness: u64,
    pub(crate) timer: Option<Timer>,
    pub(crate) spike_gap: Option<u64>,
    pub(crate) longest_spike: u64,
    pub(crate) burst_length: u64,
    pub(crate) dropout: (u64, u64),
    pub(crate) dropout_is_high: bool,
    pub(crate) junk_end: u64,
}

/// Interference that comes at regular times. They are in true nanoseconds from the start of the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timer {
    pub(crate) first: u64,
    pub(crate) period: u64,
    pub(crate) length: u64,
    pub(crate) is_high: bool,
}

impl Module {
    /// A module without faults.
    pub const fn ideal() -> Self {
        Self {
            seed: 0,
            is_inverted: false,
            ppm: 0,
            flipped: Share::NONE,
            burst_share: Share::NONE,
            delay: 0,
            stretch: 0,
            jitter: 0,
            raggedness: 0,
            timer: None,
            spike_gap: None,
            longest_spike: 0,
            burst_length: u64::MAX,
            dropout: (0, 0),
            dropout_is_high: false,
            junk_end: 0,
        }
    }

    /// A common module with fair reception: 50 ms of delay, pulses 12 ms short, 10 ms of jitter, a spike of up to
    /// 30 ms every 5 s, and 3 s of junk at the start.
    pub const fn typical() -> Self {
        Self::ideal()
            .with_delay(Duration::from_millis(50))
            .with_stretch_ms(-12)
            .with_jitter(Duration::from_millis(10))
            .with_spikes(Duration::from_secs(5), Duration::from_millis(30))
            .with_startup_junk(Duration::from_secs(3))
    }

    /// Chooses the draw of all that is random. One seed always gives the same signal. The default is 0.
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the polarity. An inverted output is low while the carrier is reduced.
    pub const fn with_inversion(self, is_inverted: bool) -> Self {
        Self { is_inverted, ..self }
    }

    /// Makes every edge late.
    pub const fn with_delay(self, delay: Duration) -> Self {
        Self { delay: nanos(delay), ..self }
    }

    /// Makes every pulse end later, or earlier if negative. A pulse begins with the edge that marks the second.
    pub const fn with_stretch_ms(self, millis: i16) -> Self {
        Self { stretch: millis as i64 * 1_000_000, ..self }
    }

    /// Moves each edge by a normal draw with this standard deviation, of a second at most.
    pub const fn with_jitter(self, deviation: Duration) -> Self {
        Self { jitter: if deviation.as_secs() > 0 { 1_000_000_000 } else { nanos(deviation) }, ..self }
    }

    /// Makes each pulse end late by a draw of its own, which is mostly small and has this `mean`, of a second at most.
    /// So a weak module errs one way only.
    pub const fn with_ragged_ends(self, mean: Duration) -> Self {
        Self { raggedness: if mean.as_secs() > 0 { 1_000_000_000 } else { nanos(mean) }, ..self }
    }

    /// Holds the line at `level` for `length` once in each `period`, from `first` on, as a display's refresh may.
    /// These are true times, so a period that divides a minute always hits the same seconds.
    pub const fn with_timed_bursts(
        self,
        first: Duration,
        period: Duration,
        length: Duration,
        level: Level,
    ) -> Self {
        let timer = Timer {
            first: nanos(first),
            period: coarse(period),
            length: nanos(length),
            is_high: level.get() > 0,
        };
        Self { timer: Some(timer), ..self }
    }

    /// Turns the line over at random moments, `mean_gap` apart, each time for up to `longest`.
    pub const fn with_spikes(self, mean_gap: Duration, longest: Duration) -> Self {
        Self { spike_gap: Some(coarse(mean_gap)), longest_spike: nanos(longest), ..self }
    }

    /// Cuts time into pieces of `length`, and holds the line at a random level in this `share` of them, 0 to 1.
    ///
    /// Pieces of some milliseconds are interference, and pieces of a minute are fades. A share of 1 is pure noise.
    pub const fn with_bursts(self, share: f64, length: Duration) -> Self {
        Self { burst_share: Share::new(share), burst_length: coarse(length), ..self }
    }

    /// Turns over each sample with this probability; 0.5 is pure noise. It does not touch [`Signal::runs`].
    pub const fn with_flips(self, share: f64) -> Self {
        Self { flipped: Share::new(share), ..self }
    }

    /// Takes the station away for `length`, from `start` on. The line rests at `level`, apart from the noise.
    pub const fn with_dropout(self, start: Duration, length: Duration, level: Level) -> Self {
        let dropout = (nanos(start), nanos(start.saturating_add(length)));
        Self { dropout, dropout_is_high: level.get() > 0, ..self }
    }

    /// Gives random levels for this long, as a module does while its gain settles.
    pub const fn with_startup_junk(self, length: Duration) -> Self {
        Self { junk_end: nanos(length), ..self }
    }

    /// Makes the clock that samples the line fast, or slow if negative, by up to 100 000 parts per million.
    pub const fn with_clock_ppm(self, ppm: i32) -> Self {
        let ppm = if ppm.unsigned_abs() > WORST_PPM as u32 { ppm.signum() * WORST_PPM } else { ppm };
        Self { ppm, ..self }
    }

    /// The module's output while it hears `transmitter`.
    pub const fn receive<S: Station>(self, transmitter: Transmitter<S>) -> Signal<S> {
        Signal { transmitter, module: self }
    }

    /// A true span of time, by the sampling clock.
    pub(crate) fn local(&self, true_nanos: i128) -> i128 {
        true_nanos + true_nanos * i128::from(self.ppm) / 1_000_000
    }

    /// The inverse of [`local`](Self::local), to a nanosecond.
    pub(crate) fn actual(&self, local_nanos: u64) -> u64 {
        let nanos = u128::from(local_nanos) * 1_000_000 / (1_000_000 + self.ppm) as u128;
        u64::try_from(nanos).unwrap_or(u64::MAX)
    }
}

impl Default for Module {
    fn default() -> Self {
        Self::ideal()
    }
}

/// A span in nanoseconds, saturating at 584 years.
pub(crate) const fn nanos(span: Duration) -> u64 {
    if span.as_nanos() > u64::MAX as u128 { u64::MAX } else { span.as_nanos() as u64 }
}

const fn coarse(span: Duration) -> u64 {
    if nanos(span) < FINEST_NANOS { FINEST_NANOS } else { nanos(span) }
}
