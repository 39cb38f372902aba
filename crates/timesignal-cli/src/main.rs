//! The `timesignal` program.

#[cfg_attr(not(unix), path = "chrony/absent.rs")]
mod chrony;
mod decode;
mod diagnose;
mod generate;
mod input;
mod inspect;
mod listen;
mod meter;
mod report;
mod run;
mod session;
mod signal;
mod station;
mod terminal;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  timesignal generate --station dcf77 --typical -o signal.csv
  timesignal decode signal.csv
  timesignal inspect signal.csv -o signal.png

Exit status:
    0  a time was found, or a picture or a signal written
    1  the input was read, but held no time
    2  a wrong call, or input that cannot be read
  130  Ctrl-C stopped it before the end of a file";

const DECODE_EXAMPLES: &str = "\
Examples:
  timesignal decode recording.wav
  timesignal decode capture.sr --channel DATA
  timesignal decode --station wwvb --rate 50 --json samples.txt
  arecord -q -t raw -f S16_LE -r 8000 | timesignal decode --format s16 --rate 8k -
  stdbuf -o0 rtl_fm -E direct2 -M am -f 10M -s 12k | timesignal decode --format s16 --rate 12k -
  gpiomon GPIO17 | timesignal decode --delay 50ms --chrony /run/chrony.radio.sock -";

const INSPECT_EXAMPLES: &str = "\
Examples:
  timesignal inspect recording.wav -o recording.png
  timesignal inspect --station msf --rate 100 samples.txt -o samples.svg
  arecord -q -f S16_LE -r 8000 -d 300 | timesignal inspect - -o antenna.png";

const GENERATE_EXAMPLES: &str = "\
Examples:
  timesignal generate --station dcf77 --typical -o signal.csv
  timesignal generate --station wwv --snr 0 --fading --duration 10min -o wwv.wav
  timesignal generate --station msf --flips 0.2 | timesignal decode --rate 100 -";

/// Turns radio time signals into UTC that can be trusted.
#[derive(Debug, Parser)]
#[command(name = "timesignal", version, after_help = EXAMPLES)]
enum Command {
    /// Read the time from a receiver module's output, audio or IQ
    #[command(after_help = DECODE_EXAMPLES)]
    Decode(decode::Decode),
    /// Draw a signal and what the receiver makes of it, to debug an antenna
    #[command(after_help = INSPECT_EXAMPLES)]
    Inspect(inspect::Inspect),
    /// Write a station's signal, at any time and with any faults
    #[command(after_help = GENERATE_EXAMPLES)]
    Generate(Box<generate::Generate>),
}

/// How a command ended, if not with an error.
enum Outcome {
    Done,
    /// The input held no time, for this reason.
    NoTime(String),
    /// Ctrl-C left the work unfinished.
    Interrupted,
}

impl Outcome {
    /// The exit status that a shell gives a program that Ctrl-C has ended.
    const INTERRUPTED: u8 = 130;
}

fn main() -> ExitCode {
    let outcome = match parse_command() {
        Command::Decode(decode) => decode.run(),
        Command::Inspect(inspect) => inspect.run(),
        Command::Generate(generate) => generate.run(),
    };
    let (status, message) = match outcome {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Ok(Outcome::Interrupted) => return ExitCode::from(Outcome::INTERRUPTED),
        Err(error) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
        Ok(Outcome::NoTime(reason)) => (1, reason),
        Err(error) => (2, values::harmless(&format!("{error:#}"))),
    };
    // If standard error is closed too, the status still tells.
    writeln!(io::stderr(), "timesignal: {message}").ok();
    ExitCode::from(status)
}

/// The command line. A complaint about it quotes the arguments, so it is made from harmless ones.
fn parse_command() -> Command {
    Command::try_parse().unwrap_or_else(|error| {
        let harmless = std::env::args_os().map(|argument| values::harmless(&argument.to_string_lossy()));
        Command::try_parse_from(harmless).err().unwrap_or(error).exit()
    })
}

/// Whether the reader of the output has gone, as `head` does when it has enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
