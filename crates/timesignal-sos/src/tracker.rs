//! The tracker: buckets in, a tick for each second out.

use timesignal_core::{Drift, Instant, Level, Obstacle, Rate, Stage};

use crate::buckets::{BUCKET_NS, Buckets};
use crate::edge::{self, Edge};
use crate::folds::{BINS, Folds, Train};
use crate::grid::{Grid, SECOND_NS};
use crate::sampler::Sampler;
use crate::{BUCKETS, Shape, Tick};

/// A second is cut once it is this old. By then its last bucket is full.
const RIPE_NS: i32 = 1_020_000_000;
/// A peak of this height, 2 standard deviations, is followed for want of a better, so that no second is wasted.
const TENTATIVE: i32 = 8;
/// Noise does not reach this height, 5.5 standard deviations.
const FIRM: i32 = 22;
/// A grid that was once firm moves only to a firm peak that is higher by this, 2 standard deviations.
const DECISIVE: i32 = 8;
/// A move of the grid by less than this keeps the count of seconds.
const NUDGE_NS: u32 = 160_000_000;
const BIN_NS: u32 = 2 * BUCKET_NS;
/// A second that lacks more than this has no levels.
const HOLE_NS: u32 = 30_000_000;
/// A longer gap is jumped over at once, not ticked through.
const LONG_GAP_NS: i64 = 16 * SECOND_NS as i64;
/// The line counts as flat after this many seconds without a change. DCF77 leaves one second out.
const FLAT_S: u8 = 3;

/// Finds where the seconds begin in a train of pulses, and gives one [`Tick`] for each.
///
/// Feed it samples with [`push`](Stage::push), or the spans between edges with [`hold`](Self::hold).
///
/// `RATES` is the number of clock rates that are searched side by side, at 100 bytes each; it should be odd, and 31
/// at most. With 7, the weakest signals are found at any clock error up to 0.5 %. With 1, that holds up to about
/// 0.1 %, and larger errors need a fair signal.
#[derive(Clone, Debug)]
pub struct Tracker<const RATES: usize = 7> {
    /// The level of the present run, whose length `sampler` has. Until it ends, nothing else needs to know of it.
    level: i8,
    is_inverted: bool,
    /// Whether a firm peak has vouched for the grid.
    is_firm: bool,
    follows: bool,
    flat_seconds: u8,
    shape: Shape,
    /// While the folds rest, the height that the edge had when they stopped. Else 0.
    resting_height: u16,
    sampler: Sampler,
    /// When the present run began. The buckets and the grid have come this far.
    run_start: Instant,
    missed_ns: u32,
    grid: Grid,
    buckets: Buckets,
    edge: Edge,
    folds: Folds<RATES>,
}

impl<const RATES: usize> Tracker<RATES> {
    /// A tracker for samples at `rate`, which should be 40 Hz or more. For edges, give the rate of their time stamps.
    pub const fn new(shape: Shape, rate: Rate) -> Self {
        const { assert!(RATES >= 1 && RATES <= 31, "1 to 31 rates can be searched") };
        Self {
            shape,
            sampler: Sampler::new(rate),
            buckets: Buckets::new(),
            run_start: Instant::ZERO,
            level: 0,
            missed_ns: 0,
            grid: Grid::NEW,
            edge: Edge::NEW,
            is_inverted: false,
            is_firm: false,
            follows: false,
            flat_seconds: 0,
            resting_height: 0,
            folds: Folds::new(),
        }
    }

    /// Says that the input's clock is within `ppm` parts per million, as a crystal is within 100. That steadies the
    /// first minute on a weak or smeared signal. A clock that is farther off is still found, but later.
    pub const fn set_tolerance_ppm(&mut self, ppm: u16) {
        self.grid.expect(ppm);
    }

    /// Says what an earlier tracker of this input has learnt: whether it [is inverted](Self::is_inverted), and the
    /// `drift` of its clock. Either is still found if it has changed.
    pub fn expect(&mut self, is_inverted: bool, drift: Drift) {
        if !self.is_firm {
            self.is_inverted = is_inverted;
            self.grid.expect_drift(drift);
        }
    }

