//! What a receiver keeps through a sleep.

use core::fmt;
use core::time::Duration;

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use crate::{Clock, Drift, Instant, Leap, Notices, Utc};

const VERSION: u8 = 1;
const CHECKSUM: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
/// These stand for a notice that is not known.
const NO_OFFSET: i16 = i16::MIN;
const NO_NUMBER: i8 = i8::MIN;
/// No sleep counts as longer than 146 years, which is past any holdover and keeps instants from wrapping.
pub(crate) const LONGEST_SLEEP_NS: u64 = 1 << 62;

/// A time with its bound, and what else a receiver has learnt: its oscillator, the station's notices and the module.
///
/// Get one from [`TimeSource::snapshot`](crate::TimeSource::snapshot) or from a bare time, and give it to
/// [`TimeSource::resume`](crate::TimeSource::resume). As [bytes](Self::to_bytes) it fits backup RAM or flash, and opens
/// in every later release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Snapshot {
    pub(crate) utc: Utc,
    pub(crate) uncertainty_ns: u64,
    pub(crate) drift: Drift,
    /// The range that the rate has been seen in.
    pub(crate) range_ppb: u32,
    pub(crate) notices: Notices,
    /// The minute in which the notices held.
    pub(crate) heard: Utc,
    is_established: bool,
    front: [u8; Self::FRONT_LEN],
}

/// Why bytes are no [`Snapshot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SnapshotError {
    /// They are too few, fail their checksum, or hold a value that cannot be.
    Damaged,
    /// A later release has made them.
    Version,
}

impl fmt::Display for SnapshotError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Damaged => "the snapshot is damaged",
            Self::Version => "the snapshot is from a later release",
        })
    }
}

impl core::error::Error for SnapshotError {}

impl Snapshot {
    /// The length of its [bytes](Self::to_bytes).
    pub const LEN: usize = 64;
    /// The length of its [front end's part](Self::front).
    pub const FRONT_LEN: usize = 16;

    /// A bare time: it is `utc` now, `within` this much. A bound under 29 s makes for a quick lock.
    pub const fn from_time(utc: Utc, within: Duration) -> Self {
        Self {
            utc,
            uncertainty_ns: nanos(within),
            drift: Drift::UNKNOWN,
            range_ppb: 0,
            notices: Notices::UNKNOWN,
            heard: utc.minute_start(0),
            is_established: false,
            front: [0; Self::FRONT_LEN],
        }
    }

    /// The same snapshot after a sleep that another clock has timed, to `within` this much. There is none after more
    /// than 34 years.
    pub fn after(self, asleep: Duration, within: Duration) -> Option<Self> {
        let mut exact = Clock::new().with_wander_ppm(0);
        exact.resume(&Self { drift: Drift::new(0, 0), range_ppb: 0, ..self }, Duration::ZERO, Instant::ZERO);
        let fix = exact.at(Instant::from_nanos(nanos(asleep).min(LONGEST_SLEEP_NS)))?;
        Some(Self {
            utc: fix.utc(),
            uncertainty_ns: fix.uncertainty_nanos().saturating_add(nanos(within)),
            ..self
        })
    }

    /// The time.
    pub const fn utc(&self) -> Utc {
        self.utc
    }

    /// A bound on its error.
    pub const fn uncertainty(&self) -> Duration {
        Duration::from_nanos(self.uncertainty_ns)
    }

    /// The error of the oscillator's rate.
    pub const fn drift(&self) -> Drift {
        self.drift
    }

    /// The station's notices, and the minute in which they held.
    pub const fn notices(&self) -> (Notices, Utc) {
        (self.notices, self.heard)
    }

    /// Whether the signal had confirmed the time for so long that one bad second is no reason to drop it.
    pub const fn is_established(&self) -> bool {
        self.is_established
    }

    /// Says whether that is so.
    #[must_use]
    pub const fn with_established(self, is_established: bool) -> Self {
        Self { is_established, ..self }
    }

    /// What the receiver's front end has learnt, in a form of its own. It is all zeros if nothing.
    pub const fn front(&self) -> &[u8; Self::FRONT_LEN] {
        &self.front
    }

    /// Adds that.
    #[must_use]
    pub const fn with_front(self, front: [u8; Self::FRONT_LEN]) -> Self {
        Self { front, ..self }
    }

