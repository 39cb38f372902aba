//! Whole receivers on simulated carriers.
#![cfg(feature = "carrier")]

use std::mem::discriminant;
use std::time::Duration;

use timesignal::{CarrierReceiver, Dcf77, Event, Jjy, Msf, Rate, Wwvb};
use timesignal_sim::{Radio, Station, Transmitter};

/// In IQ at this rate, an SNR is 16.8 dB higher than for an ADC at 24 kHz.
const RATE: Rate = Rate::hz(250);

/// The seconds until the first fix, if there is one. It and the next must be within their bounds and `error_ms`.
fn lock_s<S: Station>(radio: Radio, seconds: u64, error_ms: f64) -> Option<f64> {
    let waveform = radio.receive(Transmitter::<S>::new("2031-03-09T17:52:23.456Z".parse().unwrap()));
    let mut receiver = CarrierReceiver::<S, _>::tuned(RATE, 0.0).unwrap();
    let mut times = Vec::new();
    for sample in waveform.iq(Duration::from_secs(seconds)) {
        let Some(Event::Fix(fix)) = receiver.push(sample) else { continue };
        for fix in [fix, receiver.now().unwrap()] {
            let error_s = waveform.keying().error_s(fix.at(), fix.utc()).abs();
            assert!(error_s <= fix.uncertainty().as_secs_f64().min(error_ms / 1e3), "{}: {error_s}", S::NAME);
        }
        assert_eq!(receiver.now().unwrap().at(), receiver.instant());
        times.push(receiver.instant().as_secs_f64());
        if times.len() == 2 {
            break;
        }
    }
    times.first().copied()
}

fn each_station(radio: Radio, seconds: u64, error_ms: f64) -> [Option<f64>; 4] {
    [lock_s::<Dcf77>, lock_s::<Msf>, lock_s::<Wwvb>, lock_s::<Jjy>].map(|lock| lock(radio, seconds, error_ms))
}

#[test]
fn a_clean_carrier_locks_in_two_minutes_or_so() {
    let locks = each_station(Radio::new(RATE, 4.0).with_snr_db(30.0).with_clock_ppm(40), 140, 4.0);
    assert!(locks.iter().all(Option::is_some), "{locks:?}");
}

#[test]
fn a_carrier_locks_at_minus_25_db_in_12_khz() {
    let locks = each_station(Radio::new(RATE, -6.0).with_snr_db(-8.2).with_clock_ppm(-20), 900, 20.0);
    assert!(locks.iter().all(Option::is_some), "{locks:?}");
}

#[test]
fn fades_gain_control_drift_and_static_only_delay_the_lock() {
    let radio = Radio::new(RATE, -5.0)
        .with_snr_db(0.0)
        .with_fading(Duration::from_secs(100))
        .with_agc(Duration::from_millis(500))
        .with_drift_hz_per_s(0.02)
        .with_static(Duration::from_secs(3));
    let locks = each_station(radio, 700, 15.0);
    assert!(locks.iter().all(Option::is_some), "{locks:?}");
}

#[test]
fn noise_gives_no_time() {
    assert_eq!(each_station(Radio::new(RATE, 0.0).with_snr_db(-100.0), 1_200, 0.0), [None; 4]);
}

#[test]
fn blocks_give_the_events_of_single_samples() {
    let (rate, start) = (Rate::hz(1_000), "2031-03-09T17:52:23.456Z".parse().unwrap());
    let waveform = Radio::new(rate, 0.0).with_snr_db(10.0).receive(Transmitter::<Msf>::new(start));
    let samples: Vec<_> = waveform.iq(Duration::from_secs(150)).collect();
    let mut single = CarrierReceiver::<Msf, _>::tuned(rate, 0.0).unwrap();
    let (mut by_block, mut events) = (single.clone(), Vec::new());
    for mut block in samples.chunks(4_321) {
        while let Some(event) = by_block.next_event(&mut block) {
            events.push((discriminant(&event), by_block.instant()));
        }
    }
    let mut tell = |sample| single.push(sample).map(|event| (discriminant(&event), single.instant()));
    assert_eq!(events, samples.iter().filter_map(|&sample| tell(sample)).collect::<Vec<_>>());
    assert!(by_block.now().is_some());
}
