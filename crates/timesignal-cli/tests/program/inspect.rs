//! The pictures of `inspect`.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use crate::{assert_fails, generate, program, run};

const START: &str = "--start 2026-07-14T11:30:20Z";

fn picture(name: &str, options: &str, input: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let output = run(&format!("inspect {options} - -o {}", path.display()), input);
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    fs::read(path).unwrap()
}

/// The texts of an SVG picture, each followed by a bar.
fn texts(svg: &[u8]) -> String {
    let lines = str::from_utf8(svg).unwrap().lines().filter_map(|line| line.strip_suffix("</text>"));
    lines.flat_map(|line| [line.split_once('>').unwrap().1, "|"]).collect()
}

#[test]
fn a_lock_is_shown_with_its_symbols_by_utc() {
    let texts = texts(&picture("a.SVG", "--rate 100", &generate(&format!("-s wwvb {START}"))));
    assert!(texts.starts_with("standard input: wwvb, levels at 100 Hz|first fix after "), "{texts}");
    // Minute 33 and hour 11.
    assert!(texts.contains("|11:33|M|0|1|1|0|0|0|1|1|M|0|0|0|1|0|0|0|0|1|M|"), "{texts}");
    assert!(texts.contains("|start of second|"), "{texts}");
}

#[test]
fn the_fold_has_the_pulses_where_the_second_starts() {
    let file = picture("a.png", "--rate 100", &generate("-s dcf77 --start 2026-07-14T11:30:20.37Z"));
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let is_dark = |x: usize, y: usize| pixels[3 * (y * width + x) + 1] < 100;
    let dark_rows = |ms: usize| (300..700).filter(|&y| is_dark(76 + (ms + 100) * 6 / 10, y)).count();
    assert!(dark_rows(50) > 380 && (100..300).contains(&dark_rows(150)) && dark_rows(500) == 0);
    assert!(
        (16..200).flat_map(|x| (16..32).map(move |y| (x, y))).filter(|&(x, y)| is_dark(x, y)).count() > 200
    );
}

#[test]
fn every_kind_of_input_is_drawn_with_or_without_a_lock() {
    for (made, read, shown) in [
        ("-s msf", "--rate 50", "a rhythm of 2.0 s"),
        ("-s msf --duration 2d --format edges", "", "the mean of 512 seconds"),
        ("-s msf --dropout 0..300", "--rate 100", "no start was found"),
        ("-s jjy --rate 2000 --carrier 600 --duration 30", "", "The mean second of the carrier"),
        ("-s wwv --rate 4000 --duration 30", "-s wwv", "The mean second of the 100 Hz code"),
        ("-s chu --duration 30", "", "|B|A|A|A|A|A|A|A|A|"),
        ("-s wwv --rate 4000 --duration 30 --snr -60", "", "The mean second of the loudness"),
    ] {
        let svg = picture("a.svg", read, &generate(&format!("{START} {made}")));
        assert!(texts(&svg).contains(shown) && svg.len() < 400_000, "{made}: {}", texts(&svg));
    }
    assert!(texts(&picture("a.svg", "", b"")).contains("the input is empty"));
    let years: String = (0..2000_u64).map(|edge| format!("{}.5,{}\n", edge * 600_000, edge % 2)).collect();
    assert!(texts(&picture("a.svg", "-s msf", years.as_bytes())).contains(" d|"));
}

#[cfg(unix)]
#[test]
fn a_files_name_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let name = "<b>&\u{1b}ü.txt";
    fs::write(folder.path().join(name), "0110").unwrap();
    assert!(program("inspect --rate 50 -o a.svg").arg(name).current_dir(&folder).status().unwrap().success());
    assert!(
        texts(&fs::read(folder.path().join("a.svg")).unwrap()).starts_with("&lt;b&gt;&amp;\\u{1b}ü.txt: ")
    );
}

#[test]
fn a_fault_in_the_input_leaves_the_picture_of_what_came_before() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.svg");
    let input = [generate(&format!("-s msf {START}")), b"?".to_vec()].concat();
    assert_fails(&run(&format!("inspect --rate 100 - -o {}", path.display()), &input), 2, "line 301");
    assert!(texts(&fs::read(path).unwrap()).contains("first fix"));
}

#[test]
fn a_picture_that_cannot_be_written_is_refused() {
    assert_fails(&run("inspect - -o a.gif", b""), 2, "must end in .svg or .png");
    assert!(!Path::new("a.gif").exists());
    assert_fails(&run("inspect --rate 50 - -o no/such/folder.png", b"0101"), 2, "cannot write no/such");
}

#[test]
fn a_picture_does_not_replace_its_signal() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.png"), "0110").unwrap();
    let output = program("inspect --rate 50 a.png -o ./a.png").current_dir(&folder).output().unwrap();
    assert_fails(&output, 2, "would replace the signal");
    assert_eq!(fs::read(folder.path().join("a.png")).unwrap(), b"0110");
}
