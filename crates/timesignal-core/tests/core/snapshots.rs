use std::time::Duration;

use timesignal_core::{Clock, Drift, Instant, Leap, Notices, Observation, Snapshot, SnapshotError};

use crate::utc;

/// One that has every value set, a minute before a leap second.
fn full() -> Snapshot {
    let (mut clock, mut notices) = (Clock::new(), Notices::UNKNOWN);
    (notices.utc_offset_minutes, notices.summer_time, notices.summer_time_change) =
        (Some(120), Some(true), Some(false));
    (notices.dut1_tenths, notices.leap) = (Some(-4), Some(Leap::Insert));
    let seen = Observation::new(Instant::ZERO, utc("2030-06-30T23:59:00"), Duration::from_millis(20));
    clock.observe(seen.with_drift(Drift::new(-25_000, 1000)));
    clock.announce(utc("2030-06-30T23:59:00"), notices);
    clock.snapshot(Instant::from_millis(500)).unwrap().with_established(true).with_front(*b"the front's part")
}

#[test]
fn its_bytes_hold_all_of_it() {
    for snapshot in [full(), Snapshot::from_time(utc("9999-12-31T23:59:60.999999"), Duration::MAX)] {
        assert_eq!(Snapshot::from_bytes(&snapshot.to_bytes()), Ok(snapshot));
        assert_eq!(Snapshot::from_bytes(&[snapshot.to_bytes(); 2].concat()), Ok(snapshot));
    }
}

#[test]
fn damaged_bytes_are_refused() {
    for bit in 0..8 * Snapshot::LEN {
        let mut bytes = full().to_bytes();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Snapshot::from_bytes(&bytes), Err(SnapshotError::Damaged));
    }
    for bytes in [&[0; 64][..], &[0xFF; 64], &[], &full().to_bytes()[..63]] {
        assert_eq!(Snapshot::from_bytes(bytes), Err(SnapshotError::Damaged));
    }
}

#[test]
fn a_later_version_is_named_as_such() {
    let mut bytes = full().to_bytes();
    bytes[0] += 1;
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&bytes[..60]);
    bytes[60..].copy_from_slice(&checksum.to_le_bytes());
    assert_eq!(Snapshot::from_bytes(&bytes), Err(SnapshotError::Version));
}

#[test]
fn a_sleep_counts_the_leap_second_and_widens_the_bound() {
    let later = full().after(Duration::from_secs(120), Duration::from_secs(2)).unwrap();
    assert_eq!(format!("{:.1}", later.utc()), "2030-07-01T00:00:59.5Z");
    assert_eq!(later.uncertainty(), full().uncertainty() + Duration::from_secs(2));
    assert_eq!(full().after(Duration::MAX, Duration::ZERO), None);

    // By its own oscillator, which is 25 ppm slow, a day is 2.16 s shorter.
    let mut clock = Clock::new();
    clock.resume(&full(), Duration::from_millis(86_397_840), Instant::ZERO);
    let fix = clock.at(Instant::ZERO).unwrap();
    assert_eq!(format!("{:.1}", fix.utc()), "2030-07-01T23:58:59.5Z");
    assert!(fix.uncertainty() > Duration::from_secs(1));
}

#[test]
fn a_second_that_began_before_the_input_widens_the_bound() {
    let mut clock = Clock::new();
    let given = Snapshot::from_time("2027-01-02T03:04:05.75Z".parse().unwrap(), Duration::from_millis(10));
    clock.resume(&given, Duration::ZERO, Instant::ZERO);
    let fix = clock.at(Instant::ZERO).unwrap();
    let whole = fix.at_whole_second();
    assert_eq!(
        (whole.at(), whole.uncertainty() - fix.uncertainty()),
        (Instant::ZERO, Duration::from_millis(750))
    );
}
