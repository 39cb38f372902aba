//! The adapters on mock pins that carry a simulated DCF77.

mod edges;
mod polled;
mod power;
mod queue;

use std::time::Duration;

use embedded_hal_mock::eh1::MockError;
use timesignal::{Dcf77, Event, Fix, Lock, Rate, Receiver};
use timesignal_sim::{Module, Signal, Transmitter};

const RATE: Rate = Rate::hz(100);
const BROKEN: MockError = MockError::Io(std::io::ErrorKind::NotConnected);

fn signal() -> Signal<Dcf77> {
    let module =
        Module::ideal().with_inversion(true).with_jitter(Duration::from_millis(3)).with_clock_ppm(20);
    module.receive(Transmitter::new("2026-06-10T11:57:41.3Z".parse().unwrap()))
}

fn levels(rate: Rate, seconds: u64) -> Vec<bool> {
    signal().samples(rate, Duration::from_secs(seconds)).map(|level| level.get() > 0).collect()
}

/// The events of a receiver that is fed without an adapter.
fn plain_events(levels: &[bool]) -> Vec<Event> {
    let mut receiver = Receiver::<Dcf77>::new(RATE);
    let events: Vec<_> = levels.iter().filter_map(|&level| receiver.push(level)).collect();
    assert!(events.iter().any(|event| matches!(event, Event::Fix(_))));
    events
}

#[track_caller]
fn assert_right(fix: Fix) {
    let error = signal().error_s(fix.at(), fix.utc());
    assert!(error.abs() <= fix.uncertainty().as_secs_f64().min(0.1), "{fix:?} is {error} s off");
}

#[track_caller]
fn assert_locked(receiver: &Receiver<Dcf77>) {
    assert_eq!(receiver.status().lock(), Some(Lock::Locked));
    assert_right(receiver.now().unwrap());
}

/// A sink for a run in which the time is never wrong and never lost.
fn check(event: Event) {
    assert_ne!(event, Event::Lost);
    if let Event::Fix(fix) = event {
        assert_right(fix);
    }
}
