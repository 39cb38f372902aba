use std::io::{self, Cursor, Read, Write};

use proptest::prelude::*;
use zip::write::SimpleFileOptions;

use super::*;

/// What a source gave: samples as `0` and `1`, holds as `1<0.5 `, gaps as `?<3 `, then any error.
fn read_from(reader: impl Read + 'static, flags: &str) -> String {
    #[derive(clap::Parser)]
    struct Flags {
        #[command(flatten)]
        options: Options,
    }
    let flags: Flags = clap::Parser::parse_from(["decode"].into_iter().chain(flags.split_whitespace()));
    let digit = |level: Level| if level == Level::HIGH { '1' } else { '0' };
    let mut seen = String::new();
    let result = from_stream(Stream::new(reader), &flags.options).and_then(|mut source| {
        while let Some(block) = source.next()? {
            match block {
                Block::Samples(samples) => seen.extend(samples.iter().copied().map(digit)),
                Block::Hold { level, until } => seen += &format!("{}<{} ", digit(level), until.as_secs_f64()),
                Block::Missed { until } => seen += &format!("?<{} ", until.as_secs_f64()),
            }
        }
        Ok(())
    });
    result.map_or_else(|error| format!("{seen}! {error:#}"), |()| seen.clone())
}

fn read(bytes: impl AsRef<[u8]>, flags: &str) -> String {
    read_from(Cursor::new(bytes.as_ref().to_vec()), flags)
}

/// A pipe that brings so many bytes at a time.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(out)
    }
}

#[track_caller]
fn assert_has(text: String, part: &str) {
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", text.replace('\n', ending));
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    all
}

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
fn edge_files_as_people_save_them() {
    let files = [
        "time,level\n0,1\n0.1,0\n1.25,1\n",
        "0,1\n0.1,0\n1.25,1",
        "Time [s],Channel 0\n0.000000000,1\n0.100000000,0\n1.250000000,1\n",
        "Time[s], Data\n0.0, 1\n1e-1, 0\n1.25E0, 1\n",
        "Roof antenna, 2026\n\nTIME;LEVEL;\n;;\n0;1;\n0,1;0;\n\n1,25;1;\n",
        "sep=;\ntime;level\n0;1,0\n0,1;0,0\n1,25;1,0\n",
        "\"time\",\"level\"\n\"0\",\"1\"\n\"0,1\",\"0\"\n\"1,25\",\"1\"\n",
        "time_ms\tlevel\n0\tHIGH\n100\tLOW\n1250\tHIGH\n",
        "timeMs,pin\n0.0,True\n100.0,False\n\"1,250.0\",True\n",
        "level,Zeit (\u{b5}s)\n1,0\n0,100000\n1,1250000\n",
        "# Time [ns] level\n0   1\n100000000   0\n# fade\n1250000000   1\n",
        ",time,rssi,level\n0,0,-80,1\n1,0.1,-81,0\n2,1.25,-80,1\n",
        "time,note,pin\n0 s,start,1\n100 ms,,0\n1.25s,,1\n",
        "time,level\n-0.5,1\n-0.4,0\n0.75,1\n",
        "time,level\n1797746400.000000001,1\n1797746400.100000001,0\n1797746401.250000001,1\n",
        "Time,D0\n2026-12-20T06:59:59.5+01:00,1\n2026-12-20T05:59:59.6Z,0\n2026-12-20T01:00:00.75-05:00,1\n",
    ];
    for file in files {
        for bytes in encodings(file) {
            assert_eq!(read(&bytes, ""), "1<0.1 0<1.25 ", "{file:?} as {bytes:?}");
        }
    }
    assert_eq!(read(b"time (\xb5s),level\n0,1\n100000,0\n", ""), "1<0.1 ");
}

#[test]
fn a_channel_is_chosen_by_name_or_number() {
    let file = "Time [s],PON,Data\n0,0,1\n0.5,0,0\n0.75,1,0\n";
    assert_has(read(file, ""), "choose one of \"PON\", \"Data\" with --channel");
    assert_has(read(file, "--channel clock"), "no channel \"clock\"");
    assert_eq!(read(file, "--channel DATA"), "1<0.5 0<0.75 ");
    assert_eq!(read(file, "--channel 0"), "0<0.5 0<0.75 ");
}

