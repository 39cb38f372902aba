use timesignal_core::{Obstacle, Rate, Stage};
use timesignal_wwv::{Demodulator, Error, Event, Receiver, Sample, Station};

use crate::{RATE, assert_true, audio, events, receiver, wwv};

#[test]
fn settings_past_the_limits_are_refused() {
    for hz in [0, 3_999, 384_001, u32::MAX] {
        assert_eq!(Receiver::<i16>::new(Station::Wwv, Rate::hz(hz)).err(), Some(Error::AudioRate));
    }
    assert_eq!(Demodulator::<u8>::new(Rate::hz(500)).err(), Some(Error::IqRate));
    for hz in [6_001.0, f64::NAN] {
        assert_eq!(
            Demodulator::<u8>::new(Rate::hz(12_000)).unwrap().with_offset_hz(hz).err(),
            Some(Error::Offset)
        );
    }
}

#[test]
fn silence_is_a_flat_line_and_noise_has_no_rhythm() {
    let noise = audio(&wwv().with_snr_db(-100.0), 300);
    for (signal, obstacle) in [(vec![0.0; 40_000], Obstacle::FlatLine), (noise, Obstacle::NoRhythm)] {
        let mut receiver = receiver(Station::Wwv);
        assert!(
            events(&mut receiver, &signal)
                .iter()
                .all(|event| matches!(event, Event::Second(_) | Event::Minute(_)))
        );
        assert_eq!(receiver.status().obstacle(), Some(obstacle));
    }
}

#[test]
fn it_locks_after_floats_of_every_kind() {
    let mut signal = audio(&wwv(), 200);
    for (n, sample) in signal[20_000..60_000].iter_mut().enumerate() {
        let wild = [f32::NAN, f32::INFINITY, f32::MAX, 1e-40, 0.0, -1e9];
        *sample =
            if n < 20_000 { wild[n / 3_400] } else { f32::from_bits((n as u32).wrapping_mul(0x9E37_79B9)) };
    }
    assert_true(&wwv(), &events(&mut receiver(Station::Wwv), &signal), 0.5);
}

#[test]
fn a_quiet_signal_on_an_adc_offset_locks() {
    let samples: Vec<u16> =
        audio(&wwv(), 150).iter().map(|sample| (0.002 * sample - 0.4).convert()).collect();
    let mut events = Vec::new();
    Receiver::new(Station::Wwv, RATE).unwrap().process(&samples, |event| events.push(event));
    assert_true(&wwv(), &events, 0.3);
}
