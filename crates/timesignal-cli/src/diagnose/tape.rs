//! The latest minutes of a signal, kept until there is a fix, so that its lack can be explained.

use std::collections::VecDeque;

use num_complex::Complex32;
use timesignal::{Instant, Level};

use crate::input::{Block, Samples};
use crate::signal::{Form, Piece};

/// Seconds that are kept of a logic signal and of audio: enough for a lock on a fair signal.
const LOGIC_S: f64 = 600.0;
const AUDIO_S: f64 = 300.0;
/// So many samples or edges are kept however long they last, since their times may be wrong.
const FEWEST_SAMPLES: usize = 1 << 16;
const FEWEST_EDGES: usize = 1 << 12;
/// The most that is kept, in bytes.
const LARGEST: usize = 64 << 20;

/// Only the queue that suits the signal's form is used.
pub(crate) struct Tape {
    pub(super) form: Form,
    levels: VecDeque<Level>,
    real: VecDeque<f32>,
    iq: VecDeque<Complex32>,
    /// Each level with its end, and the start of the first.
    edges: VecDeque<(Level, Instant)>,
    start: Instant,
    most_samples: usize,
}

impl Tape {
    pub(crate) fn new(form: Form) -> Self {
        let seconds = if matches!(form, Form::Audio { .. }) { AUDIO_S } else { LOGIC_S };
        let samples = form.rate().map_or(0, |rate| (rate.as_f64() * seconds) as usize);
        Self {
            form,
            levels: VecDeque::new(),
            real: VecDeque::new(),
            iq: VecDeque::new(),
            edges: VecDeque::new(),
            start: Instant::ZERO,
            most_samples: samples.max(FEWEST_SAMPLES),
        }
    }

    pub(crate) fn record(&mut self, piece: Piece<'_>) {
        match piece {
            Piece::Logic(Block::Samples(levels)) => wind(&mut self.levels, levels, self.most_samples),
            Piece::Audio(Samples::Real(real)) => wind(&mut self.real, real, self.most_samples),
            Piece::Audio(Samples::Iq(iq)) => wind(&mut self.iq, iq, self.most_samples),
            Piece::Logic(Block::Hold { level, until }) => self.hold(level, until),
            // Logs of samples miss whole seconds, which leaves the rhythm as it is.
            Piece::Logic(Block::Missed { .. }) => {}
        }
    }

    fn hold(&mut self, level: Level, until: Instant) {
        match self.edges.back_mut() {
            Some(last) if last.0 == level => last.1 = until,
            _ => self.edges.push_back((level, until)),
        }
        let is_full = self.edges.len() * size_of::<(Level, Instant)>() >= LARGEST;
        if is_full || self.edges.len() > FEWEST_EDGES && self.seconds() > LOGIC_S {
            self.start = self.edges.pop_front().map_or(self.start, |(_, end)| end);
        }
    }

    /// The length of what is kept.
    pub(super) fn seconds(&self) -> f64 {
        match self.form.rate() {
            Some(rate) => (self.levels.len() + self.real.len() + self.iq.len()) as f64 / rate.as_f64(),
            None => self.edges.back().map_or(0.0, |(_, end)| end.nanos_since(self.start) as f64 / 1e9),
        }
    }

    /// The audio or IQ that is kept.
    pub(super) fn samples(&self) -> impl Iterator<Item = Complex32> {
        self.real.iter().map(Complex32::from).chain(self.iq.iter().copied())
    }

    /// The latest `count` samples of the audio, or of the IQ's envelope.
    pub(super) fn latest_audio(&self, count: usize) -> Vec<f32> {
        let audio = self.real.iter().copied().chain(self.iq.iter().map(|sample| sample.norm()));
        audio.skip((self.real.len() + self.iq.len()).saturating_sub(count)).collect()
    }

    /// What is kept, as a signal that starts at zero.
    pub(super) fn play(&self) -> impl Iterator<Item = Piece<'_>> {
        let edges = self.edges.iter().map(|&(level, end)| {
            let until = Instant::ZERO.offset(end.nanos_since(self.start));
            Piece::Logic(Block::Hold { level, until })
        });
        (edges.chain(parts(&self.levels).map(|part| Piece::Logic(Block::Samples(part)))))
            .chain(parts(&self.real).map(|part| Piece::Audio(Samples::Real(part))))
            .chain(parts(&self.iq).map(|part| Piece::Audio(Samples::Iq(part))))
    }
}

/// Adds `samples` to a queue that keeps the latest `most`.
fn wind<T: Copy>(queue: &mut VecDeque<T>, samples: &[T], most: usize) {
    let most = most.min(LARGEST / size_of::<T>());
    let samples = &samples[samples.len().saturating_sub(most)..];
    queue.reserve_exact(most - queue.len());
    queue.drain(..(queue.len() + samples.len()).saturating_sub(most));
    queue.extend(samples);
}

fn parts<T>(queue: &VecDeque<T>) -> impl Iterator<Item = &[T]> {
    <[_; 2]>::from(queue.as_slices()).into_iter().filter(|part| !part.is_empty())
}
