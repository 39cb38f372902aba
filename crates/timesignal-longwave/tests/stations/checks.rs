//! Each way in which symbols can fail to be a frame.

use timesignal_longwave::ParseError::{self, *};
use timesignal_longwave::{MinuteFrame, dcf77, jjy, msf, wwvb};

use crate::*;

#[track_caller]
fn assert_errors<F: MinuteFrame>(text: &str, cases: &[(&[(usize, &str)], ParseError)]) {
    for (edits, error) in cases {
        assert_eq!(parse::<F>(&edited(text, edits)), Err(*error), "{edits:?}");
    }
}

/// Turns over bit A of each of `seconds`, one at a time.
#[track_caller]
fn assert_flips<F: MinuteFrame>(text: &str, seconds: impl IntoIterator<Item = usize>, error: ParseError) {
    for second in seconds {
        let letter = char::from(text.as_bytes()[second] ^ 1).to_string();
        assert_errors::<F>(text, &[(&[(second, &letter)], error)]);
    }
}

#[test]
fn every_marker_is_checked() {
    fn check<F: MinuteFrame>(text: &str, foreign: &str) {
        for (second, letter) in text.char_indices() {
            let other = if matches!(letter, 'M' | '-') { "0" } else { "M" };
            assert_errors::<F>(text, &[(&[(second, other)], Marker), (&[(second, foreign)], Marker)]);
        }
    }
    [WWVB_SUMMER, WWVB_LEAP].iter().for_each(|text| check::<wwvb::Frame>(text, "2"));
    [DCF77_WINTER, DCF77_LEAP].iter().for_each(|text| check::<dcf77::Frame>(text, "3"));
    [MSF_SUMMER, MSF_LEAP].iter().for_each(|text| check::<msf::Frame>(text, "c"));
    [JJY_WINTER, JJY_LEAP].iter().for_each(|text| check::<jjy::Frame>(text, "c"));
}

#[test]
fn every_fixed_bit_is_checked() {
    assert_flips::<wwvb::Frame>(WWVB_SUMMER, [4, 10, 11, 14, 20, 21, 24, 34, 35, 44, 54], FixedBit);
    assert_flips::<dcf77::Frame>(DCF77_WINTER, [0, 20], FixedBit);
    assert_flips::<msf::Frame>(MSF_SUMMER, 52..60, FixedBit);
    assert_flips::<jjy::Frame>(JJY_WINTER, [4, 10, 11, 14, 20, 21, 24, 34, 35, 55, 56, 57, 58], FixedBit);
    assert_flips::<jjy::Frame>(JJY_CALL_SIGN, [4, 10, 35, 56, 57, 58], FixedBit);
}

#[test]
fn reserved_bits_are_not_demanded() {
    assert_eq!(
        parse::<msf::Frame>(&edited(MSF_SUMMER, &[(5, "1"), (17, "2"), (59, "2")])),
        parse(MSF_SUMMER)
    );
    assert_eq!(parse::<jjy::Frame>(&edited(JJY_WINTER, &[(38, "1"), (40, "1")])), parse(JJY_WINTER));
}

#[test]
fn every_parity_is_checked() {
    assert_flips::<dcf77::Frame>(DCF77_WINTER, 21..59, Parity);
    assert_flips::<msf::Frame>(MSF_SUMMER, 17..52, Parity);
    for second in 54..58 {
        assert_errors::<msf::Frame>(MSF_SUMMER, &[(&[(second, "3")], Parity)]);
    }
    assert_flips::<jjy::Frame>(JJY_WINTER, [1, 2, 3, 5, 6, 7, 8, 12, 13, 15, 16, 17, 18, 36, 37], Parity);
    assert_flips::<jjy::Frame>(JJY_CALL_SIGN, [12, 18, 36, 37], Parity);
}

