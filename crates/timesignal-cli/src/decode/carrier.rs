//! Decodes a longwave station from samples of its carrier.

use std::io;

use anyhow::{Context, Result, ensure};
use num_complex::Complex32;
use timesignal::carrier::Input;
use timesignal::{CarrierReceiver, Framer, Obstacle, Rate, Stage, Station};

use super::tone::Finder;
use super::{CANNOT_WRITE, Decode, longwave, outcome};
use crate::Outcome;
use crate::input::{Audio, Samples};
use crate::report::Report;

/// Samples wait this long at most for their carrier to be found. No record can come of so little signal.
const LONGEST_WAIT_S: f64 = 30.0;
/// Nor do more samples wait than this, which is 128 MiB of IQ.
const MOST_WAITING: usize = 1 << 24;
/// The search takes about 12 bytes of memory for each hertz of the rate.
const FASTEST_SEARCHED_HZ: f64 = 10e6;
/// A carrier that is further than this from the tuning may be about to drift out of reach.
const CENTRED_MILLIHERTZ: i32 = 12_000;

pub(super) fn decode<S: Station>(call: &Decode, audio: &mut Audio) -> Result<Outcome> {
    if audio.is_iq() {
        run::<S, Complex32>(call, audio, |samples| if let Samples::Iq(iq) = samples { iq } else { &[] })
    } else {
        run::<S, f32>(call, audio, |samples| if let Samples::Real(real) = samples { real } else { &[] })
    }
}

fn run<S: Station, X: Input + Into<Complex32>>(
    call: &Decode,
    audio: &mut Audio,
    unwrap: fn(Samples<'_>) -> &[X],
) -> Result<Outcome> {
    let mut radio = Radio::<S, X>::new(call, audio.rate(), audio.is_iq()).with_context(|| call.name())?;
    let read = call.each_block(audio, |samples| radio.feed(unwrap(samples)));
    radio.stop_waiting().context(CANNOT_WRITE)?;
    read?;
    let (status, hz) = (radio.receiver.status(), radio.hz);
    let advice = match (status.obstacle(), &radio.finder) {
        (Some(Obstacle::FlatLine), _) => "the audio is silent; check --channel".to_owned(),
        (Some(Obstacle::NoRhythm), Some(finder)) if finder.found().is_none() => {
            "no carrier with a pulse each second was found; a weak one needs --carrier".to_owned()
        }
        (Some(Obstacle::NoRhythm), _) => format!("check that the carrier is within 24 Hz of {hz:.0} Hz"),
        _ => format!("the carrier was taken at {hz:.0} Hz; {}", longwave::advice(status)),
    };
    Ok(outcome(&radio.report, status, radio.receiver.instant(), &advice))
}

/// A receiver, and what keeps it tuned.
struct Radio<S: Station, X: Input> {
    receiver: CarrierReceiver<S, X>,
    hz: f64,
    finder: Option<Finder>,
    /// The first samples, until the receiver is tuned for them.
    waiting: Option<Vec<X>>,
    most_waiting: usize,
    framer: Framer<S>,
    report: Report,
}

impl<S: Station, X: Input + Into<Complex32>> Radio<S, X> {
    fn new(call: &Decode, rate: Rate, is_iq: bool) -> Result<Self> {
        let hz = call.carrier.unwrap_or(rate.as_f64() / 4.0);
        let receiver = CarrierReceiver::tuned(rate, hz)
            .with_context(|| format!("cannot receive {hz} Hz at {} samples a second", rate.as_f64()))?;
        let is_searched = call.carrier.is_none();
        ensure!(
            !is_searched || rate.as_f64() <= FASTEST_SEARCHED_HZ,
            "a carrier is searched for at up to 10 million samples a second: give --carrier"
        );
        Ok(Self {
            receiver: receiver.with_century(call.first_year).with_clock(call.clock()),
            hz,
            finder: is_searched.then(|| Finder::new(rate, is_iq, S::CARRIER.into())),
            waiting: is_searched.then(Vec::new),
            most_waiting: MOST_WAITING.min((rate.as_f64() * LONGEST_WAIT_S) as usize),
            framer: Framer::new(call.first_year),
            report: call.report(S::NAME, 0),
        })
    }

    fn feed(&mut self, mut samples: &[X]) -> io::Result<()> {
        while let Some(finder) = self.finder.as_mut().filter(|_| !samples.is_empty()) {
            let head;
            (head, samples) = samples.split_at(finder.room().min(samples.len()));
            let is_whole = head.len() == finder.room();
            let is_deaf =
                matches!(self.receiver.status().obstacle(), Some(Obstacle::FlatLine | Obstacle::NoRhythm));
            let is_centred = self.receiver.front_end().offset_millihertz().abs() < CENTRED_MILLIHERTZ;
            finder.take(head, self.waiting.is_none() && !is_deaf && is_centred);
            let found = finder.found();
            if let Some(waiting) = &mut self.waiting {
                waiting.extend(head);
                if found.is_some() || is_whole && waiting.len() >= self.most_waiting {
                    self.stop_waiting()?;
                }
            } else {
                self.receive(head)?;
                self.tune(found);
            }
        }
        self.receive(samples)
    }

    fn stop_waiting(&mut self) -> io::Result<()> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        self.tune(self.finder.as_ref().and_then(Finder::guess));
        self.receive(&waiting)
    }

    fn tune(&mut self, hz: Option<f64>) {
        self.hz = hz.filter(|&hz| hz != self.hz && self.receiver.retune(hz).is_ok()).unwrap_or(self.hz);
    }

    /// Feeds a block of the front end at a time, so that a record's `t` does not depend on how a pipe cuts the input.
    fn receive(&mut self, mut samples: &[X]) -> io::Result<()> {
        while !samples.is_empty() {
            let head;
            (head, samples) = samples.split_at(self.receiver.front_end().remaining().min(samples.len()));
            let mut event = None;
            self.receiver.process(head, |told| event = Some(told));
            if let Some(event) = event {
                longwave::tell(event, self.receiver.instant(), &mut self.framer, &mut self.report)?;
            }
        }
        Ok(())
    }
}
