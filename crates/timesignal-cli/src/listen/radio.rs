//! Turns audio or IQ into the levels of a longwave carrier, and keeps tuned to it.

use anyhow::{Context, Result, ensure};
use num_complex::Complex32;
use timesignal::carrier::{FrontEnd, Input};
use timesignal::{Level, Rate, Stage};

use super::tone::Finder;
use crate::input::Samples;

/// Samples wait this long at most for their carrier to be found. No record can come of so little signal.
const LONGEST_WAIT_S: f64 = 30.0;
/// Nor do more samples wait than this, which is 128 MiB of IQ.
const MOST_WAITING: usize = 1 << 24;
/// The search takes about 12 bytes of memory for each hertz of the rate.
const FASTEST_SEARCHED_HZ: f64 = 10e6;
/// A carrier that is further than this from the tuning may be about to drift out of reach.
const CENTRED_MILLIHERTZ: i32 = 12_000;

/// One radio serves all four longwave stations.
pub(super) struct Radio {
    tuner: Tuners,
    pub(super) dial: Dial,
    pub(super) level_rate: Rate,
}

enum Tuners {
    Real(Box<Tuner<f32>>),
    Iq(Box<Tuner<Complex32>>),
}

/// All that does not depend on the type of a sample.
pub(super) struct Dial {
    hz: f64,
    /// There is none if the carrier was given.
    pub(super) finder: Option<Finder>,
    /// Whether a receiver finds pulses in the levels.
    pub(super) is_heard: bool,
    /// The levels that the latest samples gave.
    pub(super) levels: Vec<Level>,
    /// How many nanoseconds after its own instant a level comes out.
    pub(super) lag_ns: i64,
    count: u64,
}

struct Tuner<X: Input> {
    front_end: FrontEnd<X>,
    /// The first samples, until the front end is tuned for them.
    waiting: Option<Vec<X>>,
    most_waiting: usize,
    /// The samples that the front end has had of the latest piece, in runs of one tuning.
    tuned: Vec<(f64, Vec<X>)>,
}

impl Radio {
    /// Listens at `carrier` hertz, or else searches.
    pub(super) fn new(rate: Rate, is_iq: bool, carrier: Option<f64>) -> Result<Self> {
        let (hz, is_searched) = (carrier.unwrap_or(rate.as_f64() / 4.0), carrier.is_none());
        let (level_rate, tuner) = if is_iq {
            let tuner = Tuner::new(rate, hz, is_searched)?;
            (tuner.front_end.level_rate(), Tuners::Iq(Box::new(tuner)))
        } else {
            let tuner = Tuner::new(rate, hz, is_searched)?;
            (tuner.front_end.level_rate(), Tuners::Real(Box::new(tuner)))
        };
        ensure!(
            !is_searched || rate.as_f64() <= FASTEST_SEARCHED_HZ,
            "a carrier is searched for at up to 10 million samples a second: give --carrier"
        );
        let finder = is_searched.then(|| Finder::new(rate, is_iq));
        let dial = Dial { hz, finder, is_heard: false, levels: Vec::new(), lag_ns: 0, count: 0 };
        Ok(Self { tuner, dial, level_rate })
    }

    /// The carrier that was given or has been found.
    pub(super) fn hz(&self) -> Option<f64> {
        self.dial.finder.as_ref().map_or(Some(self.dial.hz), Finder::found)
    }

    /// The samples that gave the latest levels, each run with the frequency that it was tuned to.
    pub(super) fn tuned(&self) -> Vec<(f64, Samples<'_>)> {
        match &self.tuner {
            Tuners::Real(tuner) => tuner.tuned.iter().map(|(hz, run)| (*hz, Samples::Real(run))).collect(),
            Tuners::Iq(tuner) => tuner.tuned.iter().map(|(hz, run)| (*hz, Samples::Iq(run))).collect(),
        }
    }

    /// Takes the next samples. With none, the input has ended, and those that wait are heard.
    pub(super) fn feed(&mut self, samples: Option<Samples<'_>>) {
        self.dial.levels.clear();
        match &mut self.tuner {
            Tuners::Real(tuner) => tuner.tuned.clear(),
            Tuners::Iq(tuner) => tuner.tuned.clear(),
        }
        match (&mut self.tuner, samples) {
            (Tuners::Real(tuner), Some(Samples::Real(samples))) => tuner.feed(samples, &mut self.dial),
            (Tuners::Iq(tuner), Some(Samples::Iq(samples))) => tuner.feed(samples, &mut self.dial),
            (Tuners::Real(tuner), _) => tuner.stop_waiting(&mut self.dial),
            (Tuners::Iq(tuner), _) => tuner.stop_waiting(&mut self.dial),
        }
    }
}

impl<X: Input + Into<Complex32>> Tuner<X> {
    fn new(rate: Rate, hz: f64, is_searched: bool) -> Result<Self> {
        Ok(Self {
            front_end: FrontEnd::new(rate, hz)
                .with_context(|| format!("cannot receive {hz} Hz at {} samples a second", rate.as_f64()))?,
            waiting: is_searched.then(Vec::new),
            most_waiting: MOST_WAITING.min((rate.as_f64() * LONGEST_WAIT_S) as usize),
            tuned: Vec::new(),
        })
    }

    fn feed(&mut self, mut samples: &[X], dial: &mut Dial) {
        while let Some(finder) = dial.finder.as_mut().filter(|_| !samples.is_empty()) {
            let head;
            (head, samples) = samples.split_at(finder.room().min(samples.len()));
            let is_whole = head.len() == finder.room();
            let is_centred = self.front_end.offset_millihertz().abs() < CENTRED_MILLIHERTZ;
            finder.take(head, self.waiting.is_none() && dial.is_heard && is_centred);
            let found = finder.found();
            if let Some(waiting) = &mut self.waiting {
                waiting.extend(head);
                if found.is_some() || is_whole && waiting.len() >= self.most_waiting {
                    self.stop_waiting(dial);
                }
            } else {
                self.receive(head, dial);
                self.tune(found, dial);
            }
        }
        self.receive(samples, dial);
    }

    fn stop_waiting(&mut self, dial: &mut Dial) {
        let Some(waiting) = self.waiting.take() else { return };
        self.tune(dial.finder.as_ref().and_then(Finder::guess), dial);
        self.receive(&waiting, dial);
    }

    fn tune(&mut self, hz: Option<f64>, dial: &mut Dial) {
        dial.hz = hz.filter(|&hz| hz != dial.hz && self.front_end.retune(hz).is_ok()).unwrap_or(dial.hz);
    }

    fn receive(&mut self, mut samples: &[X], dial: &mut Dial) {
        self.tuned.push((dial.hz, samples.to_vec()));
        // Until the first level shows the lag, the front end takes one of its blocks at a time.
        while !samples.is_empty() {
            let head;
            let is_first = dial.count == 0;
            let length = if is_first { self.front_end.remaining().min(samples.len()) } else { samples.len() };
            (head, samples) = samples.split_at(length);
            self.front_end.process(head, |level| {
                dial.levels.push(level);
                dial.count += 1;
            });
            if is_first {
                dial.lag_ns = self.front_end.instant().as_nanos() as i64;
            }
        }
    }
}
