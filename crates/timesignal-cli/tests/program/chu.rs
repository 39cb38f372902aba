//! CHU, from `generate` to `decode`.

use super::{assert_fails, error_s, fixes, generate, records, run};

const START: &str = "2025-05-23T11:29:00Z";

#[test]
fn a_noisy_mistuned_minute_gives_its_time() {
    let wav = generate(&format!(
        "-s CHU --start {START} --duration 42 --snr 3 --mistune -60 --dut1 0.2 --rate 11025"
    ));
    let fixes = fixes("-s chu --delay 5ms", &wav);
    assert!((error_s(&fixes[0], START) + 0.005).abs() < fixes[0]["uncertainty_s"].as_f64().unwrap());
    assert_eq!((fixes[0]["station"].as_str(), fixes[0]["dut1_s"].as_f64()), (Some("chu"), Some(0.2)));
}

#[test]
fn the_monitor_lines_come_when_asked_for() {
    let wav = generate(&format!("-s chu --start {START} --duration 42"));
    let text = String::from_utf8(run("decode -s chu --clockstats --trace -", &wav).stdout).unwrap();
    let count = |start: &str| text.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!((count("chuB 0200"), count("chuA 0100")), (1, 8), "{text}");
    assert!(text.contains("0 2025 143 11:29:39  0 +0 0 ") && text.contains(" CHU 144 80\n"), "{text}");

    let output = run("decode -s chu --json -", &wav);
    assert_eq!((records(&output, "frame").len(), records(&output, "monitor").len()), (1, 0));
    assert_eq!(records(&run("decode -s chu --json --clockstats -", &wav), "monitor").len(), 1);
}

#[test]
fn wrong_calls_and_short_input_are_explained() {
    assert_fails(
        &run("decode -s chu -", &generate("-s chu --start 2025-05-23T11:29:36Z --duration 5")),
        1,
        "needs seconds 31 to 40",
    );
    assert_fails(&run("decode -s chu --rate 100 --format levels -", b"0101"), 2, "logic signal");
    assert_fails(&run("decode -s chu --rate 4000 -", &generate("-s chu --duration 1")), 2, "6 kHz");
    assert_fails(&run("generate -s chu --rate 4000", b""), 2, "6 kHz");
    assert_fails(&run("generate -s msf --mistune 10", b""), 2, "--mistune is for CHU");
}
