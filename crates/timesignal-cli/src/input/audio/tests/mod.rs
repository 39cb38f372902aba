mod coded;
mod iq;

use std::io::Cursor;

use proptest::prelude::*;

use super::*;
use crate::input::tests::{Trickle, assert_has, encodings, open_with, options};
use crate::input::{Input, Stream, from_stream};

/// Whether it is IQ, and the samples. The input comes in pieces of seven bytes.
fn read(bytes: &[u8], flags: &str) -> Result<(bool, Vec<f32>)> {
    let Input::Audio(mut audio) = open_with(Trickle(Cursor::new(bytes.to_vec()), 7), flags)? else {
        anyhow::bail!("no audio")
    };
    let mut all = Vec::new();
    while let Some(samples) = audio.next()? {
        match samples {
            Samples::Real(samples) => all.extend(samples),
            Samples::Iq(samples) => all.extend(samples.iter().flat_map(|pair| [pair.re, pair.im])),
        }
    }
    Ok((audio.is_iq(), all))
}

fn error(bytes: &[u8], flags: &str) -> String {
    format!("{:#}", read(bytes, flags).unwrap_err())
}

fn chunk(id: &[u8; 4], size: usize, body: &[u8]) -> Vec<u8> {
    [id, &(size as u32).to_le_bytes()[..], body].concat()
}

fn wav(kind: u16, channels: u16, bits: u16, rest: &[u8]) -> Vec<u8> {
    let (plain, frame) = (kind & 0xff, channels * bits / 8);
    let mut words = vec![plain, channels, 100, 0, 100 * frame, 0, frame, bits];
    if kind != plain {
        words[0] = 0xfffe;
        words.extend([22, bits, 0, 0, plain, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b]);
    }
    let format: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let body =
        [b"WAVE", &chunk(b"JUNK", 3, b"abc\0")[..], &chunk(b"fmt ", format.len(), &format), rest].concat();
    chunk(b"RIFF", body.len(), &body)
}

fn data(body: &[u8]) -> Vec<u8> {
    chunk(b"data", body.len(), body)
}

fn s16(samples: impl IntoIterator<Item = f32>) -> Vec<u8> {
    samples.into_iter().flat_map(|sample| ((sample * 32_768.0) as i16).to_le_bytes()).collect()
}

fn from_hex(hex: &str) -> Vec<u8> {
    (0..hex.len() / 2).map(|n| u8::from_str_radix(&hex[2 * n..][..2], 16).unwrap()).collect()
}

#[test]
fn every_encoding_gives_the_same_samples() {
    let encodings: [(u16, u16, &str, &[u8]); 6] = [
        (1, 8, "u8", &[0xc0, 0x00]),
        (1, 16, "s16", &[0, 0x40, 0, 0x80]),
        (1, 24, "", &[0, 0, 0x40, 0, 0, 0x80]),
        (1, 32, "", &[0, 0, 0, 0x40, 0, 0, 0, 0x80]),
        (3, 32, "f32", &[0, 0, 0, 0x3f, 0, 0, 0x80, 0xbf]),
        (3, 64, "", &[0, 0, 0, 0, 0, 0, 0xe0, 0x3f, 0, 0, 0, 0, 0, 0, 0xf0, 0xbf]),
    ];
    for (kind, bits, raw, body) in encodings {
        for kind in [kind, kind | 0x100] {
            assert_eq!(read(&wav(kind, 1, bits, &data(body)), "").unwrap(), (false, vec![0.5, -1.0]));
        }
        if !raw.is_empty() {
            assert_eq!(
                read(body, &format!("--format {raw} --rate 100 --iq")).unwrap(),
                (true, vec![0.5, -1.0])
            );
        }
    }
    assert_eq!(read(&f32::NAN.to_le_bytes(), "--format f32 --rate 100").unwrap().1, [0.0]);
}

#[test]
fn stated_lengths_lose_no_sample_and_add_none() {
    let samples: Vec<f32> = (0..20).map(|n| n as f32 / 32.0).collect();
    let body = s16(samples.clone());
    let stamp = chunk(b"kiwi", 10, &[7; 10]);
    let mut layouts = [0, 6, 7, 4000, u32::MAX as usize].map(|size| chunk(b"data", size, &body)).to_vec();
    layouts.push([stamp.clone(), data(&body[..16]), stamp, data(&body[16..])].concat());
    layouts.push([data(&body), chunk(b"note", 5, b"hello\0")].concat());
    for layout in layouts {
        assert_eq!(read(&wav(1, 1, 16, &layout), "").unwrap().1, samples, "{layout:?}");
    }
    assert_eq!(read(&wav(1, 1, 8, &chunk(b"data", 1, &[0xc0, 0])), "").unwrap().1, [0.5]);
}

