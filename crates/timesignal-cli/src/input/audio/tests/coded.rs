//! What other programs have encoded.

use super::*;

const MP3: &[u8] = include_bytes!("samples/tone.mp3");
const OGG: &[u8] = include_bytes!("samples/tone.ogg");
const M4A: &[u8] = include_bytes!("samples/tone.m4a");
const AIFF: &[u8] = include_bytes!("samples/tone.aiff");

/// The first sample that is loud.
fn onset(samples: &[f32]) -> usize {
    samples.iter().position(|sample| sample.abs() > 0.25).unwrap()
}

#[test]
fn a_tone_begins_where_it_did_before_it_was_encoded() {
    for file in [MP3, OGG, M4A, AIFF] {
        let (is_iq, samples) = read(file, "").unwrap();
        assert_eq!((is_iq, onset(&samples)), (false, 2001), "{:?}", &file[..8]);
        assert!((samples[3002] - 0.5).abs() < 0.1);
    }
    // Bare AAC does not say what its encoder has put first.
    assert_eq!(onset(&read(include_bytes!("samples/tone.aac"), "").unwrap().1), 2001 + 1024);
}

#[test]
fn opus_is_refused_by_name() {
    assert_has(error(include_bytes!("samples/tone.opus"), ""), "this is Opus audio: convert it to WAV");
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    assert_has(error(&AIFF[..6000], ""), "the AIFF data is damaged at 0.");
    assert_has(error(&M4A[..M4A.len() / 2], ""), "cannot read the MP4 header");
    for (file, warnings) in [(MP3, 0), (&MP3[..MP3.len() * 2 / 3], 1)] {
        let stream = Stream::new(Cursor::new(file));
        let progress = stream.progress();
        let Ok(Input::Audio(mut audio)) = from_stream(stream, &options("")) else { panic!() };
        while audio.next().unwrap().is_some() {}
        assert_eq!(progress.take_warnings().len(), warnings);
    }
}

#[test]
fn companded_wav_follows_g711() {
    let samples = |kind, bytes: &[u8]| {
        read(&wav(kind, 1, 8, &data(bytes)), "")
            .unwrap()
            .1
            .iter()
            .map(|x| (x * 32_768.0) as i32)
            .collect::<Vec<_>>()
    };
    assert_eq!(samples(7, &[0x00, 0x80, 0xff, 0xfe]), [-32_124, 32_124, 0, 8]);
    assert_eq!(samples(6, &[0x2a, 0xaa, 0xd5, 0x55]), [-32_256, 32_256, 8, -8]);
}

#[test]
fn twenty_four_bits_are_found_at_either_end_of_four_bytes() {
    let low = [1, 0, 0x40, 0, 0, 0, 0x80, 0xff];
    for body in [low, [0, 1, 0, 0x40, 0, 0, 0, 0x80]] {
        let mut file = wav(1, 1, 32, &data(&body));
        // The format's last field is the bits of a sample.
        let bits = file.len() - data(&body).len() - 2;
        file[bits] = 24;
        assert_eq!(read(&file, "").unwrap().1, [0.5 + 0.5_f32.powi(23), -1.0]);
    }
}
