//! Measures how soon and how well a `CarrierReceiver` locks, for each station, in noise, on a rough path,
//! beside a spur and behind a radio in AM mode.
//!
//!     cargo run --release -p timesignal --features carrier --example carrier_sensitivity

use std::time::Duration;

use timesignal::carrier::Input;
use timesignal::{CarrierReceiver, Dcf77, Event, Fix, Instant, Jjy, Msf, Rate, Utc, Wwvb};
use timesignal_sim::{Radio, Station, Transmitter, coupled};

/// IQ at this rate is quick to simulate, and has all that the front end hears.
const RATE: Rate = Rate::hz(500);
/// The same noise density gives an SNR that is this much lower in the 12 kHz band of an ADC at 24 kHz.
const BAND_DB: f64 = 13.8;
const RUNS: u64 = 20;
/// A run lasts an hour, or until it has given this many fixes.
const LENGTH: Duration = Duration::from_secs(3_600);
const FIXES: usize = 6;

/// The way from the station to the receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Path {
    Steady,
    Rough,
    Spur,
    Detected,
}

/// What the runs of one row came to.
#[derive(Default)]
struct Tally {
    first_fixes_s: Vec<f64>,
    errors_s: Vec<f64>,
    /// Fixes that are further off than their own uncertainty.
    outside: usize,
}

/// The first fixes, each with the instant at which it came.
fn fixes<S: Station, X: Input>(
    mut receiver: CarrierReceiver<S, X>,
    samples: impl Iterator<Item = X>,
) -> Vec<(Instant, Fix)> {
    let fixes = samples.filter_map(|sample| match receiver.push(sample)? {
        Event::Fix(fix) => Some((receiver.instant(), fix)),
        _ => None,
    });
    fixes.take(FIXES).collect()
}

fn run<S: Station>(snr_db: f64, path: Path, seed: u64, tally: &mut Tally) {
    let start = Utc::from_unix(1_800_000_000 + 7_654_321 * seed as i64)
        .and_then(|utc| utc.with_nanosecond(seed as u32 * 47_300_000 % 1_000_000_000))
        .expect("a time in this century");
    let ppm = 10 * seed as i32 - 95;
    let radio = Radio::new(RATE, f64::from(S::CARRIER)).with_snr_db(snr_db + BAND_DB).with_clock_ppm(ppm);
    let radio = match path {
        Path::Rough => radio
            .with_fading(Duration::from_secs(100))
            .with_agc(Duration::from_millis(500))
            .with_drift_hz_per_s(0.003)
            .with_static(Duration::from_secs(3)),
        // From 3 to 20 Hz away, on either side in turn.
        Path::Spur => {
            radio.with_spur(6.0, (3.0 + 0.89 * seed as f64) * if seed.is_multiple_of(2) { 1.0 } else { -1.0 })
        }
        Path::Steady | Path::Detected => radio,
    };
    let waveform = radio.with_seed(seed).receive(Transmitter::<S>::new(start));
    let fixes = if path == Path::Detected {
        let receiver = CarrierReceiver::<S, _>::tuned(RATE, 0.0).expect("any rate suits a detected carrier");
        fixes(receiver, coupled(waveform.envelope(LENGTH), RATE, 1.0 + seed as f64))
    } else {
        fixes(CarrierReceiver::<S, _>::new(RATE).expect("any rate suits IQ"), waveform.iq(LENGTH))
    };
    let mut first_fix_s = f64::INFINITY;
    for (now, fix) in fixes {
        let error_s = waveform.keying().error_s(fix.at(), fix.utc());
        first_fix_s = first_fix_s.min(now.as_secs_f64());
        tally.errors_s.push(error_s);
        tally.outside += usize::from(error_s.abs() > fix.uncertainty().as_secs_f64());
    }
    tally.first_fixes_s.push(first_fix_s);
}

fn rows<S: Station>() {
    use Path::{Detected, Rough, Spur, Steady};
    let steady = [(Steady, -5), (Steady, -15), (Steady, -25), (Steady, -30)];
    for (path, snr_db) in
        steady.into_iter().chain([(Rough, -5), (Rough, -20), (Spur, -5), (Spur, -15), (Detected, 10)])
    {
        let mut tally = Tally::default();
        (0..RUNS).for_each(|seed| run::<S>(snr_db.into(), path, seed, &mut tally));
        tally.first_fixes_s.sort_by(f64::total_cmp);
        let fixed = tally.first_fixes_s.iter().filter(|seconds| seconds.is_finite()).count();
        let median_s = tally.first_fixes_s[RUNS as usize / 2];
        let fixes = tally.errors_s.len();
        let rms_ms =
            1e3 * (tally.errors_s.iter().map(|error| error * error).sum::<f64>() / fixes as f64).sqrt();
        let (name, path, outside) = (S::NAME, format!("{path:?}").to_lowercase(), tally.outside);
        println!(
            "| {name} | {path} | {snr_db} | {fixed} | {median_s:.0} | {rms_ms:.1} | {outside} of {fixes} |"
        );
    }
}

fn main() {
    println!(
        "| Station | Path | SNR, dB | Locked, of {RUNS} | Median, s | RMS error, ms | Outside their bound |"
    );
    println!("|---|---|---|---|---|---|---|");
    rows::<Dcf77>();
    rows::<Msf>();
    rows::<Wwvb>();
    rows::<Jjy>();
}
