//! BPC's frames, against those that others have published.

use timesignal_core::Century;
use timesignal_longwave::bpc::{Frame, Minute};
use timesignal_longwave::{MinuteFrame, ParseError};

use crate::{edited, parse, symbols, utc};

/// The example of the station's patent.
const PATENT: &str = "M0021033021021030101";
/// A Sunday as 7, from the project `nisejjy`.
const SUNDAY: &str = "M0000233132112301201M1000233133112301201M2000233133112301201";

fn frame(text: &str) -> Result<Frame, ParseError> {
    Frame::parse(&symbols(text), Century::DEFAULT)
}

#[test]
fn published_frames_are_read_and_written() {
    for (text, sent) in [
        (PATENT, "2004-03-09T01:15:00Z"),
        // From the tests of the project `timestation`.
        ("M0010320120003020010", "2001-02-02T20:56:00Z"),
        (&SUNDAY[..20], "2024-12-22T04:47:00Z"),
        (&SUNDAY[20..40], "2024-12-22T04:47:20Z"),
        (&SUNDAY[40..], "2024-12-22T04:47:40Z"),
    ] {
        let frame = frame(text).unwrap();
        assert_eq!((frame.sent, frame.emit().to_vec()), (utc(sent), symbols(text)));
    }
    let minute: Minute = parse(SUNDAY).unwrap();
    assert_eq!((minute.sent, minute.sunday_is_seven), (utc("2024-12-22T04:47:00Z"), true));
    assert_eq!(minute.notices().utc_offset_minutes, Some(480));
}

#[test]
fn sunday_may_be_zero() {
    let sunday = Frame::new(utc("2024-12-22T04:47:19Z"));
    assert_eq!(sunday.emit().to_vec(), symbols("M0000233003112301201"));
    assert_eq!(frame("M0000233003112301201"), Ok(sunday));
}

#[test]
fn frames_of_the_whole_century_come_back() {
    for step in 0..5_000 {
        let sent = Frame::new(timesignal_core::Utc::from_unix(946_684_800 + step * 631_003).unwrap());
        assert_eq!(Frame::parse(&sent.emit(), Century::DEFAULT), Ok(sent));
    }
}

#[test]
fn each_check_names_its_fault() {
    for (second, digits, error) in [
        (0, "3", ParseError::Marker),
        (5, "M", ParseError::Marker),
        (1, "3", ParseError::FixedBit),
        (2, "3", ParseError::FixedBit),
        (1, "1", ParseError::Parity),
        (7, "2", ParseError::Parity),
        (18, "1", ParseError::Parity),
        (3, "30", ParseError::Digit),
        (5, "3", ParseError::Calendar),
        (9, "1", ParseError::Weekday),
    ] {
        assert_eq!(frame(&edited(PATENT, &[(second, digits)])), Err(error), "{second}");
    }
    assert_eq!(frame(&PATENT[1..]), Err(ParseError::Length));
}

#[test]
fn what_no_parity_sees_is_seen_by_the_other_frames() {
    for edit in [(25, "1"), (30, "1")] {
        let text = edited(SUNDAY, &[edit]);
        assert!(frame(&text[20..40]).is_ok());
        assert_eq!(parse::<Minute>(&text), Err(ParseError::Calendar));
    }
}
