//! Little signal: a guess at its end, or a time that is given at its start.

use crate::{assert_fails, error_s, fixes, generate, records, run};

const START: &str = "2026-05-04T11:29:22Z";

#[test]
fn a_short_recording_gives_a_guess_and_no_fix() {
    for (station, made, read) in [("wwvb", "", "--rate 100"), ("wwv", "--rate 4000 --snr 15", "")] {
        let signal = generate(&format!("-s {station} --start {START} --duration 70 {made}"));
        let output = run(&format!("decode --json {read} -"), &signal);
        let guesses = records(&output, "guess");
        assert_eq!((guesses.len(), records(&output, "fix").len(), output.status.code()), (1, 0, Some(1)));
        assert!(error_s(&guesses[0], START).abs() < 0.02 && guesses[0]["station"] == station, "{guesses:?}");
        let words = String::from_utf8(run(&format!("decode {read} -"), &signal).stdout).unwrap();
        assert!(words.ends_with("guess, unconfirmed\n"), "{words}");
    }
}

#[test]
fn a_given_start_is_soon_a_lock() {
    let signal = generate(&format!("-s msf --start {START} --duration 50"));
    for station in ["-s msf", ""] {
        let fixes =
            fixes(&format!("{station} --rate 100 --start 2026-05-04T11:29:23.75Z --within 2s"), &signal);
        let lock = &fixes[0];
        assert_eq!((&lock["state"], &lock["station"]), (&"locked".into(), &"msf".into()));
        assert!(error_s(lock, START).abs() < 0.02 && lock["t"].as_f64() < Some(30.0), "{lock}");
    }
}

#[test]
fn a_given_start_is_held_over_without_a_signal() {
    let output =
        run(&format!("decode --json -s msf --rate 100 --start {START} --within 2s -"), &[b'1'; 12_000]);
    let [fix] = &records(&output, "fix")[..] else { panic!("{output:?}") };
    assert_eq!((&fix["state"], &fix["utc"]), (&"holdover".into(), &"2026-05-04T11:31:00Z".into()));
    assert!(error_s(fix, START).abs() < 0.001 && fix["uncertainty_s"].as_f64() > Some(2.0), "{fix}");
}

#[test]
fn a_given_start_is_no_time_that_was_found() {
    let call = format!("decode -s msf --rate 100 --start {START} --within 2s -");
    assert_fails(&run(&call, &[b'1'; 3000]), 1, "flat line");
    assert_fails(&run(&format!("decode --rate 100 --start {START} -"), b""), 2, "--within");
}

#[test]
fn the_first_seconds_count_for_a_guess_too() {
    let start = "2026-06-09T00:27:22.630Z";
    let signal =
        generate(&format!("-s jjy --start {start} --duration 68 --rate 8000 --carrier 1433 --snr 15"));
    let guesses = records(&run("decode --json -", &signal), "guess");
    assert!(
        (error_s(&guesses[0], start) + 0.63).abs() < 0.02 && guesses[0]["station"] == "jjy",
        "{guesses:?}"
    );
}
