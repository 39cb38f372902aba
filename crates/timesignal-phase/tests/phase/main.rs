//! The frames, and the fronts on simulated signals.

mod als162;
mod dcf77;
mod frames;
mod inputs;
mod wwvb;

use std::time::Duration;

use proptest::test_runner::{Config, RngSeed};
use timesignal_core::{Rate, Stage, Utc};
use timesignal_phase::{Complex, Front, PhaseCoded, Second};
use timesignal_sim::{Radio, Signal, Station, Transmitter};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

/// IQ of a station, and the truth about it.
struct Air<S> {
    rate: Rate,
    samples: Vec<Complex<f32>>,
    truth: Signal<S>,
}

impl<S: Station + PhaseCoded> Air<S> {
    /// The carrier is 1.3 Hz from the centre, and its mean power `dbhz` over the noise in 1 Hz.
    fn new(
        transmitter: Transmitter<S>,
        hz: u32,
        dbhz: f64,
        seconds: u64,
        path: impl Fn(Radio) -> Radio,
    ) -> Self {
        let rate = Rate::hz(hz);
        let radio = Radio::new(rate, 1.3).with_snr_db(dbhz - 10.0 * f64::from(hz).log10()).with_clock_ppm(17);
        let waveform = path(radio).receive(transmitter);
        Self { rate, samples: waveform.iq(Duration::from_secs(seconds)).collect(), truth: *waveform.keying() }
    }

    fn read(&self) -> Vec<Second> {
        let mut seconds = Vec::new();
        Front::<S, _>::new(self.rate, 0.0).unwrap().process(&self.samples, |second| seconds.push(second));
        seconds
    }

    /// The true second that begins as this one ends.
    fn next(&self, second: &Second) -> Utc {
        self.truth.utc_at(second.end + Duration::from_millis(500)).with_nanosecond(0).unwrap()
    }

    fn error_s(&self, second: &Second) -> f64 {
        self.truth.error_s(second.end, self.next(second))
    }

    fn assert_bounds_hold(&self, seconds: &[Second]) {
        for second in seconds {
            let error_s = self.error_s(second);
            assert!(error_s.abs() <= second.uncertainty.as_secs_f64(), "{second:?} is {error_s} s off");
        }
    }

    fn rms_s(&self, seconds: &[Second]) -> f64 {
        (seconds.iter().map(|second| self.error_s(second).powi(2)).sum::<f64>() / seconds.len() as f64).sqrt()
    }
}

/// Of readings that give the true bit this support, about as many are wrong as their claims allow.
fn assert_calibrated(supports: impl Iterator<Item = f32> + Clone) {
    let wrong = supports.clone().filter(|&support| support < 0.0).count() as f32;
    let due: f32 =
        supports.filter(|&support| support != 0.0).map(|support| 1.0 / (1.0 + support.abs().exp())).sum();
    assert!(due > 10.0 && (0.6..1.3).contains(&(wrong / due)), "{wrong} are wrong, and {due} may be");
}
