//! What the transmitters send, read back from the widths of their pulses.

use core::time::Duration;

use chrono::{Datelike, NaiveDate, Weekday};
use timesignal_core::{Leap, Level, Rate, Utc};
use timesignal_sim::{Dcf77, Jjy, Module, Msf, Station, Transmitter, Wwvb};

fn from<S: Station>(start: &str) -> Transmitter<S> {
    Transmitter::new(start.parse().unwrap())
}

/// A character for each second, by the tenths of it in which the carrier is reduced.
fn symbols<S: Station>(transmitter: Transmitter<S>, seconds: u64, shapes: &[(u16, char)]) -> String {
    let signal = Module::ideal().receive(transmitter);
    let samples: Vec<Level> = signal.samples(Rate::hz(10), Duration::from_secs(seconds)).collect();
    let tenths =
        |second: &[Level]| second.iter().fold(0, |bits, &level| bits << 1 | u16::from(level == Level::HIGH));
    let symbol = |tenths: u16| shapes.iter().find(|shape| shape.0 == tenths).map_or('?', |shape| shape.1);
    samples.chunks(10).map(tenths).map(symbol).collect()
}

fn wwvb(transmitter: Transmitter<Wwvb>, seconds: u64) -> String {
    symbols(transmitter, seconds, &[(0b11 << 8, '0'), (0b11111 << 5, '1'), (0xff << 2, 'M')])
}

fn dcf77(transmitter: Transmitter<Dcf77>, seconds: u64) -> String {
    symbols(transmitter, seconds, &[(1 << 9, '0'), (0b11 << 8, '1'), (0, '-')])
}

fn msf(transmitter: Transmitter<Msf>, seconds: u64) -> String {
    let shapes =
        [(0b100 << 7, '0'), (0b110 << 7, '1'), (0b101 << 7, '2'), (0b111 << 7, '3'), (0b11111 << 5, 'M')];
    symbols(transmitter, seconds, &shapes)
}

fn jjy(transmitter: Transmitter<Jjy>, seconds: u64) -> String {
    symbols(transmitter, seconds, &[(0b11, '0'), (0b11111, '1'), (0xff, 'M')])
}

/// The symbol of one second in each of a row of minutes.
fn column(symbols: &str, second: usize) -> String {
    symbols.chars().skip(second).step_by(60).collect()
}

#[test]
fn wwvb_sends_the_published_frames() {
    let nist_example = "M01100000M000100111M000101000M011000101M010000001M001001011M";
    assert_eq!(wwvb(from("2012-07-04T17:30Z").with_dut1_tenths(4), 60), nist_example);
    let leap = wwvb(from("2016-12-31T23:59Z").with_leap(Leap::Insert), 121);
    assert_eq!(&leap[..61], "M10101001M001000011M001100110M011000010M010000001M011001100MM");
    assert_eq!(&leap[61..], "M00000000M000000000M000000000M000100101M011000001M011100000M");
}

#[test]
fn dcf77_sends_the_received_frames_apart_from_the_weather() {
    let frames = [
        (from("2026-12-20T05:29Z"), "00000000000000000010100001100011000000000111101001011001001-"),
        (from("2008-03-30T00:59Z"), "01000011110001101100100000000110000000001111111000000100000-"),
        (
            from("2012-06-30T23:59Z").with_leap(Leap::Insert),
            "000011011111101001011000000000100001100000111111000100100010-",
        ),
    ];
    for (transmitter, frame) in frames {
        let sent = dcf77(transmitter, frame.len() as u64);
        assert_eq!((&sent[..1], &sent[15..]), ("0", &frame[15..]));
    }
}

#[test]
fn weather_bits_are_random_and_seeded() {
    let hours = |seed: u64| dcf77(from("2026-12-20T00:00Z").with_seed(seed), 200 * 60);
    assert_ne!(hours(0), hours(1));
    for second in 1..=14 {
        assert!((70..130).contains(&column(&hours(0), second).matches('1').count()), "second {second}");
    }
}

#[test]
fn msf_sends_the_worked_frames() {
    let summer = "M22000000000000000010011000111010100010010010011010001111130";
    assert_eq!(msf(from("2026-07-14T11:33Z").with_dut1_tenths(2), 60), summer);
    assert_eq!(
        msf(from("2026-10-25T00:59Z"), 60),
        "M00000000000000000010011010000100101000000001000000003133110"
    );
    let leap = "M222222000000000000001011100001000001000000000000000001333310";
    assert_eq!(msf(from("2016-12-31T23:59Z").with_leap(Leap::Insert).with_dut1_tenths(6), 61), leap);
}

