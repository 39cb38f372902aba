//! All that a reader gives for one file, checked as it comes.

use std::io::{self, Cursor, Read};

use anyhow::Result;
use clap::Parser;
use timesignal::Instant;

use super::PERIOD_MS;
use crate::input::audio::sigmf::Meta;
use crate::input::{self, Audio, Block, Input, Options, Samples, Source, Stream, Timing};

/// Reading stops after so many runs or samples, since a compressed file may rightly hold many more.
const MOST: usize = 20_000;
/// The flat line that the manual allows at first, and for each block, in seconds.
const ALLOWANCE_S: (f64, f64) = (2.0 * 86_400.0, 10.0);

#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    /// Each level, or none where the signal was missed, and its end.
    runs: Vec<(Option<bool>, Instant)>,
    audio: Vec<f32>,
    pub error: Option<String>,
}

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: Options,
}

/// A pipe that brings so many bytes at a time.
struct Pipe(Cursor<Vec<u8>>, usize);

impl Read for Pipe {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(out)
    }
}

impl Reading {
    pub fn of(file: &[u8], flags: &str, piece: usize) -> Self {
        let Flags { options } = Flags::parse_from(["decode"].into_iter().chain(flags.split_whitespace()));
        Self::of_input(input::from_stream(Stream::new(Pipe(Cursor::new(file.to_vec()), piece)), &options))
    }

    pub fn of_sigmf(metadata: Vec<u8>, samples: Vec<u8>) -> Self {
        let [metadata, samples] = [metadata, samples].map(|bytes| Stream::new(Cursor::new(bytes)));
        Self::of_input(
            Meta::parse(metadata).and_then(|meta| input::from_sigmf(&meta, samples, &Options::default())),
        )
    }

    fn of_input(input: Result<Input>) -> Self {
        let mut reading = Self::default();
        let result = input.and_then(|input| match input {
            Input::Logic(mut source) => reading.logic(source.as_mut()),
            Input::Audio(mut audio) => reading.audio(&mut audio),
        });
        reading.error = result.err().map(|error| format!("{error:#}"));
        if let Some(message) = &reading.error {
            let is_harmless = (1..8000).contains(&message.len()) && !message.contains(char::is_control);
            assert!(is_harmless, "{message:?}");
        }
        // Where reading stops within the last block depends on the pipe.
        if reading.runs.len().max(reading.audio.len()) > MOST {
            reading.runs.truncate(if reading.audio.is_empty() { MOST } else { 0 });
            reading.audio.truncate(MOST);
        }
        reading
    }

    /// The runs, each ending with the first sample at 50 Hz that is past it.
    pub fn runs_ms(&self) -> Vec<(Option<bool>, u64)> {
        let ms = |end: Instant| (end.as_nanos() / 1_000_000).next_multiple_of(PERIOD_MS);
        self.runs.iter().map(|&(level, end)| (level, ms(end))).collect()
    }

    fn end(&self) -> Instant {
        self.runs.last().map_or(Instant::ZERO, |&(_, end)| end)
    }

    fn push(&mut self, level: Option<bool>, until: Instant) {
        assert!(until >= self.end(), "time runs back from {:?} to {until:?}", self.end());
        self.runs.pop_if(|(last, _)| *last == level);
        self.runs.push((level, until));
    }

    fn logic(&mut self, source: &mut dyn Source) -> Result<()> {
        let (timing, mut count, mut allowance_s) = (source.timing(), 0, ALLOWANCE_S.0);
        while self.runs.len() <= MOST
            && let Some(block) = source.next()?
        {
            allowance_s += ALLOWANCE_S.1;
            match (block, timing) {
                (Block::Samples(samples), Timing::Sampled(rate)) => {
                    for run in samples.chunk_by(|a, b| a == b) {
                        count += run.len() as u64;
                        self.push(Some(run[0].get() > 0), rate.instant(count));
                    }
                }
                (Block::Hold { level, until }, Timing::Edges) => {
                    allowance_s -= until.nanos_since(self.end()) as f64 / 1e9;
                    assert!(allowance_s >= 0.0, "too much work up to {until:?}");
                    self.push(Some(level.get() > 0), until);
                }
                (Block::Missed { until }, _) => {
                    count = if let Timing::Sampled(rate) = timing { rate.tick(until) } else { 0 };
                    self.push(None, until);
                }
                _ => panic!("{block:?} with {timing:?}"),
            }
        }
        Ok(())
    }

    fn audio(&mut self, audio: &mut Audio) -> Result<()> {
        let (rate, is_iq) = (audio.rate(), audio.is_iq());
        while self.audio.len() <= MOST
            && let Some(samples) = audio.next()?
        {
            let samples: Vec<f32> = match samples {
                Samples::Real(samples) if !is_iq => samples.to_vec(),
                Samples::Iq(samples) if is_iq => samples.iter().flat_map(|pair| [pair.re, pair.im]).collect(),
                _ => panic!("the kind of samples changes"),
            };
            for sample in samples {
                assert!(sample.is_finite());
                self.audio.push(sample);
                self.push(Some(sample > 0.0), rate.instant(self.audio.len() as u64));
            }
        }
        Ok(())
    }
}
