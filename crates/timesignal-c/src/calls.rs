//! The functions that C calls. Each takes a null pointer, or memory that `ts_init` has not filled, as a refusal.

use core::ffi::{CStr, c_char};
use core::mem::MaybeUninit;
use core::time::Duration;

use timesignal::{
    Clock, Instant, PinReceiver, Profile, Rate, Snapshot, SummerRule, TimeSource, TravelReceiver, Utc, Zone,
};

use crate::{TsEvent, TsLocalTime, TsReceiver, TsSnapshot, TsStatus, TsSummerRule, TsTime};

/// The slowest rate at which pulses can be told apart.
const SLOWEST_HZ: u32 = 40;

/// Makes a receiver for a pin that is sampled at `rate_hz`, which is 40 or more. For edges, give 1000.
///
/// `station` is a name such as "dcf77", "msf", "wwvb" or "jjy", in either case, or null to have it found. `delay_us`,
/// that of the module and the path, is taken out of each time. Gives false if the station or the rate is not known.
///
/// # Safety
///
/// `receiver` must be null or valid for writes, and `station` null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ts_init(
    receiver: *mut TsReceiver,
    station: *const c_char,
    rate_hz: u32,
    delay_us: u32,
) -> bool {
    // SAFETY: The caller vouches for the string.
    let name = (!station.is_null()).then(|| unsafe { CStr::from_ptr(station) }.to_bytes());
    let is_named = |name: &[u8], profile: &Profile| name.eq_ignore_ascii_case(profile.name().as_bytes());
    let stations = name.map_or(Some(Profile::ALL), |name| {
        Profile::ALL.iter().find(|profile| is_named(name, profile)).map(core::slice::from_ref)
    });
    let Some(stations) = stations.filter(|_| !receiver.is_null() && rate_hz >= SLOWEST_HZ) else {
        return false;
    };
    let clock = Clock::new().with_delay(Duration::from_micros(delay_us.into()));
    let made = TravelReceiver::new(Rate::hz(rate_hz)).among(stations).with_clock(clock);
    // SAFETY: The caller vouches for the memory, which is not null.
    unsafe { TsReceiver::fill(receiver, made) };
    true
}

/// Takes the next sample of the pin, of either polarity.
#[unsafe(no_mangle)]
pub extern "C" fn ts_push(receiver: Option<&mut TsReceiver>, is_high: bool) -> TsEvent {
    receiver.and_then(|receiver| receiver.get_mut()?.push(is_high)).into()
}

/// Takes it that the pin was high or low up to `until_ns` after the start. Call it at each edge, with the level before
/// the edge, and about once a second while there is none; each time until it gives `TS_EVENT_NONE`.
#[unsafe(no_mangle)]
pub extern "C" fn ts_hold(receiver: Option<&mut TsReceiver>, is_high: bool, until_ns: u64) -> TsEvent {
    let until = Instant::from_nanos(until_ns);
    receiver.and_then(|receiver| receiver.get_mut()?.take_span(Some(is_high.into()), until)).into()
}

/// Takes it that the input up to `until_ns` after the start was missed, as in sleep.
#[unsafe(no_mangle)]
pub extern "C" fn ts_skip(receiver: Option<&mut TsReceiver>, until_ns: u64) {
    if let Some(receiver) = receiver.and_then(TsReceiver::get_mut) {
        receiver.skip(Instant::from_nanos(until_ns));
    }
}

/// How the receiver is doing.
#[unsafe(no_mangle)]
pub extern "C" fn ts_status(receiver: Option<&TsReceiver>) -> TsStatus {
    receiver.and_then(TsReceiver::get).map_or(TsStatus::INVALID, |receiver| receiver.status().into())
}

/// The carrier in hertz of the station that it hears or is trying, to which a module of several bands should be set.
#[unsafe(no_mangle)]
pub extern "C" fn ts_carrier_hz(receiver: Option<&TsReceiver>) -> u32 {
    receiver.and_then(TsReceiver::get).map_or(0, |receiver| receiver.station().carrier())
}

