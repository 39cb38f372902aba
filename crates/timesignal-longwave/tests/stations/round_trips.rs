use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use timesignal_core::{Century, Leap, Utc};
use timesignal_longwave::{MinuteFrame, Symbol, dcf77, jjy, msf, wwvb};

use crate::*;

/// A minute of this century; often the last of its month.
fn minute() -> impl Strategy<Value = Utc> {
    (946_684_800..4_099_000_000_i64, prop::bool::weighted(0.3)).prop_map(|(stamp, is_last)| {
        let time = Utc::from_unix(stamp).unwrap();
        time.minute_start(if is_last { time.minutes_left_in_month() as i32 - 1 } else { 0 })
    })
}

fn leap() -> impl Strategy<Value = Leap> {
    prop::sample::select(&[Leap::Absent, Leap::Insert, Leap::Delete])
}

#[track_caller]
fn assert_round_trip<F: MinuteFrame>(frame: F, sent: Utc, leap: Leap) {
    let length = if sent.minutes_left_in_month() == 1 { leap.seconds_in_minute() } else { 60 };
    assert_eq!(frame.emit().len(), usize::from(length));
    assert_eq!(F::parse(&frame.emit(), Century::DEFAULT), Ok(frame));
}

/// Whatever is accepted is written back as the same frame.
fn assert_stable<F: MinuteFrame>(text: &str, edits: &[(usize, Symbol)], century: Century) {
    let mut symbols = symbols(text);
    for &(second, symbol) in edits {
        symbols[second] = symbol;
    }
    if let Ok(frame) = F::parse(&symbols, century) {
        assert_eq!(F::parse(&frame.emit(), century), Ok(frame));
    }
}

#[test]
fn fields_out_of_range_are_limited() {
    for (dut1, sent) in [(i8::MIN, Utc::MIN), (i8::MAX, utc("9999-12-31T23:58"))] {
        let century = Century::starting(sent.date().year() / 100 * 100).unwrap();
        let (mut wwvb, mut msf, mut dcf77) =
            (wwvb::Frame::new(sent), msf::Frame::new(sent), dcf77::Frame::new(Utc::MIN));
        (wwvb.dut1_tenths, msf.dut1_tenths, dcf77.weather) = (dut1, dut1, u16::MAX);
        assert_eq!(wwvb::Frame::parse(&wwvb.emit(), century).unwrap().dut1_tenths, 9 * dut1.signum());
        assert_eq!(msf::Frame::parse(&msf.emit(), century).unwrap().dut1_tenths, 8 * dut1.signum());
        assert_eq!(dcf77.emit().to_string()[..16], *"0111111111111110");
    }
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn wwvb_round_trips(sent in minute(), dut1 in -9..=9_i8, flags: [bool; 3]) {
        let mut frame = wwvb::Frame::new(sent);
        frame.dut1_tenths = dut1;
        [frame.leap_warning, frame.summer_at_start, frame.summer_at_end] = flags;
        let warned = if dut1 < 0 { Leap::Insert } else { Leap::Delete };
        assert_round_trip(frame, sent, if frame.leap_warning { warned } else { Leap::Absent });
    }

    #[test]
    fn dcf77_round_trips(sent in minute(), weather in 0..1_u16 << 14, flags: [bool; 4]) {
        let mut frame = dcf77::Frame::new(sent);
        frame.weather = weather;
        [frame.leap_warning, frame.summer_time, frame.summer_time_change, frame.call] = flags;
        assert_round_trip(frame, sent, if frame.leap_warning { Leap::Insert } else { Leap::Absent });
    }

    #[test]
    fn msf_round_trips(sent in minute(), dut1 in -7..=8_i8, flags: [bool; 2], leap in leap()) {
        let mut frame = msf::Frame::new(sent);
        frame.leap = if sent.minutes_left_in_month() == 1 { leap } else { Leap::Absent };
        (frame.dut1_tenths, [frame.summer_time, frame.summer_time_change]) = (dut1, flags);
        assert_round_trip(frame, sent, leap);
    }

    #[test]
    fn jjy_round_trips(sent in minute(), leap in leap()) {
        let frame = jjy::Frame::new(sent, leap, None);
        prop_assert_eq!(frame.sent(), Some(sent).filter(|sent| sent.minute() % 30 != 15));
        assert_round_trip(frame, sent, leap);
    }

    #[test]
    fn damaged_frames_are_refused_or_stable(
        edits in prop::collection::vec((0..60_usize, prop::sample::select(symbols("0101010123Mc"))), 0..6),
        first_year in prop_oneof![Just(2000), 1900..=9900_u16],
    ) {
        let century = Century::starting(first_year).unwrap();
        [WWVB_SUMMER, WWVB_LEAP].iter().for_each(|text| assert_stable::<wwvb::Frame>(text, &edits, century));
        [DCF77_CHANGE, DCF77_LEAP].iter().for_each(|text| assert_stable::<dcf77::Frame>(text, &edits, century));
        [MSF_CHANGE, MSF_LEAP].iter().for_each(|text| assert_stable::<msf::Frame>(text, &edits, century));
        [JJY_CALL_SIGN, JJY_LEAP].iter().for_each(|text| assert_stable::<jjy::Frame>(text, &edits, century));
    }
}
