use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::{assert_fails, error_s, fixes, generate, program, records, run};

const START: &str = "2026-07-14T11:30:20Z";

fn signal(station: &str, options: &str) -> Vec<u8> {
    generate(&format!("--station {station} --start {START} {options}"))
}

#[test]
fn every_station_in_every_format() {
    for station in ["wwvb", "dcf77", "msf", "jjy", "bpc"] {
        for format in
            ["levels --rate 50", "bytes --rate 62.5", "bits --rate 1kHz", "bits --rate 32kHz", "edges"]
        {
            let rate = format.split_once(' ').map_or("", |(_, rate)| rate);
            let input = signal(station, &format!("--typical --format {format}"));
            let fixes = fixes(&format!("--station {station} --delay 50ms {rate}"), &input);
            for fix in &fixes {
                assert!(error_s(fix, START).abs() < 0.03, "{format}: {fix}");
                assert_eq!((fix["state"].as_str(), fix["station"].as_str()), (Some("locked"), Some(station)));
                assert!(fix["at"].as_f64() <= fix["t"].as_f64(), "{fix}");
            }
            assert!(fixes.last().unwrap()["utc"].as_str().unwrap().starts_with("2026-07-14T11:35:0"));
        }
    }
}

#[test]
fn frames_name_the_minute_in_which_they_were_sent() {
    let frames = records(&run("decode --json -s dcf77 --rate 100 -", &signal("dcf77", "")), "frame");
    assert_eq!(frames.last().unwrap()["utc"], "2026-07-14T11:34:00Z");
    assert!(frames.iter().all(|frame| error_s(frame, START).abs() < 0.03), "{frames:?}");
}

#[test]
fn notices_travel_with_the_fix() {
    let last = |station: &str, options: &str| {
        let input = signal(station, &format!("--duration 10min {options}"));
        fixes(&format!("-s {station} --rate 100"), &input).pop().unwrap()
    };
    let msf = last("msf", "--dut1 -0.3");
    assert_eq!((msf["utc_offset_minutes"].as_i64(), msf["dut1_s"].as_f64()), (Some(60), Some(-0.3)));
    assert_eq!(
        (msf["summer_time"].as_bool(), msf["summer_time_change"].as_bool()),
        (Some(true), Some(false))
    );
    assert_eq!(last("wwvb", "--leap-second insert")["leap_second"], "insert");
    assert_eq!(last("dcf77", "").get("dut1_s"), None);
}

#[test]
fn a_dropout_gives_holdover() {
    let fixes = fixes("-s wwvb --rate 100", &signal("wwvb", "--duration 20min --dropout 10min..20min"));
    assert_eq!(fixes.last().unwrap()["state"], "holdover");
}

#[test]
fn the_first_year_picks_the_century() {
    let fixes = fixes("-s wwvb --rate 100 --first-year 1900", &signal("wwvb", ""));
    assert!(fixes[0]["utc"].as_str().unwrap().starts_with("1926-07-14T11:3"), "{}", fixes[0]);
}

#[test]
fn an_edge_file_keeps_its_own_time_scale() {
    let plain = String::from_utf8(signal("dcf77", "--format edges")).unwrap();
    for origin in [-1000.0, 1_784_028_620.0] {
        let rows = plain.lines().skip(1).map(|row| row.split_once(',').unwrap());
        let moved: String = rows
            .map(|(time, level)| format!("{:.3},{level}\n", time.parse::<f64>().unwrap() + origin))
            .collect();
        for fix in fixes("-s dcf77", moved.as_bytes()) {
            assert!((error_s(&fix, START) - origin).abs() < 0.01, "{fix}");
        }
    }
}

#[test]
fn a_log_with_missing_lines_keeps_the_time_and_ignores_its_stamps() {
    let levels = String::from_utf8(signal("wwvb", "--rate 50 --duration 10min")).unwrap();
    let log: String = (levels.lines().enumerate().filter(|(second, _)| !(300..337).contains(second)))
        .map(|(second, line)| {
            let marks = line.replace('1', "_").replace('0', "#");
            format!("2001-01-01 00:{:02}:{:02} TAI {marks}\n", second / 60, second % 60)
        })
        .collect();
    let fixes = fixes("-s wwvb", log.as_bytes());
    assert!(fixes.iter().all(|fix| error_s(fix, START).abs() < 0.03), "{fixes:?}");
    assert!(fixes.last().unwrap()["t"].as_f64().unwrap() > 570.0);
}

#[test]
fn the_default_output_is_for_people() {
    let output = run("decode --station DCF77 --rate 100 -", &signal("dcf77", ""));
    let text = String::from_utf8(output.stdout).unwrap();
    let last = text.lines().rfind(|line| line.contains("locked, within ")).unwrap();
    assert!(last.starts_with("2026-07-14T11:35:0") && last.ends_with("zone UTC+2, summer time"), "{last}");
}

#[test]
fn wrong_calls_are_status_2() {
    assert_fails(&run("decode -s msf no-such-file", b""), 2, "timesignal: no-such-file: ");
    assert_fails(&run("decode -s msf -", b"0101"), 2, "give it with --rate");
    assert_fails(&run("decode -s msf --rate 10 -", b""), 2, "at least 40");
    assert_fails(&run("decode -s msf --delay 50 -", b""), 2, "write 50ms");
    assert_fails(&run("decode -s rugby -", b""), 2, "dcf77, msf, wwvb, jjy, bpc, als162, chu");
}

#[test]
fn records_before_a_fault_are_printed() {
    let input = signal("wwvb", "");
    let sound = run("decode --json -s wwvb --rate 100 -", &input);
    let broken = run("decode --json -s wwvb --rate 100 -", &[input.as_slice(), b"01?"].concat());
    assert_fails(&broken, 2, "standard input: line 301, column 3: expected 0 or 1, found '?'");
    assert!(!records(&sound, "fix").is_empty());
    assert_eq!(broken.stdout, sound.stdout);
}

#[test]
fn a_live_pipe_gets_records_at_once_and_may_close() {
    for (format, rate) in [("levels", "--rate 100"), ("bits", "--rate 100"), ("edges", "")] {
        let input = signal("dcf77", &format!("--typical --duration 8min --format {format}"));
        let (first, second) = input.split_at(input.len() / 2);
        let mut child = program(&format!("decode -s dcf77 {rate} -")).spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let has_fix = BufReader::new(stdout).lines().any(|line| line.unwrap().contains("locked"));
            sender.send(has_fix)
        });
        stdin.write_all(first).unwrap();
        assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok(true), "{format}");

        stdin.write_all(second).ok();
        drop(stdin);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}
