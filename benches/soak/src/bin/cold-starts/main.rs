//! Runs seeded cold starts of the longwave receivers, and prints lock times and wrong fixes as a Markdown table.

mod trial;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use timesignal::{Receiver, SmallReceiver, each_station};
use timesignal_sim::{Module, Station};

use crate::trial::{Hint, Noise, Outcome, Trial};

const fn bursts(share: f64, millis: u64) -> Noise {
    Noise::Random(Module::ideal().with_bursts(share, Duration::from_millis(millis)))
}

const fn flips(share: f64) -> Noise {
    Noise::Random(Module::ideal().with_flips(share))
}

const fn ragged(millis: u64) -> Noise {
    Noise::Random(Module::ideal().with_ragged_ends(Duration::from_millis(millis)))
}

const NOISES: [(&str, Noise); 17] = [
    ("clean", Noise::Random(Module::ideal())),
    ("typical", Noise::Random(Module::typical())),
    ("flips-15", flips(0.15)),
    ("flips-25", flips(0.25)),
    ("flips-33", flips(0.33)),
    ("flips-40", flips(0.40)),
    ("bursts-30ms-40", bursts(0.4, 30)),
    ("bursts-30ms-60", bursts(0.6, 30)),
    ("bursts-200ms-15", bursts(0.15, 200)),
    ("bursts-300ms-3", bursts(0.03, 300)),
    ("bursts-300ms-25", bursts(0.25, 300)),
    ("bursts-1s-25", bursts(0.25, 1000)),
    ("timed-400ms-60s", Noise::Timed { length_ms: 400, period_s: 60 }),
    ("timed-250ms-10s", Noise::Timed { length_ms: 250, period_s: 10 }),
    ("timed-2500ms-30s", Noise::Timed { length_ms: 2500, period_s: 30 }),
    ("ragged-20ms", ragged(20)),
    ("ragged-45ms", ragged(45)),
];

/// Runs cold starts at 100 Hz for each station, noise and kind of hint, and fails if a fix is wrong.
///
/// Each start draws its time, polarity, pulse stretch (to 30 ms) and clock error (to 50 ppm for even seeds and 0.5 %
/// for odd). A random noise's name ends in its percentage, and a timed one's in its period. A wrong fix is off by more than its bound and by half a second;
/// one that is off by less is counted as beyond its bound. Both are listed on standard error.
#[derive(Debug, Parser)]
struct Options {
    /// The cold starts in each row
    #[arg(default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    starts: u32,
    /// The seed of the first start
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// The length of each start. It ends sooner, five minutes after a lock
    #[arg(long, default_value_t = 30)]
    minutes: u16,
    /// Use the small receiver
    #[arg(long)]
    small: bool,
    /// Run this station alone
    #[arg(long, value_parser = each_station!(S => <S as timesignal::Station>::NAME))]
    station: Option<String>,
    /// Run this noise alone
    #[arg(long, value_parser = NOISES.map(|(name, _)| name))]
    noise: Option<String>,
}

/// The time by which `percent` of all the starts had locked.
fn percentile(sorted: &[f64], starts: usize, percent: usize) -> String {
    sorted.get((starts * percent).div_ceil(100) - 1).map_or("-".into(), |seconds| format!("{seconds:.0}"))
}

/// The counts of many rows.
#[derive(Debug, Default)]
struct Tally {
    starts: usize,
    locks: usize,
    fixes: usize,
    wrong: usize,
    beyond_bound: usize,
}

