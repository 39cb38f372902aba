//! Runs seeded cold starts of the phase receivers, and prints lock times, errors and wrong fixes as a Markdown table.

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use oorandom::Rand32;
use timesignal::phase::PhaseCoded;
use timesignal::{Dcf77, Event, Fix, Leap, Lock, Msf, PhaseReceiver, Rate, Stage, Utc, Wwvb};
use timesignal_sim::{Complex32, Radio, Station, Transmitter};

/// A start ends this long after its lock.
const AFTER_LOCK_S: f64 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Path {
    Steady,
    /// Fades of 15 dB every 100 s, a gain control, a radio that drifts by 11 Hz an hour, and static every 3 s.
    Rough,
    /// MSF, as strong and 12 ms later.
    UnderMsf,
    /// A start within five minutes before an inserted or a deleted second.
    Leap,
    /// The station sends no phase code.
    Plain,
}

/// The path, and the full carrier over the noise in 1 Hz.
const DCF77: [(Path, f64); 9] = [
    (Path::Steady, 50.0),
    (Path::Steady, 30.0),
    (Path::Steady, 11.0),
    (Path::Steady, 6.0),
    (Path::Steady, 3.0),
    (Path::Rough, 40.0),
    (Path::Rough, 25.0),
    (Path::Leap, 14.0),
    (Path::Plain, 30.0),
];
const WWVB: [(Path, f64); 10] = [
    (Path::Steady, 40.0),
    (Path::Steady, 12.0),
    (Path::Steady, 6.0),
    (Path::Steady, 3.0),
    (Path::Steady, 0.0),
    (Path::Rough, 30.0),
    (Path::Rough, 20.0),
    (Path::UnderMsf, 20.0),
    (Path::Leap, 6.0),
    (Path::Plain, 30.0),
];

/// Runs cold starts on IQ for each station and path, and fails if a fix is wrong.
///
/// Each start draws its time, its tuning error (to 10 Hz), its clock error (to 30 ppm) and the sense of DCF77's chips.
/// A wrong fix is off by more than its bound and by half a second; one that is off by less is counted as beyond its
/// bound. Both are listed on standard error. The error and the bound are those of the locked fixes.
#[derive(Debug, Parser)]
struct Options {
    /// The cold starts in each row
    #[arg(default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    starts: u32,
    /// The seed of the first start
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// The length of each start. It ends sooner, five minutes after a lock
    #[arg(long, default_value_t = 40)]
    minutes: u16,
    /// Run only the rows whose beginning is this, as in "wwvb | Rough"
    #[arg(long, default_value = "")]
    only: String,
}

/// A station as it is simulated here.
struct Setup {
    rate: Rate,
    /// Its mean power against that of its full carrier.
    mean_db: f64,
    rows: &'static [(Path, f64)],
}

/// The fixes of one start, each with its error in seconds.
fn run<S: Station + PhaseCoded>(
    setup: &Setup,
    (path, dbhz): (Path, f64),
    minutes: u16,
    seed: u64,
) -> Vec<(Fix, f64)> {
    let mut random = Rand32::new(seed);
    let mut draw = |least: f64, most: f64| least + (most - least) * f64::from(random.rand_float());
    let unix = if path == Path::Leap {
        1_483_228_800 - draw(1.0, 300.0) as i64
    } else {
        draw(1e9, 4e9) as i64 + draw(0.0, 3_600.0) as i64
    };
    let start =
        Utc::from_unix(unix).and_then(|utc| utc.with_nanosecond(draw(0.0, 0.999e9) as u32)).expect("a time");
    // DCF77 has no way to delete a second.
    let leaps = [Leap::Insert, if S::NAME == "wwvb" { Leap::Delete } else { Leap::Insert }];
    let leap = if path == Path::Leap { leaps[seed as usize % 2] } else { Leap::Absent };
    let sender =
        Transmitter::<S>::new(start).with_leap(leap).with_chip_degrees(15.6_f64.copysign(draw(-1.0, 1.0)));

    let clean = Radio::new(setup.rate, draw(-10.0, 10.0)).with_clock_ppm(draw(-30.0, 30.0) as i32);
    let snr_db = dbhz + setup.mean_db - 10.0 * setup.rate.as_f64().log10();
    let mut radio = clean.with_seed(seed).with_snr_db(snr_db).with_phase_code(path != Path::Plain);
    if path == Path::Rough {
        radio = radio.with_fading(Duration::from_secs(100)).with_agc(Duration::from_millis(500));
        radio = radio.with_drift_hz_per_s(0.003).with_static(Duration::from_secs(3));
    }
    let (waveform, length) = (radio.receive(sender), Duration::from_secs(60 * u64::from(minutes)));
    // Without noise it takes all of the loudness. Its mean power is 1.3 dB nearer to its full carrier's than WWVB's is.
    let msf_size = (10_f64.powf(0.13) / (1.0 + 10_f64.powf(-snr_db / 10.0))).sqrt() as f32;
    let msf = (path == Path::UnderMsf)
        .then(|| clean.with_seed(!seed).receive(Transmitter::<Msf>::new(start)).iq(length));
    let delay = std::iter::repeat_n(Complex32::ZERO, (0.012 * setup.rate.as_f64()) as usize);
    let mut msf = delay.chain(msf.into_iter().flatten());
    let mut samples = waveform.iq(length).map(|own| own + msf.next().unwrap_or_default() * msf_size);

    let mut receiver = PhaseReceiver::<S, Complex32>::tuned(setup.rate, 0.0).expect("a valid rate");
    let mut fixes: Vec<(Fix, f64)> = Vec::new();
    while fixes
        .first()
        .is_none_or(|(first, _)| receiver.instant().as_secs_f64() < first.at().as_secs_f64() + AFTER_LOCK_S)
    {
        let block: Vec<Complex32> = samples.by_ref().take(4_096).collect();
        if block.is_empty() {
            break;
        }
        receiver.process(&block, |event| {
            if let Event::Fix(fix) = event {
                fixes.push((fix, waveform.keying().error_s(fix.at(), fix.utc())));
            }
        });
    }
    fixes
}

