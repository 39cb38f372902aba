//! Follows the station's ticks, and looks for them elsewhere while they are missing.

use timesignal_dsp::math::{Phasor, square};

use super::gate::{self, Gate};
use super::grid::{Grid, Sighting};
use super::search::{self, Search};
use super::sync::SyncChannel;

/// The ticks are trusted when this many sightings in a row agree, and doubted when as many do not.
const STREAK: u8 = 3;
/// They are overdue after this many times the usual wait for a sighting, and a few seconds more.
const OVERDUE: (u16, u16) = (3, 3);
/// The search places a tick to within this standard deviation, in milliseconds.
const SEARCH_SD: f32 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Ticks {
    sync: SyncChannel,
    search: Search,
    gate: Gate,
    /// Sightings in a row that fitted the grid, and that did not.
    hits: u8,
    misses: u8,
    /// Seconds since the last sighting, and how many it usually takes.
    wait_s: u16,
    usual_wait_s: u16,
}

impl Ticks {
    pub(super) fn new() -> Option<Self> {
        Some(Self {
            sync: SyncChannel::new(),
            search: Search::new()?,
            gate: Gate::NEW,
            hits: 0,
            misses: 0,
            wait_s: u16::MAX,
            usual_wait_s: 1,
        })
    }

    /// Takes the slice of each station's pitch that brings their count to `count`.
    #[inline]
    pub(super) fn push(&mut self, own: Phasor, other: Phasor, count: u64) {
        self.sync.push(own, other);
        if (count as usize).is_multiple_of(search::STEP) && self.wait_s > 0 {
            self.search.push(&self.sync);
        }
    }

    /// Whether they hold the grid.
    pub(super) fn are_held(&self) -> bool {
        self.hits >= STREAK && !self.are_overdue()
    }

    /// Whether they held it until at most so many `seconds` ago.
    pub(super) fn were_held(&self, seconds: u16) -> bool {
        self.hits >= STREAK && self.wait_s <= seconds
    }

    pub(super) fn are_overdue(&self) -> bool {
        self.wait_s > OVERDUE.0 * self.usual_wait_s + OVERDUE.1
    }

    /// Whether they have been missing for longer than one second for each that they had held the grid.
    pub(super) fn are_long_gone(&self) -> bool {
        self.are_overdue() && self.wait_s > u16::from(self.hits)
    }

    /// How far the other station's ticks may have pulled the sightings, in milliseconds.
    pub(super) fn pull(&self) -> f32 {
        self.gate.pull()
    }

    /// Corrects the grid by this second's tick. Gives its power over the noise, if it was heard where others were.
    pub(super) fn follow(&mut self, grid: &mut Grid) -> Option<f32> {
        let look = self.gate.look(&self.sync, grid.fraction);
        let was_overdue = self.are_overdue();
        self.wait_s = self.wait_s.saturating_add(1);
        match look.sighting {
            Some(seen) if grid.correct(seen) => {
                let took = (2.0 * seen.age) as u16 + 1;
                self.usual_wait_s = (self.usual_wait_s + took).div_ceil(2).min(gate::LONGEST_S / OVERDUE.0);
                self.sighted(if was_overdue { 1 } else { self.hits.saturating_add(1) });
            }
            Some(seen) if self.hits < STREAK => {
                grid.restart(seen);
                self.sighted(0);
            }
            Some(seen) if self.misses + 1 >= STREAK => {
                grid.slip(seen);
                self.sighted(STREAK - 1);
            }
            Some(_) => self.misses += 1,
            None => {}
        }
        look.snr.filter(|_| self.hits > 1)
    }

    /// To be called once a second, when the grid's second began `since` milliseconds ago. Gives where the search
    /// finds ticks, within a second either way.
    pub(super) fn seek(&mut self, since: f32, rate: f32) -> Option<Sighting> {
        let ago = if self.wait_s > 0 { self.search.find(rate)? } else { return None };
        let age = f32::from(self.search.seconds.min(search::MEMORY_S) - 1) / 2.0;
        Some(Sighting { offset: since - ago, variance: square(SEARCH_SD), age })
    }

    /// Takes it that the grid now lies where the search has found them. If it `has_slipped` from ticks that held
    /// it, one more sighting gives them back their say.
    pub(super) fn expect(&mut self, has_slipped: bool) {
        self.usual_wait_s = self.search.seconds.min(gate::LONGEST_S / OVERDUE.0);
        self.sighted(if has_slipped { STREAK - 1 } else { 0 });
    }

    /// Forgets all that was summed on a grid that has since moved.
    pub(super) fn forget_gate(&mut self) {
        (self.gate, self.hits, self.misses) = (Gate::NEW, 0, 0);
    }

    /// Forgets all that was summed at another pitch.
    pub(super) fn retune(&mut self) {
        self.forget_gate();
        self.lose();
    }

    /// Begins the search anew.
    pub(super) fn lose(&mut self) {
        self.search.clear();
        (self.hits, self.wait_s) = (0, u16::MAX);
    }

    fn sighted(&mut self, hits: u8) {
        if self.search.seconds > 0 {
            self.search.clear();
        }
        (self.hits, self.misses, self.wait_s) = (hits, 0, 0);
    }
}
