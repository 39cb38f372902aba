//! Reduces any signal to one value for each short cell of time, as the eye or a search for a rhythm wants it.

use std::f32::consts::TAU;

use num_complex::Complex32;
use timesignal::{Level, Rate};

use crate::input::{Block, Samples};
use crate::signal::{Form, Piece};

/// Gives a logic signal's mean level, from 0 to 1, or the loudness of audio. Each value comes with the number of
/// its cell, and cells that were missed are left out.
pub(crate) struct Meter {
    rate: f64,
    cell_s: f64,
    /// One cycle of the tone that is measured, if not the whole band is.
    tone: Option<Vec<Complex32>>,
    cells: u64,
    samples: u64,
    /// How far the logic signal has come, in cells.
    position: f64,
    /// The sum over this cell, and the samples of audio in it.
    sum: Complex32,
    filled: usize,
}

impl Meter {
    pub(crate) fn new(form: Form, cell_s: f64) -> Self {
        let rate = form.rate().map_or(1.0, Rate::as_f64);
        Self {
            rate,
            cell_s,
            tone: None,
            cells: 0,
            samples: 0,
            position: 0.0,
            sum: Complex32::ZERO,
            filled: 0,
        }
    }

    /// Measures only the tone that has one cycle in a cell. IQ is taken as AM.
    pub(crate) fn with_tone(self) -> Self {
        let length = (self.rate * self.cell_s) as f32;
        let cycle = (0..=length as usize + 1).map(|n| Complex32::cis(TAU * n as f32 / length));
        Self { tone: Some(cycle.collect()), ..self }
    }

    pub(crate) fn take(&mut self, piece: Piece<'_>, sink: &mut impl FnMut(u64, f32)) {
        let height = |level: Level| f32::from(level.get()) / 254.0 + 0.5;
        match piece {
            Piece::Logic(Block::Samples(levels)) => {
                for run in levels.chunk_by(Level::eq) {
                    self.samples += run.len() as u64;
                    self.hold(height(run[0]), (self.samples as f64 - 0.5) / self.rate, sink);
                }
            }
            Piece::Logic(Block::Hold { level, until }) => self.hold(height(level), until.as_secs_f64(), sink),
            Piece::Logic(Block::Missed { until }) => {
                self.samples = (until.as_secs_f64() * self.rate).round() as u64 + 1;
                self.position = (until.as_secs_f64() / self.cell_s).ceil();
                (self.cells, self.sum) = (self.position as u64, Complex32::ZERO);
            }
            Piece::Audio(Samples::Real(samples)) => self.sound(samples, |x| x * x, |x| x, sink),
            Piece::Audio(Samples::Iq(samples)) => {
                self.sound(samples, |x| x.norm_sqr(), |x| x.norm_sqr().sqrt(), sink);
            }
        }
    }

    fn hold(&mut self, height: f32, until_s: f64, sink: &mut impl FnMut(u64, f32)) {
        let until = until_s / self.cell_s;
        while self.position < until {
            let end = (self.cells + 1) as f64;
            let stop = until.min(end);
            self.sum.re += height * (stop - self.position) as f32;
            self.position = stop;
            if stop == end {
                sink(self.cells, std::mem::take(&mut self.sum).re);
                self.cells += 1;
            }
        }
    }

    fn sound<X: Copy>(
        &mut self,
        mut samples: &[X],
        power: impl Fn(X) -> f32,
        audio: impl Fn(X) -> f32,
        sink: &mut impl FnMut(u64, f32),
    ) {
        while !samples.is_empty() {
            let end = ((self.cells + 1) as f64 * self.cell_s * self.rate).round() as u64;
            let head;
            (head, samples) = samples.split_at(samples.len().min(end.saturating_sub(self.samples) as usize));
            self.sum += match &self.tone {
                Some(cycle) => head.iter().zip(&cycle[self.filled..]).map(|(&x, turn)| turn * audio(x)).sum(),
                None => Complex32::from(sum(head, &power)),
            };
            (self.samples, self.filled) = (self.samples + head.len() as u64, self.filled + head.len());
            if self.samples >= end {
                let mean = std::mem::take(&mut self.sum) / std::mem::take(&mut self.filled) as f32;
                sink(self.cells, if self.tone.is_some() { mean.norm() } else { mean.re.sqrt() });
                self.cells += 1;
            }
        }
    }
}

/// Adds in several lanes, which lets the compiler use vectors.
fn sum<X: Copy>(samples: &[X], term: impl Fn(X) -> f32) -> f32 {
    let ((whole, rest), mut lanes) = (samples.as_chunks::<8>(), [0.0; 8]);
    for chunk in whole {
        lanes.iter_mut().zip(chunk).for_each(|(lane, &x)| *lane += term(x));
    }
    lanes.into_iter().chain(rest.iter().map(|&x| term(x))).sum()
}
