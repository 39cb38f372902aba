//! Dates, centuries, zones and notices.

use timesignal::{Century, Clock, Dcf77, Jjy, Leap, Level, Msf, Notices, Rate, Utc, Wwvb};
use timesignal_sim::{Station, Transmitter};

use crate::rig::*;

for_every_receiver!(
    a_start_near_any_boundary_locks,
    another_century_can_be_set,
    a_lock_outlives_its_century,
    no_notice_is_wrong_in_noise,
);

const SPRING: &str = "2026-03-29T01:00:00Z";
const AUTUMN: &str = "2026-10-25T01:00:00Z";

fn a_start_near_any_boundary_locks<S: Station>(size: Size) {
    // Midnight in UTC, Germany and Japan; leap days; changes of zone; JJY's call sign.
    let boundaries = [
        "2027-01-01T00:00",
        "2026-12-31T23:00",
        "2026-12-31T15:00",
        "2028-02-29T00:00",
        "2028-02-28T23:00",
        "2028-02-29T15:00",
        "2028-12-31T00:00",
        "2026-07-31T22:00",
        "2026-07-31T23:00",
        "2026-05-13T12:45",
        SPRING,
        AUTUMN,
    ];
    for boundary in boundaries {
        for lead_s in [10, 55, 85, 125, 170, 215] {
            let rig = Rig::after(size, &on_air::<S>(IDEAL, shifted(utc(boundary), -lead_s)), 480.0);
            rig.assert_flawless((boundary, lead_s));
        }
    }
}

fn in_century<S: Station>(size: Size, first_year: u16, start: &str) -> Rig<S> {
    let mut rig = Rig::with(size, Rate::hz(100), Century::starting(first_year).unwrap(), Clock::new());
    rig.play(&on_air::<S>(IDEAL, utc(start)), 0.0..600.0);
    rig
}

fn another_century_can_be_set<S: Station>(size: Size) {
    for (first_year, start) in [
        (1900, "1900-03-01T10:00"),
        (1970, "1999-08-11T10:00"),
        (1970, "2069-08-11T10:00"),
        (2026, "2100-03-01T10:00"),
        (2026, "2125-12-30T10:00"),
        (2350, "2400-02-29T10:00"),
        (9900, "9999-12-30T10:00"),
    ] {
        in_century::<S>(size, first_year, start).assert_flawless(start);
    }
}

fn a_lock_outlives_its_century<S: Station>(size: Size) {
    let mut rig = Rig::at_rate(size, Rate::hz(40));
    rig.play(&on_air::<S>(IDEAL, utc("2099-12-31T14:50")), 0.0..34_000.0);
    rig.assert_flawless(());
    assert_eq!(rig.now().unwrap().utc().date().year(), 2100);
}

#[test]
fn a_weekday_exposes_the_wrong_century() {
    for start in ["1999-08-11T10:00", "2126-01-05T03:12:40", "2150-06-17T20:43:20", "1987-11-22T07:14:10"] {
        assert_eq!(in_century::<Dcf77>(Size::Default, 2000, start).claims.len(), 0, "{start}");
        assert_eq!(in_century::<Msf>(Size::Default, 2000, start).claims.len(), 0, "{start}");
        assert_eq!(in_century::<Jjy>(Size::Default, 2000, start).claims.len(), 0, "{start}");
    }
}

/// The minute of each claim, counted from `origin`, and its notices. A claim at the very turn of a minute is left
/// out, as the second before it has not been read yet.
fn notices<S: Station>(rig: &Rig<S>, origin: Utc) -> Vec<(i64, Notices)> {
    assert!(rig.fixes.len() > 3);
    let claims = rig.claims.iter().filter(|claim| claim.fix.utc().second() > 0).chain(&rig.fixes);
    claims.map(|claim| (claim.fix.utc().minutes_since(origin), claim.fix.notices())).collect()
}

