//! The input's own time scale.

use core::num::NonZeroU32;
use core::time::Duration;

pub(crate) const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A span in nanoseconds, saturating at 584 years.
const fn nanos(span: Duration) -> u64 {
    let nanos = span.as_nanos();
    if nanos > u64::MAX as u128 { u64::MAX } else { nanos as u64 }
}

/// The nominal rate of a sample clock or a counter: a fraction, 1 Hz or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rate {
    ticks: NonZeroU32,
    seconds: u32,
}

impl Rate {
    /// A whole number of ticks a second. Zero counts as one.
    pub const fn hz(hz: u32) -> Self {
        Self::ratio(hz, 1)
    }

    /// `ticks` ticks in `seconds` seconds, such as a 32 768 Hz crystal divided by 327: `ratio(32_768, 327)`.
    ///
    /// Zero seconds count as one, and a rate below 1 Hz as 1 Hz.
    pub const fn ratio(ticks: u32, seconds: u32) -> Self {
        let seconds = if seconds == 0 { 1 } else { seconds };
        let (mut divisor, mut rest) = (seconds, ticks);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        match (ticks.checked_div(divisor), seconds.checked_div(divisor)) {
            (Some(ticks), Some(seconds)) if ticks >= seconds => match NonZeroU32::new(ticks) {
                Some(ticks) => Self { ticks, seconds },
                None => Self { ticks: NonZeroU32::MIN, seconds: 1 },
            },
            _ => Self { ticks: NonZeroU32::MIN, seconds: 1 },
        }
    }

    /// The fraction in lowest terms: so many ticks in so many seconds.
    pub const fn as_ratio(self) -> (u32, u32) {
        (self.ticks.get(), self.seconds)
    }

    /// The rate in hertz, for set-up code that may use floating point.
    pub const fn as_f64(self) -> f64 {
        self.ticks.get() as f64 / self.seconds as f64
    }

    /// When tick number `tick` happens, rounded down to a nanosecond. Tick 0 is at [`Instant::ZERO`].
    pub const fn instant(self, tick: u64) -> Instant {
        let (ticks, seconds) = (self.ticks.get() as u64, self.seconds as u64);
        let rest = tick % ticks * seconds;
        let whole = (tick / ticks * seconds + rest / ticks).saturating_mul(NANOS_PER_SECOND);
        Instant(whole.saturating_add(rest % ticks * NANOS_PER_SECOND / ticks))
    }

    /// The number of the last tick at or before `instant`.
    pub const fn tick(self, instant: Instant) -> u64 {
        let scaled = (instant.0 as u128 + 1) * self.ticks.get() as u128 - 1;
        let tick = scaled / (self.seconds as u128 * NANOS_PER_SECOND as u128);
        if tick > u64::MAX as u128 { u64::MAX } else { tick as u64 }
    }
}

/// A moment by the input's own clock: nanoseconds since its first sample, at the nominal rate.
///
/// It does not wrap. Arithmetic saturates at zero and at 584 years.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Instant(u64);

impl Instant {
    /// The first sample.
    pub const ZERO: Self = Self(0);

    /// So many nanoseconds after the first sample.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// So many milliseconds after the first sample.
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis.saturating_mul(1_000_000))
    }

    /// Nanoseconds since the first sample.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// Seconds since the first sample.
    pub const fn as_secs_f64(self) -> f64 {
        self.0 as f64 / NANOS_PER_SECOND as f64
    }

    /// This instant moved by `nanos`, which may be negative.
    #[must_use]
    #[inline(never)]
    pub const fn offset(self, nanos: i64) -> Self {
        Self(self.0.saturating_add_signed(nanos))
    }

    /// [`offset`](Self::offset) for reckoning with instants that may lie before the first sample.
    pub(crate) const fn wrapping_offset(self, nanos: i64) -> Self {
        Self(self.0.wrapping_add_signed(nanos))
    }

    /// Nanoseconds from `earlier` to this instant; negative if it is in fact later.
    pub const fn nanos_since(self, earlier: Self) -> i64 {
        let size = self.0.abs_diff(earlier.0);
        let size = if size > i64::MAX as u64 { i64::MAX } else { size as i64 };
        if self.0 < earlier.0 { -size } else { size }
    }
}

impl core::ops::Add<Duration> for Instant {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(nanos(span)))
    }
}

impl core::ops::Sub<Duration> for Instant {
    type Output = Self;

    fn sub(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(nanos(span)))
    }
}
