//! The modem and the UART on a link of their own.

use std::f64::consts::TAU;

use proptest::prelude::*;
use timesignal_chu::{Character, Modem, StopBits, Uart};
use timesignal_core::{Rate, Stage};

const IDLE: usize = 20;

fn audio(bytes: &[u8], stop_bits: usize, hz: u32, baud: f64, mistuning: f64, size: f64) -> Vec<f32> {
    let framed = bytes
        .iter()
        .flat_map(|&byte| (0..9 + stop_bits).map(move |n| (0x600 | u16::from(byte) << 1) >> n & 1));
    let bits: Vec<u16> = [1; IDLE].into_iter().chain(framed).chain([1; 4]).collect();
    let mut turns = 0.0;
    (0..(bits.len() as f64 * f64::from(hz) / baud) as usize)
        .map(|n| {
            let sample = size * (TAU * turns).sin();
            let bit = bits[(((n as f64 + 0.5) * baud / f64::from(hz)) as usize).min(bits.len() - 1)];
            turns += (2025.0 + 200.0 * f64::from(bit) + mistuning) / f64::from(hz);
            sample as f32
        })
        .collect()
}

fn receive(audio: &[f32], hz: u32, stop_bits: StopBits) -> Vec<Character> {
    let mut link = Modem::new(Rate::hz(hz)).unwrap().then(Uart::new(stop_bits));
    audio.iter().filter_map(|&sample| link.push(sample)).collect()
}

fn bytes(characters: &[Character]) -> Vec<u8> {
    characters.iter().map(|character| character.byte).collect()
}

#[test]
fn every_byte_comes_on_time_at_any_rate_level_and_tuning() {
    let sent: Vec<u8> = (0..=255).collect();
    for hz in [6_000, 8_000, 11_025, 22_050, 44_100, 48_000, 192_000] {
        for (mistuning, size) in [(0.0, 1.0), (75.0, 0.02), (-75.0, 0.02), (30.0, 1e-4)] {
            let heard = receive(&audio(&sent, 2, hz, 300.0, mistuning, size), hz, StopBits::Two);
            assert_eq!(bytes(&heard), sent, "{hz} Hz, off by {mistuning}");
            for (n, character) in heard.iter().enumerate() {
                let error = character.at.as_secs_f64() - (IDLE + 11 * (n + 1)) as f64 / 300.0;
                assert!(
                    error.abs() < 0.001 && character.confidence > 50,
                    "{hz} {mistuning} {character:?} {error}"
                );
            }
        }
    }
}

#[test]
fn one_stop_bit_and_a_sender_that_is_two_percent_off() {
    let sent: Vec<u8> = (0..=255).collect();
    for baud in [294.0, 300.0, 306.0] {
        assert_eq!(
            bytes(&receive(&audio(&sent, 1, 8_000, baud, 0.0, 0.5), 8_000, StopBits::One)),
            sent,
            "{baud}"
        );
    }
}

#[test]
fn the_mistuning_is_measured() {
    for mistuning in [-75, -20, 0, 60] {
        let mut modem = Modem::new(Rate::hz(8_000)).unwrap();
        modem.process(&audio(b"tuning", 2, 8_000, 300.0, mistuning.into(), 0.5), drop);
        assert!((modem.mistuning_hz() - mistuning).abs() <= 10, "{mistuning}: {}", modem.mistuning_hz());
    }
}

#[test]
fn an_offset_and_hum_do_no_harm() {
    let mut samples = audio(b"hum", 2, 8_000, 300.0, 0.0, 0.01);
    for (n, sample) in samples.iter_mut().enumerate() {
        *sample += 0.05 + 0.01 * (TAU * 60.0 * n as f64 / 8_000.0).sin() as f32;
    }
    // The offset's first step may pass for a start bit.
    assert!(bytes(&receive(&samples, 8_000, StopBits::Two)).ends_with(b"hum"));
}

#[test]
fn silence_has_no_characters_and_a_rate_has_limits() {
    assert_eq!(receive(&[0.0; 8_000], 8_000, StopBits::One), []);
    assert!(Modem::<i16>::new(Rate::hz(5_999)).is_err() && Modem::<i16>::new(Rate::hz(4_000_001)).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(7), ..Default::default() })]

    #[test]
    fn the_link_recovers_from_any_floats(junk in prop::collection::vec(prop::num::f32::ANY, 0..2_000)) {
        let samples = [junk, audio(&[0xFF; 12], 2, 8_000, 300.0, 0.0, 0.5), audio(b"back", 2, 8_000, 300.0, 0.0, 0.5)];
        prop_assert!(bytes(&receive(&samples.concat(), 8_000, StopBits::Two)).ends_with(b"back"));
    }

    #[test]
    fn characters_never_overlap(values in prop::collection::vec(any::<i8>(), 0..3_000)) {
        let mut uart = Uart::new(StopBits::One);
        let heard: Vec<Character> = values.into_iter().filter_map(|soft| uart.push(soft)).collect();
        prop_assert!(heard.windows(2).all(|pair| pair[1].at.nanos_since(pair[0].at) > 30_000_000));
    }
}
