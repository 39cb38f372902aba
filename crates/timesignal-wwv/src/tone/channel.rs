//! Finding tones at one pitch.

use super::onset::{self, Pitch, Slices};
use super::{BLOCK_GAIN, BLOCK_MS, ToneKind};
use crate::math::{Mean, Phasor, TINY, ZERO, root, square};
use crate::ring::Ring;

/// Blocks kept: the longest tone, and a cell on each side.
pub(super) const HISTORY: usize = 128;
/// A tone's shape is judged in cells of this many blocks.
const CELL: usize = 10;
/// The length of CHU's second pulses, in blocks. They are no minute tones.
const PULSE: usize = 30;
/// A rise is the power of so many blocks over that of as many before them.
const RISE: usize = 4;
/// A rise is timed if it has this many times the noise of one block, which is six times its own.
const LEAST_RISE: f32 = 1.5;
/// A timed rise belongs to a tone if it is within this many blocks of the matched filter's onset.
const NEAR: usize = 3;
/// Each cell must have this share of the mean amplitude, and the cells on each side at most that one.
const LEAST_INSIDE: f32 = 0.4;
const MOST_OUTSIDE: f32 = 0.35;
/// Both limits give way by this many standard deviations of the noise.
const SLACK: f32 = 2.2;
/// The cells must add up in phase to this share of their amplitudes. Speech does not.
const COHERENCE: f32 = 0.6;
/// What has this share of its amplitude again a second later is a harmonic or a second pulse.
const ECHO: f32 = 0.55;

/// The stations send nothing beside a minute tone. So the rest of the audio must be noise, of at most this many times
/// the power that the tone's pitch suggests, or else at most that many times the tone. A harmonic is neither.
const NOISE_TILT: f32 = 6.0;
const DOMINANCE: f32 = 10.0;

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
    fn energy(&self) -> f32 {
        self.power * self.kind.blocks() as f32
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
}

/// The filters for `N` kinds of tone that share a pitch.
#[derive(Clone, Debug)]
pub(super) struct Channel<const N: usize> {
    hz: f32,
    pub(super) slices: Slices,
    blocks: Ring<Phasor, HISTORY>,
    /// For a block at whose start the power rose, microseconds from there to the onset.
    onsets: Ring<Option<i16>, HISTORY>,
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
            slices: Ring::new(),
            blocks: Ring::new(),
            onsets: Ring::new(),
            rises: [0.0; 2],
            noise: Mean::NEW,
            filters: kinds.map(|kind| Filter { kind, sum: ZERO, peak: 0.0, peak_age: 0 }),
            pending: None,
        }
    }

    /// Ends a block, whose mean is `block`. `rival` is the other station's pitch. A tone comes a second after its end.
    pub(super) fn push(&mut self, block: Phasor, scene: &Scene, rival: &Slices) -> Option<Candidate> {
        if block != ZERO {
            // A steady tone adds nothing to the difference of two blocks.
            self.noise.add_limited((block - self.blocks.get(0)).norm_sqr() / 2.0, 8.0);
        }
        self.blocks.push(block);
        self.onsets.push(None);
        self.time_rise(scene, rival);
        if let Some(pending) = &mut self.pending {
            pending.age += 1;
        }
        let mut filters = self.filters;
        for filter in &mut filters {
            if self.has_peaked(filter, scene)
                && let Some(found) = self.examine(filter.kind, scene)
                && self.pending.is_none_or(|pending| pending.energy() < found.energy())
            {
                self.pending = Some(found);
            }
        }
        self.filters = filters;
        let found = self.pending.take_if(|pending| pending.age == 1000 / BLOCK_MS)?;
        let echo = self.blocks.mean(0, found.kind.blocks() - PULSE).norm_sqr();
        (echo < square(ECHO) * found.power).then_some(found)
    }

    fn time_rise(&mut self, scene: &Scene, rival: &Slices) {
        let rise = self.blocks.mean(0, RISE).norm_sqr() - self.blocks.mean(RISE, RISE).norm_sqr();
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

    /// Moves a filter on, and gives whether it passed a peak above the threshold one cell ago.
    fn has_peaked(&self, filter: &mut Filter, scene: &Scene) -> bool {
        let len = filter.kind.blocks();
        filter.sum = match scene.is_new_turn {
            true => self.blocks.mean(0, len) * len as f32,
            false => filter.sum + self.blocks.get(0) - self.blocks.get(len),
        };
        let power = filter.sum.norm_sqr();
        filter.peak_age += 1;
        if power > filter.peak {
            (filter.peak, filter.peak_age) = (power, 0);
        }
        filter.peak_age == CELL && {
            filter.peak_age = 0;
            let peak = core::mem::replace(&mut filter.peak, 0.0);
            peak > (scene.threshold * self.noise.get()).max(scene.floor * len as f32) * len as f32
        }
    }

    /// Whether what ended one cell ago has the shape of a tone of this kind.
    fn examine(&self, kind: ToneKind, scene: &Scene) -> Option<Candidate> {
        let (len, cells) = (kind.blocks(), kind.blocks() / CELL);
        let amplitude = |cell: usize| root(self.blocks.mean(cell * CELL, CELL).norm_sqr());
        let power = self.blocks.mean(CELL, len).norm_sqr();
        let slack = SLACK * root(self.noise.get() / CELL as f32);
        let (sum, least) = (1..=cells).map(amplitude).fold((0.0, f32::MAX), |(sum, least), a| (sum + a, least.min(a)));
        let mean = sum / cells as f32;
        let is_shaped = least + slack >= LEAST_INSIDE * mean
            && amplitude(0).max(amplitude(cells + 1)) - slack <= MOST_OUTSIDE * mean
            && power >= square(COHERENCE * mean);
        if !is_shaped {
            return None;
        }
        // The noise is measured again within the tone, in case it has just risen.
        let steps = (CELL + 2..CELL + len - 3).map(|age| (self.blocks.get(age) - self.blocks.get(age + 1)).norm_sqr());
        let noise = steps.sum::<f32>() / (2 * (len - 5)) as f32 + TINY;
        let pulses = (CELL..=CELL + len - PULSE).step_by(2).map(|age| self.blocks.mean(age, PULSE).norm_sqr());
        let energy = power * len as f32;
        let mean_of = |value: &dyn Fn(usize) -> f32| (CELL..CELL + len).map(value).sum::<f32>() / len as f32;
        let scatter = mean_of(&|age| self.blocks.get(age).norm_sqr()) - power;
        let rest = 2.0 * mean_of(&|age| scene.rest.get(age));
        if energy < scene.threshold * scatter
            || pulses.fold(0.0, f32::max) * PULSE as f32 > energy
            || rest > (NOISE_TILT * BLOCK_GAIN * noise).max(DOMINANCE * power)
        {
            return None;
        }
        let first = CELL + len - 1;
        let timed = (0..=NEAR).flat_map(|n| [first + n, first - n]).find_map(|age| {
            Some(f32::from(self.onsets.get(age)?) / 1000.0 + (first as f32 - age as f32) * BLOCK_MS as f32)
        });
        Some(Candidate { kind, age: CELL, offset: timed, power, noise })
    }
}
