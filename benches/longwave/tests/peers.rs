//! Our frames agree with those of `dcf77_utils` and `msf60_utils`, both as we write them and as we read them.

use std::time::Duration;

use radio_datetime_utils::{DST_SUMMER, RadioDateTimeUtils};
use timesignal::{Dcf77, Leap, MinuteFrame, Msf, Utc};
use timesignal_longwave_bench::{dcf77_utils, frames, msf60_utils};
use timesignal_sim::{Module, Run, Station, Transmitter};

/// Year, month, day, weekday from Sunday 0, hour, minute, and whether it is summer time.
type Civil = [Option<u8>; 7];

fn theirs(time: RadioDateTimeUtils) -> Civil {
    let (weekday, summer) =
        (time.get_weekday().map(|day| day % 7), time.get_dst().map(|dst| u8::from(dst & DST_SUMMER != 0)));
    [time.get_year(), time.get_month(), time.get_day(), weekday, time.get_hour(), time.get_minute(), summer]
}

fn ours(frame: impl MinuteFrame) -> Civil {
    let notices = frame.notices();
    let named = frame.sent().unwrap().minute_start(1 + i32::from(notices.utc_offset_minutes.unwrap()));
    let (date, summer) = (named.date(), notices.summer_time.unwrap().into());
    [
        (date.year() % 100) as u8,
        date.month(),
        date.day(),
        date.weekday() % 7,
        named.hour(),
        named.minute(),
        summer,
    ]
    .map(Some)
}

/// The edges of `minutes` whole frames from `first` on, with some seconds before and after them.
fn runs<S: Station>(first: Utc, minutes: u64, leap: Leap, dut1_tenths: i8) -> Vec<Run> {
    let start = first.minute_start(-1).with_second(35).unwrap();
    let transmitter = Transmitter::<S>::new(start).with_leap(leap).with_dut1_tenths(dut1_tenths);
    Module::ideal().receive(transmitter).runs(Duration::from_secs(60 * minutes + 30)).collect()
}

/// Two minutes at each of 2000 times in this century, and the hours around both changes of zone and a leap second.
fn cases() -> impl Iterator<Item = (Utc, u64, Leap)> {
    let spread = (1..=2000).map(|n| Utc::from_unix(946_684_800 + n * 1_234_567_891 % 3_150_000_000).unwrap());
    let events = [
        ("2026-03-28T23:50", Leap::Absent),
        ("2026-10-24T23:50", Leap::Absent),
        ("2016-12-31T22:50", Leap::Insert),
    ];
    spread
        .map(|first| (first, 2, Leap::Absent))
        .chain(events.map(|(first, leap)| (first.parse().unwrap(), 80, leap)))
}

#[test]
fn dcf77_agrees() {
    for (first, minutes, leap) in cases() {
        let (runs, mut found, mut expected) =
            (runs::<Dcf77>(first, minutes, leap, 0), Vec::new(), Vec::new());
        frames::<Dcf77>(&runs, |frame| found.push((ours(frame), Some(frame.weather), Some(frame.call))));
        dcf77_utils(&runs, |peer| {
            expected.push((
                theirs(peer.get_radio_datetime()),
                peer.decode_third_party_buffer(),
                peer.get_call_bit(),
            ));
        });
        assert_eq!(found.len() as u64, minutes, "{first}");
        assert_eq!(found, expected, "{first}");
    }
}

#[test]
fn msf_agrees() {
    for ((first, minutes, leap), dut1) in cases().zip((-8..=8).cycle()) {
        let dut1 = if leap == Leap::Absent { dut1 } else { -4 };
        let (runs, mut found, mut expected) =
            (runs::<Msf>(first, minutes, leap, dut1), Vec::new(), Vec::new());
        frames::<Msf>(&runs, |frame| found.push((ours(frame), Some(frame.dut1_tenths))));
        msf60_utils(&runs, |time| expected.push((theirs(time), time.get_dut1())));
        assert_eq!(found.len() as u64, minutes, "{first}");
        assert_eq!(found, expected, "{first}");
    }
}
