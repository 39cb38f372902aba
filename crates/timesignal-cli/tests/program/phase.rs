//! The phase codes of DCF77 and WWVB.

use serde_json::json;

use super::*;

const START: &str = "2029-08-17T21:21:09Z";

fn signal(arguments: &str) -> Vec<u8> {
    generate(&format!("--start {START} {arguments}"))
}

#[test]
fn dcf77_is_timed_to_microseconds_with_no_option() {
    let wav = signal("-s dcf77 --duration 130 --rate 8000 --carrier 1733 --snr 15 --deviation -12");
    let fix = fixes("", &wav).pop().unwrap();
    assert_eq!(fix["codes"], json!(["amplitude", "phase"]));
    assert!(error_s(&fix, START).abs() < 10e-6 && fix["uncertainty_s"].as_f64() < Some(60e-6), "{fix}");
    let delayed = fixes("-s dcf77 --delay 1234us", &wav).pop().unwrap();
    assert!((error_s(&delayed, START) + 1234e-6).abs() < 10e-6, "{delayed}");

    let text = String::from_utf8(run("decode -s dcf77 -", &wav).stdout).unwrap();
    let line = text.lines().rfind(|line| line.contains("locked")).unwrap();
    assert!(
        line.contains(" us by its phase code") && (line.contains("111.0000") || line.contains("110.9999")),
        "{line}"
    );
}

#[test]
fn without_a_phase_code_or_the_band_for_it_a_fix_rests_on_the_amplitude() {
    for made in ["--rate 3000 --iq --no-phase-code", "--rate 1000 --iq"] {
        let fix =
            fixes("-s dcf77", &signal(&format!("-s dcf77 --duration 180 --snr 10 {made}"))).pop().unwrap();
        assert_eq!(fix["codes"], json!(["amplitude"]));
        // There is no module in it, whose wander alone would be more.
        assert!(fix["uncertainty_s"].as_f64() < Some(0.02) && error_s(&fix, START).abs() < 0.005, "{fix}");
    }
}

#[test]
fn wwvb_locks_in_deep_noise_and_tells_when_summer_time_ends() {
    let wav = signal("-s wwvb --duration 420 --rate 200 --iq --carrier 3 --snr -17");
    let fixes = fixes("--iq --carrier 0", &wav);
    assert!(fixes[0]["t"].as_f64() < Some(250.0) && fixes.iter().all(|fix| error_s(fix, START).abs() < 0.05));
    let last = fixes.last().unwrap();
    assert_eq!((&last["station"], &last["codes"]), (&json!("wwvb"), &json!(["amplitude", "phase"])));
    assert_eq!(last["summer_time_schedule"], json!({"ends": {"month": 11, "day": 4, "hour": 2}}));
}

#[test]
fn inspect_draws_the_phase_and_the_peak_if_there_are_any() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.svg");
    for (made, heading) in [
        ("-s dcf77 --rate 3000 --duration 20", Some("Correlation with the chips")),
        ("-s wwvb --rate 200 --duration 90", Some("Correlation with the sync word")),
        ("-s dcf77 --rate 3000 --duration 20 --no-phase-code", None),
    ] {
        let station = made.split(' ').nth(1).unwrap();
        let output = run(
            &format!("inspect -s {station} - -o {}", path.display()),
            &signal(&format!("{made} --iq --snr 15")),
        );
        assert!(output.status.success(), "{output:?}");
        let svg = std::fs::read_to_string(&path).unwrap();
        assert_eq!(svg.contains("Correlation"), heading.is_some());
        assert!(heading.is_none_or(|heading| svg.contains(heading) && svg.contains("s phase ")));
    }
}

#[test]
fn options_of_another_station_are_refused() {
    assert_fails(&run("generate -s wwvb --deviation 10", b""), 2, "is for DCF77");
    assert_fails(&run("generate -s msf --no-phase-code", b""), 2, "is for DCF77 and WWVB");
    assert_fails(&run("generate -s dcf77 --deviation 90", b""), 2, "expected -45 to 45");
}
