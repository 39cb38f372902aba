//! Starts the receiver cold on simulated signals, and prints how soon and how well it tells the time.
//!
//! Usage: `chu-sweep [RUNS [PATTERN]]`. It fails if a fix is further off than its own bound.

use std::error::Error;
use std::time::Duration;

use timesignal_chu::{Event, Receiver};
use timesignal_core::{Rate, Utc};
use timesignal_sim::chu::Broadcast;

const RATE: Rate = Rate::hz(8_000);

/// The signal-to-noise ratio in dB, the Doppler spread and the mistuning in hertz, and the minutes of each run.
const CHANNELS: &[(f64, f64, f64, u64)] = &[
    (20.0, 0.0, 0.0, 4),
    (3.0, 0.0, 0.0, 4),
    (0.0, 0.0, 0.0, 4),
    (-3.0, 0.0, 0.0, 6),
    (-6.0, 0.0, 0.0, 10),
    (-8.0, 0.0, 0.0, 20),
    (-10.0, 0.0, 0.0, 30),
    (3.0, 0.0, 75.0, 4),
    (-6.0, 0.0, 75.0, 10),
    (6.0, 0.05, 0.0, 6),
    (-3.0, 0.05, 0.0, 20),
    (6.0, 1.0, 0.0, 10),
];

#[derive(Default)]
struct Tally {
    locks_s: Vec<f64>,
    errors_s: Vec<f64>,
    bounds_s: Vec<f64>,
    frames: usize,
    wrong_frames: usize,
    lost: usize,
}

impl Tally {
    fn run(&mut self, broadcast: Broadcast, minutes: u64) -> Result<(), Box<dyn Error>> {
        let (mut receiver, mut lock_s) = (Receiver::new(RATE)?, f64::INFINITY);
        for sample in broadcast.samples(RATE, Duration::from_secs(60 * minutes)) {
            match receiver.push(sample) {
                Some(Event::Fix(fix)) => {
                    lock_s = lock_s.min(fix.at().as_secs_f64());
                    self.errors_s.push(broadcast.error_s(fix.at(), fix.utc()).abs());
                    self.bounds_s.push(fix.uncertainty().as_secs_f64());
                }
                Some(Event::Minute(line)) => match line.minute.frame {
                    Some(frame) if broadcast.error_s(frame.at, frame.utc).abs() < 0.5 => self.frames += 1,
                    Some(_) => self.wrong_frames += 1,
                    None => {}
                },
                Some(Event::Lost) => self.lost += 1,
                _ => {}
            }
        }
        self.locks_s.push(lock_s);
        Ok(())
    }

    /// The largest share of its bound that any fix's error took.
    fn worst_share(&self) -> f64 {
        self.errors_s.iter().zip(&self.bounds_s).map(|(error, bound)| error / bound).fold(0.0, f64::max)
    }
}

fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(f64::NAN)
}

fn main() -> Result<(), Box<dyn Error>> {
    let runs: u64 = std::env::args().nth(1).map_or(Ok(20), |runs| runs.parse())?;
    let (pattern, mut worst) = (std::env::args().nth(2).unwrap_or_default(), 0.0_f64);
    println!(
        "| Channel | Minutes | Locked | Median lock | Error, rms | Median bound | Worst error / bound | Lost | Frames | Wrong frames |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    for &(snr_db, spread_hz, mistuning_hz, minutes) in CHANNELS {
        let mut name = format!("{snr_db} dB");
        name.extend((spread_hz > 0.0).then(|| format!(", fading {spread_hz} Hz")));
        name.extend((mistuning_hz > 0.0).then(|| format!(", ±{mistuning_hz} Hz")));
        if !name.contains(&pattern) {
            continue;
        }
        let mut tally = Tally::default();
        for seed in 0..runs {
            // The golden ratio spreads the starts evenly over twelve years, and over the minute.
            let share = (seed as f64 * 0.618_033_988_75).fract();
            let start = Utc::from_unix(1_704_067_200 + (share * 6.3e6) as i64 * 60 + (share * 60.0) as i64);
            let start = start.and_then(|start| start.with_nanosecond(((share * 60.0).fract() * 1e9) as u32));
            let broadcast = Broadcast::new(start.ok_or("no such time")?)
                .with_snr_db(snr_db)
                .with_fading_hz(spread_hz)
                .with_mistuning_hz(if seed % 2 == 0 { mistuning_hz } else { -mistuning_hz })
                .with_clock_ppm((seed * 37 % 101) as i32 - 50);
            tally.run(broadcast.with_seed(seed), minutes)?;
        }
        let mean_square =
            tally.errors_s.iter().map(|error| error * error).sum::<f64>() / tally.errors_s.len() as f64;
        println!(
            "| {name} | {minutes} | {} of {runs} | {:.0} s | {:.3} ms | {:.2} ms | {:.2} | {} | {} % | {} |",
            tally.locks_s.iter().filter(|lock| lock.is_finite()).count(),
            median(&tally.locks_s),
            1e3 * mean_square.sqrt(),
            1e3 * median(&tally.bounds_s),
            tally.worst_share(),
            tally.lost,
            100 * tally.frames as u64 / (runs * minutes).max(1),
            tally.wrong_frames,
        );
        worst = worst.max(tally.worst_share());
    }
    if worst > 1.0 { Err("a fix was further off than its bound".into()) } else { Ok(()) }
}
