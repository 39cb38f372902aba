//! The time for each sample, by criterion.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use timesignal_wwv_bench::{CASES, case};

fn cases(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("wwv");
    group.sample_size(10);
    for (name, case) in CASES.iter().filter_map(|name| Some((name, case(name)?))) {
        group.throughput(Throughput::Elements(case.samples as u64));
        group.bench_function(*name, |bencher| bencher.iter(&case.run));
    }
}

criterion_group!(benches, cases);
criterion_main!(benches);
