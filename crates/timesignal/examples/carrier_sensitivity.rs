//! Measures how soon and how well a `CarrierReceiver` locks, for each station, in noise and on a rough path.
//!
//!     cargo run --release -p timesignal --features carrier --example carrier_sensitivity

use std::time::Duration;

use timesignal::{CarrierReceiver, Dcf77, Event, Jjy, Msf, Rate, Utc, Wwvb};
use timesignal_sim::{Radio, Station, Transmitter};

/// IQ at this rate is quick to simulate, and has all that the front end hears.
const RATE: Rate = Rate::hz(500);
/// The same noise density gives an SNR that is this much lower in the 12 kHz band of an ADC at 24 kHz.
const BAND_DB: f64 = 13.8;
const RUNS: u64 = 20;
/// A run lasts an hour, or until it has given this many fixes.
const LENGTH: Duration = Duration::from_secs(3_600);
const FIXES: usize = 6;

/// What the runs of one row came to.
#[derive(Default)]
struct Tally {
    first_fixes_s: Vec<f64>,
    errors_s: Vec<f64>,
    /// Fixes that are further off than their own uncertainty.
    outside: usize,
}

fn run<S: Station>(snr_db: f64, is_rough: bool, seed: u64, tally: &mut Tally) {
    let start = Utc::from_unix(1_800_000_000 + 7_654_321 * seed as i64)
        .and_then(|utc| utc.with_nanosecond(seed as u32 * 47_300_000 % 1_000_000_000))
        .expect("a time in this century");
    let ppm = 10 * seed as i32 - 95;
    let radio = Radio::new(RATE, f64::from(S::CARRIER)).with_snr_db(snr_db + BAND_DB).with_clock_ppm(ppm);
    let rough = radio
        .with_fading(Duration::from_secs(100))
        .with_agc(Duration::from_millis(500))
        .with_drift_hz_per_s(0.003)
        .with_static(Duration::from_secs(3));
    let waveform = if is_rough { rough } else { radio }.with_seed(seed).receive(Transmitter::<S>::new(start));

    let mut receiver = CarrierReceiver::<S, _>::new(RATE).expect("any rate suits IQ");
    let fixes = waveform.iq(LENGTH).filter_map(|sample| match receiver.push(sample)? {
        Event::Fix(fix) => Some((receiver.instant(), fix)),
        _ => None,
    });
    let mut first_fix_s = f64::INFINITY;
    for (now, fix) in fixes.take(FIXES) {
        let error_s = waveform.keying().error_s(fix.at(), fix.utc());
        first_fix_s = first_fix_s.min(now.as_secs_f64());
        tally.errors_s.push(error_s);
        tally.outside += usize::from(error_s.abs() > fix.uncertainty().as_secs_f64());
    }
    tally.first_fixes_s.push(first_fix_s);
}

fn rows<S: Station>() {
    for (path, snr_db) in
        [("steady", -5), ("steady", -15), ("steady", -25), ("steady", -30), ("rough", -5), ("rough", -20)]
    {
        let mut tally = Tally::default();
        (0..RUNS).for_each(|seed| run::<S>(snr_db.into(), path == "rough", seed, &mut tally));
        tally.first_fixes_s.sort_by(f64::total_cmp);
        let fixed = tally.first_fixes_s.iter().filter(|seconds| seconds.is_finite()).count();
        let median_s = tally.first_fixes_s[RUNS as usize / 2];
        let fixes = tally.errors_s.len();
        let rms_ms =
            1e3 * (tally.errors_s.iter().map(|error| error * error).sum::<f64>() / fixes as f64).sqrt();
        let (name, outside) = (S::NAME, tally.outside);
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