    /// A version, the values with their lowest bytes first, and a CRC-32 of all before it. Of the notices, the schedule of
    /// summer time is left out.
    pub fn to_bytes(&self) -> [u8; Self::LEN] {
        let minutes = |utc: Utc| (utc.minutes_since(Utc::MIN) as u32).to_le_bytes();
        let flag = |flag: Option<bool>| flag.map_or(NO_NUMBER, i8::from);
        let Notices { utc_offset_minutes, summer_time, summer_time_change, dut1_tenths, leap, .. } =
            self.notices;
        let leap = leap.map_or(NO_NUMBER, |leap| leap as i8);
        let parts: [&[u8]; 11] = [
            &[VERSION, self.is_established.into(), self.utc.second()],
            &minutes(self.utc),
            &self.utc.nanosecond().to_le_bytes(),
            &self.uncertainty_ns.to_le_bytes(),
            &self.drift.ppb().to_le_bytes(),
            &self.drift.uncertainty_ppb().to_le_bytes(),
            &self.range_ppb.to_le_bytes(),
            &minutes(self.heard),
            &utc_offset_minutes.unwrap_or(NO_OFFSET).to_le_bytes(),
            &[flag(summer_time), flag(summer_time_change), dut1_tenths.unwrap_or(NO_NUMBER), leap]
                .map(|n| n as u8),
            &self.front,
        ];
        let mut bytes = [0; Self::LEN];
        bytes.iter_mut().zip(parts.into_iter().flatten()).for_each(|(place, &byte)| *place = byte);
        if let Some((body, checksum)) = bytes.split_last_chunk_mut() {
            *checksum = CHECKSUM.checksum(body).to_le_bytes();
        }
        bytes
    }

    /// The inverse of [`to_bytes`](Self::to_bytes). Any bytes after the first [`LEN`](Self::LEN) are ignored.
    ///
    /// # Errors
    ///
    /// If they are damaged, as is memory that was never written, or are from a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SnapshotError> {
        match bytes.get(..Self::LEN).and_then(<[u8]>::split_last_chunk) {
            Some((body, &checksum)) if CHECKSUM.checksum(body) == u32::from_le_bytes(checksum) => {
                match body {
                    [VERSION, values @ ..] => Self::read(Values(values)).ok_or(SnapshotError::Damaged),
                    _ => Err(SnapshotError::Version),
                }
            }
            _ => Err(SnapshotError::Damaged),
        }
    }

    fn read(mut values: Values) -> Option<Self> {
        let [is_established, second] = values.next()?;
        let utc =
            values.minute()?.with_second(second)?.with_nanosecond(u32::from_le_bytes(values.next()?))?;
        let uncertainty_ns = u64::from_le_bytes(values.next()?);
        let drift = Drift::new(i32::from_le_bytes(values.next()?), u32::from_le_bytes(values.next()?));
        let (range_ppb, heard) = (u32::from_le_bytes(values.next()?), values.minute()?);
        let notices = Notices {
            utc_offset_minutes: Some(i16::from_le_bytes(values.next()?))
                .filter(|&offset| offset != NO_OFFSET),
            summer_time: values.number()?.map(|flag| flag != 0),
            summer_time_change: values.number()?.map(|flag| flag != 0),
            dut1_tenths: values.number()?,
            leap: values.number()?.and_then(|seconds| Leap::of_minute(seconds as usize)),
            ..Notices::UNKNOWN
        };
        let (is_established, front) = (is_established != 0, values.next()?);
        Some(Self { utc, uncertainty_ns, drift, range_ppb, notices, heard, is_established, front })
    }
}

/// The bytes that are still to read.
struct Values<'a>(&'a [u8]);

impl Values<'_> {
    fn next<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&value, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(value)
    }

    fn minute(&mut self) -> Option<Utc> {
        let minutes = u32::from_le_bytes(self.next()?);
        let half = Utc::MIN.minute_start((minutes / 2) as i32);
        Some(half.minute_start(minutes.div_ceil(2) as i32))
            .filter(|utc| utc.minutes_since(Utc::MIN) == i64::from(minutes))
    }

    fn number(&mut self) -> Option<Option<i8>> {
        self.next().map(|byte| Some(i8::from_le_bytes(byte)).filter(|&number| number != NO_NUMBER))
    }
}

/// A span in nanoseconds, saturating at 584 years.
pub(crate) const fn nanos(span: Duration) -> u64 {
    span.as_secs().saturating_mul(1_000_000_000).saturating_add(span.subsec_nanos() as u64)
}
