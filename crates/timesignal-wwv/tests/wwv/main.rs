//! The crate as its users see it, on simulated signals.

mod frames;
mod hostile;
mod listening;
mod pauses;
mod receiving;
mod tones;

use core::time::Duration;

use timesignal_core::{Fix, Rate, Stage};
use timesignal_sim::wwv::Broadcast;
use timesignal_wwv::{Event, Receiver, Station};

/// Half the usual rate keeps the tests short.
const RATE: Rate = Rate::hz(4_000);

fn broadcast(station: Station, start: &str) -> Broadcast {
    Broadcast::new(station, start.parse().unwrap()).with_clock_ppm(37).with_snr_db(10.0)
}

fn wwv() -> Broadcast {
    broadcast(Station::Wwv, "2027-05-14T09:41:23.4567Z")
}

fn audio(broadcast: &Broadcast, seconds: u64) -> Vec<f32> {
    broadcast.samples(RATE, Duration::from_secs(seconds)).collect()
}

fn receiver(station: Station) -> Receiver<f32> {
    Receiver::new(station, RATE).unwrap()
}

fn events(receiver: &mut Receiver<f32>, audio: &[f32]) -> Vec<Event> {
    let mut events = Vec::new();
    receiver.process(audio, |event| events.push(event));
    events
}

fn fixes(events: &[Event]) -> Vec<Fix> {
    events.iter().filter_map(|event| if let Event::Fix(fix) = event { Some(*fix) } else { None }).collect()
}

/// There must be a fix, and each must be within its own bound and within `limit_ms`.
#[track_caller]
fn assert_true(broadcast: &Broadcast, events: &[Event], limit_ms: f64) {
    assert!(!fixes(events).is_empty(), "no fix");
    for fix in fixes(events) {
        let error = broadcast.error_s(fix.at(), fix.utc()).abs();
        assert!(error <= fix.uncertainty().as_secs_f64().min(limit_ms / 1e3), "{error} s off: {fix:?}");
    }
}
