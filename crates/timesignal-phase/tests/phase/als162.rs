//! The frames of ALS162, against those that were received off the air.

use timesignal_core::{Century, Leap, Utc};
use timesignal_phase::als162::Frame;
use timesignal_timecode::{MinuteFrame, ParseError, Symbols};

const WINTER: &str = "00010010000000000010111101011100110101000011110000010001001M";
// The leap second of 2016, as PA3FWM reported it.
const WARNING: &str = "01011100000000100010100011011000000010000011110000111010001M";
const LONG: &str = "000011100000000100010110011010000000010000011110000111010001M";

fn parse(text: &str) -> Result<Frame, ParseError> {
    Frame::parse(&text.parse::<Symbols>()?, Century::DEFAULT)
}

#[test]
fn received_frames_are_read_and_written() {
    for (text, sent, holidays) in [
        (WINTER, "2022-01-02T18:56", (false, false)),
        ("00010010000001000010110011010110001110001110101001100001001M", "2021-12-31T22:58", (true, false)),
        ("00011000000000100010100000000000000010000001110000010001000M", "2021-12-31T22:59", (false, true)),
        (WARNING, "2016-12-31T23:57", (false, true)),
        (LONG, "2016-12-31T23:58", (false, true)),
        ("00001100000000100010100000000100000110000011110000111010001M", "2016-12-31T23:59", (false, true)),
    ] {
        let frame = parse(text).unwrap();
        assert_eq!(frame.sent, format!("{sent}:00Z").parse::<Utc>().unwrap());
        assert_eq!(((frame.holiday_eve, frame.holiday), frame.emit().to_string()), (holidays, text.into()));
    }
    assert_eq!(parse(WARNING).unwrap().notices().leap, Some(Leap::Insert));
    // The warning has ended there, which must not be taken to mean that no leap second comes.
    assert_eq!(parse(LONG).map(|frame| (frame.leap, frame.notices().leap)), Ok((Leap::Insert, None)));
}

#[test]
fn each_check_names_its_fault() {
    for (seconds, letters, error) in [
        (3..4, "0", ParseError::Parity),
        // Two ones fewer keep the parity, and name another minute.
        (21..23, "00", ParseError::Parity),
        (1..3, "11", ParseError::Flags),
        (20..21, "0", ParseError::FixedBit),
        (59..60, "0", ParseError::Marker),
        (3..3, "0", ParseError::Length),
    ] {
        let mut text = WINTER.to_owned();
        text.replace_range(seconds, letters);
        assert_eq!(parse(&text), Err(error), "{text}");
    }
}
