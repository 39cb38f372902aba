//! WWV and WWVH, from `generate` to `decode`.

use crate::{assert_fails, error_s, fixes, generate, records, run};

#[test]
fn a_generated_signal_gives_its_time() {
    let start = "2027-05-14T09:41:50Z";
    let audio = generate(&format!("--station wwvh --start {start} --duration 140s --rate 4000 --snr 10"));
    assert!(fixes("--station wwvh", &audio).iter().all(|fix| error_s(fix, start).abs() < 0.0003));
    assert_fails(&run("decode --station wwv -", &audio), 1, "try --station wwvh");
}

#[test]
fn a_mistuned_radio_that_loses_buffers_gives_the_station_and_its_time() {
    let start = "2027-05-14T09:41:50Z";
    let options = "--duration 200 --snr 15 --mistune 200 --bpm 0 --lose 20ms --lose-every 1min";
    let audio = generate(&format!("--station wwv --start {start} {options}"));
    assert_eq!(audio.len(), 44 + 2 * (8_000 * 200 - 3 * 160));
    let fixes = fixes("", &audio);
    assert!(
        fixes.iter().all(|fix| fix["station"] == "wwv" && (-0.061..-0.019).contains(&error_s(fix, start)))
    );
}

#[test]
fn iq_gives_ticks_and_tones_on_request() {
    let signal = "--start 2027-05-14T09:41:50Z --duration 14s --other-station -6 --snr 20";
    let iq = generate(&format!("--station wwv --iq --rate 24000 --carrier 5000 {signal}"));
    let output = run("decode --station wwv --json --carrier 5000 --events ticks,tones -", &iq);
    let (ticks, tones) = (records(&output, "tick"), records(&output, "tone"));
    assert!(ticks.len() > 3 && tones.len() == 2, "{output:?}");
    assert!((tones[0]["at"].as_f64().unwrap() - 10.0).abs() < 0.0005);
    assert!((tones[0]["wwv_minus_wwvh_s"].as_f64().unwrap() + 0.017).abs() < 0.0005);
    assert!(run("decode --station wwv --carrier 5000 -", &iq).stdout.is_empty());
}

#[test]
fn another_stations_option_is_refused() {
    assert_fails(&run("decode --station dcf77 --rate 100 --events ticks -", b""), 2, "--events is for WWV");
    assert_fails(&run("decode --station wwv --trace -", b""), 2, "--trace are for CHU");
    assert_fails(&run("generate --station wwv --spur 0", b""), 2, "are for longwave");
    assert_fails(&run("generate --station wwv --iq --mistune 9", b""), 2, "not by --mistune");
    assert_fails(&run("generate --station msf --speech 0", b""), 2, "--hum are for WWV");
}
