//! The time that the modem and the whole receiver take for a minute of audio.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use timesignal_chu::{Modem, Receiver, StopBits, Uart};
use timesignal_core::{Rate, Stage};
use timesignal_sim::chu::Broadcast;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let broadcast = Broadcast::new("2025-05-23T11:29:00Z".parse()?).with_snr_db(3.0);
    for hz in [8_000, 48_000] {
        let rate = Rate::hz(hz);
        let audio: Vec<i16> =
            broadcast.samples(rate, Duration::from_secs(60)).map(|x| (x * 32_767.0) as i16).collect();
        let mut group = criterion.benchmark_group(format!("chu/{hz}"));
        group.throughput(Throughput::Elements(audio.len() as u64));
        measure(&mut group, "modem and UART", &Modem::new(rate)?.then(Uart::new(StopBits::Two)), &audio);
        measure(&mut group, "receiver", &Receiver::new(rate)?, &audio);
    }
    criterion.final_summary();
    Ok(())
}

fn measure<S: Stage<Input = i16> + Clone>(
    group: &mut criterion::BenchmarkGroup<'_, criterion::measurement::WallTime>,
    name: &str,
    stage: &S,
    audio: &[i16],
) {
    group.bench_function(name, |bencher| {
        bencher.iter(|| stage.clone().process(audio, |output| drop(black_box(output))));
    });
}