#[test]
fn wwvb_values_are_checked() {
    assert_errors::<wwvb::Frame>(
        WWVB_SUMMER,
        &[
            (&[(5, "1010")], Digit),
            (&[(25, "1100")], Digit),
            (&[(45, "1111")], Digit),
            (&[(1, "110")], Calendar),
            (&[(12, "1000100")], Calendar),
            (&[(22, "0000000"), (30, "0000")], Calendar),
            (&[(22, "1100110"), (30, "0111")], Calendar),
            (&[(55, "0")], Calendar),
            (&[(36, "000")], Flags),
            (&[(36, "111")], Flags),
            (&[(40, "1010")], Flags),
        ],
    );
    // The leap-year bit may be cleared late: on 1 January, but not on 21 March.
    assert_eq!(parse::<wwvb::Frame>(&edited(WWVB_NEW_YEAR, &[(55, "1")])), parse(WWVB_NEW_YEAR));
    assert_errors::<wwvb::Frame>(
        WWVB_NEW_YEAR,
        &[(&[(55, "1"), (25, "1000"), (30, "0000")], Calendar), (&[(22, "1100110"), (30, "0110")], Calendar)],
    );
}

#[test]
fn wwvb_may_set_its_leap_year_bit_as_late_as_the_leap_day() {
    let unset =
        |sent| parse::<wwvb::Frame>(&edited(&wwvb::Frame::new(utc(sent)).emit().to_string(), &[(55, "0")]));
    assert_eq!(unset("2024-02-28T23:59").map(|frame| frame.is_leap_year()), Ok(true));
    assert_eq!(unset("2024-02-29T00:00"), Err(Calendar));
}

#[test]
fn dcf77_values_are_checked() {
    assert_errors::<dcf77::Frame>(
        DCF77_WINTER,
        &[
            (&[(21, "0101")], Digit),
            (&[(21, "0000011")], Calendar),
            (&[(29, "001001")], Calendar),
            (&[(45, "11001"), (58, "0")], Calendar),
            (&[(36, "100011"), (45, "10001")], Calendar),
            (&[(42, "100")], Weekday),
            (&[(42, "000"), (58, "0")], Weekday),
            (&[(17, "00")], Flags),
            (&[(17, "11")], Flags),
        ],
    );
}

#[test]
fn msf_values_are_checked() {
    assert_errors::<msf::Frame>(
        MSF_SUMMER,
        &[
            (&[(21, "1010")], Digit),
            (&[(25, "10011")], Calendar),
            (&[(39, "100100")], Calendar),
            (&[(36, "100")], Weekday),
            (&[(1, "02")], Flags),
            (&[(9, "2")], Flags),
        ],
    );
}

#[test]
fn jjy_values_are_checked() {
    assert_errors::<jjy::Frame>(
        JJY_WINTER,
        &[
            (&[(30, "1100")], Digit),
            (&[(25, "0110"), (30, "0110")], Calendar),
            (&[(33, "1")], Weekday),
            (&[(50, "111")], Weekday),
            (&[(53, "01")], Flags),
        ],
    );
    assert_errors::<jjy::Frame>(
        JJY_CALL_SIGN,
        &[(&[(33, "1")], Calendar), (&[(50, "111")], Flags), (&[(55, "1")], Flags)],
    );
}

#[test]
fn the_length_must_suit_the_minute() {
    for text in [
        String::new(),
        WWVB_SUMMER[..58].into(),
        WWVB_SUMMER[..59].into(),
        WWVB_SUMMER.to_owned() + "M",
        WWVB_LEAP[..60].into(),
        edited(WWVB_LEAP, &[(56, "0")]),
        WWVB_SUMMER.repeat(5),
    ] {
        assert_eq!(parse::<wwvb::Frame>(&text), Err(Length), "{text}");
    }
    for text in
        [DCF77_WINTER.replace('M', "0M"), DCF77_LEAP.replace("0M", "M"), edited(DCF77_LEAP, &[(19, "0")])]
    {
        assert_eq!(parse::<dcf77::Frame>(&text), Err(Length), "{text}");
    }
    for text in
        [[&MSF_SUMMER[..17], &MSF_SUMMER[16..]].concat(), [&MSF_SUMMER[..16], &MSF_SUMMER[17..]].concat()]
    {
        assert_eq!(parse::<msf::Frame>(&text), Err(Length), "{text}");
    }
    for text in [JJY_WINTER, JJY_CALL_SIGN]
        .map(|text| text[..59].to_owned() + "0M")
        .into_iter()
        .chain([edited(JJY_LEAP, &[(53, "10")])])
    {
        assert_eq!(parse::<jjy::Frame>(&text), Err(Length), "{text}");
    }
}