fn zone_change<S: Station>(winter_offset: i16, warning_minutes: i64) {
    for (change, is_spring) in [(SPRING, true), (AUTUMN, false)] {
        for size in [Size::Default, Size::Small] {
            let rig = Rig::after(size, &on_air::<S>(IDEAL, utc(change).minute_start(-75)), 90.0 * 60.0);
            rig.assert_flawless(change);
            assert!(rig.claims.iter().all(Claim::is_locked));
            for (minute, notices) in notices(&rig, utc(change)) {
                let case = format!("{change} {minute:+} min: {notices:?}");
                let is_summer = (minute >= 0) == is_spring;
                assert_eq!(notices.summer_time, Some(is_summer), "{case}");
                assert_eq!(
                    notices.utc_offset_minutes,
                    Some(winter_offset + 60 * i16::from(is_summer)),
                    "{case}"
                );
                // The votes take some minutes. MSF's first warning falls in the minute before the hour.
                let is_warned = (-warning_minutes..0).contains(&minute);
                match minute {
                    -61 => {}
                    ..-70 | -60..-56 | 0..4 => {
                        assert_ne!(notices.summer_time_change, Some(!is_warned), "{case}");
                    }
                    _ => assert_eq!(notices.summer_time_change, Some(is_warned), "{case}"),
                }
            }
        }
    }
}

#[test]
fn dcf77_changes_zone_on_the_minute() {
    zone_change::<Dcf77>(60, 60);
}

#[test]
fn msf_changes_zone_on_the_minute() {
    zone_change::<Msf>(0, 61);
}

fn zone_change_unheard<S: Station>() {
    for (change, is_spring) in [(SPRING, true), (AUTUMN, false)] {
        let module = IDEAL.with_dropout(secs(600.0), secs(75.0 * 60.0), Level::LOW);
        let rig = Rig::after(Size::Default, &on_air::<S>(module, utc(change).minute_start(-75)), 95.0 * 60.0);
        rig.assert_flawless(change);
        for claim in rig.fixes.iter().filter(|claim| claim.is_locked()) {
            let is_summer = (claim.fix.utc() >= utc(change)) == is_spring;
            assert_ne!(claim.fix.notices().summer_time, Some(!is_summer), "{claim:?}");
        }
        assert_eq!(rig.now().unwrap().notices().summer_time, Some(is_spring));
    }
}

#[test]
fn a_zone_change_during_an_outage_keeps_utc() {
    zone_change_unheard::<Dcf77>();
    zone_change_unheard::<Msf>();
}

#[test]
fn wwvb_tells_of_summer_time_by_the_utc_day() {
    for (midnight, before, after) in [
        ("2026-03-08T00:00", (false, false), (false, true)),
        ("2026-03-09T00:00", (false, true), (true, false)),
        ("2026-11-01T00:00", (true, false), (true, true)),
        ("2026-11-02T00:00", (true, true), (false, false)),
    ] {
        let rig = Rig::after(Size::Default, &on_air::<Wwvb>(IDEAL, utc(midnight).minute_start(-10)), 1200.0);
        for (minute, notices) in notices(&rig, utc(midnight)) {
            let heard = notices.summer_time.zip(notices.summer_time_change);
            let may_be_unknown = matches!(minute, ..-6 | 0..3);
            let sent = if minute < 0 { before } else { after };
            assert!(
                heard == Some(sent) || (may_be_unknown && heard.is_none()),
                "{midnight} {minute}: {heard:?}"
            );
            assert_eq!(notices.utc_offset_minutes, None);
        }
    }
}

