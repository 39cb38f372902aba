//! Longwave from audio and IQ.

use std::f32::consts::TAU;

use super::*;

const START: &str = "2029-08-17T21:14:09Z";

fn signal(arguments: &str) -> Vec<u8> {
    generate(&format!("--start {START} {arguments}"))
}

fn floats(arguments: &str) -> Vec<f32> {
    signal(&format!("{arguments} --format f32"))
        .as_chunks()
        .0
        .iter()
        .map(|&x| f32::from_le_bytes(x))
        .collect()
}

fn bytes(samples: impl IntoIterator<Item = f32>) -> Vec<u8> {
    samples.into_iter().flat_map(f32::to_le_bytes).collect()
}

#[track_caller]
fn assert_right(arguments: &str, input: &[u8]) -> Vec<Value> {
    let fixes = fixes(arguments, input);
    assert!(fixes.iter().all(|fix| error_s(fix, START).abs() < 0.006), "{arguments}: {fixes:?}");
    fixes
}

#[test]
fn every_kind_of_audio_comes_back() {
    for (station, made, read) in [
        ("dcf77", "--format wav --rate 2000 --snr 5", "--carrier 77.5kHz"),
        ("dcf77", "--rate 1000 --iq", ""),
        ("msf", "--rate 2000 --carrier 733 --snr 5", ""),
        ("wwvb", "--rate 500 --iq --carrier -120 --snr 20", ""),
        ("jjy", "--format u8 --rate 500 --iq --carrier -90", "--format u8 --rate 500 --iq --carrier -90"),
        ("jjy", "--format s16 --rate 1500 --fading", "--format s16 --rate 1500"),
        ("dcf77", "--rate 1000 --carrier 200 --spur 6 --spur-offset -4.5", ""),
        ("msf", "--rate 2000 --detected radio --snr 20 --coupling 3", ""),
        ("wwvb", "--rate 2000 --detected module --invert", "--carrier 0"),
    ] {
        assert_right(
            &format!("-s {station} {read}"),
            &signal(&format!("-s {station} --duration 200 {made}")),
        );
    }
}

#[test]
fn the_search_passes_over_stronger_hum_and_loses_no_signal() {
    let tone = floats("-s dcf77 --duration 130 --rate 2000 --carrier 700 --snr 0");
    let hum = |n: usize| (TAU * (n % 40) as f32 * 3.0 / 40.0).sin();
    let input = bytes(tone.iter().enumerate().map(|(n, x)| x + 0.5 * hum(n) + 0.2));
    let call = "-s dcf77 --format f32 --rate 2000";
    let t = |call: &str| assert_right(call, &input)[0]["t"].as_f64().unwrap();
    assert!((t(call) - t(&format!("{call} --carrier 700"))).abs() < 3.0);
}

#[test]
fn a_carrier_that_comes_late_and_then_moves_is_followed() {
    let at = |hz: u32| floats(&format!("-s dcf77 --duration 360 --rate 1000 --carrier {hz} --snr 10"));
    let input = bytes([&[0.0; 45_000], &at(200)[45_000..200_000], &at(330)[200_000..]].concat());
    let fixes = assert_right("-s dcf77 --format f32 --rate 1000", &input);
    assert!(fixes[0]["t"].as_f64() < Some(200.0));
    assert!(fixes.last().is_some_and(|fix| fix["state"] == "locked" && fix["t"].as_f64() > Some(340.0)));
}

#[test]
fn what_cannot_work_is_explained() {
    let wav = signal("-s msf --duration 40 --rate 2000 --carrier 500 --snr -60");
    assert_fails(&run("decode -s msf -", &wav), 1, "no carrier with a pulse each second");
    assert_fails(&run("decode -s msf -", &wav[..44]), 1, "the input is empty");
    assert_fails(&run("decode -s msf --carrier 60k -", &wav), 2, "folds the carrier's band onto 0 Hz");
    assert_fails(&run("decode -s msf --carrier 60k --rate 50 -", b"0101"), 2, "leave out --carrier");
    assert_fails(&run("generate -s msf --format wav --rate 24000", b""), 2, "half the rate");
    assert_fails(&run("generate -s msf --format wav --typical", b""), 2, "no module's faults");
    assert_fails(&run("generate -s msf --carrier 0", b""), 2, "--detected radio");
    assert_fails(&run("generate -s msf --detected module --snr 3", b""), 2, "need --detected radio");
    assert_fails(&run("generate -s msf --format bits --snr 3", b""), 2, "--format must be wav");
}
