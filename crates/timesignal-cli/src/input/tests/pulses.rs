//! Logs with a row for each pulse.

use super::*;

/// The milliseconds of each width and period. The second pulse is the last of a minute.
const PULSES: [(u32, u32); 5] = [(100, 1000), (200, 2000), (100, 1000), (100, 1000), (200, 1000)];

fn log(header: &str, row: impl Fn(u32, u32) -> String) -> String {
    header.to_owned() + &PULSES.map(|(width, period)| row(width, period) + "\n").concat()
}

#[test]
fn a_period_after_the_width_lasts_until_the_next_pulse() {
    let seconds = |ms: u32| f64::from(ms) / 1000.0;
    let logs = [
        log("width_ms¦period_ms\n", |width, period| format!("{width}¦{period}")),
        log("Pulse width [us]¦Period [s]\n", |width, period| {
            format!("{}¦{}", width * 1000, seconds(period))
        }),
        log("high¦low\n", |width, period| format!("{width}¦{}", period - width)),
        log("Breite¦Abstand\n", |width, period| format!("{:.2}¦{:.2}", seconds(width), seconds(period))),
        log("width¦period¦value\n", |width, period| format!("{width}¦{period}¦{}", width / 200)),
        log("width;period\n", |width, period| format!("{width};{},000", period / 1000)),
        log("", |width, period| format!("{width}¦{period}")),
        log("", |width, period| format!("pulse {width} ms, period {period} ms")),
    ];
    for file in logs {
        assert_reads(&file, "", "1<0.1 0<1 1<1.2 0<3 1<3.1 0<4 1<4.1 0<5 1<5.2 0<6 ");
    }
}

#[test]
fn a_period_before_the_width_began_with_the_last_pulse() {
    let logs = [
        log("", |width, period| format!("Cycle: {period} Pulse :{width}")),
        log("", |width, period| format!("12:00:00.000 -> Zyklus={period} Impuls={width} {}", width / 200)),
        log("period¦width\n", |width, period| format!("{period}¦{width}")),
    ];
    for file in logs {
        assert_reads(&file, "", "?<1 1<1.1 0<3 1<3.2 0<4 1<4.1 0<5 1<5.1 0<6 1<6.2 ");
    }
}

#[test]
fn other_columns_are_passed_over() {
    let file = "pulse,time,width,period\n7,0.5,100,1000\n8,1.5,200,1000\n9,2.5,100,1000\n";
    assert_eq!(read(file, ""), "1<0.1 0<1 1<1.2 0<2 1<2.1 0<3 ");
    let edges = "time,level,width,period\n0.0,1,100,1000\n0.2,0,200,1000\n1.0,1,200,1000\n";
    assert_eq!(read(edges, ""), "1<0.2 0<1 ");
}

#[test]
fn faults_are_named() {
    assert_has(read(log("width_ms\n", |width, _| width.to_string()), ""), "no column has their period");
    assert_has(read("width=30 ms period=300 ms\n".repeat(3), ""), "1<0.03 0<0.3 ");
    assert_has(read("width,period\n30,300\n60,300\n30,300\n", ""), "give --time-unit");
    assert_has(read("width_ms,period\n100,1000\n200,100\n100,1000\n", ""), "line 3: a pulse is longer");
    assert_has(read("width_ms,period\n100,1000\n-200,1000\n100,1000\n", ""), "line 3: expected a length");
    assert_has(read("width_ms,period\n100,1000\n200,1e30\n100,1000\n", ""), "line 3: ");
}

#[test]
fn the_minute_of_dcf77_shows_which_way_a_period_is_meant() {
    let bits = "1011".to_owned() + "000000000000000001001100";
    let pulses = bits.bytes().map(|bit| 100 + 100 * u32::from(bit == b'1')).enumerate();
    let rows = |gap: usize, row: fn(u32, u32) -> String| -> String {
        pulses.clone().map(|(n, width)| row(width, if n == gap { 2000 } else { 1000 })).collect()
    };
    let [width_first, period_first]: [fn(u32, u32) -> String; 2] =
        [|width, period| format!("{width},{period}\n"), |width, period| format!("{period},{width}\n")];
    assert_has(read(rows(3, width_first), ""), "1<3.2 0<5 1<5.1 ");
    assert_eq!(read(rows(3, period_first), ""), read(rows(3, width_first), ""));
    assert_has(read(rows(4, period_first), ""), "1<4.2 0<6 1<6.1 ");
    assert_eq!(read(rows(4, width_first), ""), read(rows(4, period_first), ""));
}