#[test]
fn rf64_has_its_lengths_in_a_chunk_of_their_own() {
    let unknown = u32::MAX as usize;
    let rf64 = |data_size: u64, after: &[u8]| {
        let plain = wav(1, 1, 16, &[&chunk(b"data", unknown, &s16([0.5, -1.0])), after].concat());
        let sizes = [plain.len() as u64 + 28, data_size, 2].map(u64::to_le_bytes).concat();
        let ds64 = chunk(b"ds64", 28, &[&sizes[..], &[0; 4]].concat());
        chunk(b"RF64", unknown, &[b"WAVE", &ds64[..], &plain[12..]].concat())
    };
    for file in [rf64(4, &chunk(b"bext", 4, b"note")), rf64(0, &[]), rf64(u64::MAX, &[])] {
        assert_eq!(read(&file, "").unwrap().1, [0.5, -1.0]);
    }
}

#[test]
fn iq_is_told_from_stereo() {
    let pair = |make: fn(f32) -> [f32; 2]| wav(1, 2, 16, &data(&s16((0..400).flat_map(|n| make(n as f32)))));
    let circle = pair(|x| [0.5 * (2.0 * x).cos(), 0.5 * (2.0 * x).sin()]);
    assert!(read(&circle, "").unwrap().0);
    assert_eq!(read(&circle, "--channel left").unwrap().1[0], 0.5);
    assert!(!read(&pair(|x| [0.5 * (2.0 * x).cos(); 2]), "").unwrap().0);
    assert!(read(&pair(|x| [0.5 * (2.0 * x).cos(); 2]), "--iq").unwrap().0);
    assert!(!read(&pair(|x| [0.4 + 0.1 * (2.0 * x).cos(); 2]), "").unwrap().0);
    assert!(read(&pair(|x| [if x % 100.0 < 20.0 { 0.1 } else { 0.6 }, 0.0]), "").unwrap().0);
    let (is_iq, right) = read(&pair(|x| [0.0, 0.5 * (2.0 * x).cos()]), "").unwrap();
    assert_eq!((is_iq, right[0], right.len()), (false, 0.5, 400));
}

#[test]
fn flac_of_the_reference_encoder_is_read_up_to_any_damage() {
    // A ramp in two frames, encoded by flac 1.4.2.
    let hex = "664c6143800000220020002000001200001201f400f0000000405debf1ae2c2f94361fd90f5d89967a79\
               fff86408001fbe1501e0e1003fffffffc03dfff86408011fab15010001003fffffff8fbb";
    let mut bytes = from_hex(hex);
    assert_eq!(read(&bytes, "").unwrap().1, (-32..32).map(|n| n as f32 / 128.0).collect::<Vec<_>>());

    *bytes.last_mut().unwrap() ^= 1;
    let Ok(Input::Audio(mut audio)) = open_with(Cursor::new(bytes), "") else { panic!() };
    assert!(matches!(audio.next(), Ok(Some(Samples::Real(first))) if first.len() == 32));
    assert!(audio.next().unwrap_err().to_string().contains("damaged at 0.0 s"));
}

#[test]
fn a_small_flac_that_unpacks_to_days_is_refused() {
    // Each frame is 65,535 samples of silence at 8 kHz.
    let header = from_hex(&format!("664c614380000022ffffffff00000000000001f400f0{}", "0".repeat(40)));
    let file = [header, from_hex("fff8740800fffeb6000000d36e").repeat(10_000)].concat();
    let Ok(Input::Audio(mut audio)) = open_with(Cursor::new(file), "") else { panic!() };
    let error = (0..1000).find_map(|_| audio.next().err()).unwrap();
    assert!(format!("{error:#}").contains("past the limit of 100 for each byte"), "{error:#}");
}

#[test]
fn faults_are_named() {
    assert!(error(&wav(1, 1, 16, &[]), "").contains("ends before its samples"));
    assert!(error(&wav(17, 1, 4, &data(&[])), "").contains("encoding 17"));
    assert!(error(&wav(1, 0, 16, &data(&[])), "").contains("0 channels"));
    assert!(error(&wav(1, 65, 8, &data(&[])), "").contains("the limit is 1 to 64"));
    assert!(error(&wav(1, 3, 16, &data(&[])), "").contains("--channel"));
    assert!(error(&wav(1, 1, 16, &data(&[])), "--iq").contains("two channels"));
    assert!(error(b"fLaC\0", "").contains("FLAC header"));
    assert!(error(&[0; 8], "--format s16").contains("--rate"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_damaged_wav_gives_finite_samples_or_an_error(at in 0..100_usize, byte: u8, length in 0..160_usize) {
        let mut bytes = wav(0x103, 2, 32, &data(&[0x7f; 64]));
        bytes[at] = byte;
        bytes.truncate(length);
        prop_assert!(read(&bytes, "").map_or(true, |(_, samples)| samples.iter().all(|x| x.is_finite())));
    }
}
