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
        ("--rate 39", "0101", "at least 40"),
        ("--rate 5GHz", "0101", "the limit is 4 GHz"),
    ];
    for (flags, input, message) in cases {
        assert_fails(&run(&format!("decode --station dcf77 {flags} -"), input.as_bytes()), 2, message);
    }
}
