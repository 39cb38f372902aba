//! Compressed input, and binary input that is not what it seems.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_once() {
    for bytes in encodings("time,level\n0.0,1\n0.1,0\n") {
        assert_eq!(read(gzip(bytes), ""), "1<0.1 ");
    }
    assert_eq!(read([gzip("0.0,1\n0.1,0\n"), gzip("1.0,1\n")].concat(), ""), "1<0.1 0<1 ");
    assert_has(read(gzip(gzip("0.0,1\n")), ""), "compressed twice");
    let whole = gzip("01".repeat(100));
    assert_has(read(&whole[..whole.len() - 4], "--rate 50"), "01! the gzip data is damaged or cut short");
}

#[test]
fn a_small_gzip_that_is_huge_inside_is_refused() {
    let file = gzip(vec![b' '; 1 << 20]).repeat(1000);
    assert_has(read(file, "--format levels --rate 50"), "past the limit of 100 for each byte");
}

#[test]
fn quiet_audio_is_not_taken_for_packed_samples() {
    let tone = |size: f32| (0..4000).map(move |n| (size * (n as f32 * 1.3).sin()).round() as i32);
    for size in [1.0, 3.0, 30.0] {
        let files: [Vec<u8>; 3] = [
            tone(size).flat_map(|sample| (sample as i16).to_le_bytes()).collect(),
            tone(size * 256.0).flat_map(i32::to_le_bytes).collect(),
            tone(size).map(|sample| (sample + 128) as u8).collect(),
        ];
        for file in files {
            assert_has(read(file, "--rate 400"), "if it is raw audio");
        }
    }
}

#[test]
fn packed_samples_whose_edges_fall_between_bytes_are_no_audio() {
    // At 1,600 Hz, bursts of 30 ms fill six bytes.
    let file = [[0; 6].as_slice(), &[0xff; 6]].concat().repeat(400);
    assert!(read([&[0x0f], &file[..]].concat(), "--rate 1600").starts_with("00001111000"));
}

#[test]
fn what_is_not_read_is_named_with_a_remedy() {
    let files: [(&[u8], &str); 4] = [
        (b"riff\x2e\x91\xcf\x11\xa5\xd6", "Wave64 (W64) audio: convert it to WAV"),
        (b".snd\0\0\0\x18", "Sun AU audio: convert it to WAV"),
        (b"OggS\0\0\0\0", "cannot read the Ogg header"),
        (b"\xfd7zXZ\0\0\x04", "`xz -dc`"),
    ];
    for (file, message) in files {
        assert_has(read(file, ""), message);
    }
}