#[test]
fn jjy_sends_the_worked_frames() {
    assert_eq!(
        jjy(from("2026-12-20T05:29Z"), 60),
        "M01001001M000100100M001100101M010000010M000100110M000000000M"
    );
    let call = jjy(from("2024-12-31T14:45Z"), 60);
    assert_eq!((&call[..40], &call[49..]), ("M10000101M001000011M001100110M011000110M", "M000000000M"));
    let leap = "M10101001M000001000M000000000M000100100M000010111M0001100000M";
    assert_eq!(jjy(from("2016-12-31T23:59Z").with_leap(Leap::Insert), 61), leap);
}

#[test]
fn jjy_keys_its_call_sign_twice() {
    let signal = Module::ideal().receive(from::<Jjy>("2026-12-20T05:15:40Z"));
    let mut last = 0;
    let morse = signal.runs(Duration::from_secs(9)).map(|run| {
        let millis = (run.until.as_nanos() - std::mem::replace(&mut last, run.until.as_nanos())) / 1_000_000;
        match (run.level == Level::LOW, millis) {
            (true, ..=100) => ".",
            (true, _) => "-",
            (false, ..=100) => "",
            (false, _) => " ",
        }
    });
    assert_eq!(morse.collect::<String>(), " .--- .--- -.-- .--- .--- -.-- ");
}

#[test]
fn warnings_last_as_long_as_on_the_air() {
    let ones = |before: usize, count: usize, after: usize| {
        "0".repeat(before) + &"1".repeat(count) + &"0".repeat(after)
    };
    for day in ["2027-03-27", "2027-10-30"] {
        let start = format!("{day}T23:57Z");
        assert_eq!(column(&dcf77(from(&start), 65 * 60), 16), ones(3, 60, 2));
        assert_eq!(
            column(&msf(from(&start), 65 * 60), 53).replace('1', "0").replace('3', "1"),
            ones(2, 61, 2)
        );
    }
    assert_eq!(
        column(&dcf77(from("2030-06-30T22:58Z").with_leap(Leap::Insert), 62 * 60), 19),
        ones(2, 60, 0)
    );
    let deletion = jjy(from("2030-06-01T23:58Z").with_leap(Leap::Delete), 240);
    assert_eq!((column(&deletion, 53), column(&deletion, 54)), (ones(2, 2, 0), ones(4, 0, 0)));
}

#[test]
fn a_deleted_second_shortens_the_minute() {
    let start = "2030-06-30T23:59Z";
    assert_eq!(&wwvb(from(start).with_leap(Leap::Delete), 61)[56..], "111M0");
    assert_eq!(&jjy(from(start).with_leap(Leap::Delete), 61)[56..], "00MM0");
    assert_eq!(dcf77(from(start).with_leap(Leap::Delete), 61).find('-'), Some(58));
    assert_eq!(msf(from(start).with_leap(Leap::Delete), 61).rfind('M'), Some(59));
}

#[test]
fn summer_time_changes_on_the_sundays_that_chrono_finds() {
    for year in 2007..2040 {
        let sunday = |month: u32, n: u8| NaiveDate::from_weekday_of_month_opt(year, month, Weekday::Sun, n);
        let last_sunday = |month: u32| sunday(month, 5).or(sunday(month, 4)).unwrap();
        let (begins, ends) = (sunday(3, 2).unwrap(), sunday(11, 1).unwrap());
        let days = NaiveDate::from_yo_opt(year, 1).unwrap().iter_days().take(365);
        for day in days.filter(|day| matches!(day.month(), 3 | 10 | 11) || day.day() == 1) {
            let noon = Utc::from_unix(day.and_hms_opt(12, 0, 0).unwrap().and_utc().timestamp()).unwrap();
            let digit = |is_set: bool| u8::from(is_set).to_string();
            let us = digit(begins <= day && day < ends) + &digit(begins < day && day <= ends);
            assert_eq!(wwvb(Transmitter::new(noon), 60)[57..59], us, "{day}");
            let europe = digit(last_sunday(3) <= day && day < last_sunday(10));
            assert_eq!(dcf77(Transmitter::new(noon), 60)[17..18], europe, "{day}");
        }
    }
}