#[test]
fn whole_times_need_a_unit() {
    let file: String = (0..20).map(|n| format!("{},{}\n", n * 500, n % 2)).collect();
    assert_has(read(&file, ""), "give --time-unit");
    assert!(read(&file, "--time-unit ms").starts_with("0<0.5 1<1 0<1.5 "));
}

#[test]
fn faults_in_edge_files_are_placed() {
    let faults = [
        ("0.25,1", "the time goes back by 0.25 s"),
        ("3155760000,1", "a gap of 36525.0 days is past the limit of 7"),
        ("1.5,2", "expected a level of 0 or 1, found \"2\""),
        ("soon,1", "expected a time, found \"soon\""),
        ("1e99,1", "expected a time, found \"1e99\""),
        ("1,5,1", "expected 2 fields, found 3 in \"1,5,1\""),
        (&"7".repeat(70_000), "past the limit of 65536 bytes"),
    ];
    for (row, cause) in faults {
        assert_eq!(
            read(format!("time,level\r\n0.0,1\r\n0.5,0\r\n{row}\r\n"), ""),
            format!("1<0.5 ! line 4: {cause}")
        );
    }
}

#[test]
fn a_broken_first_row_is_no_title() {
    assert_has(read("time,level\nn/a,1\n0.5,0\n0.7,1\n", ""), "a level but no time: \"n/a 1\"");
}

#[test]
fn endless_input_that_is_no_signal_is_refused() {
    assert_has(read_from(io::repeat(b'x'), ""), "past the limit");
    assert_has(
        read_from(Cursor::new("words\n").chain(io::repeat(b'\n')), "--format levels --rate 50"),
        "no line",
    );
    assert_has(read("words\n".repeat(2000), ""), "no line has a time and a level");
    assert_has(read(b"RIFF\0\0\0\0WAVE", ""), "audio");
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

fn sigrok(device: &str, entries: &[(String, &[u8])]) -> Vec<u8> {
    let metadata = format!("[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n{device}");
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries.iter().chain([&("metadata".to_owned(), metadata.as_bytes())]) {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn sigrok_in_one_entry() {
    let samples = [[1; 1000].as_slice(), &[3; 300], &[0; 700]].concat();
    let device = "unitsize = 1\nsamplerate = 1 kHz\nprobe1 = PON\nprobe2 = DATA\n";
    let file = sigrok(device, &[("logic-1".into(), &samples)]);
    assert_eq!(read(&file, "--channel data"), "0<0.9995 1<1.2995 0<1.9995 ");
    assert_eq!(read(&file, "--channel PON --rate 100"), "1<12.995 0<19.995 ");
    assert_has(read(&file, ""), "choose one of \"PON\", \"DATA\"");
    assert_has(read(&file[..file.len() / 2], ""), "not a whole sigrok file");
}

#[test]
fn sigrok_in_chunks_that_cut_samples() {
    let samples: Vec<u8> = (0..40).flat_map(|n| [0xff, if n < 37 { 0xfd } else { 2 }, 0]).collect();
    let mut chunks: Vec<_> = (1..).map(|n| format!("logic-1-{n}")).zip(samples.chunks(10)).collect();
    chunks.sort();
    let device = "unitsize=3\nsamplerate=100 Hz\nprobe10=D9\n";
    assert!(read(sigrok(device, &chunks), "").ends_with("0<0.365 1<0.395 "));
    chunks.retain(|(name, _)| name != "logic-1-3");
    assert!(read(sigrok(device, &chunks), "").starts_with("0<0.025 0<0.065 ! entry \"logic-1-3\""));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn how_a_pipe_cuts_the_input_changes_nothing(
        text in "[01]{0,400}[01 \r\n#x]{0,300}|(-?[0-9]{1,45}([.,][0-9]{0,25})?(e-?[0-9]{1,3})?[,;\t][01]\r?\n){1,9}|.*",
        step in 1..40_usize,
        flags in "|--rate 50",
    ) {
        let trickle = Trickle(Cursor::new(text.clone().into_bytes()), step);
        prop_assert_eq!(read_from(trickle, &flags), read(text, &flags));
    }

    #[test]
    fn levels_are_the_digits_of_the_text(text in "([01]{1,70}[ \r\n\t]{0,2}){1,30}") {
        prop_assert_eq!(read(&text, "--rate 50"), text.split_whitespace().collect::<String>());
    }
}
