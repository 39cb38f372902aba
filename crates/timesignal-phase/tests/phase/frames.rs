//! The frames and the chips against published ones, and their round trips.

use proptest::prelude::*;
use timesignal_core::{Century, Leap, Schedule, Utc};
use timesignal_longwave::{MinuteFrame, ParseError, Symbol, Symbols};
use timesignal_phase::{dcf77, wwvb};

use crate::{config, utc};

/// NIST's own example, of 2012-07-04 17:30 UTC.
const EXAMPLE: &str = "001110110100010010000011001000011000110100110100010110110110";

fn parse<F: MinuteFrame>(text: &str) -> Result<F, ParseError> {
    F::parse(&text.parse::<Symbols>()?, Century::DEFAULT)
}

fn with_flips(text: &str, seconds: &[usize]) -> String {
    text.bytes().enumerate().map(|(n, bit)| char::from(bit ^ u8::from(seconds.contains(&n)))).collect()
}

#[test]
fn the_chips_are_the_published_ones() {
    let digit =
        |n: usize| (0..4).fold(0, |digit, bit| digit << 1 | u32::from(dcf77::chip(4 * n + bit).unwrap()));
    let hex: String = (0..128).map(|n| char::from_digit(digit(n), 16).unwrap()).collect();
    assert_eq!(hex[..64], *"046139561bd37228569fb24b7e4d4cc06328d2fe8b1d659e3ee835b760b5f550");
    assert_eq!(hex[64..], *"295e5dc0e749eba890ce17b6687787fc1ef8b9904a768f3e6c548e36ae262201");
    assert_eq!(dcf77::chip(dcf77::CHIPS), None);
}

#[test]
fn dcf77_marks_the_minute_and_repeats_the_time() {
    let text = "111111111100000000101000011000110000000001111010010110010010";
    let frame: dcf77::Frame = parse(text).unwrap();
    assert_eq!((frame.sent(), frame.emit().to_string()), (Some(utc("2026-12-20T05:29:00Z")), text.into()));
    for (second, error) in [(3, ParseError::FixedBit), (12, ParseError::FixedBit), (30, ParseError::Parity)] {
        assert_eq!(parse::<dcf77::Frame>(&with_flips(text, &[second])), Err(error));
    }
    assert_eq!(parse::<dcf77::Frame>(&format!("{text}0")), Err(ParseError::Length));
    assert_eq!(parse::<dcf77::Frame>(&text.replacen('0', "M", 1)), Err(ParseError::Marker));
}

#[test]
fn wwvb_reads_the_example_of_nist() {
    let frame: wwvb::Frame = parse(EXAMPLE).unwrap();
    assert_eq!(frame.sent, utc("2012-07-04T17:30:00Z"));
    assert!(frame.summer_at_start && frame.summer_at_end && frame.has_notice && frame.leap == Leap::Absent);
    assert_eq!(frame.schedule, Some(Schedule::Ends { month: 11, day: 4, hour: 2 }));
    assert_eq!(frame.emit().to_string(), EXAMPLE);
}

#[test]
fn wwvb_has_a_leap_second() {
    let text = "0011101101000101110101000100000111001101011111111100101101100";
    let frame: wwvb::Frame = parse(text).unwrap();
    assert_eq!((frame.sent, frame.leap), (utc("2016-12-31T23:59:00Z"), Leap::Insert));
    assert_eq!(frame.schedule, Some(Schedule::Begins { month: 3, day: 12, hour: 2 }));
    assert_eq!(frame.emit().to_string(), text);
    assert_eq!(parse::<wwvb::Frame>(&text[..60]), Err(ParseError::Length));
    let next: wwvb::Frame = parse("001110110100011010000100010000011100110110000000110000110110").unwrap();
    assert_eq!(
        (next.sent, next.leap, next.schedule),
        (utc("2017-01-01T00:00:00Z"), Leap::Absent, frame.schedule)
    );
}

#[test]
fn one_or_two_wrong_bits_of_the_count_are_refused_and_never_corrected() {
    let seconds: Vec<usize> = (13..47).filter(|second| ![29, 39].contains(second)).collect();
    for (&one, &other) in seconds.iter().flat_map(|one| seconds.iter().map(move |other| (one, other))) {
        assert_eq!(parse::<wwvb::Frame>(&with_flips(EXAMPLE, &[one, other])), Err(ParseError::Parity));
    }
}

