use timesignal_core::{Century, Leap, Stage, Utc};
use timesignal_wwv::{Event, Frame, Framer, MinuteFrame, ParseError, Station, Symbols};

use crate::{audio, events, receiver, wwv};

/// Heard off the air on 10 August 2021.
const HEARD: &str = "-01010000M100100100M101001000M010000100M010000000M001001100M";

fn parse(text: &str) -> Result<Frame, ParseError> {
    Frame::parse(&text.parse::<Symbols>()?, Century::DEFAULT)
}

#[test]
fn a_fault_is_named() {
    let with =
        |second: usize, text: &str| parse(&[&HEARD[..second], text, &HEARD[second + text.len()..]].concat());
    assert_eq!(with(0, "0"), Err(ParseError::Marker));
    assert_eq!(with(5, "2"), Err(ParseError::Marker));
    assert_eq!(with(19, "1"), Err(ParseError::Marker));
    assert_eq!(with(44, "1"), Err(ParseError::FixedBit));
    assert_eq!(with(10, "1111"), Err(ParseError::Digit));
    assert_eq!(with(25, "11"), Err(ParseError::Calendar));
    assert_eq!(parse(&HEARD[..59]), Err(ParseError::Length));
    assert_eq!(parse(&format!("{HEARD}0")), Err(ParseError::Length));
    assert_eq!(parse(""), Err(ParseError::Length));
}

#[test]
fn every_frame_comes_back() {
    for n in 0..5_000_i64 {
        let mut frame = Frame::new(Utc::from_unix(946_684_800 + n * 631_139).unwrap());
        frame.dut1_tenths = (n % 15 - 7) as i8;
        (frame.leap_warning, frame.summer_at_start, frame.summer_at_end) = (n & 1 > 0, n & 2 > 0, n & 4 > 0);
        assert_eq!(Frame::parse(&frame.emit(), Century::DEFAULT), Ok(frame));
    }
}

#[test]
fn a_leap_second_changes_the_last_minute() {
    let mut frame = Frame::new("2016-12-31T23:59:00Z".parse().unwrap());
    frame.leap_warning = true;
    for (dut1, leap, end) in [(-4, Leap::Insert, "001M0"), (4, Leap::Delete, "001")] {
        frame.dut1_tenths = dut1;
        let text = frame.emit().to_string();
        assert_eq!((&text[56..], frame.notices().leap, parse(&text)), (end, Some(leap), Ok(frame)));
    }
}

#[test]
fn the_framer_reads_the_first_whole_minute() {
    let mut framer = Framer::<Frame>::new(Century::DEFAULT);
    let framed: Vec<_> = events(&mut receiver(Station::Wwv), &audio(&wwv(), 100))
        .into_iter()
        .filter_map(|event| if let Event::Second(second) = event { framer.push(second) } else { None })
        .collect();
    assert_eq!(framed.len(), 1);
    assert_eq!(framed[0].frame, wwv().frame("2027-05-14T09:42:00Z".parse().unwrap()));
    assert!(wwv().error_s(framed[0].start, framed[0].frame.sent).abs() < 0.001);
}