/// Prints a row, and adds its counts to `tally`.
fn row(label: &str, outcomes: &[(u64, Outcome)], tally: &mut Tally) {
    let mut times: Vec<f64> = outcomes.iter().filter_map(|(_, outcome)| outcome.lock_s).collect();
    times.sort_by(f64::total_cmp);
    let total =
        |count: fn(&Outcome) -> usize| outcomes.iter().map(|(_, outcome)| count(outcome)).sum::<usize>();
    let (starts, wrong) = (outcomes.len(), total(|outcome| outcome.wrong.len()));
    let [median, slow] = [50, 90].map(|percent| percentile(&times, starts, percent));
    let (fixes, beyond) = (total(|outcome| outcome.fixes), total(|outcome| outcome.beyond_bound.len()));
    println!("| {label} | {}/{starts} | {median} | {slow} | {fixes} | {wrong} | {beyond} |", times.len());
    for (seed, outcome) in outcomes {
        if let Some((fix, error_s)) = outcome.wrong.first().or(outcome.beyond_bound.first()) {
            let (at, utc, lock, bound) = (fix.at().as_secs_f64(), fix.utc(), fix.lock(), fix.uncertainty());
            eprintln!(
                "{label}, seed {seed}: at {at:.0} s, {utc:.3} ({lock:?}, bound {bound:.0?}) is off by {error_s:.3} s"
            );
        }
    }
    tally.starts += starts;
    tally.locks += times.len();
    tally.fixes += fixes;
    tally.wrong += wrong;
    tally.beyond_bound += beyond;
}

fn station<S: Station>(options: &Options, tally: &mut Tally) {
    let is_chosen = |choice: &Option<String>, name: &str| choice.as_ref().is_none_or(|choice| choice == name);
    let length = Duration::from_secs(60 * u64::from(options.minutes));

    for (name, noise) in NOISES {
        if !is_chosen(&options.station, S::NAME) || !is_chosen(&options.noise, name) {
            continue;
        }
        for (place, hint) in (0..).zip([Hint::None, Hint::Right, Hint::Wrong]) {
            let run = |seed: u64| {
                let trial = Trial { noise, hint, length, seed };
                (
                    seed,
                    if options.small {
                        trial.run(SmallReceiver::<S>::new)
                    } else {
                        trial.run(<Receiver<S>>::new)
                    },
                )
            };
            // Each kind of hint has signals of its own, so that all starts are independent.
            let first = u64::from(options.seed) + place * u64::from(options.starts);
            let outcomes: Vec<_> = (first..).take(options.starts as usize).map(run).collect();
            row(&format!("{} | {name} | {hint:?}", S::NAME), &outcomes, tally);
        }
    }
}

fn main() -> ExitCode {
    let options = Options::parse();
    println!("| Station | Noise | Hint | Locked | Median, s | 90 %, s | Fixes | Wrong | Beyond bound |");
    println!("|---|---|---|--:|--:|--:|--:|--:|--:|");
    let mut tally = Tally::default();
    for run in each_station!(S => station::<S> as fn(&_, &mut _)) {
        run(&options, &mut tally);
    }
    let Tally { starts, locks, fixes, wrong, beyond_bound } = tally;
    println!("| All | | | {locks}/{starts} | | | {fixes} | {wrong} | {beyond_bound} |");
    if wrong == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(test)]
mod tests {
    use timesignal::{Bpc, Dcf77, Msf, Wwvb};

    use super::*;

    fn assert_right<S: Station>(name: &str, seed: u64) {
        let (_, noise) = NOISES.into_iter().find(|noise| noise.0 == name).unwrap();
        let trial = Trial { noise, hint: Hint::None, length: Duration::from_secs(1800), seed };
        assert_eq!(trial.run(<Receiver<S>>::new).wrong, [], "{} {name} {seed}", S::NAME);
    }

    #[test]
    fn rare_bursts_that_spoil_two_readings_give_no_wrong_time() {
        assert_right::<Wwvb>("bursts-300ms-3", 23_752);
        assert_right::<Wwvb>("bursts-300ms-3", 58_102);
        assert_right::<Dcf77>("bursts-300ms-3", 5359);
    }

    #[test]
    fn nor_does_a_burst_that_nearly_fits_in_every_frame() {
        assert_right::<Wwvb>("timed-2500ms-30s", 120);
        assert_right::<Msf>("timed-2500ms-30s", 346);
        assert_right::<Bpc>("timed-250ms-10s", 7376);
    }

    #[test]
    fn nor_one_that_takes_a_pulse_away() {
        for seed in [439, 563, 909] {
            assert_right::<Bpc>("timed-250ms-10s", seed);
        }
    }

    #[test]
    fn nor_a_width_that_could_settle_on_other_pulses() {
        assert_right::<Msf>("timed-250ms-10s", 312);
        assert_right::<Bpc>("ragged-20ms", 78);
    }
}
