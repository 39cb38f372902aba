//! What goes to C and comes from it.

use timesignal::{Event, Fix, LocalTime, Lock, Obstacle, Snapshot, Status};

/// The length of a snapshot.
pub const TS_SNAPSHOT_BYTES: usize = 64;
const _: () = assert!(TS_SNAPSHOT_BYTES == Snapshot::LEN);

/// What a receiver has learnt, with a version and a checksum. It opens in every later release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct TsSnapshot {
    /// Store these as they are.
    pub bytes: [u8; TS_SNAPSHOT_BYTES],
}

/// What a receiver has to say. Later releases may add to these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum TsEvent {
    /// Nothing.
    None,
    /// A second has ended, signal or not.
    Second,
    /// It has locked, or a minute has begun. Ask `ts_now`.
    Fix,
    /// The time was dropped, as a good signal contradicted it.
    Lost,
}

impl From<Option<Event>> for TsEvent {
    fn from(event: Option<Event>) -> Self {
        match event {
            None => Self::None,
            Some(Event::Fix(_)) => Self::Fix,
            Some(Event::Lost) => Self::Lost,
            Some(_) => Self::Second,
        }
    }
}

/// How far a receiver is on its way to a lock. Later releases may add to these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum TsState {
    /// The memory holds no receiver.
    Invalid,
    /// The input does not change.
    FlatLine,
    /// It changes, but not once a second.
    NoRhythm,
    /// Seconds are found, but not the start of the minute.
    NoMinute,
    /// The likeliest time does not lead by enough yet.
    Unsure,
    /// No time explains the signal.
    Misfit,
    /// The signal confirms the time.
    Locked,
}

/// How a receiver is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct TsStatus {
    /// Why there is no lock, or that there is one.
    pub state: TsState,
    /// Whether there is a time. Without a lock, only the local clock carries it.
    pub has_time: bool,
    /// The way to a lock, in percent.
    pub progress: u8,
    /// The signal's quality, in percent. Turn the antenna by it.
    pub quality: u8,
}

impl TsStatus {
    pub(crate) const INVALID: Self =
        Self { state: TsState::Invalid, has_time: false, progress: 0, quality: 0 };
}

impl From<Status> for TsStatus {
    fn from(status: Status) -> Self {
        let state = match status.obstacle() {
            None => TsState::Locked,
            Some(Obstacle::FlatLine) => TsState::FlatLine,
            Some(Obstacle::NoRhythm) => TsState::NoRhythm,
            Some(Obstacle::NoMinute) => TsState::NoMinute,
            Some(Obstacle::Misfit) => TsState::Misfit,
            Some(_) => TsState::Unsure,
        };
        Self {
            state,
            has_time: status.lock().is_some(),
            progress: status.progress(),
            quality: status.quality(),
        }
    }
}

/// UTC at one instant of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct TsTime {
    /// Unix time, in whole seconds. A leap second repeats the one before it.
    pub unix_seconds: i64,
    /// The instant, in nanoseconds since the first sample.
    pub at_ns: u64,
    /// A bound on the error, but for a delay that the receiver was not told of.
    pub uncertainty_ns: u64,
    /// The fraction of the second.
    pub nanosecond: u32,
    /// Whether the signal confirms it. If not, only the local clock carries it.
    pub is_locked: bool,
    /// Whether this is second 60.
    pub is_leap_second: bool,
}

impl From<Fix> for TsTime {
    fn from(fix: Fix) -> Self {
        Self {
            unix_seconds: fix.utc().unix(),
            at_ns: fix.at().as_nanos(),
            uncertainty_ns: fix.uncertainty_nanos(),
            nanosecond: fix.utc().nanosecond(),
            is_locked: fix.lock() == Lock::Locked,
            is_leap_second: fix.utc().second() == 60,
        }
    }
}

/// When a zone has summer time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum TsSummerRule {
    /// Never.
    None,
    /// As in the EU and the UK.
    Eu,
    /// As in the US and Canada.
    Us,
}

/// A date and a time of day in some zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct TsLocalTime {
    /// The year, such as 2027.
    pub year: u16,
    /// The minutes by which it is ahead of UTC, summer time included.
    pub offset_minutes: i16,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 1 for Monday to 7 for Sunday.
    pub weekday: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 60.
    pub second: u8,
    /// Whether it is summer time.
    pub is_summer: bool,
}

impl From<LocalTime> for TsLocalTime {
    fn from(local: LocalTime) -> Self {
        let date = local.date();
        Self {
            year: date.year(),
            offset_minutes: local.offset_minutes(),
            month: date.month(),
            day: date.day(),
            weekday: date.weekday(),
            hour: local.hour(),
            minute: local.minute(),
            second: local.second(),
            is_summer: local.is_summer(),
        }
    }
}
