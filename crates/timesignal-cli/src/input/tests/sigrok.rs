//! Session files of sigrok.

use std::io::Write;

use zip::write::SimpleFileOptions;

use super::*;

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
    assert_has(read(sigrok(&device.replace("size = 1", "size = 65"), &[]), ""), "unitsize is not 1 to 64");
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

#[test]
fn a_small_zip_that_is_huge_inside_is_refused() {
    let device = "unitsize=1\nsamplerate=1 kHz\nprobe1=D0\n";
    let mut claim = sigrok(device, &[("logic-1".into(), &[0; 100])]);
    let directory = claim.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    claim[directory + 27] = 0x7f;
    assert_has(read(claim, ""), "past the limit of 1100 times");

    let clock = sigrok(device, &[("logic-1".into(), &[0, 1].repeat(2 << 20))]);
    let Ok(Input::Logic(mut source)) = open_with(Cursor::new(clock), "") else { panic!() };
    let error = (0..2 << 20).find_map(|_| source.next().err()).unwrap();
    assert_has(format!("{error:#}"), "past the limit of 100 for each byte");
}

#[test]
fn progress_runs_to_the_length_of_a_file() {
    let samples: Vec<u8> = (0..300_000_u32).map(|n| (n.wrapping_mul(n) >> 9) as u8 & 0xfe).collect();
    let capture = sigrok("unitsize=1\nsamplerate=1 kHz\nprobe1=D0\n", &[("logic-1".into(), &samples)]);
    for bytes in [capture, (0..50_000).flat_map(|n| format!("{n}.5,1\n").into_bytes()).collect()] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        let (input, progress) = open_with_progress(file.path(), &Options::default()).unwrap();
        let Input::Logic(mut source) = input else { panic!("audio") };
        while source.next().unwrap().is_some() {}
        assert_eq!(progress.length(), Some(bytes.len() as u64));
        assert!((bytes.len() * 9 / 10..=bytes.len()).contains(&(progress.position() as usize)));
    }
}
