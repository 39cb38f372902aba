//! What `decode` says when it finds no time.

use crate::{assert_fails, generate, run};

fn signal(options: &str) -> Vec<u8> {
    generate(&format!("--start 2026-05-04T11:29:10Z {options}"))
}

#[track_caller]
fn assert_says(call: &str, input: &[u8], reason: &str) {
    assert_fails(&run(&format!("decode {call} -"), input), 1, reason);
}

#[test]
fn nothing_there() {
    assert_says("", b"", "the input is empty");
    assert_says("--rate 100", &[b'1'; 30_000], "in 300 s of signal: a flat line, which stays high");
    assert_says(
        "-s msf --rate 100",
        &signal("-s msf --dropout 40..300"),
        "flat line, which stopped changing",
    );
    assert_says("--format s16 --rate 8000", &[0; 160_000], "the audio is silent");
}

#[test]
fn a_wrong_rate_is_worked_out() {
    let input = signal("-s dcf77 --typical --rate 100");
    let doubled =
        "a rhythm of 2.0 s instead of 1 s, so the true rate is 2.0 times the one used; try --rate 100,";
    assert_says("--rate 50", &input, doubled);
    for rate in [44, 97, 200, 1000] {
        assert_says(&format!("-s dcf77 --rate {rate}"), &input, "try --rate 100, which gives dcf77");
    }
    assert_says("--rate 1000", &signal("-s wwvb --rate 1024 --flips 0.3 --duration 1min"), "try --rate 1024");
    assert_says("--rate 4000", &signal("-s chu --rate 11025 --snr 10 --duration 40"), "try --rate 11025");
    let weak = signal("-s msf --rate 2000 --carrier 700 --snr -12");
    assert_says("--rate 4000", &weak, "try --rate 2000");
    assert_says("--time-unit ms", &signal("-s jjy --format edges"), "check --time-unit");
}

#[test]
fn hum_is_not_taken_for_a_wrong_rate() {
    assert_says("--rate 8000", ["1".repeat(80), "0".repeat(80)].concat().repeat(500).as_bytes(), "mains hum");
}

#[test]
fn another_station_is_named() {
    assert_says("-s dcf77 --rate 100", &signal("-s msf --typical"), "try --station msf");
    assert_says("-s wwvb", &signal("-s jjy --typical --format edges"), "try --station jjy");
    assert_says("-s wwv", &signal("-s chu --snr 10 --duration 60"), "try --station chu");
    assert_says("-s wwvb", &signal("-s wwvh --rate 4000 --snr 10 --duration 150"), "try --station wwvh");
}

#[test]
fn too_little_signal() {
    for seconds in [3, 50, 95] {
        assert_says("--rate 100", &signal(&format!("-s wwvb --duration {seconds}")), "too short");
    }
    assert_says("--rate 100", &signal("-s msf --flips 0.5"), "no one-second rhythm, as with too much noise");
    assert_says("-s msf --rate 100", &signal("-s msf --flips 0.38"), "too much noise (");
}

#[test]
fn a_short_or_mistuned_shortwave_signal_is_no_wrong_rate_and_no_silence() {
    assert_says("-s wwv", &generate("-s wwv --start 2026-12-20T06:00:20Z --duration 60"), "too short");
    for mistune in [100, 150] {
        let input = generate(&format!("-s chu --start 2026-12-20T06:00:20Z --mistune {mistune}"));
        assert_says("-s chu", &input, "within 75 Hz");
    }
}

#[test]
fn what_a_path_or_a_radio_does_to_wwv_is_named() {
    let wwv = |options: &str| signal(&format!("-s wwv --snr 15 {options}"));
    assert_says("", &wwv("--mistune -120 --duration 30"), "mistuned, as the ticks are at about 8");
    assert_says("-s wwv", &wwv("--rate 4000 --subcarrier -50 --duration 30"), "taken the 100 Hz code away");
    let fading = signal("-s wwv --rate 4000 --snr 3 --ionosphere poor --duration 131");
    assert_says("-s wwv", &fading, "the signal fades deeply");
    assert_says("", &wwv("--mistune 1000 --duration 40"), "too short");
}

#[test]
fn a_spur_and_a_wrong_carrier_are_named() {
    let dcf77 =
        |options: &str| signal(&format!("-s dcf77 --rate 1000 --carrier 200 --duration 140 {options}"));
    let beside = dcf77("--snr 10 --spur 26 --spur-offset 0.5");
    assert_says(
        "-s dcf77 --carrier 200",
        &beside,
        "a spur, which is a steady tone with no pulses, lies at 200.5 Hz",
    );
    assert_says(
        "-s dcf77 --carrier 350",
        &dcf77("--snr 0"),
        "the carrier is at about 200 Hz and not at 350 Hz",
    );
    assert_says("-s dcf77 --carrier 200", &dcf77("--snr -15"), "too much noise");
}
