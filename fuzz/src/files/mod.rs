//! The program's readers, on a file that is written in a style that the fuzzer chooses, and then perhaps damaged.

pub mod binary;
mod reading;
pub mod text;

use std::io::Write;

use arbitrary::{Arbitrary, Result, Unstructured};
use flate2::Compression;
use flate2::write::GzEncoder;

use self::reading::Reading;
use crate::pick;

const PERIOD_MS: u64 = 20;
/// Whole bytes of packed bits, and whole lines of a log.
const ROUND_SAMPLES: usize = 200;
/// Right and wrong for any file.
const FLAGS: [&str; 12] = [
    "",
    "--rate 50",
    "--rate 1MHz",
    "--channel 1",
    "--channel data",
    "--time-unit ns",
    "--iq",
    "--format edges",
    "--format vcd",
    "--format gpiomon",
    "--format levels --rate 50",
    "--format observatory",
];

/// Samples at 50 Hz.
#[derive(Debug)]
struct Signal(Vec<bool>);

impl Arbitrary<'_> for Signal {
    fn arbitrary(bytes: &mut Unstructured) -> Result<Self> {
        let mut samples = Vec::new();
        let first = usize::from(bytes.arbitrary::<bool>()?);
        for run in first..first + bytes.int_in_range(1..=12)? {
            samples.extend(vec![run % 2 == 1; bytes.int_in_range(1..=60)?]);
        }
        samples.resize(samples.len().next_multiple_of(ROUND_SAMPLES), false);
        Ok(Self(samples))
    }
}

impl Signal {
    /// The millisecond of each edge and the level after it, with one more edge at either end.
    fn edges(&self) -> impl Iterator<Item = (u64, bool)> {
        let runs = self.0.chunk_by(|a, b| a == b).scan(0, |ms, run| {
            *ms += run.len() as u64 * PERIOD_MS;
            Some((*ms, !run[0]))
        });
        [(0, self.0[0])].into_iter().chain(runs)
    }

    /// What [`Reading::runs_ms`] must give.
    fn runs_ms(&self) -> Vec<(Option<bool>, u64)> {
        self.edges().skip(1).map(|(ms, after)| (Some(!after), ms)).collect()
    }
}

/// What happens to a file on its way to the reader.
#[derive(Arbitrary, Debug)]
struct Journey {
    /// The bytes that a pipe brings at a time, less one.
    piece: u8,
    flags: Option<u8>,
    is_gzipped: bool,
    edits: Vec<Edit>,
}

#[derive(Arbitrary, Debug)]
enum Edit {
    Overwrite { at: u16, bytes: Vec<u8> },
    Replace { at: u16, length: u8, bytes: Vec<u8> },
    Repeat { at: u16, length: u8, times: u8 },
    Cut { from: u16, to: u16 },
}

impl Journey {
    /// Reads `file`, which needs `flags`. If it holds a `signal` and comes unharmed, that must come out.
    fn check(&self, signal: Option<&Signal>, mut file: Vec<u8>, flags: &str) {
        if self.is_gzipped && !flags.contains("--format") {
            let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(&file).unwrap();
            file = encoder.finish().unwrap();
        }
        self.edits.iter().take(16).for_each(|edit| edit.apply(&mut file));
        let flags = self.flags.map_or(flags, |choice| pick(&FLAGS, choice));
        let reading = Reading::of(&file, flags, usize::MAX);
        let text = || String::from_utf8_lossy(&file);
        assert_eq!(Reading::of(&file, flags, usize::from(self.piece) + 1), reading, "{flags} {:?}", text());
        if let Some(signal) = signal.filter(|_| self.edits.is_empty() && self.flags.is_none()) {
            assert_eq!(
                (reading.runs_ms(), &reading.error),
                (signal.runs_ms(), &None),
                "{flags} {:?}",
                text()
            );
        }
    }
}

impl Edit {
    fn apply(&self, file: &mut Vec<u8>) {
        let span = |at: u16, length: usize| {
            let start = usize::from(at) % (file.len() + 1);
            start..file.len().min(start + length)
        };
        let (range, bytes) = match self {
            Self::Overwrite { at, bytes } => (span(*at, bytes.len()), bytes.clone()),
            Self::Replace { at, length, bytes } => (span(*at, usize::from(*length)), bytes.clone()),
            Self::Repeat { at, length, times } => {
                let range = span(*at, usize::from(*length));
                (range.clone(), file[range].repeat(usize::from(times % 32)))
            }
            Self::Cut { from, to } => (span(*from, usize::from(to.wrapping_sub(*from))), Vec::new()),
        };
        file.splice(range, bytes);
    }
}
