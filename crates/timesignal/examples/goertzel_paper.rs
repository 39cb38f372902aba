//! The published Goertzel receiver for DCF77 beside ours, on the same samples.
//!
//! It samples at 24 kHz, takes the carrier's size in each 10 ms, and slices that at a share of its moving average.
//!
//!     cargo run --release -p timesignal --features carrier --example goertzel_paper

use std::error::Error;
use std::time::Duration;

use timesignal::{CarrierReceiver, Dcf77, Event, Level, Rate, Stage, Station};
use timesignal_dsp::{Complex, Envelope, Goertzel, Slicer};
use timesignal_sim::{Radio, Transmitter};

const RATE: Rate = Rate::hz(24_000);
const BLOCK_RATE: Rate = Rate::hz(100);
const BLOCK: usize = 240;
/// The paper's figures: the average's memory, the reduced carrier's size, and the mean size of the keyed carrier.
const MEMORY: Duration = Duration::from_secs(5);
const REDUCED: f64 = 0.15;
const MEAN_SIZE: f64 = 0.8725;
const SECONDS: usize = 1_200;

fn compare(snr_db: i8) -> Result<(), Box<dyn Error>> {
    let (carrier_hz, length) = (Dcf77::CARRIER.into(), Duration::from_secs(SECONDS as u64));
    // The signal starts on a second, so that no block straddles an edge.
    let transmitter = Transmitter::<Dcf77>::new("2026-12-20T06:00:20Z".parse()?);
    let waveform = Radio::new(RATE, carrier_hz).with_snr_db(snr_db.into()).receive(transmitter);

    let slicer = Slicer::<f32>::new(BLOCK_RATE, MEMORY, (1.0 + REDUCED) / 2.0 / MEAN_SIZE)?;
    let mut paper =
        Goertzel::<f32>::new(RATE, carrier_hz, BLOCK)?.then(Envelope::<Complex<f32>>::new()).then(slicer);
    let mut ours = CarrierReceiver::<Dcf77, f32>::new(RATE)?;

    let mut is_full = waveform.keying().samples(BLOCK_RATE, length).map(|level| level == Level::LOW);
    let (mut is_wrong, mut errors_s, mut first_fix) = (Vec::new(), Vec::new(), None);
    for sample in waveform.samples(length) {
        is_wrong.extend(paper.push(sample).map(|sliced| Some(sliced) != is_full.next()));
        if let Some(Event::Fix(fix)) = ours.push(sample) {
            first_fix.get_or_insert(ours.instant());
            errors_s.push(waveform.keying().error_s(fix.at(), fix.utc()).abs());
        }
    }

    // The first second is left out: the average has yet to see a full carrier.
    let seconds = || is_wrong.chunks(100).skip(1);
    let wrong_blocks = seconds().flatten().filter(|&&is_wrong| is_wrong).count();
    let wrong_seconds = seconds().filter(|second| second.contains(&true)).count();
    let worst_ms = 1e3 * errors_s.iter().copied().fold(0.0, f64::max);
    let ours =
        first_fix.map_or("none | -".to_owned(), |at| format!("{:.0} s | {worst_ms:.1} ms", at.as_secs_f64()));
    println!("| {snr_db} | {wrong_blocks} | {wrong_seconds} | {ours} |");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{SECONDS} s of DCF77 at each SNR\n");
    println!(
        "| SNR, dB | Paper: wrong blocks | Paper: seconds with one | Ours: first fix | Ours: worst error |"
    );
    println!("|---|---|---|---|---|");
    [0, -5, -10, -15, -20, -25, -28].into_iter().try_for_each(compare)
}
