//! What C may get wrong. The example in `examples/` shows the rest.

use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use timesignal_c::*;

fn zeroed() -> Box<TsReceiver> {
    // SAFETY: Any bytes are a `TsReceiver`, as they are for C.
    Box::new(unsafe { std::mem::zeroed() })
}

fn ready() -> Box<TsReceiver> {
    let mut receiver = zeroed();
    // SAFETY: The memory and the string are valid.
    assert!(unsafe { ts_init(&raw mut *receiver, c"DCF77".as_ptr(), 100, 0) });
    receiver
}

#[test]
fn null_pointers_and_memory_without_a_receiver_are_refused() {
    let (mut blank, mut time) = (zeroed(), MaybeUninit::uninit());
    // SAFETY: Each pointer is null or valid.
    unsafe {
        assert!(!ts_init(null_mut(), null(), 100, 0));
        assert!(!ts_init(&raw mut *blank, c"dcf".as_ptr(), 100, 0));
        assert!(!ts_init(&raw mut *blank, null(), 39, 0));
    }
    assert_eq!([ts_push(None, true), ts_hold(Some(&mut blank), true, u64::MAX)], [TsEvent::None; 2]);
    assert_eq!([ts_status(None).state, ts_status(Some(&blank)).state], [TsState::Invalid; 2]);
    assert!(!ts_resume_time(Some(&mut blank), 1_800_000_000, 0) && !ts_now(Some(&blank), Some(&mut time)));
    assert_eq!([ts_carrier_hz(Some(&blank)), ts_carrier_hz(Some(&ready()))], [0, 77_500]);
}

#[test]
fn a_bare_time_runs_on_through_a_gap() {
    let (mut receiver, mut time, mut local) = (ready(), MaybeUninit::uninit(), MaybeUninit::uninit());
    assert!(!ts_resume_time(Some(&mut receiver), i64::MAX, 0));
    assert!(ts_resume_time(Some(&mut receiver), 1_800_000_000, 1000));
    ts_skip(Some(&mut receiver), 60_250_000_000);
    assert!(!ts_now(Some(&receiver), None) && !ts_station_time(Some(&receiver), Some(&mut local)));
    assert!(!ts_zone_time(Some(&receiver), 0, 3, Some(&mut local)));
    assert!(ts_next_second(Some(&receiver), Some(&mut time)));
    assert!(ts_zone_time(Some(&receiver), -300, TsSummerRule::Us as u8, Some(&mut local)));
    // SAFETY: Both calls have written.
    let (time, local) = unsafe { (time.assume_init(), local.assume_init()) };
    assert_eq!((time.unix_seconds, time.at_ns, time.is_locked), (1_800_000_061, 61_000_000_000, false));
    assert_eq!(
        (local.year, local.month, local.day, local.weekday, local.hour, local.minute),
        (2027, 1, 15, 5, 3, 1)
    );
}

#[test]
fn a_damaged_snapshot_is_refused() {
    let (mut receiver, mut snapshot) = (ready(), MaybeUninit::uninit());
    assert!(!ts_snapshot(Some(&receiver), Some(&mut snapshot)));
    assert!(
        ts_resume_time(Some(&mut receiver), 1_800_000_000, 1000)
            && ts_snapshot(Some(&receiver), Some(&mut snapshot))
    );
    // SAFETY: The call has written.
    let (whole, mut fresh) = (unsafe { snapshot.assume_init() }, ready());
    let mut damaged = whole;
    damaged.bytes[5] ^= 1;
    assert!(!ts_resume(Some(&mut fresh), Some(&damaged), 0, 0) && !ts_status(Some(&fresh)).has_time);
    assert!(ts_resume(Some(&mut fresh), Some(&whole), 0, 0) && ts_status(Some(&fresh)).has_time);
}