#[test]
fn a_message_and_a_state_without_a_meaning_are_refused() {
    assert_eq!(parse::<wwvb::Frame>(&format!("1101000111010{}", &EXAMPLE[13..])), Err(ParseError::FixedBit));
    assert_eq!(parse::<wwvb::Frame>(&with_flips(EXAMPLE, &[59])), Err(ParseError::FixedBit));
    assert_eq!(parse::<wwvb::Frame>(&with_flips(EXAMPLE, &[52])), Err(ParseError::Flags));
}

#[test]
fn the_schedule_has_other_days_and_special_words() {
    let schedule = |word: &str| parse::<wwvb::Frame>(&format!("{}{word}0", &EXAMPLE[..53])).unwrap().schedule;
    assert_eq!(schedule("110111"), Some(Schedule::Ends { month: 10, day: 7, hour: 1 }));
    assert_eq!(schedule("011100"), Some(Schedule::Ends { month: 11, day: 25, hour: 3 }));
    assert_eq!(schedule("100011"), Some(Schedule::Unlisted));
    assert_eq!(schedule("000111"), Some(Schedule::NoSummer));
    assert_eq!(schedule("101111"), Some(Schedule::AlwaysSummer));
    assert_eq!(schedule("110000"), None);
}

#[test]
fn the_count_falls_in_the_century_that_is_asked_for() {
    let symbols: Symbols = EXAMPLE.parse().unwrap();
    let sent = |year| wwvb::Frame::parse(&symbols, Century::starting(year).unwrap()).unwrap().sent;
    // 2100 is no leap year, so the same count is a day later.
    assert_eq!([sent(1990), sent(2050)], [utc("2012-07-04T17:30:00Z"), utc("2112-07-05T17:30:00Z")]);
}

#[test]
fn the_long_frame_is_one_that_was_received() {
    let minutes = [
        "001110010001100010111000010000110100000111110110000001010110",
        "111111100110110101010001001001100111100011101110101111010010",
        "110010111010001110101100101100110111000110000101101001110100",
        "101010000101110001011010110110111111110000001001001001010011",
        "010010111101011101110001111001100100100010101011011001111111",
        "011010100000011011111000001011000010000111010001100010011100",
    ];
    let symbols: Vec<Symbol> = minutes.concat().chars().filter_map(Symbol::from_char).collect();
    let frame = wwvb::LongFrame::parse(&symbols).unwrap();
    assert_eq!(wwvb::LongFrame::during(utc("2024-04-27T16:45:00Z"), true), Some((frame, 5)));
    assert_eq!(frame.emit().map(|minute| minute.to_string()), minutes);
    assert_eq!(wwvb::LongFrame::during(utc("2024-04-27T16:46:00Z"), true), None);
    assert_eq!(wwvb::LongFrame::parse(&symbols[1..]), Err(ParseError::Length));
    assert_eq!(wwvb::LongFrame::parse(&[Symbol::One; 360]), Err(ParseError::FixedBit));
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn frames_come_back(minutes in 0_i64..52_000_000, flags: [bool; 3], leap in 59_usize..62, word in 0..64) {
        let sent = Utc::from_unix(946_684_800 + 60 * minutes).unwrap();
        let mut frame = wwvb::Frame::new(sent, flags[0], flags[1]);
        frame.has_notice = flags[2];
        frame.leap = Leap::of_minute(leap).unwrap();
        let mut text = frame.emit().to_string();
        text.replace_range(53..59, &format!("{word:06b}"));
        let read: wwvb::Frame = parse(&text).unwrap();
        frame.schedule = read.schedule;
        prop_assert_eq!(read, frame);
        prop_assert_eq!(wwvb::Frame::parse(&read.emit(), Century::DEFAULT), Ok(read));

        let mut time = timesignal_longwave::dcf77::Frame::new(sent);
        [time.summer_time, time.call, time.leap_warning] = flags;
        let frame = dcf77::Frame::beside(time);
        prop_assert_eq!(dcf77::Frame::parse(&frame.emit(), Century::DEFAULT), Ok(frame));
    }
}
