//! Levels, bytes, bits and logs.

use super::*;

fn pulses() -> String {
    format!("{}{}", "1".repeat(15), "0".repeat(35)).repeat(40)
}

#[test]
fn levels_pass_over_whitespace_titles_and_comments() {
    for bytes in encodings("Pin 10, 2026\n\n0011 1\t0\n# 111\n10 # 01\n") {
        assert_eq!(read(bytes, "--rate 50"), "00111010");
    }
}

#[test]
fn levels_before_a_fault_are_given_and_the_fault_is_placed() {
    for bytes in encodings(&format!("{}\n01x1\n", pulses())) {
        assert_eq!(read(bytes, "--rate 50"), pulses() + "01! line 2, column 3: expected 0 or 1, found 'x'");
    }
}

#[test]
fn bytes_and_bits_are_told_apart() {
    let bytes: Vec<u8> = pulses().bytes().map(|digit| digit - b'0').collect();
    let bits: Vec<u8> =
        bytes.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect();
    assert_eq!(bits[..2], [0xff, 0xfe], "the samples begin like a byte-order mark");
    assert_eq!(read(&bytes, "--rate 50"), pulses());
    assert_eq!(read(&bits, "--rate 50"), pulses());
    assert_eq!(read([vec![0; 5000], bits].concat(), "--rate 50"), "0".repeat(40_000) + &pulses());

    let full: Vec<u8> = bytes.iter().map(|bit| bit * 255).collect();
    assert_has(read(&full, "--rate 50"), "give --format bytes");
    assert_eq!(read(&full, "--rate 50 --format bytes"), pulses());
    assert_eq!(read([1, 4, 5, 2], "--rate 50 --format bytes --channel 2"), "0110");
    assert_has(read(&bytes, ""), "--rate");
}

#[test]
fn fast_samples_become_edges() {
    assert_eq!(read("0".repeat(1000) + "111", "--rate 100k"), "0<0.009995 1<0.010025 ");
}

#[test]
fn missing_log_lines_are_missed_samples() {
    let line = |second: u8| {
        format!("2022-11-06 10:00:{second:02} TAI __########|{0}|{0}|##########\n", "#".repeat(15))
    };
    let second = format!("11{}", "0".repeat(48));
    for bytes in encodings(&[line(0), line(1), line(5), line(4)].concat()) {
        assert_eq!(read(bytes, ""), format!("{second}{second}?<5 {second}{second}"));
    }
    assert_eq!(read(line(0) + &line(1)[..30], ""), second + "! line 2: expected 50 samples, found 6");
    assert_has(read(line(0) + &line(0).replace("2022", "2122"), ""), "line 2: a gap of");
}
