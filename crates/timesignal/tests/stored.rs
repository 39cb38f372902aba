//! Values that a release has stored with `serde`. The files in `stored/` never change, and must open whole for good.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use timesignal::{Event, Framed, Obstacle, Status, Symbol, chu, dcf77, jjy, msf, wwv, wwvb};

const RELEASES: [&str; 1] = [include_str!("stored/0.1.json")];

/// Whether `new` has all that `old` has. Later releases may add fields.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

/// Reads the values stored under `name`, and writes them again.
fn assert_opens<T: Serialize + DeserializeOwned>(name: &str) {
    assert_opens_in::<T>(&RELEASES, name);
}

fn assert_opens_in<T: Serialize + DeserializeOwned>(files: &[&str], name: &str) {
    for release in files {
        let old = &serde_json::from_str::<Value>(release).unwrap()[name];
        let values: Vec<T> =
            serde_json::from_value(old.clone()).unwrap_or_else(|error| panic!("{name}: {error}"));
        let new = serde_json::from_str(&serde_json::to_string(&values).unwrap()).unwrap();
        assert!(!values.is_empty() && keeps(&new, old), "{name}: {old} became {new}");
    }
}

#[test]
fn longwave_values_open_whole() {
    assert_opens::<Event>("Event");
    assert_opens::<Status>("Status");
    assert_opens::<Obstacle>("Obstacle");
    assert_opens::<Symbol>("Symbol");
    assert_opens::<Framed<dcf77::Frame>>("Framed");
    assert_opens::<wwvb::Frame>("wwvb::Frame");
    assert_opens::<msf::Frame>("msf::Frame");
    assert_opens::<jjy::Frame>("jjy::Frame");
    assert_opens::<jjy::ShutdownStart>("jjy::ShutdownStart");
    assert_opens::<jjy::ShutdownLength>("jjy::ShutdownLength");
}

#[cfg(feature = "phase")]
#[test]
fn phase_values_open_whole() {
    use timesignal::{Codes, Schedule, phase};

    let files = [include_str!("stored/phase.json")];
    assert_opens_in::<Codes>(&files, "Codes");
    assert_opens_in::<Schedule>(&files, "Schedule");
    assert_opens_in::<phase::wwvb::Frame>(&files, "wwvb::Frame");
    assert_opens_in::<phase::wwvb::LongFrame>(&files, "wwvb::LongFrame");
    assert_opens_in::<phase::dcf77::Frame>(&files, "dcf77::Frame");
}

#[cfg(feature = "als162")]
#[test]
fn the_frames_of_bpc_and_als162_open_whole() {
    let files = [include_str!("stored/stations.json")];
    assert_opens_in::<timesignal::bpc::Frame>(&files, "bpc::Frame");
    assert_opens_in::<timesignal::bpc::Minute>(&files, "bpc::Minute");
    assert_opens_in::<timesignal::als162::Frame>(&files, "als162::Frame");
}

#[test]
fn shortwave_values_open_whole() {
    assert_opens::<wwv::Event>("wwv::Event");
    assert_opens::<wwv::Frame>("wwv::Frame");
    assert_opens::<wwv::Station>("wwv::Station");
    assert_opens::<wwv::ToneKind>("wwv::ToneKind");
    assert_opens::<wwv::Health>("wwv::Health");
    assert_opens::<wwv::Grade>("wwv::Grade");
    assert_opens::<chu::Character>("chu::Character");
    assert_opens::<chu::FormatA>("chu::FormatA");
    assert_opens::<chu::Clockstats>("chu::Clockstats");
}

#[test]
fn the_first_snapshot_opens_whole() {
    let text = include_str!("stored/snapshot-1.json");
    let (snapshot, bytes): (timesignal::Snapshot, Vec<u8>) =
        (serde_json::from_str(text).unwrap(), serde_json::from_str(text).unwrap());
    assert_eq!(timesignal::Snapshot::from_bytes(&bytes), Ok(snapshot));
    assert_eq!(
        (snapshot.utc().to_string(), snapshot.uncertainty().as_millis()),
        ("2027-05-13T12:26:39.990Z".into(), 31)
    );
    assert_eq!((snapshot.drift(), snapshot.is_established()), (timesignal::Drift::new(-25_000, 4000), true));
    assert_eq!((snapshot.notices().0.utc_offset_minutes, snapshot.notices().0.leap), (Some(120), None));
    assert_eq!(snapshot.front()[..7], [b'd', b'c', 1, 0, 0, 5, 26]);
    assert_eq!(
        serde_json::from_value::<timesignal::Snapshot>(serde_json::to_value(snapshot).unwrap()).unwrap(),
        snapshot
    );
}
