//! IQ that its file's name or header describes.

use std::fs;

use super::*;
use crate::input::open_with_progress;

/// Opens the first of some files in a folder.
fn open(files: &[(&str, &[u8])], flags: &str) -> Result<Audio> {
    let folder = tempfile::tempdir()?;
    files.iter().try_for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes))?;
    match open_with_progress(&folder.path().join(files[0].0), &options(flags))?.0 {
        Input::Audio(audio) => Ok(audio),
        Input::Logic(_) => anyhow::bail!("no audio"),
    }
}

#[track_caller]
fn assert_pair(mut audio: Audio) {
    assert_eq!(audio.next().unwrap(), Some(Samples::Iq(&[Complex32::new(0.5, -1.0)])));
}

fn meta(global: &str, captures: &str) -> String {
    format!(r#"{{"global": {{"core:version": "1.0.0", {global}}}, "captures": [{captures}]}}"#)
}

#[test]
fn raw_iq_is_known_by_its_name() {
    let floats = [0.5_f32, -1.0].map(f32::to_le_bytes).concat();
    let files: [(&str, &[u8]); 5] = [
        ("a.cu8", &[0xc0, 0]),
        ("a.CS8", &[0x40, 0x80]),
        ("a.cs16", &[0, 0x40, 0, 0x80]),
        ("a.cf32", &floats),
        ("a.cfile", &floats),
    ];
    for file in files {
        assert_pair(open(&[file], "--rate 500").unwrap());
    }
    assert_pair(open(&[files[2]], "--rate 500 --format s16").unwrap());
}

#[test]
fn sigmf_is_opened_by_either_name() {
    let types: [(&str, &[u8]); 4] = [
        ("ci16_le", &[0, 0x40, 0, 0x80]),
        ("ci16_be", &[0x40, 0, 0x80, 0]),
        ("cu8", &[0xc0, 0]),
        ("cu32_le", &[0, 0, 0, 0xc0, 0, 0, 0, 0]),
    ];
    for (datatype, samples) in types {
        let global = format!(r#""core:datatype": "{datatype}", "core:sample_rate": 62.5"#);
        for meta in encodings(&meta(&global, r#"{"core:frequency": 7.75e4}"#)) {
            let files = [("a.sigmf-meta", &meta[..]), ("a.sigmf-data", samples)];
            for files in [files, [files[1], files[0]]] {
                let audio = open(&files, "").unwrap();
                assert_eq!((audio.rate().as_f64(), audio.centre_hz()), (62.5, Some(77_500.0)));
                assert_pair(audio);
            }
        }
    }
}

#[test]
fn faults_in_sigmf_are_named() {
    let faults = [
        (meta(r#""core:datatype": "cf16_le""#, ""), "samples of type \"cf16_le\""),
        (meta(r#""core:datatype": "cu8""#, ""), "give --rate"),
        (meta(r#""core:datatype": "cu8", "core:num_channels": 2"#, ""), "2 channels of IQ"),
        (meta(r#""core:datatype": "cu8", "core:dataset": "../b""#, ""), "in the same folder"),
        (meta(r#""core:datatype": "cu8", "core:dataset": "b""#, ""), "cannot open"),
        (meta(r#""core:datatype": "cu8""#, r#"{"core:header_bytes": 4}"#), "headers among them"),
        ("{}".to_owned(), "missing field `global`"),
        (" ".repeat(17 << 20), "past the limit of 16 MiB"),
    ];
    for (meta, message) in faults {
        let error = open(&[("a.sigmf-meta", meta.as_bytes()), ("a.sigmf-data", &[0, 0])], "").err().unwrap();
        assert_has(format!("{error:#}"), message);
    }
    assert_has(error(meta(r#""core:datatype": "cu8""#, "").as_bytes(), ""), "name the .sigmf-meta file");
}

#[test]
fn an_auxi_chunk_has_the_centre() {
    let binary = [&[7; 32][..], &77_350_u32.to_le_bytes(), &[0; 32]].concat();
    let xml = r#"<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="77350"/></SDR-XML-Root>"#;
    for body in [binary, xml.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let file = wav(1, 2, 16, &[chunk(b"auxi", body.len(), &body), data(&[0; 8])].concat());
        assert_eq!(open(&[("a.wav", &file)], "--iq").unwrap().centre_hz(), Some(77_350.0));
        assert_eq!(open(&[("a.wav", &file)], "--channel left").unwrap().centre_hz(), None);
    }
}
