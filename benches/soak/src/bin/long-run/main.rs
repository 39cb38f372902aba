//! Runs each receiver until its counters have wrapped, and prints what became of its fixes as a Markdown table.

mod audio;
mod ledger;
mod logic;

use std::process::ExitCode;

use clap::Parser;
use timesignal::{Dcf77, Jjy, Msf, Receiver, SmallReceiver, Utc, Wwvb};

use crate::ledger::Ledger;

/// A leap second ends this month. Within 400 days follow both changes of zone, a new year and a 29 February.
const START: &str = "2027-06-20T11:29:00Z";

/// A name, the days that it takes to pass 2³² samples or milliseconds, and the run.
type Case = (&'static str, u64, fn(Utc, u64) -> Ledger);

const CASES: [Case; 9] = [
    ("wwvb-samples", 400, |start, days| logic::samples(start, days, <Receiver<Wwvb>>::new)),
    ("dcf77-samples-small", 400, |start, days| logic::samples(start, days, SmallReceiver::<Dcf77>::new)),
    ("dcf77-edges", 400, logic::edges::<Dcf77>),
    ("msf-edges", 400, logic::edges::<Msf>),
    ("jjy-edges", 400, logic::edges::<Jjy>),
    ("chu-serial", 400, logic::characters),
    ("dcf77-carrier", 3, audio::carrier),
    ("chu-audio", 7, audio::chu),
    ("wwv-audio", 51, audio::wwv),
];

/// Runs each receiver for long, and fails if a fix is wrong, if the time is dropped, or if it does not end in lock.
///
/// Build it with `--profile soak`, which checks for overflow.
#[derive(Debug, Parser)]
struct Options {
    /// The cases to run [default: all]
    #[arg(value_parser = CASES.map(|(name, ..)| name))]
    cases: Vec<String>,
    /// Run for so many days, in place of each case's own number
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    days: Option<u64>,
}

fn main() -> ExitCode {
    let options = Options::parse();
    let start = START.parse().expect("the start is a time");
    println!("| Case | Days | Locked fixes | In holdover | Wrong | Beyond bound | Lost | Ends locked |");
    println!("|---|--:|--:|--:|--:|--:|--:|---|");
    let mut status = ExitCode::SUCCESS;
    for (name, days, run) in CASES {
        if options.cases.is_empty() || options.cases.iter().any(|chosen| chosen == name) {
            let days = options.days.unwrap_or(days);
            let ledger = run(start, days);
            println!("| {name} | {days} | {ledger} |");
            if !ledger.is_sound() {
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
