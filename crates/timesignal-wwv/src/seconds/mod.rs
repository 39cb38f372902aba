//! From slices to seconds: where each begins, and what it says.
//!
//! The ticks set the grid while they can be followed. Otherwise the code's pulses do, more roughly.

mod data;
mod gate;
mod grid;
mod rhythm;
mod search;
mod sync;
mod ticks;

use core::ops::Range;
use core::time::Duration;

use timesignal_core::Instant;
use timesignal_dsp::math::{centred, decibels, square};
use timesignal_timecode::Reading;

use self::data::{DataChannel, Verdict};
use self::gate::DUE;
use self::grid::{Grid, Sighting};
use self::rhythm::Rhythm;
use self::ticks::Ticks;
use crate::bank::{Slice, Timebase};
use crate::{Second, Station};

/// The code's pulses place the second to within this standard deviation, in milliseconds.
const RHYTHM_SD: f32 = 10.0;
/// The gate is sure to catch a tick that is this near.
const GATE_REACH_MS: f32 = 6.0;
/// A grid that moves by less than this many milliseconds still reads the same symbols.
const NUDGE_MS: f32 = 60.0;
/// One that may be this far off, as after hours without input, could make sure readings of the wrong symbols.
const ADRIFT_MS: f32 = 150.0;
/// A grid that moves by this much still counts the same seconds. Buffers are lost far more often than repeated, so a
/// longer delay is likelier the loss of most of a second.
const SLIP_MS: Range<f32> = -500.0..150.0;
/// When a second is spoilt just as the ticks go missing, samples may have been lost. So many are then not read, unless
/// the ticks are found sooner: a pulse that has moved can pass for another symbol.
const SUSPECT_S: u8 = 4;
/// The folds know nothing of a slip for this many seconds.
const STALE_FOLDS_S: u16 = 24;
/// So many folds in a row must agree to move the grid, and one more to take it from the ticks.
const DISSENT: u8 = 2;
/// The error that no averaging takes out of the ticks, in milliseconds: their image, and the width of a sample.
const TICK_BIAS_MS: f32 = 0.2;
/// The same for the pulses. They may be the other station's, up to 25 ms away, and a high-pass filter delays them.
const RHYTHM_BIAS_MS: f32 = 40.0;
/// And for ticks that the code has not borne out, which may be any click.
const CLICK_BIAS_MS: f32 = 500.0;
/// A 5 ms filter has this much less noise than 4 kHz of audio.
const FILTER_GAIN: f32 = 20.0;
/// From this quality on, there is a code at the present tuning. Noise alone gives a third of it.
const LEAST_QUALITY: u8 = 40;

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
    /// By how much the bank must be retuned.
    pub(crate) error_hz: f32,
}

/// How far the grid can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Footing {
    Unset,
    /// It lies on something that clicks once a second.
    Clicks,
    /// The code's pulses have been found on it.
    Code,
}

#[derive(Clone, Debug)]
pub(crate) struct Seconds {
    station: Station,
    ticks: Ticks,
    rhythm: Rhythm,
    data: DataChannel,
    /// The start of the next second.
    grid: Grid,
    footing: Footing,
    /// The slice nearest to the start of the second being read, and its exact start.
    start: (u64, Instant),
    /// Whether that second is the one after the last, and whether all of it falls into its cells.
    follows: bool,
    is_whole: bool,
    /// Seconds in a row that had a plain pulse.
    plain_s: u8,
    /// For so many more seconds, the grid is suspected of having slipped.
    suspect_s: u8,
}

impl Seconds {
    pub(crate) fn new(station: Station) -> Option<Self> {
        Some(Self {
            station,
            ticks: Ticks::new()?,
            rhythm: Rhythm::NEW,
            data: DataChannel::new(),
            grid: Grid::NEW,
            footing: Footing::Unset,
            start: (0, Instant::ZERO),
            follows: false,
            is_whole: false,
            plain_s: 0,
            suspect_s: 0,
        })
    }

    pub(crate) fn is_found(&self) -> bool {
        self.footing != Footing::Unset
    }

    /// Whether the station's own ticks hold the grid.
    pub(crate) fn has_ticks(&self) -> bool {
        self.ticks.are_held()
    }

    pub(crate) fn has_code(&self) -> bool {
        self.quality() >= LEAST_QUALITY
    }

    /// Takes it that the bank has jumped to other pitches. What was read at the old ones counts only if it was code.
    pub(crate) fn retune(&mut self) {
        (self.data, self.is_whole) = (DataChannel::new(), false);
        self.follows &= self.footing == Footing::Code;
        self.rhythm.forget();
        self.ticks.retune();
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
        self.ticks.push(own * gain, other * gain, count);
        self.data.push(count.saturating_sub(self.start.0 + 1) as u32, subcarrier * gain, slice.is_blank());
        self.rhythm.push(subcarrier * gain);
        (count >= self.grid.slice + DUE).then(|| self.turn(count, timebase))
    }

    #[inline(never)]
    fn turn(&mut self, count: u64, timebase: &Timebase) -> Boundary {
        let snr = if self.is_found() { self.ticks.follow(&mut self.grid) } else { None };
        let verdict = self.read(snr.is_some());
        let mut second = Second::new(self.start.1, verdict.soft, verdict.symbol);
        second.follows = self.follows;
        (self.follows, self.is_whole) = (self.is_found(), self.is_found());

        let end = timebase.instant(self.grid.slice, self.grid.fraction);
        let reading = self.reading(&verdict, end);
        let tick = snr.map(|snr| Tick { at: end, snr_db: decibels(snr / FILTER_GAIN) });

        self.follow_pulses();
        self.doubt_rate();
        self.seek_ticks(count);
        self.start = (
            self.grid.slice + u64::from(self.grid.fraction >= 0.5),
            timebase.instant(self.grid.slice, self.grid.fraction),
        );
        self.grid.advance();
        Boundary { second, reading, end, tick, error_hz: self.data.take_error_hz() }
    }

