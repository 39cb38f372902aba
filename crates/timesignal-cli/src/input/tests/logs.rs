//! What sketches and scripts print: counters, times of day, phrases, and other output among the rows.

use super::*;

/// The milliseconds of ten pulses' edges, and the level after each.
fn edges() -> impl Iterator<Item = (u64, u8)> {
    (0..10).flat_map(|second| [(second * 1000, 1), (second * 1000 + 250, 0)])
}

fn log(header: &str, row: impl Fn(u64, u8) -> String) -> String {
    header.to_owned() + &edges().map(|(ms, level)| row(ms, level) + "\n").collect::<String>()
}

fn expected() -> String {
    edges().skip(1).map(|(ms, level)| format!("{}<{} ", 1 - level, ms as f64 / 1000.0)).collect()
}

/// The time of day, from 4 s before midnight.
fn clock(ms: u64) -> String {
    let ms = (ms + 86_396_000) % 86_400_000;
    format!("{:02}:{:02}:{:02}.{:03}", ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60, ms % 1000)
}

/// `micros()`, from 3 s before it wraps.
fn micros(ms: u64) -> u32 {
    (ms as u32 * 1000).wrapping_sub(3_000_000)
}

#[test]
fn counters_wrap() {
    let logs = [
        (log("micros¦level\n", |ms, level| format!("{}¦{level}", micros(ms))), ""),
        (log("state¦millis\n", |ms, level| format!("{level}¦{}", (ms + 64_000) as u16)), ""),
        (log("", |ms, level| format!("{level}¦{}", (ms + 65_400) as u16)), "--time-unit ms"),
        (log("t_us¦pin\n", |ms, level| format!("{}¦{level}", (micros(ms) ^ 1 << 31) as i32)), ""),
        (log("ticks_us¦pin\n", |ms, level| format!("{}¦{level}", micros(ms) % (1 << 30))), ""),
        (log("time¦pin\n", |ms, level| format!("{}¦{level}", f64::from(micros(ms)) / 1e6)), ""),
    ];
    for (file, flags) in logs {
        assert_reads(&file, flags, &expected());
    }
}

#[test]
fn a_restart_is_no_wrap() {
    assert_has(read("millis,level\n50000,1\n50100,0\n300,1\n", ""), "line 4: the time goes back by 49.8 s");
    assert_has(read("micros,level\n4200000000,1\n4200100000,0\n300,1\n", ""), "line 4: the time goes back");
    assert_has(
        read("time,level\n12:00:00.0,1\n12:00:00.1,0\n11:00:01.0,1\n", ""),
        "line 4: the time goes back",
    );
}

#[test]
fn ticks_of_pigpio() {
    let logs = [
        log("gpio¦level¦tick\n", |ms, level| format!("17¦{level}¦{}", micros(ms))),
        log("tick¦gpio¦level\n", |ms, level| format!("{}¦1¦{level}", micros(ms))),
        log("gpio¦level¦tick\n", |ms, level| format!("4¦{level}¦{}\n4¦2¦{}", micros(ms), micros(ms + 50))),
        log("", |ms, level| format!("17¦{level}¦{}", micros(ms))),
        log("", |ms, level| format!("(17, {level}, {})", micros(ms))),
        log("", |ms, level| format!("{{\"gpio\": 17, \"level\": {level}, \"tick\": {}}}", micros(ms))),
    ];
    for file in logs {
        assert_reads(&file, "--time-unit us", &expected());
    }
    let pins = |header| log(header, |ms, level| format!("4¦1¦{0}\n17¦{level}¦{0}", micros(ms)));
    assert_reads(&pins("gpio¦level¦tick\n"), "--time-unit us --channel 17", &expected());
    assert_reads(&pins(""), "--time-unit us --channel 17", &expected());
    let both = pins("gpio¦level¦tick\n").replace('¦', ",");
    assert_has(read(both, "--time-unit us"), "choose one of \"4\", \"17\" with --channel");
}

#[test]
fn times_of_day_cross_midnight() {
    let half_day = |ms| {
        if ms < 4000 { format!("11{} PM", &clock(ms)[2..]) } else { format!("12{} AM", &clock(ms)[2..]) }
    };
    let logs = [
        log("Time¦Level\n", |ms, level| format!("{}¦{level}", clock(ms))),
        log("Pegel;Uhrzeit\n", |ms, level| format!("{level};{}", clock(ms).replace('.', ","))),
        log("Time¦Level\n", |ms, level| format!("{}¦{level}", half_day(ms))),
        log("Time¦Level\n", |ms, level| format!("{}¦{level}", &clock(ms)[3..])),
        log("", |ms, level| format!("03/{}/2026 {}¦{level}", 15 + u8::from(ms >= 4000), clock(ms))),
        log("", |ms, level| format!("2026-03-{} {} {level}", 15 + u8::from(ms >= 4000), clock(ms))),
    ];
    for file in logs {
        assert_reads(&file, "", &expected());
    }
}

