//! DCF77's seconds from its bins: the pulses place the search, the search finds the chips, and the track holds them.

use timesignal_core::Instant;
use timesignal_dsp::{Complex, Error};
use timesignal_longwave::Dcf77;
use timesignal_timecode::Symbol;

use super::correlator::{self, Correlator};
use super::marks::Marks;
use super::pulses::{Fold, Pulse, Pulses};
use super::search::{Peak, Search};
use super::track::{self, Track};
use super::{BIN_HZ, BIN_NS};
use crate::Second;
use crate::carrier::{Carrier, Steady};
use crate::front::{self, Read};
use crate::grid::Grid;
use crate::odds::soft;
use crate::trace::Trace;

/// A second is read this long after its start. By then every lag of its chips has passed.
const RIPE_NS: i64 = 1_015_000_000;
/// A strong carrier that has no chips is searched only once in four seconds.
const REST_NS: i64 = 3_000_000_000;
/// What the bins, the carrier's image and a filter that is a little lopsided do to the peak's place.
const ALLOWANCE_US: f32 = 15.0;
/// While the peak may be chance, the second is only known to begin among the lags around the pulses.
const UNSURE_US: f32 = 40_000.0;

impl Read for Dcf77 {
    type Reader = Reader;
}

#[derive(Clone, Debug)]
enum State {
    /// There is no carrier, or its pulses have not been seen yet.
    Waiting,
    /// The chips are searched for in a second that begins at about this instant.
    Searching(Instant),
    Tracking(Track),
}

#[derive(Clone, Debug)]
pub struct Reader {
    carrier: Carrier<Steady>,
    correlator: Correlator,
    trace: Trace,
    pulses: Pulses,
    marks: Marks,
    fold: Fold,
    search: Search,
    state: State,
}

impl front::Reader for Reader {
    const BIN_HZ: u32 = BIN_HZ;
    /// The main lobe of the chips' spectrum is this wide.
    const LEAST_RATE_HZ: u32 = 1300;

    fn new() -> Result<Self, Error> {
        Ok(Self {
            carrier: Carrier::new(BIN_HZ),
            correlator: Correlator::new(),
            trace: Trace::new(),
            pulses: Pulses::default(),
            marks: Marks::new(),
            fold: Fold::new()?,
            search: Search::new(),
            state: State::Waiting,
        })
    }

    fn restart(&mut self) {
        self.carrier.restart();
        self.wait();
    }

    #[inline]
    fn push(&mut self, bin: Complex<f32>, watch: impl FnOnce(Complex<f32>)) -> Option<Second> {
        let (bin, block) = self.carrier.push(bin);
        watch(bin);
        self.correlator.push(bin.im);
        self.take_block(block?)
    }

    fn correlation(&self, n: usize) -> Option<(f32, f32)> {
        let State::Tracking(track) = &self.state else { return None };
        let lag_s = (n as f32 - (track::LAGS / 2) as f32) / BIN_HZ as f32;
        track.profile().get(n).map(|sum| (lag_s, sum / self.pulses.level().max(f32::MIN_POSITIVE)))
    }
}

impl Reader {
    /// It is kept out of the loop over the bins, which then stays in registers.
    #[inline(never)]
    fn take_block(&mut self, block: Complex<f32>) -> Option<Second> {
        self.trace.push(block);
        let is_ripe = |start: Instant| self.trace.now().nanos_since(start) >= RIPE_NS;
        match &self.state {
            State::Tracking(track) => return is_ripe(track.grid.start()).then(|| self.track())?,
            _ if !self.carrier.is_held() => self.wait(),
            State::Waiting => {
                self.fold.push(block.re);
                self.aim();
            }
            &State::Searching(start) => {
                self.fold.push(block.re);
                return is_ripe(start).then(|| self.search(start))?;
            }
        }
        None
    }

    /// Forgets the seconds.
    fn wait(&mut self) {
        if !matches!(self.state, State::Waiting) {
            self.search.restart();
            self.correlator.stop();
            (self.state, self.pulses, self.marks) = (State::Waiting, Pulses::default(), Marks::new());
        }
        self.fold.restart();
    }

    /// Searches the next second around where the pulses begin, at lags that are whole bins.
    fn aim(&mut self) {
        if let Some(start) = self.fold.next_start(self.trace.now()) {
            let start = start.offset(-(start.as_nanos() as i64 % BIN_NS));
            let start = start.offset(if self.search.is_hopeless(self.pulses.level()) { REST_NS } else { 0 });
            self.correlator.begin(start, 0.0, correlator::LAGS);
            self.state = State::Searching(start);
        }
    }

    fn search(&mut self, start: Instant) -> Option<Second> {
        let noise = self.pulses.learn(self.trace.seen_from(start));
        let peak = self.search.push(self.correlator.sums(), start, self.pulses.level());
        self.aim();
        let Some(Peak { mut grid, bit, is_sure }) = peak else {
            self.marks.join(Pulse::ERASED, 0.0);
            return None;
        };
        let pulse = self.pulses.read(self.trace.seen_from(grid.start()), noise);
        let second = conclude(&mut grid, UNSURE_US, &mut self.marks, Some((pulse, bit)));
        if is_sure {
            self.correlator.begin(grid.start(), grid.ppm(), track::LAGS);
            self.state = State::Tracking(Track::new(grid));
        }
        Some(second)
    }

    fn track(&mut self) -> Option<Second> {
        let State::Tracking(track) = &mut self.state else { return None };
        let spans = self.trace.seen_from(track.grid.start());
        let correlation = self.correlator.sums().first_chunk().filter(|_| self.carrier.is_held());
        let heard = correlation.and_then(|correlation| {
            let noise = self.pulses.learn(spans);
            let bit = track.push(correlation, self.pulses.level(), noise.burst)?;
            Some((self.pulses.read(spans, noise), bit))
        });
        let second = conclude(&mut track.grid, ALLOWANCE_US, &mut self.marks, heard);
        self.correlator.begin(track.grid.start(), track.grid.ppm(), track::LAGS);
        if track.is_lost() {
            self.wait();
        }
        Some(second)
    }
}

/// Ends the grid's second, whose pulse and bit were `heard` or not.
fn conclude(grid: &mut Grid, allowance_us: f32, marks: &mut Marks, heard: Option<(Pulse, f32)>) -> Second {
    let (pulse, bit) = heard.unwrap_or((Pulse::ERASED, 0.0));
    let (pulse, start) = (marks.join(pulse, bit), grid.start());
    grid.advance();
    Second {
        start,
        end: grid.start(),
        uncertainty: grid.bound(allowance_us),
        drift: grid.drift(),
        soft: soft(pulse.is_long, pulse.is_missing),
        symbol: heard.map(|_| symbol(pulse)),
        phase_bit: bit,
        is_heard: heard.is_some(),
        testimony: None,
    }
}

fn symbol(pulse: Pulse) -> Symbol {
    match (pulse.is_missing > 0.0, pulse.is_long > 0.0) {
        (true, false) => Symbol::Marker,
        (_, true) => Symbol::One,
        (false, false) => Symbol::Zero,
    }
}
