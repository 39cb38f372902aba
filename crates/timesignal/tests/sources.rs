//! Every kind of receiver, behind the one trait.

use std::time::Duration;

use timesignal::{
    CarrierReceiver, Dcf77, Instant, Lock, Rate, Receiver, Snapshot, Stage, TimeSource, Utc, chu, wwv,
};
use timesignal_sim::{Radio, Transmitter};

const START: &str = "2027-05-13T12:20:00Z";

fn start() -> Utc {
    START.parse().unwrap()
}

#[test]
fn each_resumes_skips_and_gives_a_snapshot() {
    let rate = Rate::hz(8000);
    let sources: [Box<dyn TimeSource>; 6] = [
        Box::new(Receiver::<Dcf77>::new(Rate::hz(100))),
        Box::new(CarrierReceiver::<Dcf77, f32>::tuned(rate, 750.0).unwrap()),
        Box::new(wwv::Receiver::<f32>::new(wwv::Station::Wwv, rate).unwrap()),
        Box::new(chu::Receiver::<f32>::new(rate).unwrap()),
        Box::new(chu::SerialReceiver::new()),
        Box::new(timesignal::PhaseReceiver::<Dcf77, f32>::tuned(rate, 2000.0).unwrap()),
    ];
    for (n, mut source) in sources.into_iter().enumerate() {
        assert_eq!((source.now(), source.snapshot(), source.guess()), (None, None, None));
        source.resume(&Snapshot::from_time(start(), Duration::from_secs(1)), Duration::from_secs(10));
        source.skip(Instant::from_millis(20_500));
        source.skip(Instant::from_millis(3000));
        assert!(source.instant().nanos_since(Instant::from_millis(20_500)).abs() < 4_000_000, "{n}");
        assert_eq!(source.status().lock(), Some(Lock::Holdover), "{n}");
        let next = source.next_second().unwrap();
        assert_eq!(
            (next.at(), next.utc().duration_since(start())),
            (Instant::from_millis(21_000), Some(Duration::from_secs(31)))
        );
        assert_eq!(source.snapshot().map(|snapshot| snapshot.utc()), source.now().map(|fix| fix.utc()));
    }
}

/// Feeds `samples` but for those in a gap, and gives the error of the time at the end, by `error_s`.
fn error_after_gap<R>(
    mut receiver: R,
    rate: Rate,
    samples: &[f32],
    error_s: impl Fn(Instant, Utc) -> f64,
) -> f64
where
    R: TimeSource + Stage<Input = f32>,
{
    let (from, to) = (12_345, 78_901);
    receiver.process(&samples[..from], |_| ());
    receiver.skip(rate.instant(to as u64 - 1));
    receiver.process(&samples[to..], |_| ());
    let fix = receiver.now().filter(|fix| fix.lock() == Lock::Locked).unwrap();
    error_s(fix.at(), fix.utc()).abs()
}

#[test]
fn a_gap_in_a_waveform_keeps_the_count_of_samples() {
    let rate = Rate::hz(2400);
    let carrier = Radio::new(rate, 750.0).receive(Transmitter::<Dcf77>::new(start()));
    let samples: Vec<f32> = carrier.samples(Duration::from_secs(200)).collect();
    let receiver = CarrierReceiver::<Dcf77, f32>::tuned(rate, 750.0).unwrap();
    assert!(error_after_gap(receiver, rate, &samples, |at, utc| carrier.keying().error_s(at, utc)) < 0.003);

    let (rate, broadcast) = (Rate::hz(8000), timesignal_sim::chu::Broadcast::new(start()));
    let samples: Vec<f32> = broadcast.samples(rate, Duration::from_secs(50)).collect();
    let receiver = chu::Receiver::<f32>::new(rate).unwrap();
    assert!(error_after_gap(receiver, rate, &samples, |at, utc| broadcast.error_s(at, utc)) < 0.0005);
}
