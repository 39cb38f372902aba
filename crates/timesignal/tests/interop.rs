//! The `serde` and `chrono` features. The texts here are stored formats too, as those of `stored.rs` are.

use chrono::{DateTime, NaiveDate, NaiveDateTime};
use serde_json::{from_str, json, to_value};
use timesignal::{
    Century, Date, Dcf77, Event, Fix, Leap, Level, Notices, Rate, Receiver, Status, Utc, UtcError, dcf77, jjy,
};
use timesignal_sim::{Module, Transmitter};

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

#[test]
fn a_stored_fix_reads_back() {
    let stored = json!({
        "at": 121_000_000_000_u64, "utc": "2016-12-31T23:59:60.250Z", "uncertainty_ns": 28_000_000, "drift_ppb": -1500,
        "lock": "holdover",
        "notices": {
            "utc_offset_minutes": 60, "summer_time": false, "summer_time_change": null, "dut1_tenths": -4, "leap": "insert"
        }
    });
    let fix: Fix = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(
        (fix.utc().second(), fix.uncertainty().as_millis(), fix.notices().leap),
        (60, 28, Some(Leap::Insert))
    );
    let mut grown = stored;
    (grown["codes"], grown["notices"]["summer_time_schedule"]) = (json!("main"), json!(null));
    assert_eq!(to_value(fix).unwrap(), grown);
    assert_eq!(from_str::<Notices>("{}").unwrap(), Notices::UNKNOWN);
}

#[test]
fn stored_frames_and_settings_read_back() {
    let frame = dcf77::Frame::new(utc("2026-12-20T05:29Z"));
    let stored = json!({
        "sent": "2026-12-20T05:29:00Z", "summer_time": false, "summer_time_change": false, "leap_warning": false,
        "call": false, "weather": 0
    });
    assert_eq!((to_value(frame).unwrap(), serde_json::from_value(stored.clone()).unwrap()), (stored, frame));
    let call_sign = r#"{"call_sign": {"day_of_year": 366, "hour": 23, "minute": 45, "shutdown": null}}"#;
    assert_eq!(
        from_str::<jjy::Frame>(call_sign).unwrap(),
        jjy::Frame::new(utc("2024-12-31T14:45Z"), Leap::Absent, None)
    );
    let settings = (Rate::ratio(32_768, 327), Century::DEFAULT, Date::new(2024, 2, 29).unwrap(), Level::LOW);
    assert_eq!(
        from_str::<(Rate, Century, Date, Level)>("[[32768, 327], 2000, [2024, 2, 29], -127]").unwrap(),
        settings
    );
    assert_eq!(to_value(settings).unwrap(), json!([[32768, 327], 2000, [2024, 2, 29], -127]));
}

#[test]
fn a_receivers_events_and_status_round_trip() {
    let signal = Module::typical().receive(Transmitter::<Dcf77>::new(utc("2026-12-20T05:29Z")));
    let mut receiver = Receiver::<Dcf77>::new(Rate::hz(100));
    let samples = signal.samples(Rate::hz(100), core::time::Duration::from_secs(200));
    let events: Vec<Event> = samples.filter_map(|level| receiver.push(level)).collect();
    assert!(events.iter().any(|event| matches!(event, Event::Fix(_))));
    let stored = serde_json::to_string(&(&events, receiver.status())).unwrap();
    assert_eq!(from_str::<(Vec<Event>, Status)>(&stored).unwrap(), (events, receiver.status()));
}

#[test]
fn impossible_values_are_refused_with_their_cause() {
    let refusals = [
        (from_str::<Utc>(r#""2026-12-20T05:29:60Z""#).unwrap_err(), "no such time on that day"),
        (from_str::<Date>("[2026, 2, 29]").unwrap_err(), "no such day"),
        (from_str::<Century>("1899").unwrap_err(), "1900 to 9900"),
        (from_str::<Rate>("[0, 1]").unwrap_err(), "1 Hz or more"),
        (from_str::<Level>("-128").unwrap_err(), "-127 to 127"),
    ];
    for (error, cause) in refusals {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn chrono_holds_the_same_times_leap_seconds_included() {
    for text in [
        "1900-01-01T00:00:00Z",
        "2016-12-31T23:59:60.250Z",
        "2024-02-29T12:34:56.000789Z",
        "9999-12-31T23:59:59Z",
    ] {
        let theirs: DateTime<chrono::Utc> = text.parse().unwrap();
        assert_eq!((utc(text).into(), theirs.try_into()), (theirs, Ok(utc(text))));
    }
}

#[test]
fn chronos_other_times_are_refused() {
    let midday_leap: NaiveDateTime = "2016-12-31T12:00:60".parse().unwrap();
    assert_eq!(Utc::try_from(midday_leap), Err(UtcError::Time));
    assert_eq!([NaiveDate::MIN, NaiveDate::MAX].map(Date::try_from), [Err(UtcError::Date); 2]);
}
