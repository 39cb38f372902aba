//! The `timesignal` program.

mod decode;
mod generate;
mod input;
mod report;
mod station;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  timesignal decode --station dcf77 capture.sr --channel DATA
  timesignal decode --station wwvb --rate 50 --json samples.txt
  timesignal generate --station msf --typical | timesignal decode --station msf --rate 100 -

Exit status:
  0  a time was found, or a signal written
  1  the input was read, but held no time
  2  a wrong call, or input that cannot be read";

/// Turns radio time signals into UTC that can be trusted.
#[derive(Debug, Parser)]
#[command(name = "timesignal", version, after_help = EXAMPLES)]
enum Command {
    /// Read the time from the output of a receiver module
    #[command(after_help = EXAMPLES)]
    Decode(decode::Decode),
    /// Write what a receiver module would put out, at any time and with any faults
    #[command(after_help = EXAMPLES)]
    Generate(Box<generate::Generate>),
}

/// How a command ended, if not with an error.
enum Outcome {
    Done,
    /// The input held no time, for this reason.
    NoTime(String),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Decode(decode) => decode.run(),
        Command::Generate(generate) => generate.run(),
    };
    let (status, message) = match outcome {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
        Ok(Outcome::NoTime(reason)) => (1, reason),
        Err(error) => (2, format!("{error:#}")),
    };
    // If standard error is closed too, the status still tells.
    writeln!(io::stderr(), "timesignal: {message}").ok();
    ExitCode::from(status)
}

/// Whether the reader of the output has gone, as `head` does when it has enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
