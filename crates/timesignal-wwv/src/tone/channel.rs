//! Finding tones at one pitch.

use timesignal_dsp::Ring;
use timesignal_dsp::math::{Mean, Phasor, ZERO, square, turn};

use super::onset::{self, Pitch, Slices};
use super::window::{Blocks, CELL, HISTORY, PULSE, Window};
use super::{BLOCK_MS, ToneKind};

/// A rise is the power of so many blocks over that of as many before them.
const RISE: usize = 4;
/// A rise is timed if it has this many times the noise of one block, which is six times its own.
const LEAST_RISE: f32 = 1.5;
/// A timed rise belongs to a tone if it is within this many blocks of the matched filter's onset.
const NEAR: usize = 3;
/// What has this share of its amplitude a second earlier or later is a harmonic or a second pulse.
const ECHO: f32 = 0.55;
/// CHU's tones must fit better than WWV's by this many nats, since that station has closed.
const CHU_HANDICAP: f32 = 4.0;

/// A tone that has been found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) kind: ToneKind,
    /// Blocks since it ended.
    pub(super) age: usize,
    /// Milliseconds from the start of its first block to its onset, if that was timed.
    pub(super) offset: Option<f32>,
    pub(super) power: f32,
    /// The noise in one block.
    pub(super) noise: f32,
}

impl Candidate {
    /// The higher, the likelier, among tones in the same `noise`.
    fn merit(&self, noise: f32) -> f32 {
        let is_chu = matches!(self.kind, ToneKind::Chu | ToneKind::ChuHour);
        self.power * self.kind.blocks() as f32 - if is_chu { CHU_HANDICAP * noise } else { 0.0 }
    }
}

/// A matched filter for one kind of tone, and the peak that it is passing.
#[derive(Clone, Copy, Debug)]
struct Filter {
    kind: ToneKind,
    sum: Phasor,
    peak: f32,
    peak_age: usize,
}

impl Filter {
    /// Moves on to the latest of the `blocks`. Gives its kind if it passed a peak above the threshold one cell ago.
    fn step(&mut self, blocks: &Blocks, noise: f32, scene: &Scene) -> Option<ToneKind> {
        let len = self.kind.blocks();
        self.sum = match scene.is_new_turn {
            true => blocks.mean(0, len) * len as f32,
            false => self.sum + blocks.get(0) - blocks.get(len),
        };
        let power = self.sum.norm_sqr();
        self.peak_age += 1;
        if power > self.peak {
            (self.peak, self.peak_age) = (power, 0);
        }
        if self.peak_age < CELL {
            return None;
        }
        self.peak_age = 0;
        let least = (scene.threshold * noise).max(scene.floor * len as f32) * len as f32;
        (core::mem::replace(&mut self.peak, 0.0) > least).then_some(self.kind)
    }
}

/// What the channels share at the end of a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scene<'a> {
    /// A filter's power over its noise must exceed this.
    pub(super) threshold: f32,
    /// A tone's power must exceed this, or it may have leaked from another pitch.
    pub(super) floor: f32,
    /// Whether the running sums are due to be summed afresh, which sheds their rounding errors.
    pub(super) is_new_turn: bool,
    pub(super) lead_ms: f32,
    /// For each block, the audio's power at none of the tones' pitches.
    pub(super) rest: &'a Ring<f32, HISTORY>,
    pub(super) subcarrier: &'a Blocks,
}

/// The filters for `N` kinds of tone that share a pitch.
#[derive(Clone, Debug)]
pub(super) struct Channel<const N: usize> {
    hz: f32,
    pub(super) slices: Slices,
    blocks: Blocks,
    /// The mean of each cell, which reaches a second further back, and the blocks since the latest.
    cells: Ring<Phasor, 32>,
    since_cell: usize,
    /// This undoes the turning that the sample clock's error gives a tone, and that is its step for a block.
    rotation: Phasor,
    step: Phasor,
    /// For a block at whose start the power rose, microseconds from there to the onset.
    onsets: Ring<Option<i16>, HISTORY>,
    /// The power of the mean of [`RISE`] blocks.
    levels: Ring<f32, 8>,
    /// The two latest rises, newest first.
    rises: [f32; 2],
    noise: Mean<400>,
    filters: [Filter; N],
    pending: Option<Candidate>,
}