    /// Looks for pulses of another `shape` from now on.
    pub fn set_shape(&mut self, shape: Shape) {
        (self.shape, self.edge, self.is_firm, self.follows) = (shape, Edge::NEW, false, false);
        self.wake_folds();
    }

    /// Takes it that the input was at `level` up to `until`.
    ///
    /// It stops early to give a tick, so call it again until it gives `None`. An instant in the past does nothing.
    pub fn hold(&mut self, level: Level, until: Instant) -> Option<Tick> {
        self.end_run(0, level.get());
        self.run(until, false)
    }

    /// Takes it that the input up to `until` was missed. The next sample comes one period after that.
    ///
    /// Call it again until it gives `None`. A gap of up to 16 s is ticked through; a longer one takes no time, and
    /// the next tick does not [follow](Tick::follows).
    pub fn skip(&mut self, until: Instant) -> Option<Tick> {
        self.end_run(0, self.level);
        let gap = until.nanos_since(self.run_start);
        if gap > LONG_GAP_NS {
            // Jump by whole seconds of the local clock, and leave the last two to be ticked through.
            let jump = (gap as u64 / SECOND_NS as u64 - 2) * SECOND_NS as u64;
            let slip = jump.checked_rem(self.grid.second_ns() as u64).unwrap_or(0) as i32;
            self.run_start = self.run_start.offset(jump as i64);
            self.grid.age_ns = (self.grid.age_ns + slip) % self.grid.second_ns().max(1);
            self.grid.blur();
            (self.follows, self.missed_ns) = (false, u32::MAX);
            self.wake_folds();
        }
        self.run(until, true)
    }

    /// How far the input has come.
    pub const fn instant(&self) -> Instant {
        self.run_start.offset(self.sampler.run_ns() as i64)
    }

    /// Why the ticks follow no pulses at present, if they do not.
    pub fn obstacle(&self) -> Option<Obstacle> {
        if self.flat_seconds >= FLAT_S {
            Some(Obstacle::FlatLine)
        } else {
            (!self.is_firm || !self.edge.is_present()).then_some(Obstacle::NoRhythm)
        }
    }

    /// How alike the edges of the last seconds were, from 0 (noise) to 100 (a clean signal).
    pub fn quality(&self) -> u8 {
        if self.obstacle().is_some() { 0 } else { self.edge.quality() }
    }

    /// Whether the pulses go to the lower level.
    pub const fn is_inverted(&self) -> bool {
        self.is_inverted
    }

    /// Makes a run up to `until` or to the next tick, when none is open.
    fn run(&mut self, until: Instant, is_missed: bool) -> Option<Tick> {
        let nanos = until.nanos_since(self.run_start).min((RIPE_NS - self.grid.age_ns).into()).max(0) as i32;
        if nanos == 0 {
            return None;
        }
        if is_missed {
            self.missed_ns = self.missed_ns.saturating_add(nanos as u32);
        }
        // Before the first sample the run is negative.
        self.sampler.add(nanos - self.sampler.run_ns());
        if self.is_ripe() { Some(self.tick()) } else { None }
    }

    #[inline(always)]
    const fn is_ripe(&self) -> bool {
        self.grid.age_ns + self.sampler.run_ns() >= RIPE_NS
    }

    /// Puts the present run into the buckets, but for its last `kept_ns`, which begin a run at `level`.
    #[inline(never)]
    fn end_run(&mut self, kept_ns: i32, level: i8) {
        let nanos = (self.sampler.run_ns() - kept_ns).max(0);
        self.sampler.add(-nanos);
        self.grid.age_ns += nanos;
        self.run_start = Instant::from_nanos(self.run_start.as_nanos().saturating_add(nanos as u64));
        self.buckets.fill(core::mem::replace(&mut self.level, level).into(), nanos as u32);
    }