/// The value that this share of `count` values does not pass, if those that are missing count as the largest.
fn quantile(mut values: Vec<f64>, count: usize, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(((count as f64 * share).ceil() as usize).checked_sub(1)?).copied()
}

/// Prints the rows of a station, and gives the number of wrong fixes.
fn station<S: Station + PhaseCoded>(options: &Options, setup: &Setup) -> usize {
    let mut all_wrong = 0;
    for &(path, dbhz) in setup.rows {
        let label = format!("{} | {path:?} | {dbhz}", S::NAME);
        if !label.starts_with(&options.only) {
            continue;
        }
        let (mut times, mut squares, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
        let (mut count, mut wrong, mut beyond) = (0, 0, 0);
        for seed in (u64::from(options.seed)..).take(options.starts as usize) {
            let fixes = run::<S>(setup, (path, dbhz), options.minutes, seed);
            times.extend(fixes.first().map(|(fix, _)| fix.at().as_secs_f64()));
            count += fixes.len();
            for (fix, error_s) in fixes {
                let bound_s = fix.uncertainty().as_secs_f64();
                if error_s.abs() > bound_s {
                    *(if error_s.abs() > 0.5 { &mut wrong } else { &mut beyond }) += 1;
                    eprintln!("{label}, seed {seed}: {fix:?} is off by {error_s} s");
                }
                if fix.lock() == Lock::Locked {
                    squares.push(error_s * error_s);
                    bounds.push(bound_s);
                }
            }
        }
        let (starts, locked) = (options.starts as usize, squares.len());
        let [median, slow] = [0.5, 0.9].map(|share| {
            quantile(times.clone(), starts, share).map_or("-".into(), |seconds| format!("{seconds:.0}"))
        });
        let rms_s = (locked > 0).then(|| (squares.iter().sum::<f64>() / locked as f64).sqrt());
        let [rms, bound] = [rms_s, quantile(bounds, locked, 0.5)]
            .map(|seconds| seconds.map_or("-".into(), |seconds| format!("{:.3}", 1e3 * seconds)));
        println!(
            "| {label} | {}/{starts} | {median} | {slow} | {rms} | {bound} | {count} | {wrong} | {beyond} |",
            times.len()
        );
        all_wrong += wrong;
    }
    all_wrong
}

fn main() -> ExitCode {
    let options = Options::parse();
    println!(
        "| Station | Path | dB-Hz | Locked | Median, s | 90 %, s | RMS error, ms | Median bound, ms | Fixes | Wrong | Beyond bound |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let wrong = station::<Dcf77>(&options, &Setup { rate: Rate::hz(4_000), mean_db: -0.64, rows: &DCF77 })
        + station::<Wwvb>(&options, &Setup { rate: Rate::hz(1_000), mean_db: -1.89, rows: &WWVB });
    if wrong == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
