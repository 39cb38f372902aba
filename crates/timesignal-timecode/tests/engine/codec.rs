use timesignal_core::{Century, Leap};
use timesignal_timecode::{Bcd, Bits, Coded, ParseError, Pattern, Slot, Soft, Symbols};

use crate::bench::any_start;
use crate::{Atlantis, LEAP_WARNING, utc};

#[test]
fn a_time_is_written_where_the_code_says() {
    // In UTC+5 it is 01:37 on Monday, 21 December 2026.
    let pattern = Atlantis::CODE.pattern(utc("2026-12-20T20:37"), false);
    let letter = |second| pattern.get(Slot::a(second)).map_or('.', |bit| if bit { '1' } else { '0' });
    let expected = [
        "..0",
        "01100100",
        "100001",
        "01001",
        "100",
        "01.0.",
        "100000",
        "0110111",
        "01.",
        "10",
        ".........",
        "100",
    ];
    assert_eq!((0..60).map(letter).collect::<String>(), expected.concat());
    assert_eq!(pattern.get(LEAP_WARNING), None);
}

#[test]
fn a_written_time_is_read_back_and_no_bit_of_it_can_flip() {
    for sent in (0..500).map(|seed| any_start(seed).minute_start(0)) {
        let bits = Atlantis::CODE.pattern(sent, false).bits();
        assert_eq!(Atlantis::CODE.read(bits, Century::DEFAULT), Ok(sent));
        for second in (3..25).chain(30..43).chain(46..48) {
            let flipped = bits ^ Bits::new(1 << second, 0);
            assert_eq!(Atlantis::CODE.read(flipped, Century::DEFAULT), Err(ParseError::Parity));
        }
    }
}

#[test]
fn a_leap_second_shifts_the_rest_of_its_minute() {
    let positions = |leap| [53, 54, 55, 56].map(|second| Atlantis::CODE.position(second, leap));
    assert_eq!(positions(Leap::Absent), [53, 54, 55, 56].map(Some));
    assert_eq!(positions(Leap::Insert), [Some(53), Some(54), None, Some(55)]);
    assert_eq!(positions(Leap::Delete), [53, 55, 56, 57].map(Some));
}

#[test]
fn a_field_holds_three_decimal_digits() {
    let field = Bcd::new(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    for value in 0..1000 {
        let mut pattern = Pattern::UNKNOWN;
        field.write(&mut pattern, value);
        let digits = u64::from_str_radix(&value.to_string(), 16).unwrap();
        assert_eq!((pattern.bits(), field.read(&pattern)), (Bits::new(digits, 0), Some(value)));
    }
    let mut pattern = Pattern::UNKNOWN;
    field.write(&mut pattern, u16::MAX);
    assert_eq!(pattern.get(Slot::a(12)), None);
    assert_eq!([field.read(&Pattern::UNKNOWN), field.read(&Bits::new(0xA0, 0).into())], [None, None]);
}

#[test]
fn soft_evidence_is_symmetric_ordered_and_bounded() {
    for value in (0..200).chain([i32::MAX]) {
        let soft = Soft::new(value, -value);
        assert!(
            soft.a() == -soft.b() && soft.a() <= 7 * Soft::NAT && soft.a() >= Soft::new(value - 1, 0).a()
        );
    }
    assert_eq!(Soft::new(0, 0), Soft::ERASED);
}

#[test]
fn symbols_print_as_they_parse() {
    let text = "-0123Mc".repeat(9);
    for len in 59..=61 {
        assert_eq!(text[..len].to_lowercase().parse::<Symbols>().unwrap().to_string(), text[..len]);
    }
    assert_eq!(format!(" {}\n{}", &text[..9], &text[9..60]).parse::<Symbols>(), text[..60].parse());
    for len in [0, 58, 62] {
        assert_eq!(text[..len].parse::<Symbols>(), Err(ParseError::Length));
    }
    assert_eq!(text[..60].replace('3', "x").parse::<Symbols>(), Err(ParseError::Marker));
}
