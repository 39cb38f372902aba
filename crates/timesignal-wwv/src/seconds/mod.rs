//! From slices to seconds: where each begins, and what it says.
//!
//! The ticks set the grid while they can be followed. Otherwise the code's pulses do, more roughly.

mod data;
mod gate;
mod grid;
mod rhythm;
mod search;
mod sync;

use core::time::Duration;

use timesignal_core::Instant;
use timesignal_dsp::math::{centred, decibels, square};
use timesignal_timecode::Reading;

use self::data::DataChannel;
use self::gate::{DUE, Gate};
use self::grid::{Grid, Sighting};
use self::rhythm::Rhythm;
use self::search::Search;
use self::sync::SyncChannel;
use crate::bank::{Slice, Timebase};
use crate::{Second, Station};

/// The ticks are trusted when this many sightings in a row agree, and doubted when as many do not.
const STREAK: u8 = 3;
/// They are overdue after this many times the usual wait for a sighting, and a few seconds more.
const OVERDUE: (u16, u16) = (3, 3);
/// The search places a tick to within this standard deviation, in milliseconds, and the code's pulses to this one.
const SEARCH_SD: f32 = 3.0;
const RHYTHM_SD: f32 = 10.0;
/// The gate is sure to catch a tick that is this near.
const GATE_REACH_MS: f32 = 6.0;
/// A grid that moves by less than this many milliseconds still reads the same symbols.
const NUDGE_MS: f32 = 60.0;
/// The error that no averaging takes out of the ticks, in milliseconds: their image, and the width of a sample.
const TICK_BIAS_MS: f32 = 0.2;
/// The same for the pulses. They may be the other station's, up to 25 ms away, and a high-pass filter delays them.
const RHYTHM_BIAS_MS: f32 = 40.0;
/// A 5 ms filter has this much less noise than 4 kHz of audio.
const FILTER_GAIN: f32 = 20.0;

/// A tick that was heard where one was due.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tick {
    /// When it began, as judged by this tick and those before it.
    pub at: Instant,
    /// Its power over that of the noise in 4 kHz, in decibels.
    pub snr_db: f32,
}

/// A second that has ended, and the tick that began the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundary {
    pub(crate) second: Second,
    pub(crate) reading: Reading,
    pub(crate) end: Instant,
    pub(crate) tick: Option<Tick>,
}

#[derive(Clone, Debug)]
pub(crate) struct Seconds {
    station: Station,
    sync: SyncChannel,
    search: Search,
    gate: Gate,
    rhythm: Rhythm,
    data: DataChannel,
    /// The start of the next second.
    grid: Grid,
    /// The slice nearest to the start of the second being read, and its exact start.
    start: (u64, Instant),
    /// Whether the grid has ever been set, and whether it was before this second began.
    is_found: bool,
    follows: bool,
    /// Sightings of ticks in a row that fitted the grid, and that did not.
    hits: u8,
    misses: u8,
    /// Seconds since the ticks were last sighted, and how many it usually takes.
    wait_s: u16,
    usual_wait_s: u16,
    /// For how many more seconds without ticks a rate is kept that the pulses cannot check: one for each of its hits.
    credit_s: u8,
    /// Where the latest fold puts a second's start, in milliseconds after a multiple of 1000 slices.
    pulses: Option<f32>,
    /// Folds in a row that put it far from the grid, and whether the latest is yet to be acted on.
    dissent: u8,
    has_new_fold: bool,
}

impl Seconds {
    pub(crate) fn new(station: Station) -> Option<Self> {
        Some(Self {
            station,
            sync: SyncChannel::new(),
            search: Search::new()?,
            gate: Gate::NEW,
            rhythm: Rhythm::NEW,
            data: DataChannel::NEW,
            grid: Grid::NEW,
            start: (0, Instant::ZERO),
            is_found: false,
            follows: false,
            hits: 0,
            misses: 0,
            wait_s: u16::MAX,
            usual_wait_s: 1,
            credit_s: 0,
            pulses: None,
            dissent: 0,
            has_new_fold: false,
        })
    }

    pub(crate) fn is_found(&self) -> bool {
        self.is_found
    }

    /// Whether the station's own ticks hold the grid.
    pub(crate) fn has_ticks(&self) -> bool {
        self.hits >= STREAK && !self.is_searching()
    }

    /// The milliseconds by which a second of the input is too long.
    pub(crate) fn rate(&self) -> f32 {
        self.grid.rate
    }

    pub(crate) fn quality(&self) -> u8 {
        self.data.quality()
    }

    /// How many milliseconds `instant` lies from the nearest start of a second.
    pub(crate) fn distance_ms(&self, instant: Instant) -> f32 {
        centred((instant.nanos_since(self.start.1) / 1000) as f32 / 1000.0, 1000.0).abs()
    }

    /// Takes the slice that brings their count to `count`, with the gain for it.
    #[inline]
    pub(crate) fn push(
        &mut self,
        slice: &Slice,
        gain: f32,
        count: u64,
        timebase: &Timebase,
    ) -> Option<Boundary> {
        let [wwv, wwvh, _, subcarrier] = slice.tones;
        let (own, other) = if self.station == Station::Wwv { (wwv, wwvh) } else { (wwvh, wwv) };
        self.sync.push(own * gain, other * gain);
        if (count as usize).is_multiple_of(search::STEP) && self.is_searching() {
            self.search.push(&self.sync);
        }
        self.data.push(count.saturating_sub(self.start.0 + 1) as u32, subcarrier * gain, slice.is_blank());
        if self.rhythm.push(subcarrier * gain) {
            (self.pulses, self.has_new_fold) =
                (self.rhythm.read().filter(|_| self.grid.rate.abs() < rhythm::WIDEST_RATE), true);
        }
        (count >= self.grid.slice + DUE).then(|| self.turn(count, timebase))
    }