    /// Reads the second that has ended. It `has_tick` if one was heard at its end.
    fn read(&mut self, has_tick: bool) -> Verdict {
        self.suspect_s = if has_tick { 0 } else { self.suspect_s.saturating_sub(1) };
        let is_in_place = self.suspect_s == 0 && self.grid.bound() < ADRIFT_MS;
        let mut verdict = if self.is_whole && is_in_place { self.data.read() } else { self.data.discard() };
        if verdict.is_spoilt && !has_tick && self.ticks.were_held(SUSPECT_S.into()) {
            (verdict, self.suspect_s) = (Verdict::default(), SUSPECT_S);
        }
        self.plain_s = if verdict.is_plain { self.plain_s.saturating_add(1) } else { 0 };
        if verdict.is_plain {
            self.footing = Footing::Code;
        }
        verdict
    }

    fn reading(&self, verdict: &Verdict, end: Instant) -> Reading {
        let bias = match self.footing {
            Footing::Code if self.has_ticks() => TICK_BIAS_MS + self.ticks.pull(),
            Footing::Code => RHYTHM_BIAS_MS,
            Footing::Clicks | Footing::Unset => CLICK_BIAS_MS,
        };
        let bound_ms = self.grid.bound() + bias;
        let reading = Reading::new(verdict.soft, end, Duration::from_micros((1000.0 * bound_ms) as u64));
        if self.has_ticks() { reading.with_drift(self.grid.drift()) } else { reading }
    }

    /// How many milliseconds after the grid the latest fold puts the second.
    fn pulses_offset(&self) -> Option<f32> {
        let ms = self.rhythm.start_ms().filter(|_| self.grid.rate.abs() < rhythm::WIDEST_RATE)?;
        Some(centred(ms - (self.grid.slice % 1000) as f32 - self.grid.fraction, 1000.0))
    }

    fn follow_pulses(&mut self) {
        let Some((streak, offset)) = self.rhythm.take_news().zip(self.pulses_offset()) else { return };
        let seen = Sighting { offset, variance: square(RHYTHM_SD), age: rhythm::AGE_S };
        if self.is_found() && offset.abs() <= NUDGE_MS {
            self.footing = Footing::Code;
            if self.ticks.are_overdue() && !self.grid.correct(seen) {
                self.jump(seen, Grid::restart);
            }
        } else if !self.is_found() || streak >= DISSENT + u8::from(!self.ticks.are_overdue()) {
            // Ticks that the pulses keep denying are something else that clicks once a second.
            self.jump(seen, Grid::restart);
            self.ticks.lose();
            self.footing = Footing::Code;
        }
    }

    /// A few false ticks can give a rate at which neither the true ones nor the pulses would ever be found again.
    fn doubt_rate(&mut self) {
        if self.ticks.are_long_gone() && self.grid.rate.abs() >= rhythm::WIDEST_RATE {
            self.grid.forget_rate();
            self.ticks.lose();
        }
    }

    fn seek_ticks(&mut self, count: u64) {
        let since = count.wrapping_sub(self.grid.slice) as i32 as f32 - self.grid.fraction;
        let Some(mut seen) = self.ticks.seek(since, self.grid.rate) else { return };
        seen.offset = centred(seen.offset, 1000.0);
        let has_slipped = self.ticks.were_held(STALE_FOLDS_S);
        if self.is_found() && seen.offset.abs() <= GATE_REACH_MS {
            // After a fade, the ticks come back within the gate, and the grid keeps what it knows.
            if self.ticks.are_overdue() {
                self.ticks.expect(false);
            }
        } else if !self.code_denies(seen.offset, has_slipped) {
            if has_slipped {
                self.rhythm.forget();
            }
            self.jump(seen, if has_slipped { Grid::slip } else { Grid::restart });
            self.ticks.expect(has_slipped);
        }
    }

    /// Whether the code's pulses show that the second does not begin `offset` ms after the grid.
    fn code_denies(&self, offset: f32, are_folds_stale: bool) -> bool {
        let pulses =
            if self.plain_s >= 2 { Some(0.0) } else { self.pulses_offset().filter(|_| !are_folds_stale) };
        pulses.is_some_and(|pulses| centred(pulses - offset, 1000.0).abs() > NUDGE_MS)
    }

    /// Moves the grid to a sighting by `go`, and keeps the count of the seconds if it can.
    fn jump(&mut self, mut seen: Sighting, go: fn(&mut Grid, Sighting)) {
        let (is_near, has_code) =
            (self.is_found() && seen.offset.abs() <= NUDGE_MS, self.footing == Footing::Code);
        if is_near || has_code && SLIP_MS.contains(&seen.offset) {
            self.data.slip();
        } else {
            (self.follows, self.data) = (false, DataChannel::new());
            if seen.offset > NUDGE_MS {
                // The second that is under way cannot be read, so it may as well be short.
                seen.offset -= 1000.0;
            }
        }
        // So much of the pulse has passed already if the second began earlier than was thought.
        self.is_whole &= self.follows && seen.offset > -NUDGE_MS / 3.0;
        if !is_near {
            (self.footing, self.plain_s) = (Footing::Clicks, 0);
        }
        self.suspect_s = 0;
        go(&mut self.grid, seen);
        self.ticks.forget_gate();
    }
}
