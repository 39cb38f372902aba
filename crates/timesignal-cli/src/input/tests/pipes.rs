//! Input that comes in pieces, stalls or never ends.

use proptest::prelude::*;

use super::*;

#[test]
fn endless_input_that_is_no_signal_is_refused() {
    assert_has(read_from(io::repeat(b'x'), ""), "past the limit");
    assert_has(
        read_from(Cursor::new("words\n").chain(io::repeat(b'\n')), "--format levels --rate 50"),
        "no line",
    );
    assert_has(read("words\n".repeat(2000), ""), "no line has a time and a level");
}

/// A pipe on which nothing more has come.
struct Stalled;

impl Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("waits"))
    }
}

#[test]
fn a_live_pipe_gives_all_that_has_come() {
    let vcd = "$timescale 1 ms $end $var wire 1 ! pin $end $enddefinitions $end\n#0 1!\n#100\n";
    let log = format!("2022-11-06 10:00:00 TAI {}\n", "_".repeat(50));
    let (long, levels) = ("A title\n".repeat(20) + "0.0,1\n0.1,0\n", "01".repeat(70));
    let starts: [(Vec<u8>, _, &str); 7] = [
        ("time,level\r\n0,1\r\n0.1,0\r".into(), "", "1<0.1 "),
        ("7.000000000\trising\t\"DCF\"\n7.100000000\tfalling\t\"DCF\"\n".into(), "", "1<0.1 "),
        (vcd.into(), "", "1<0.1 "),
        (long.encode_utf16().flat_map(u16::to_le_bytes).collect(), "", "1<0.1 "),
        (log.into(), "", &"1".repeat(50)),
        (levels.clone().into(), "--rate 50", &levels),
        (vec![1], "--rate 50 --format bytes", "1"),
    ];
    for (start, flags, blocks) in starts {
        let seen = read_from(Trickle(Cursor::new(start), 3).chain(Stalled), flags);
        assert!(seen.starts_with(&format!("{blocks}! ")) && seen.ends_with("waits"), "{seen}");
    }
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
