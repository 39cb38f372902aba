//! Times every case with criterion.

use std::time::Duration;

use criterion::{Criterion, Throughput};
use timesignal_dsp_bench::{SAMPLES, cases};

fn main() -> Result<(), timesignal_dsp::Error> {
    // A call takes microseconds, so short runs are enough.
    let (warm_up, measure) = (Duration::from_millis(100), Duration::from_millis(400));
    let mut criterion = Criterion::default()
        .warm_up_time(warm_up)
        .measurement_time(measure)
        .nresamples(2_000)
        .configure_from_args();
    let mut group = criterion.benchmark_group("dsp");
    group.throughput(Throughput::Elements(SAMPLES as u64));
    for (name, mut run) in cases()? {
        group.bench_function(name, |bencher| bencher.iter(&mut run));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
