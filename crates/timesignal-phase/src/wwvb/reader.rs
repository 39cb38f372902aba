//! WWVB's seconds from its bins: the fold places them, the model reads them, and the edge keeps their time.

use timesignal_core::{Century, Instant};
use timesignal_dsp::{Complex, Error};
use timesignal_longwave::Wwvb;
use timesignal_timecode::Symbol;

use super::edge::Edge;
use super::fold::Fold;
use super::model::{Model, Sample, Verdict};
use super::witness::Witness;
use crate::Second;
use crate::carrier::{Carrier, Flipped};
use crate::front::{self, Read};
use crate::grid::Grid;
use crate::odds::soft;
use crate::trace::{BLOCK_HZ, NoiseGauge, Trace};

/// A second is read this long after its start, when its phase bit is over.
const RIPE_NS: i64 = 1_100_000_000;
/// How well the fold places a second, and how far off a crystal is.
const FOLD_DEVIATION_US: f32 = 60_000.0;
const CRYSTAL_DEVIATION_PPM: f32 = 70.0;
/// A young fold's peak may be anywhere. It has proved right when it has stood until the grid is this exact, or until
/// the time is found.
const PROVEN_US: f32 = 12_000.0;
const UNPROVEN_US: f32 = 400_000.0;
/// A phase bit of this many nats shows that the carrier can have this sign.
const CLEAR_NATS: f32 = 3.0;
/// The seconds are given up when those that do not fit outnumber the others by this many.
const MOST_MISFITS: u8 = 8;

impl Read for Wwvb {
    type Reader = Reader;
}

/// The seconds that are being read.
#[derive(Clone, Debug)]
struct Track {
    grid: Grid,
    edge: Edge,
    gauge: NoiseGauge,
    /// Whether a 0 has been read, and a 1. A carrier that never turns over has no phase code.
    has_read: [bool; 2],
    misfits: u8,
    /// Whether the fold's place has proved right.
    is_proven: bool,
}

#[derive(Clone, Debug)]
pub struct Reader {
    carrier: Carrier<Flipped>,
    trace: Trace,
    fold: Fold,
    model: Model,
    witness: Witness,
    track: Option<Track>,
}

impl front::Reader for Reader {
    const BIN_HZ: u32 = BLOCK_HZ;
    const LEAST_RATE_HZ: u32 = BLOCK_HZ;

    fn new() -> Result<Self, Error> {
        Ok(Self {
            carrier: Carrier::new(BLOCK_HZ),
            trace: Trace::new(),
            fold: Fold::new()?,
            model: Model::new(),
            witness: Witness::new(),
            track: None,
        })
    }

    fn restart(&mut self) {
        self.carrier.restart();
    }

    fn set_century(&mut self, century: Century) {
        self.witness.century = century;
    }

    fn push(&mut self, bin: Complex<f32>, watch: impl FnOnce(Complex<f32>)) -> Option<Second> {
        let (bin, block) = self.carrier.push(bin);
        watch(bin);
        self.trace.push(block?);
        if !self.carrier.is_held() {
            self.forget();
            return None;
        }
        self.fold.take(&self.trace);
        let start = match &self.track {
            Some(track) => track.grid.start(),
            None => return self.fold.latest_start().and_then(|start| self.begin(start)),
        };
        if self.trace.now().nanos_since(start) >= RIPE_NS {
            return self.read();
        }
        if self.track.as_ref().is_some_and(|track| track.has_read == [true; 2]) {
            self.witness.work();
        }
        None
    }

    fn correlation(&self, n: usize) -> Option<(f32, f32)> {
        let lag_s = u8::try_from(n).ok().filter(|&n| n < 60)?.cast_signed() - 30;
        Some((lag_s.into(), self.witness.correlation(lag_s)?))
    }
}

impl Reader {
    fn forget(&mut self) {
        self.fold.restart(self.trace.now());
        self.track = None;
    }

    fn begin(&mut self, start: Instant) -> Option<Second> {
        self.model.restart();
        self.witness.restart();
        self.track = Some(Track {
            grid: Grid::new(start, FOLD_DEVIATION_US, 0.0, CRYSTAL_DEVIATION_PPM),
            edge: Edge::default(),
            gauge: NoiseGauge::default(),
            has_read: [false; 2],
            misfits: 0,
            is_proven: false,
        });
        None
    }

    fn read(&mut self) -> Option<Second> {
        let track = self.track.as_mut()?;
        let spans = self.trace.seen_from(track.grid.start());
        let noise = track.gauge.measure(spans);
        let sample = Sample::new(spans, noise, 0.0);
        self.model.learn(sample);
        let (verdict, levels) = (self.model.judge(&sample), self.model.levels());
        if verdict.fits {
            let before_gate = self.model.judge(&Sample::new(spans, noise, track.edge.gate_s(&track.grid)));
            track.edge.measure(&mut track.grid, spans, noise, levels, before_gate.sign());
        }
        track.has_read[0] |= verdict.phase_bit < -CLEAR_NATS;
        track.has_read[1] |= verdict.phase_bit > CLEAR_NATS;
        track.misfits = if verdict.fits { track.misfits.saturating_sub(1) } else { track.misfits + 1 };

        let testimony = self.witness.push(verdict.phase_bit).filter(|_| verdict.fits);
        track.is_proven |= testimony.is_some() || track.grid.deviation_us() < PROVEN_US;
        let doubt_us = if track.is_proven { 0.0 } else { UNPROVEN_US };

        let start = track.grid.start();
        track.grid.advance();
        let second = Second {
            start,
            end: track.grid.start(),
            uncertainty: track.grid.bound(track.edge.allowance_us(&track.grid, levels) + doubt_us),
            drift: track.grid.drift(),
            soft: soft(verdict.a, verdict.b),
            symbol: verdict.fits.then(|| symbol(verdict)),
            phase_bit: verdict.phase_bit,
            is_heard: verdict.fits && track.has_read == [true; 2],
            testimony,
        };
        if track.misfits == MOST_MISFITS {
            self.forget();
        } else if !self.fold.allows(second.end) {
            self.track = None;
        }
        Some(second)
    }
}

fn symbol(verdict: Verdict) -> Symbol {
    match (verdict.a > 0.0, verdict.a + verdict.b > verdict.a.max(0.0)) {
        (_, true) => Symbol::Marker,
        (true, false) => Symbol::One,
        (false, false) => Symbol::Zero,
    }
}