/// Gives UTC at the latest input, or false if there is no time.
#[unsafe(no_mangle)]
pub extern "C" fn ts_now(receiver: Option<&TsReceiver>, time: Option<&mut MaybeUninit<TsTime>>) -> bool {
    give(receiver.and_then(|receiver| receiver.get()?.now()), time)
}

/// Gives the start of the next second, at which to raise a pulse or set a clock; or false if there is no time.
#[unsafe(no_mangle)]
pub extern "C" fn ts_next_second(
    receiver: Option<&TsReceiver>,
    time: Option<&mut MaybeUninit<TsTime>>,
) -> bool {
    give(receiver.and_then(|receiver| receiver.get()?.next_second()), time)
}

/// Gives the time in the station's own zone, or false if that is not known. WWVB has none.
#[unsafe(no_mangle)]
pub extern "C" fn ts_station_time(
    receiver: Option<&TsReceiver>,
    local: Option<&mut MaybeUninit<TsLocalTime>>,
) -> bool {
    give(receiver.and_then(|receiver| receiver.get()?.now()?.local()), local)
}

/// Gives the time in a zone whose winter time is `offset_minutes` ahead of UTC, and that follows `rule`, which is a
/// `TsSummerRule`. Gives false if there is no time or no such rule.
#[unsafe(no_mangle)]
pub extern "C" fn ts_zone_time(
    receiver: Option<&TsReceiver>,
    offset_minutes: i16,
    rule: u8,
    local: Option<&mut MaybeUninit<TsLocalTime>>,
) -> bool {
    let zone = Zone::new(offset_minutes);
    let zone = match rule {
        _ if rule == TsSummerRule::None as u8 => zone,
        _ if rule == TsSummerRule::Eu as u8 => zone.with_summer(SummerRule::Eu),
        _ if rule == TsSummerRule::Us as u8 => zone.with_summer(SummerRule::Us),
        _ => return false,
    };
    give(receiver.and_then(|receiver| Some(zone.local(receiver.get()?.now()?.utc()))), local)
}

/// Writes what the receiver has learnt, for backup RAM or flash. Gives false if there is no time.
#[unsafe(no_mangle)]
pub extern "C" fn ts_snapshot(
    receiver: Option<&TsReceiver>,
    snapshot: Option<&mut MaybeUninit<TsSnapshot>>,
) -> bool {
    let bytes = receiver.and_then(|receiver| receiver.get()?.snapshot()).map(|snapshot| snapshot.to_bytes());
    give(bytes.map(|bytes| TsSnapshot { bytes }), snapshot)
}

/// Takes up a `snapshot` that was made `asleep_ms` ago, give or take `within_ms`. The receiver then has the time, and
/// locks within a part of a minute. Gives false, and changes nothing, if the bytes are damaged.
#[unsafe(no_mangle)]
pub extern "C" fn ts_resume(
    receiver: Option<&mut TsReceiver>,
    snapshot: Option<&TsSnapshot>,
    asleep_ms: u64,
    within_ms: u32,
) -> bool {
    let stored = snapshot.and_then(|snapshot| Snapshot::from_bytes(&snapshot.bytes).ok());
    let within = Duration::from_millis(within_ms.into());
    resume(receiver, stored.and_then(|stored| stored.after(Duration::from_millis(asleep_ms), within)))
}

/// The same from a bare time: it is now `unix_seconds`, give or take `within_ms`.
#[unsafe(no_mangle)]
pub extern "C" fn ts_resume_time(
    receiver: Option<&mut TsReceiver>,
    unix_seconds: i64,
    within_ms: u32,
) -> bool {
    let within = Duration::from_millis(within_ms.into());
    resume(receiver, Utc::from_unix(unix_seconds).map(|utc| Snapshot::from_time(utc, within)))
}

fn resume(receiver: Option<&mut TsReceiver>, snapshot: Option<Snapshot>) -> bool {
    let both = receiver.and_then(TsReceiver::get_mut).zip(snapshot);
    both.map(|(receiver, snapshot)| receiver.resume(&snapshot, Duration::ZERO)).is_some()
}

fn give<T>(value: Option<impl Into<T>>, place: Option<&mut MaybeUninit<T>>) -> bool {
    value.zip(place).map(|(value, place)| place.write(value.into())).is_some()
}
