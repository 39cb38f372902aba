//! Times whole receivers, and decoding beside other crates. An element is a second of signal.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput};
use timesignal::{
    Century, Dcf77, Jjy, Level, Lock, MinuteFrame, Msf, Rate, Receiver, Stage, Utc, UtcError, Wwvb,
};
use timesignal_longwave_bench::{dcf77_utils, frames, msf60_utils};
use timesignal_sim::{Module, Run, Station, Transmitter};

const HZ: u32 = 50;
/// The signal that is timed, and as much before it for the receiver to settle.
const SPAN: Duration = Duration::from_secs(600);

/// `hopeless_flips` is a share of flipped samples at which no time is found, so that the search runs throughout.
fn receivers<S: Station>(criterion: &mut Criterion, start: Utc, hopeless_flips: f64) {
    let mut group = criterion.benchmark_group(S::NAME);
    group.throughput(Throughput::Elements(SPAN.as_secs()));
    for (name, flips, lock) in [("locked", 0.0, Some(Lock::Locked)), ("acquiring", hopeless_flips, None)] {
        let signal = Module::typical().with_flips(flips).receive(Transmitter::<S>::new(start));
        let samples: Vec<Level> = signal.samples(Rate::hz(HZ), 2 * SPAN).collect();
        let (before, timed) = samples.split_at(samples.len() / 2);
        let mut settled = Receiver::<S>::new(Rate::hz(HZ));
        settled.process(before, drop);
        let run = |receiver: &mut Receiver<S>| {
            receiver.process(timed, |event| _ = black_box(event));
            assert_eq!(receiver.status().lock(), lock);
        };
        group.bench_function(name, |bencher| {
            bencher.iter_batched_ref(|| settled.clone(), run, BatchSize::SmallInput);
        });
    }
}

/// The other crates slice each pulse and check each frame. Their nearest match here is `parse`, which starts from
/// symbols; `receiver` also tracks the second, weighs the evidence and keeps a clock.
fn beside<S: Station>(criterion: &mut Criterion, start: Utc, peer_name: &str, peer: fn(&[Run])) {
    let runs: Vec<Run> = Module::ideal().receive(Transmitter::<S>::new(start)).runs(SPAN).collect();
    let mut last = None;
    frames::<S>(&runs, |frame| last = Some(frame.emit()));
    let symbols = last.expect("a clean signal has frames");

    let mut group = criterion.benchmark_group(format!("{}-edges", S::NAME));
    group.throughput(Throughput::Elements(SPAN.as_secs()));
    group.bench_function(peer_name, |bencher| bencher.iter(|| peer(black_box(&runs))));
    group.bench_function("receiver", |bencher| {
        bencher.iter(|| frames::<S>(black_box(&runs), |frame| _ = black_box(frame)));
    });
    group.throughput(Throughput::Elements(symbols.len() as u64));
    group.bench_function("parse", |bencher| {
        bencher.iter(|| S::Frame::parse(black_box(&symbols), Century::DEFAULT));
    });
}

fn main() -> Result<(), UtcError> {
    let start: Utc = "2026-05-13T12:20:00Z".parse()?;
    // A call takes a millisecond at most, so short runs are enough.
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(30)
        .nresamples(2_000)
        .configure_from_args();
    receivers::<Wwvb>(&mut criterion, start, 0.39);
    receivers::<Dcf77>(&mut criterion, start, 0.38);
    receivers::<Msf>(&mut criterion, start, 0.38);
    receivers::<Jjy>(&mut criterion, start, 0.43);
    beside::<Dcf77>(&mut criterion, start, "dcf77_utils", |runs| {
        dcf77_utils(runs, |peer| _ = black_box(peer));
    });
    beside::<Msf>(&mut criterion, start, "msf60_utils", |runs| msf60_utils(runs, |time| _ = black_box(time)));
    criterion.final_summary();
    Ok(())
}
