use std::collections::HashSet;

use crate::{assert_fails, generate, program, run};

const SECOND_0: &str = "--station wwvb --start 2026-12-20T06:00:00Z --duration 1s";

#[test]
fn a_marker_in_each_format() {
    let written = |options: &str| generate(&format!("{SECOND_0} {options}"));
    assert_eq!(written("--rate 50"), ["1".repeat(40), "0".repeat(10), "\n".into()].concat().as_bytes());
    assert_eq!(written("--rate 40 --format bytes"), [[1; 32].as_slice(), &[0; 8]].concat());
    assert_eq!(written("--rate 45 --format bits --invert"), [0, 0, 0, 0, 0x0f, 0xff]);
    assert_eq!(
        written("--format edges --stretch -40ms"),
        b"time_s,level\n0.000000,1\n0.760000,0\n1.000000,0\n"
    );
}

#[test]
fn each_fault_changes_the_signal() {
    let faults = [
        "",
        "--typical",
        "--typical --seed 1",
        "--typical --delay 80ms",
        "--jitter 20ms",
        "--spikes 1s",
        "--spikes 1s --spike-length 90ms",
        "--bursts 40%",
        "--bursts 40% --burst-length 1s",
        "--flips 0.1",
        "--dropout 10s..20s",
        "--dropout 10s..20s --dropout-high",
        "--startup-junk 5s",
        "--clock-ppm -5000",
        "--dut1 0.3",
        "--leap-second insert",
        "--leap-second delete",
    ];
    let signals = faults.map(|fault| generate(&format!("-s wwvb --start 2026-12-20T06:00Z {fault}")));
    assert_eq!(HashSet::from(signals).len(), faults.len());
}

#[test]
fn contradictions_are_refused() {
    let refused = |options: &str, message: &str| {
        assert_fails(&run(&format!("generate -s wwvb {options}"), b""), 2, message);
    };
    refused("--format edges --flips 0.1", "no samples to flip");
    refused("--format edges --rate 50", "leave out --rate");
    refused("--leap-second insert --dut1 0.2", "--dut1 must be negative");
    refused("--start 2026-02-30T00:00Z", "no such day");
    refused("--duration 4000d", "limit");
    refused("-o no-such-folder/signal.txt", "cannot write no-such-folder/signal.txt");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = program("generate -s jjy --duration 30d").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    assert_fails(
        &run(&format!("generate {SECOND_0} -o no/such/folder.FLAC"), b""),
        2,
        "read but not written",
    );
}