    #[inline(never)]
    fn tick(&mut self) -> Tick {
        self.end_run(0, self.level);
        let mut tick = Tick::blank();
        self.buckets.resample(
            self.grid.age_ns as u32 + edge::SIDE as u32 * BUCKET_NS,
            self.is_inverted,
            &mut tick.levels,
        );
        tick.is_whole = core::mem::take(&mut self.missed_ns) <= HOLE_NS;
        tick.follows = core::mem::replace(&mut self.follows, true);
        if tick.is_whole {
            self.follow(&tick.levels);
        }
        tick.has_rhythm = self.edge.is_present();
        // An edge lies anywhere between two samples, and stays there if the sample clock is exact.
        let bias_ns = self.sampler.period_ns() as u32 / 2;
        tick.start = self.run_start.offset((-self.grid.age_ns).into());
        tick.uncertainty_ns = self.grid.uncertainty_ns() + bias_ns;
        (tick.length_ns, tick.drift) = (self.grid.second_ns(), self.grid.drift(bias_ns));
        self.grid.advance();
        if self.resting_height == 0 {
            self.search();
        }
        tick
    }

    /// Keeps the grid on the edge of a second, and wakes the folds if that edge has faded.
    fn follow(&mut self, levels: &[i8; edge::SIDE + BUCKETS]) {
        let is_flat = levels.iter().all(|&level| level == levels[0]);
        self.flat_seconds = if is_flat { FLAT_S.min(self.flat_seconds + 1) } else { 0 };
        if let Some(lateness) = self.edge.measure(&self.shape, levels) {
            self.grid.correct(lateness);
        }
        let height = if self.edge.has_vanished() { 0 } else { self.edge.height() };
        if 2 * height < u32::from(self.resting_height) {
            self.wake_folds();
        }
    }

    /// Moves the grid to the folds' peak if that is worth it, or lets them rest if it plainly lies there.
    fn search(&mut self) {
        // Where in the local clock's second the grid's next one begins, with a second added to keep it positive.
        let now_ns = self.buckets.phase() as u32 * BUCKET_NS + self.buckets.filled_ns();
        let start_ns = now_ns + (SECOND_NS - self.grid.age_ns) as u32;
        let bin = ((start_ns + BIN_NS / 2) / BIN_NS) as usize % BINS;
        let followed = Train { bin, is_inverted: self.is_inverted, ppm: self.grid.ppm() };
        let peak = self.folds.add(&self.shape, &self.buckets, &followed);

        let ahead_ns = peak.train.bin as u32 * BIN_NS + 5 * (SECOND_NS as u32 / 2) - start_ns;
        let offset_ns = (ahead_ns % SECOND_NS as u32) as i32 - SECOND_NS / 2;
        let distance_ns =
            if peak.train.is_inverted == self.is_inverted { offset_ns.unsigned_abs() } else { u32::MAX };
        let (is_on_grid, is_firm) = (distance_ns <= Edge::reach_ns(&self.shape), peak.height >= FIRM);
        let is_worth_it = match self.is_firm {
            true => is_firm && (is_on_grid || peak.lead >= DECISIVE),
            false => peak.height >= TENTATIVE,
        };
        if is_on_grid && self.grid.is_seeded() {
            if is_firm && self.edge.is_present() {
                self.resting_height = self.edge.height() as u16;
            }
        } else if is_worth_it {
            self.grid.seed(offset_ns);
            if peak.has_other_rate {
                self.grid.seed_rate(peak.train.ppm);
            } else if RATES == 1 && is_firm && distance_ns <= NUDGE_NS && !self.grid.knows_rate() {
                // A lone fold's peak trails a fast drift too far for the edge to be found. Its steps show the rate.
                self.grid.seed_rate((self.grid.ppm() + (offset_ns >> 15)).clamp(-5000, 5000));
            }
            if distance_ns > NUDGE_NS {
                (self.is_inverted, self.follows, self.edge) = (peak.train.is_inverted, false, Edge::NEW);
            }
        }
        self.is_firm |= is_firm;
    }

    fn wake_folds(&mut self) {
        self.folds.clear();
        self.resting_height = 0;
    }
}

impl<const RATES: usize> Stage for Tracker<RATES> {
    type Input = Level;
    type Output = Tick;

    #[inline(always)]
    fn push(&mut self, level: Level) -> Option<Tick> {
        self.sampler.add_period();
        if level.get() != self.level {
            // An edge lies midway between two samples on average.
            self.end_run(self.sampler.period_ns() >> 1, level.get());
        }
        if self.is_ripe() { Some(self.tick()) } else { None }
    }
}
