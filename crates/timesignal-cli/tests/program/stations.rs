//! `decode` with no `--station`.

use crate::{assert_fails, fixes, generate, records, run};

const START: &str = "--start 2031-10-09T17:52:44Z";

/// Checks that `station` is found, with the fixes and frames that naming it gives.
#[track_caller]
fn assert_found(station: &str, made: &str, read: &str) {
    let input = generate(&format!("-s {station} {START} {made}"));
    let found = run(&format!("decode --json {read} -"), &input);
    let named = run(&format!("decode --json -s {station} {read} -"), &input);
    assert!(found.status.success(), "{station} {made}: {found:?}");
    assert_eq!(records(&found, "fix"), records(&named, "fix"), "{station} {made}");

    // A frame from before the first fix is printed with it.
    let mut frames = records(&named, "frame");
    let decided = records(&found, "fix")[0]["t"].as_f64().unwrap();
    frames.iter_mut().for_each(|frame| frame["t"] = frame["t"].as_f64().unwrap().max(decided).into());
    assert_eq!(records(&found, "frame"), frames, "{station} {made}");
}

#[test]
fn longwave_is_found_in_levels_edges_audio_and_iq() {
    for station in ["wwvb", "dcf77", "msf", "jjy", "bpc"] {
        assert_found(station, "--typical --invert --format edges", "");
        assert_found(station, "--typical --flips 0.3 --duration 15min", "--rate 100");
        assert_found(station, "--rate 4000 --carrier 1000 --snr 0 --duration 150", "");
        assert_found(station, "--rate 500 --iq --carrier -120 --snr 10 --duration 150", "");
    }
}

#[test]
fn a_lock_in_the_last_second_of_a_minute_keeps_its_own_moment() {
    let input = generate("-s msf --start 2058-09-07T17:49:11.265Z --seed 9929 --typical --stretch -40ms");
    assert_eq!(fixes("--rate 100", &input), fixes("-s msf --rate 100", &input));
}

#[test]
fn shortwave_is_found_and_the_louder_of_the_twins_is_named() {
    assert_found("chu", "--snr 3 --duration 70", "");
    assert_found("wwv", "--rate 4000 --snr -5 --duration 300", "");
    assert_found("wwvh", "--rate 4000 --iq --snr 10 --duration 150", "");
    for station in ["wwv", "wwvh"] {
        assert_found(station, "--rate 4000 --snr 10 --other-station -3 --duration 150", "");
        // Without noise, each tone has a floor of its own.
        assert_found(station, "--other-station -6 --other-delay -17ms --duration 150", "");
    }
}

#[test]
fn the_twins_are_not_told_apart_without_their_minute_tones_and_ticks() {
    let mut audio = generate(&format!("-s wwvh {START} --rate 4000 --format f32 --snr 20 --duration 200"));
    for minute in audio[16 * 4 * 4000..].chunks_mut(60 * 4 * 4000) {
        minute[..4 * 3300].fill(0);
    }
    assert_eq!(fixes("--format f32 --rate 4000", &audio)[0]["station"], "wwvh");
    for second in audio.chunks_mut(4 * 4000) {
        second[..4 * 24].fill(0);
    }
    let output = run("decode --format f32 --rate 4000 -", &audio);
    assert_fails(&output, 1, "no minute tone tells which; give --station");
    assert!(output.stdout.is_empty());
    fixes("-s wwvh --format f32 --rate 4000", &audio);
}

#[test]
fn als162_is_found_in_audio_and_iq() {
    assert_found("als162", "--rate 4000 --carrier 1003 --snr 5 --duration 150", "");
    assert_found("als162", "--rate 500 --iq --carrier -126 --snr 15 --duration 150", "");
}

#[test]
fn a_lone_frame_is_printed_at_the_end() {
    let output = run("decode --json --rate 100 -", &generate(&format!("-s wwvb {START} --duration 90")));
    let frames = records(&output, "frame");
    assert_eq!((frames.len(), output.status.code()), (1, Some(1)));
    assert_eq!((frames[0]["station"].as_str(), frames[0]["t"].as_f64()), (Some("wwvb"), Some(89.99)));
}

#[test]
fn a_frame_of_one_station_amid_the_signal_of_another_names_none() {
    let signal = |options: &str| generate(&format!("--rate 100 {options}"));
    let wwvb = signal("-s wwvb --start 2031-10-09T17:52:44Z --duration 80");
    let msf = signal("-s msf --start 2031-10-09T17:54:04Z --duration 10min");
    let both = [wwvb, msf].concat();
    assert_eq!(records(&run("decode --json -s wwvb --rate 100 -", &both), "frame").len(), 1);
    let output = run("decode --json --rate 100 -", &both);
    let all = [records(&output, "frame"), records(&output, "fix")].concat();
    assert!(!all.is_empty() && all.iter().all(|record| record["station"] == "msf"), "{all:?}");
}

#[test]
fn noise_names_no_station() {
    for (made, read) in [("-s msf --bursts 1 --duration 6h", "--rate 100"), ("-s wwv --snr -60", "")] {
        let output = run(&format!("decode {read} -"), &generate(&format!("{START} {made}")));
        assert_eq!((output.status.code(), output.stdout), (Some(1), vec![]));
    }
}