impl<const N: usize> Channel<N> {
    pub(super) fn new(hz: f32, kinds: [ToneKind; N]) -> Self {
        Self {
            hz,
            slices: Ring::default(),
            blocks: Ring::default(),
            cells: Ring::default(),
            since_cell: 0,
            rotation: turn(0.0),
            step: turn(0.0),
            onsets: Ring::default(),
            levels: Ring::default(),
            rises: [0.0; 2],
            noise: Mean::NEW,
            filters: kinds.map(|kind| Filter { kind, sum: ZERO, peak: 0.0, peak_age: 0 }),
            pending: None,
        }
    }

    /// Says that a second of the input is `rate` ms too long.
    pub(super) fn set_rate(&mut self, rate: f32) {
        self.step = turn(self.hz * rate * 1e-6 * BLOCK_MS as f32);
    }

    /// Ends a block, whose mean is `block`. `rival` is the other station's pitch. A tone comes a second after its end.
    pub(super) fn push(&mut self, block: Phasor, scene: &Scene, rival: &Slices) -> Option<Candidate> {
        self.rotation *= self.step * (1.5 - self.rotation.norm_sqr() / 2.0);
        let block = block * self.rotation;
        if block != ZERO {
            // A steady tone adds nothing to the difference of two blocks.
            self.noise.add_limited((block - self.blocks.get(0)).norm_sqr() / 2.0, 8.0);
        }
        self.blocks.push(block);
        self.onsets.push(None);
        self.since_cell = (self.since_cell + 1) % CELL;
        if self.since_cell == 0 {
            self.cells.push(self.blocks.mean(0, CELL));
        }
        self.time_rise(scene, rival);
        if let Some(pending) = &mut self.pending {
            pending.age += 1;
        }
        for n in 0..N {
            if let Some(filter) = self.filters.get_mut(n)
                && let Some(kind) = filter.step(&self.blocks, self.noise.get(), scene)
                && let Some(found) = self.examine(kind, scene)
                && self.pending.is_none_or(|pending| pending.merit(found.noise) < found.merit(found.noise))
            {
                self.pending = Some(found);
            }
        }
        let found = self.pending.take_if(|pending| pending.age == 1000 / BLOCK_MS)?;
        let echo = self.blocks.mean(0, found.kind.blocks() - PULSE).norm_sqr();
        (echo < square(ECHO) * found.power).then_some(found)
    }

    fn time_rise(&mut self, scene: &Scene, rival: &Slices) {
        self.levels.push(self.blocks.mean(0, RISE).norm_sqr());
        let rise = self.levels.get(0) - self.levels.get(RISE);
        let [last, before] = self.rises;
        self.rises = [rise, last];
        if last > rise.max(before).max(LEAST_RISE * self.noise.get()).max(scene.floor) {
            let is_crowded = rival.mean(0, 3 * BLOCK_MS).norm_sqr() > last / 100.0 + self.noise.get();
            let turns_per_slice = self.hz / 1000.0;
            let pitch = Pitch { turns_per_slice, turns_now: -turns_per_slice * scene.lead_ms };
            let age = onset::age(&self.slices, pitch, if is_crowded { 5 } else { 2 });
            self.onsets.set(RISE, Some((1000.0 * (((RISE + 1) * BLOCK_MS) as f32 - age)) as i16));
        }
    }

    /// Whether what ended one cell ago is a tone of this kind.
    #[inline(never)]
    fn examine(&self, kind: ToneKind, scene: &Scene) -> Option<Candidate> {
        let len = kind.blocks();
        let window = Window { blocks: &self.blocks, len, power: self.blocks.mean(CELL, len).norm_sqr() };
        // This is the second before, less the time of CHU's pulse, to the nearest cell.
        let earlier = self.cells.mean(1000 / BLOCK_MS / CELL, (len - PULSE) / CELL).norm_sqr();
        if earlier > square(ECHO) * window.power || !window.is_shaped(self.noise.get()) {
            return None;
        }
        let noise = window.noise();
        if !window.stands_out(scene.threshold) || !window.is_alone(scene.rest, scene.subcarrier, noise) {
            return None;
        }
        let first = CELL + len - 1;
        let offset = (0..=NEAR).flat_map(|n| [first + n, first - n]).find_map(|age| {
            Some(f32::from(self.onsets.get(age)?) / 1000.0 + (first as f32 - age as f32) * BLOCK_MS as f32)
        });
        Some(Candidate { kind, age: CELL, offset, power: window.power, noise })
    }
}
