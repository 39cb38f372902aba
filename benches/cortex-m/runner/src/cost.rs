//! Turns what the firmware printed into figures.

use anyhow::{Context, Result, ensure};

use crate::host::Reference;

/// The firmware calibrates on this many empty calls, and on a loop of twice as many instructions.
const ROUNDS: f64 = 100_000.0;
/// Work is averaged over a minute, which is the period of every station's code.
const WINDOW_S: usize = 60;

/// What one signal cost. Sizes are in bytes. Work is in instructions, or on a board in cycles.
#[derive(Debug, PartialEq)]
pub struct Cost {
    pub state: u64,
    pub stack: u64,
    pub slowest_call: u64,
    /// Work for a second, in the costliest minute while locked.
    pub locked: Option<u64>,
    /// Work for a second, in the costliest minute while not locked.
    pub acquiring: Option<u64>,
}

/// The numbers that follow `key`, in each line that has it.
pub fn rows<const N: usize>(text: &str, key: &str) -> Vec<[u64; N]> {
    let numbers = |line: &str| {
        let numbers = line.split_once(key)?.1.split_whitespace().map(|word| word.parse().ok());
        numbers.collect::<Option<Vec<u64>>>()?.try_into().ok()
    };
    text.lines().filter_map(numbers).collect()
}

impl Cost {
    /// Reads the firmware's output. It fails unless the target decoded just what the host did.
    pub fn read(text: &str, host: &Reference, calls_per_second: usize, is_emulated: bool) -> Result<Self> {
        let &[overhead, known_loop] = rows(text, "calibration").first().context("no calibration")?;
        let &[stack, state] = rows(text, "memory").first().context("the run did not finish")?;
        ensure!(known_loop > 0, "the counter does not run");
        let overhead = overhead as f64 / ROUNDS;
        let ticks_per_unit = if is_emulated { (known_loop as f64 - overhead) / (2.0 * ROUNDS) } else { 1.0 };
        let work = |ticks: u64, calls: usize| (ticks as f64 - overhead * calls as f64) / ticks_per_unit;

        let seconds = rows::<3>(text, "second");
        ensure!(seconds.len() == host.seconds.len(), "{} seconds of {}", seconds.len(), host.seconds.len());
        let (mut phases, mut slowest, mut was_locked) = ([Vec::new(), Vec::new()], 0, false);
        for (second, (&[ticks, call, digest], &(expected, is_locked))) in
            seconds.iter().zip(&host.seconds).enumerate()
        {
            ensure!(digest == u64::from(expected.0), "the output differs from the host's in second {second}");
            // The second in which the lock comes is spent on acquiring it.
            let is_locked = core::mem::replace(&mut was_locked, is_locked) && is_locked;
            phases[usize::from(is_locked)].push(work(ticks, calls_per_second));
            slowest = slowest.max(call);
        }
        let [acquiring, locked] = phases.map(|seconds| costliest_minute(&seconds));
        Ok(Self { state, stack, slowest_call: work(slowest, 1).round() as u64, locked, acquiring })
    }
}

fn costliest_minute(seconds: &[f64]) -> Option<u64> {
    let mean = |window: &[f64]| (window.iter().sum::<f64>() / window.len() as f64).round() as u64;
    seconds.windows(seconds.len().clamp(1, WINDOW_S)).map(mean).max()
}

#[cfg(test)]
mod tests {
    use bench_cases::Digest;

    use super::*;

    const OUTPUT: &str =
        "calibration 1000000 400010\nsecond 1100 510 7\nsecond 1100 90 7\nsecond 300 90 8\nmemory 96 40\n";

    fn host(last: u32) -> Reference {
        Reference {
            name: "",
            bytes: vec![],
            seconds: vec![(Digest(7), false), (Digest(7), true), (Digest(last), true)],
            fault: None,
        }
    }

    #[test]
    fn ticks_become_instructions_or_cycles() {
        let cost = Cost { state: 40, stack: 96, slowest_call: 250, locked: Some(100), acquiring: Some(500) };
        assert_eq!(Cost::read(OUTPUT, &host(8), 10, true).unwrap(), cost);
        assert_eq!(Cost::read(OUTPUT, &host(8), 10, false).unwrap().acquiring, Some(1000));
    }

    #[test]
    fn another_output_than_the_hosts_fails() {
        let error = Cost::read(OUTPUT, &host(9), 10, true).unwrap_err();
        assert_eq!(error.to_string(), "the output differs from the host's in second 2");
    }
}