    #[inline]
    fn is_searching(&self) -> bool {
        self.wait_s > OVERDUE.0 * self.usual_wait_s + OVERDUE.1
    }

    #[inline(never)]
    fn turn(&mut self, count: u64, timebase: &Timebase) -> Boundary {
        let follows = core::mem::replace(&mut self.follows, self.is_found);
        let verdict = if follows { self.data.read() } else { self.data.discard() };
        let mut second = Second::new(self.start.1, verdict.soft, verdict.symbol);
        second.follows = follows;

        let snr = if self.is_found { self.follow_ticks() } else { None };
        let end = timebase.instant(self.grid.slice, self.grid.fraction);
        let bias = if self.has_ticks() { TICK_BIAS_MS + self.gate.pull() } else { RHYTHM_BIAS_MS };
        let uncertainty = Duration::from_micros((1000.0 * (self.grid.bound() + bias)) as u64);
        let reading = Reading::new(verdict.soft, end, uncertainty);
        let reading = if self.has_ticks() { reading.with_drift(self.grid.drift()) } else { reading };
        let tick =
            snr.filter(|_| self.hits > 1).map(|snr| Tick { at: end, snr_db: decibels(snr / FILTER_GAIN) });

        if core::mem::take(&mut self.has_new_fold) {
            self.follow_pulses();
        }
        if self.is_searching() {
            self.doubt_rate();
            self.seek_ticks(count);
        }
        self.start = (
            self.grid.slice + u64::from(self.grid.fraction >= 0.5),
            timebase.instant(self.grid.slice, self.grid.fraction),
        );
        self.grid.advance();
        Boundary { second, reading, end, tick }
    }

    /// Corrects the grid by the gate. Gives the power of this second's tick over the noise, if it was heard.
    fn follow_ticks(&mut self) -> Option<f32> {
        let look = self.gate.look(&self.sync, self.grid.fraction);
        let was_searching = self.is_searching();
        self.wait_s = self.wait_s.saturating_add(1);
        match look.sighting {
            Some(seen) if self.grid.correct(seen) => {
                let took = (2.0 * seen.age) as u16 + 1;
                self.usual_wait_s = (self.usual_wait_s + took).div_ceil(2).min(gate::LONGEST_S / OVERDUE.0);
                (self.hits, self.misses, self.wait_s) = (self.hits.saturating_add(1), 0, 0);
            }
            Some(seen) if self.misses + 1 >= STREAK || self.hits < STREAK => {
                self.grid.restart(seen);
                (self.hits, self.misses, self.wait_s) = (0, 0, 0);
            }
            Some(_) => self.misses += 1,
            None => {}
        }
        if self.is_searching() && !was_searching {
            self.search.clear();
            self.credit_s = self.credit_s.max(core::mem::take(&mut self.hits));
        }
        look.snr
    }

    /// How many milliseconds after the grid the code's pulses put the second.
    fn pulses_offset(&self) -> Option<f32> {
        self.pulses.map(|ms| centred(ms - (self.grid.slice % 1000) as f32 - self.grid.fraction, 1000.0))
    }

    fn follow_pulses(&mut self) {
        let Some(offset) = self.pulses_offset() else { return };
        self.dissent = if offset.abs() > NUDGE_MS { self.dissent.saturating_add(1) } else { 0 };
        let seen = Sighting { offset, variance: square(RHYTHM_SD), age: rhythm::AGE_S };
        // Ticks that the pulses keep denying are something else that clicks once a second.
        if !self.is_found || self.dissent >= if self.is_searching() { 2 } else { STREAK } {
            self.jump(seen);
            self.search.clear();
            self.wait_s = u16::MAX;
        } else if !self.has_ticks() && self.dissent == 0 && !self.grid.correct(seen) && self.is_searching() {
            self.jump(seen);
        }
    }

    /// A few false ticks can give a rate at which neither the true ones nor the pulses would ever be found again.
    fn doubt_rate(&mut self) {
        self.credit_s = self.credit_s.saturating_sub(1);
        if self.credit_s == 0 && self.grid.rate.abs() >= rhythm::WIDEST_RATE {
            self.grid.forget_rate();
            self.search.clear();
        }
    }

    fn seek_ticks(&mut self, count: u64) {
        let Some(ago) = self.search.find(self.grid.rate) else { return };
        let since = count.wrapping_sub(self.grid.slice) as i32 as f32 - self.grid.fraction;
        let offset = centred(since - ago, 1000.0);
        if self.pulses_offset().is_some_and(|pulses| centred(pulses - offset, 1000.0).abs() > NUDGE_MS) {
            return;
        }
        // After a fade, the ticks come back within the gate, and the grid keeps what it knows.
        if !self.is_found || offset.abs() > GATE_REACH_MS {
            let age = f32::from(self.search.seconds.min(search::MEMORY_S) - 1) / 2.0;
            self.jump(Sighting { offset, variance: square(SEARCH_SD), age });
        }
        (self.wait_s, self.usual_wait_s) = (0, self.search.seconds.min(gate::LONGEST_S / OVERDUE.0));
    }

    fn jump(&mut self, mut seen: Sighting) {
        if !self.is_found || seen.offset.abs() > NUDGE_MS {
            (self.follows, self.data) = (false, DataChannel::NEW);
        }
        if seen.offset > NUDGE_MS {
            // The second that is under way cannot be read, so it may as well be short.
            seen.offset -= 1000.0;
        }
        self.grid.restart(seen);
        self.gate = Gate::NEW;
        (self.is_found, self.hits, self.misses, self.dissent) = (true, 0, 0, 0);
    }
}
