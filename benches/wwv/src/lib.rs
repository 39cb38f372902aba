//! The speed benchmark's cases.

use std::hint::black_box;
use std::time::Duration;

use timesignal::wwv::{Complex, Demodulator, Receiver, Sample, Station, ToneDetector};
use timesignal::{Rate, Stage};
use timesignal_sim::wwv::Broadcast;

/// Samples in each call of `process`: 20 ms at 8 kHz.
const BLOCK: usize = 160;

/// The names of the cases.
pub const CASES: [&str; 7] = ["locked", "weak", "noise", "push", "48k", "tones", "iq-2400k"];

/// A cold start on a signal that has been made beforehand.
pub struct Case {
    /// The length of the signal.
    pub samples: usize,
    /// Decodes all of it.
    pub run: Box<dyn Fn()>,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a case of {} samples", self.samples)
    }
}

/// The case of this name, if there is one.
pub fn case(name: &str) -> Option<Case> {
    let broadcast = Broadcast::new(Station::Wwv, "2026-06-30T23:27:41.370Z".parse().ok()?).with_clock_ppm(30);
    let audio = |snr_db: f64, hz: u32, seconds: u64| -> Vec<i16> {
        broadcast
            .with_snr_db(snr_db)
            .samples(Rate::hz(hz), Duration::from_secs(seconds))
            .map(Sample::convert)
            .collect()
    };
    let receiver = |hz: u32| Receiver::<i16>::new(Station::Wwv, Rate::hz(hz)).ok();
    Some(match name {
        "locked" => in_blocks(receiver(8_000)?, audio(10.0, 8_000, 300)),
        "weak" => in_blocks(receiver(8_000)?, audio(-20.0, 8_000, 300)),
        "noise" => in_blocks(receiver(8_000)?, audio(-100.0, 8_000, 300)),
        "push" => one_by_one(receiver(8_000)?, audio(10.0, 8_000, 300)),
        "48k" => in_blocks(receiver(48_000)?, audio(10.0, 48_000, 60)),
        "tones" => in_blocks(ToneDetector::new(Rate::hz(8_000)).ok()?, audio(10.0, 8_000, 300)),
        "iq-2400k" => {
            let rate = Rate::hz(2_400_000);
            let iq = broadcast.iq(rate, 0.0, Duration::from_secs(1));
            let radio = Demodulator::<u8>::new(rate)
                .ok()?
                .then(Receiver::<f32>::new(Station::Wwv, Rate::hz(8_000)).ok()?);
            in_blocks(
                radio,
                iq.map(|sample| Complex::new(sample.re.convert(), sample.im.convert())).collect(),
            )
        }
        _ => return None,
    })
}

fn in_blocks<S: Stage<Input: Copy> + Clone + 'static>(stage: S, signal: Vec<S::Input>) -> Case {
    let samples = signal.len();
    let run = move || {
        let mut stage = stage.clone();
        signal.chunks(BLOCK).for_each(|block| stage.process(block, |event| drop(black_box(event))));
    };
    Case { samples, run: Box::new(run) }
}

fn one_by_one(receiver: Receiver<i16>, signal: Vec<i16>) -> Case {
    let samples = signal.len();
    let run = move || {
        let mut receiver = receiver.clone();
        signal.iter().filter_map(|&sample| receiver.push(sample)).for_each(|event| _ = black_box(event));
    };
    Case { samples, run: Box::new(run) }
}