#[test]
fn a_serial_monitors_stamps_count_only_if_there_is_no_other_time() {
    let late = |ms: u64| clock(ms + ms % 47);
    let logs = [
        log("23:59:50.000 -> millis¦level\n", |ms, level| format!("{} -> {ms}¦{level}", late(ms))),
        log("", |ms, level| format!("{} > t={ms} ms, level={level}", late(ms))),
        log("", |ms, level| format!("{} -> {level}", clock(ms))),
        log("", |ms, level| format!("[{}] {}", clock(ms), ["low", "high"][usize::from(level)])),
    ];
    for file in logs {
        assert_reads(&file, "", &expected());
    }
    assert_reads("12:00:00.000 -> 0011\n12:00:00.100 -> 0101\n", "--rate 50", "00110101");
}

#[test]
fn values_among_words() {
    let word = |words: [&'static str; 2], level: u8| words[usize::from(level)];
    let logs = [
        (log("", |ms, level| format!("{} edge at {ms} ms", word(["Falling", "Rising"], level))), ""),
        (log("", |ms, level| format!("GPIO 17 {} at {ms}", word(["low", "high"], level))), "--time-unit ms"),
        (log("", |ms, level| format!("{ms}:{level}")), "--time-unit ms"),
        (log("", |ms, level| format!("{} level={level}", clock(ms))), ""),
        (
            log("rst:0x1 (POWERON),boot:0x13\nho 0 tail 12 room 4\n", |ms, level| {
                format!("ms:{ms}¦pin:{level}")
            }),
            "",
        ),
    ];
    for (file, flags) in logs {
        assert_reads(&file, flags, &expected());
    }
}

#[test]
fn a_stray_line_is_skipped_with_a_warning() {
    for stray in ["WiFi connected", "RSSI,-67", "ms,level", "Temp: 21.5", "2000,button pressed", "---"] {
        let file = log("ms,level\n", |ms, level| format!("{ms},{level}"))
            .replace("\n250,0", &format!("\n250,0\n{stray}"));
        assert_eq!(read(file, ""), format!("{}[skipped line 4: {stray:?} is no data]", expected()));
    }
    let seen = read("00000000\n".repeat(9) + "WiFi connected\n0011\n", "--rate 50");
    assert_eq!(seen, "0".repeat(74) + "11[skipped line 10: \"WiFi connected\" is no data]");
}

#[test]
fn a_board_may_print_garbage_and_colours_as_it_boots() {
    let rows: String = (0..200).map(|n| format!("{n}.5,{}\n", n % 2)).collect();
    for boot in [&b"\0\x8c\xe2\x03r\x92n\x0c\x1c\xfe".repeat(30)[..], b"\x1b[0;32mI (29) boot: ready\x1b[0m"]
    {
        assert_eq!(read([boot, b"\n", rows.as_bytes()].concat(), ""), read(&rows, ""));
    }
}

#[test]
fn stray_lines_have_few_warnings_and_a_limit() {
    for (data, flags) in [("0.0,1\n0.5,0\n".to_owned(), ""), ("01".repeat(40) + "\n", "--rate 50")] {
        let seen = read(data + &"hello\n".repeat(1001), flags);
        assert_eq!(seen.matches("[skipped").count(), 12);
        assert_has(seen, "past the limit of 1000 such lines in a row");
    }
    let chatty: String = (0..2000).map(|n| format!("{n}.5,{}\nhello\n", n % 2)).collect();
    assert!(!read(chatty, "").contains('!'));
}

#[test]
fn times_that_cannot_show_a_pulse_are_named() {
    for time in ["1.7105E+09", "0.125", "2026-12-20 06:00:00"] {
        assert_has(read(log("time,level\n", |_, level| format!("{time},{level}")), ""), "never changes");
    }
    let endless = Cursor::new("0.5,1\n".repeat(20_000));
    assert_has(read_from(endless, ""), "line 10001: the time column never changes");
    let coarse: String = (0..100).map(|n| format!("12:00:{:02},{}\n", n / 2, n % 2)).collect();
    assert_has(read(coarse, ""), "the times are whole seconds");
}

#[test]
fn lines_of_ppstest() {
    let line = |assert: &str, clear: &str| {
        format!("source 0 - assert {assert}00000000, sequence: 1 - clear  {clear}00000000, sequence: 1\n")
    };
    let lines = [("50.0", "0.0"), ("50.0", "50.1"), ("50.0", "50.1"), ("51.0", "51.2"), ("52.0", "51.2")];
    let file = "trying PPS source \"/dev/pps0\"\n".to_owned() + &lines.map(|(a, c)| line(a, c)).concat();
    assert_reads(&file, "", "1<0.1 0<1 1<1.2 0<2 ");
    let one_edge: String = (1..99).map(|second| line(&format!("{second}.0"), "0.0")).collect();
    assert_has(read(one_edge, ""), "capture the clear edge too");
}

#[test]
fn the_lines_above_the_data_have_a_limit() {
    let observatory = format!("2022-11-06 10:00:00 TAI {}\n", "_".repeat(50));
    let kinds = [
        ("0.0,1\n0.5,0\n", ""),
        ("0101\n", "--rate 50"),
        ("1.000000000\trising\tDCF\n", "--format gpiomon"),
        (&observatory, "--format observatory"),
    ];
    for (data, flags) in kinds {
        assert_eq!(read("A title\n".repeat(1000) + data, flags), read(data, flags));
        assert_has(read("A title\n".repeat(1001) + data, flags), "the limit of 1000 lines above the data");
    }
}