#[test]
fn dut1_and_the_leap_warning_are_reported() {
    fn heard<S: Station>(leap: Leap, dut1: i8) -> (Option<Leap>, Option<i8>, Option<i16>) {
        let transmitter = Transmitter::<S>::new(utc(NOON)).with_leap(leap).with_dut1_tenths(dut1);
        let notices = Rig::after(Size::Small, &IDEAL.receive(transmitter), 400.0).now().unwrap().notices();
        (notices.leap, notices.dut1_tenths, notices.utc_offset_minutes)
    }
    for (leap, dut1) in [(Leap::Absent, 0), (Leap::Absent, -8), (Leap::Insert, -3), (Leap::Delete, 7)] {
        assert_eq!(heard::<Wwvb>(leap, dut1), (Some(leap), Some(dut1), None));
        assert_eq!(heard::<Dcf77>(leap, dut1), (None, None, Some(120)));
        assert_eq!(heard::<Msf>(leap, dut1), (None, Some(dut1), Some(60)));
        assert_eq!(heard::<Jjy>(leap, dut1), (Some(leap), None, Some(540)));
    }
}

fn no_notice_is_wrong_in_noise<S: Station>(size: Size) {
    let transmitter = Transmitter::<S>::new(utc(NOON)).with_dut1_tenths(-3);
    let truth = Rig::after(size, &IDEAL.receive(transmitter), 400.0).now().unwrap().notices();
    let items = |notices: Notices| {
        let Notices { utc_offset_minutes: offset, summer_time, summer_time_change: change, .. } = notices;
        let flags = [summer_time, change].map(|flag| flag.map(i16::from));
        [offset, flags[0], flags[1], notices.dut1_tenths.map(i16::from), notices.leap.map(|leap| leap as i16)]
    };
    for module in [IDEAL.with_flips(0.25), IDEAL.with_bursts(0.1, secs(0.2))] {
        let mut rig = Rig::after(size, &IDEAL.receive(transmitter), 150.0);
        rig.play(&module.receive(transmitter), 150.0..7200.0);
        for (_, notices) in notices(&rig, utc(NOON)) {
            let mut pairs = items(notices).into_iter().zip(items(truth));
            assert!(pairs.all(|(heard, sent)| heard.is_none() || heard == sent), "{notices:?}");
        }
    }
}

/// MSF in May, but with the zone's bit cut off in the first `minutes`, so that it tells of GMT and an hour later.
fn without_summer_time(size: Size, minutes: u64, seconds: f64) -> Rig<Msf> {
    let signal = on_air::<Msf>(IDEAL, utc(NOON));
    let is_cut = |n: u64| n / 6000 < minutes && (5825..5835).contains(&(n % 6000));
    let samples = (0..).zip(signal.samples(Rate::hz(100), secs(seconds)));
    let mut rig = Rig::new(size);
    rig.play_as(&signal, samples.map(|(n, level)| if is_cut(n) { Level::LOW } else { level }), 0.0);
    rig
}

#[test]
fn a_zone_out_of_season_takes_long_to_be_believed() {
    for size in [Size::Default, Size::Small] {
        let misread = without_summer_time(size, 5, 900.0);
        assert!(!misread.fixes.is_empty(), "{size:?}");
        misread.assert_honest(size);
        // The law may change.
        let first = without_summer_time(size, 30, 1800.0).fixes[0];
        assert!((400.0..1200.0).contains(&first.at_s()), "{size:?}: {first:?}");
        assert_eq!((first.error_s.round(), first.fix.notices().summer_time), (-3600.0, Some(false)));
    }
}

#[test]
fn a_zone_does_not_outlive_its_change_in_holdover() {
    let signal = on_air::<Dcf77>(
        IDEAL.with_dropout(secs(600.0), secs(1e6), Level::LOW),
        utc(SPRING).minute_start(-600),
    );
    for is_asleep in [false, true] {
        let mut rig = Rig::after(Size::Default, &signal, 600.0);
        assert_eq!(rig.now().unwrap().notices().utc_offset_minutes, Some(60));
        if is_asleep {
            rig.sleep(&signal, 39_400.0);
        } else {
            rig.play(&signal, 600.0..40_000.0);
        }
        let notices = rig.now().unwrap().notices();
        assert_eq!((notices.utc_offset_minutes, notices.summer_time), (None, None), "{is_asleep}");
    }
}
