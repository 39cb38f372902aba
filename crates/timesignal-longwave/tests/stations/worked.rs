//! Frames from outside sources, field by field.

use timesignal_core::{Century, Leap, Notices};
use timesignal_longwave::jjy::{Shutdown, ShutdownLength, ShutdownStart};
use timesignal_longwave::{MinuteFrame, dcf77, jjy, msf, wwvb};

use crate::*;

/// The frame of `text`, which must be sent at `sent` and be written back the same.
#[track_caller]
fn read<F: MinuteFrame>(text: &str, sent: &str) -> F {
    let frame: F = parse(text).unwrap();
    assert_eq!(frame.emit().to_string(), text.replace('-', "M"));
    assert_eq!(frame.sent(), sent.parse().ok());
    frame
}

fn zone(notices: Notices) -> (Option<i16>, Option<bool>, Option<bool>) {
    (notices.utc_offset_minutes, notices.summer_time, notices.summer_time_change)
}

#[test]
fn wwvb_frames() {
    for (text, sent, dut1, leap, is_summer, is_leap_year) in [
        (WWVB_SUMMER, "2012-07-04T17:30", 4, Leap::Absent, true, true),
        (WWVB_LEAP, "2016-12-31T23:59", -4, Leap::Insert, false, true),
        (WWVB_NEW_YEAR, "2017-01-01T00:00", 6, Leap::Absent, false, false),
    ] {
        let frame: wwvb::Frame = read(text, sent);
        assert_eq!((frame.dut1_tenths, frame.leap_warning), (dut1, leap != Leap::Absent));
        assert_eq!(
            [frame.summer_at_start, frame.summer_at_end, frame.is_leap_year()],
            [is_summer, is_summer, is_leap_year]
        );
        assert_eq!((frame.notices().dut1_tenths, frame.notices().leap), (Some(dut1), Some(leap)));
        assert_eq!(zone(frame.notices()), (None, Some(is_summer), Some(false)));
    }
}

#[test]
fn wwvb_days_of_change() {
    for (bits, is_summer) in [("10", false), ("01", true)] {
        let frame: wwvb::Frame = read(&edited(WWVB_SUMMER, &[(57, bits)]), "2012-07-04T17:30");
        assert_eq!((frame.summer_at_start, frame.summer_at_end), (is_summer, !is_summer));
        assert_eq!(zone(frame.notices()), (None, Some(is_summer), Some(true)));
    }
}

#[test]
fn dcf77_frames() {
    for (text, sent, is_summer, change, leap, weather) in [
        (DCF77_WINTER, "2026-12-20T05:29", false, false, None, 0),
        (DCF77_CHANGE, "2008-03-30T00:59", true, true, None, 0b11_0001_1110_0001),
        (DCF77_LEAP, "2012-06-30T23:59", true, false, Some(Leap::Insert), 0b10_1111_1101_1000),
    ] {
        let frame: dcf77::Frame = read(text, sent);
        assert_eq!(
            [frame.summer_time, frame.summer_time_change, frame.leap_warning],
            [is_summer, change, leap.is_some()]
        );
        assert_eq!((frame.weather, frame.call, frame.notices().leap), (weather, false, leap));
        assert_eq!(
            zone(frame.notices()),
            (Some(if is_summer { 120 } else { 60 }), Some(is_summer), Some(change))
        );
    }
    assert!(read::<dcf77::Frame>(&edited(DCF77_WINTER, &[(15, "1")]), "2026-12-20T05:29").call);
}

#[test]
fn msf_frames() {
    for (text, sent, is_summer, change, dut1, leap) in [
        (MSF_SUMMER, "2026-07-14T11:33", true, false, 2, None),
        (&edited(MSF_SUMMER, &[(1, "00000000222")]), "2026-07-14T11:33", true, false, -3, None),
        (MSF_CHANGE, "2026-10-25T00:59", false, true, 0, None),
        (MSF_LEAP, "2016-12-31T23:59", false, false, 6, Some(Leap::Insert)),
    ] {
        let frame: msf::Frame = read(text, sent);
        assert_eq!(
            (frame.summer_time, frame.summer_time_change, frame.dut1_tenths),
            (is_summer, change, dut1)
        );
        assert_eq!((frame.leap, frame.notices().leap), (leap.unwrap_or_default(), leap));
        assert_eq!(frame.notices().dut1_tenths, Some(dut1));
        assert_eq!(
            zone(frame.notices()),
            (Some(if is_summer { 60 } else { 0 }), Some(is_summer), Some(change))
        );
    }
}

#[test]
fn jjy_frames() {
    for (text, sent, leap) in
        [(JJY_WINTER, "2026-12-20T05:29", Leap::Absent), (JJY_LEAP, "2016-12-31T23:59", Leap::Insert)]
    {
        let frame: jjy::Frame = read(text, sent);
        assert!(matches!(frame, jjy::Frame::Time(time) if time.leap == leap));
        assert_eq!(
            (frame.notices().leap, zone(frame.notices())),
            (Some(leap), (Some(540), Some(false), None))
        );
    }
}

#[test]
fn jjy_call_sign_and_shutdown_notice() {
    use {ShutdownLength as Length, ShutdownStart as Start};
    let planned = |start, by_day_only, length| Some(Shutdown { start, by_day_only, length });
    for (bits, shutdown) in [
        ("000000", None),
        ("001001", planned(Start::Week, false, Some(Length::Long))),
        ("010110", planned(Start::Days, true, Some(Length::Days))),
        ("011011", planned(Start::TwoDays, false, Some(Length::Short))),
        ("100000", planned(Start::Day, false, None)),
        ("101111", planned(Start::HalfDay, true, Some(Length::Short))),
        ("110011", planned(Start::TwoHours, false, Some(Length::Short))),
    ] {
        let frame: jjy::Frame = read(&edited(JJY_CALL_SIGN, &[(50, bits)]), "unknown");
        let jjy::Frame::CallSign(sign) = frame else { panic!("{frame:?}") };
        assert_eq!((sign.day_of_year, sign.hour, sign.minute, sign.shutdown), (366, 23, 45, shutdown));
        assert_eq!(frame, jjy::Frame::new(utc("2024-12-31T14:45"), Leap::Absent, shutdown));
        assert_eq!(frame.notices().leap, None);
    }
    // A symbol decoder reads the Morse as any symbols.
    assert_eq!(parse::<jjy::Frame>(&edited(JJY_CALL_SIGN, &[(40, "M01M110M1")])), parse(JJY_CALL_SIGN));
}

#[test]
fn minutes_of_59_seconds() {
    let wwvb: wwvb::Frame = read(&edited(&WWVB_LEAP[..59], &[(36, "101")]), "2016-12-31T23:59");
    let msf: msf::Frame = read(&[&MSF_LEAP[..16], &MSF_LEAP[18..]].concat(), "2016-12-31T23:59");
    let jjy: jjy::Frame = read(&edited(&JJY_LEAP[..59], &[(53, "10000M")]), "2016-12-31T23:59");
    assert_eq!([wwvb.notices().leap, msf.notices().leap, jjy.notices().leap], [Some(Leap::Delete); 3]);
}

#[test]
fn the_century_places_the_year() {
    let frame = wwvb::Frame::parse(&symbols(WWVB_SUMMER), Century::starting(2050).unwrap());
    assert_eq!(frame.map(|frame| frame.sent), Ok(utc("2112-07-04T17:30")));
}
