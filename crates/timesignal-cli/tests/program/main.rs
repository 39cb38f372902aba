//! Runs the program as a user does.

mod carrier;
#[cfg(unix)]
mod chrony;
mod chu;
mod decode;
mod formats;
mod generate;
mod inspect;
mod phase;
mod reasons;
mod short;
mod stations;
#[cfg(target_os = "linux")]
mod terminal;
mod wwv;

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use timesignal::Utc;

fn program(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_timesignal"));
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run(arguments: &str, input: &[u8]) -> Output {
    let mut child = program(arguments).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

fn generate(arguments: &str) -> Vec<u8> {
    let output = run(&format!("generate {arguments}"), b"");
    assert!(output.status.success(), "{output:?}");
    output.stdout
}

fn records(output: &Output, event: &str) -> Vec<Value> {
    let lines = str::from_utf8(&output.stdout).unwrap().lines();
    lines
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|record| record["event"] == event)
        .collect()
}

/// The fixes of a run that must have some.
#[track_caller]
fn fixes(arguments: &str, input: &[u8]) -> Vec<Value> {
    let output = run(&format!("decode --json {arguments} -"), input);
    assert_eq!(output.status.code(), Some(0), "{arguments}: {output:?}");
    let fixes = records(&output, "fix");
    assert!(!fixes.is_empty());
    fixes
}

/// The seconds by which a record's `at` is late, for a signal from `start` with no leap second.
fn error_s(record: &Value, start: &str) -> f64 {
    let unix = |text: &str| text.parse::<Utc>().unwrap().unix();
    record["at"].as_f64().unwrap() - (unix(record["utc"].as_str().unwrap()) - unix(start)) as f64
}

#[track_caller]
fn assert_fails(output: &Output, status: i32, message: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{stderr}");
    assert!(stderr.contains(message), "{stderr:?} lacks {message:?}");
}
