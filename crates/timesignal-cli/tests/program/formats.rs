//! Files as people save them, and the limits on them.

use super::*;

/// The times and levels of a noisy signal's edges.
fn edges() -> Vec<(f64, u8)> {
    let csv =
        generate("--station dcf77 --start 2026-12-20T06:00:30Z --duration 200 --typical --format edges");
    let rows = str::from_utf8(&csv).unwrap().lines().skip(1).map(|row| row.split_once(',').unwrap());
    rows.map(|(time, level)| (time.parse().unwrap(), level.parse().unwrap())).collect()
}

#[test]
fn every_kind_of_edge_file_gives_the_same_fixes() {
    let edges = edges();
    let file = |header: &str, row: fn(f64, usize) -> String| {
        header.to_owned() + &edges.iter().map(|&(time, level)| row(time, level.into())).collect::<String>()
    };
    let expected = fixes("--station dcf77", file("", |time, level| format!("{time},{level}\n")).as_bytes());
    assert!(error_s(&expected[0], "2026-12-20T06:00:30Z").abs() < 0.1);

    let spreadsheet = file("\u{feff}Roof antenna;;\r\n;;\r\nTIME [MS];PON;17\r\n", |time, level| {
        format!("{:.3};0;{level}\r\n", time * 1e3).replace('.', ",")
    });
    let old_gpiomon = file("", |time, level| {
        format!("event: {} EDGE offset: 17 timestamp: [{time:18.9}]\n", ["FALLING", " RISING"][level])
    });
    let new_gpiomon = file("", |time, level| {
        format!("{time:.9}\t{}\tgpiochip0 17 \"GPIO17\"\n", ["falling", "rising"][level])
    });
    let vcd = file("$timescale 1 us $end\n$var wire 1 ! 17 $end\n$enddefinitions $end\n", |time, level| {
        format!("#{:.0} {level}!\n", time * 1e6)
    });
    for text in [spreadsheet, old_gpiomon, new_gpiomon, vcd] {
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            assert_eq!(fixes("--station dcf77 --channel 17", bytes), expected, "{:?}", text.lines().next());
        }
    }
}

#[test]
fn a_signal_is_found_after_years_of_week_long_gaps() {
    const WEEK: f64 = 604_800.0;
    let gaps = (0..500).map(|week| (f64::from(week) * WEEK, (week % 2) as u8));
    let signal = edges().into_iter().map(|(time, level)| (500.0 * WEEK + time, level));
    let rows: String = gaps.chain(signal).map(|(time, level)| format!("{time},{level}\n")).collect();
    let fixes = fixes("--station dcf77 --time-unit s", rows.as_bytes());
    assert!((error_s(&fixes[0], "2026-12-20T06:00:30Z") - 500.0 * WEEK).abs() < 0.1);
}

#[test]
fn input_past_a_limit_is_refused() {
    let titles = "A title\n".repeat(1001) + "0.0,1\n0.1,0\n";
    let cases = [
        ("", "0.5,1\n3155760000.5,0\n", "line 2: a gap of 36525.0 days is past the limit of 7"),
        ("", &"x".repeat(70_000), "line 1: past the limit of 65536 bytes"),
        ("", &titles, "within the limit of 1000 lines above the data"),
        ("--format s16 --rate 159", "0101", "audio needs at least 160"),
        ("--rate 39", "0101", "at least 40"),
        ("--rate 5GHz", "0101", "the limit is 4 GHz"),
    ];
    for (flags, input, message) in cases {
        assert_fails(&run(&format!("decode --station dcf77 {flags} -"), input.as_bytes()), 2, message);
    }
}

#[test]
fn a_stray_line_gets_a_warning_and_changes_no_fix() {
    let mut rows: Vec<String> = edges().iter().map(|(time, level)| format!("{time},{level}\n")).collect();
    let expected = fixes("", rows.concat().as_bytes());
    rows.insert(100, "WiFi \u{1b}[2J\n".to_owned());
    let output = run("decode --json -", rows.concat().as_bytes());
    assert_eq!(records(&output, "fix"), expected);
    assert_fails(&output, 0, "warning: skipped line 101: \"WiFi \\u{1b}[2J\" is no data");
}

#[test]
fn a_true_frequency_is_found_from_the_centre_of_iq() {
    let start = "2026-12-20T06:00:30Z";
    let samples = generate(&format!(
        "-s dcf77 --start {start} --duration 200 --iq --carrier 150 --rate 500 --format s16"
    ));
    let folder = tempfile::tempdir().unwrap();
    let meta = r#"{"global": {"core:datatype": "ci16_le", "core:sample_rate": 500},
        "captures": [{"core:frequency": 77350}]}"#;
    std::fs::write(folder.path().join("a.sigmf-meta"), meta).unwrap();
    std::fs::write(folder.path().join("a.sigmf-data"), samples).unwrap();
    let decode = |carrier: &str| {
        program("decode --json a.sigmf-meta --carrier").arg(carrier).current_dir(&folder).output().unwrap()
    };
    for carrier in ["77.5k", "150"] {
        assert!(error_s(&records(&decode(carrier), "fix")[0], start).abs() < 0.02);
    }
    assert_fails(&decode("60k"), 1, "outside the recording's 77100 to 77600 Hz");
}

#[test]
fn a_files_name_reaches_the_terminal_without_its_escapes() {
    for call in ["decode", "decode a.csv", "inspect a.csv -o", "decode a.csv --rate"] {
        let output = program(call).arg("no\u{1b}[2J\u{9b}\u{202e}.csv").output().unwrap();
        assert_fails(&output, 2, "no\\u{1b}[2J\\u{9b}\\u{202e}.csv");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_longest_titles_fit_in_a_gigabyte() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all((("a,".repeat(32_000) + "\n").repeat(900) + "time,level\n0.0,1\n0.5,0\n").as_bytes())
        .unwrap();
    let script = r#"ulimit -v 1000000 && exec "$0" decode "$1""#;
    let output =
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_timesignal")]).arg(file.path()).output();
    assert_fails(&output.unwrap(), 1, "no time found");
}
