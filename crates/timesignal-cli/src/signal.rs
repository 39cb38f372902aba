//! One view of every kind of input: pieces of signal that never cross a whole second.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use timesignal::{Instant, Rate};

use crate::input::{Block, Input, Samples, Timing};
use crate::listen::Settings;
use crate::run::Opened;
use crate::station::StationName;

pub(crate) const SECOND_NS: u64 = 1_000_000_000;

/// Real samples need a carrier to be 40 Hz from both zero and half their rate.
const SLOWEST_AUDIO_HZ: f64 = 160.0;

/// The `settings` as they apply to an input: in IQ whose centre is known, a true frequency becomes a distance from it.
pub(crate) fn settings_for(opened: &Opened<'_>, settings: &Settings) -> Result<Settings> {
    let mut settings = settings.clone();
    let Input::Audio(audio) = opened.input else { return Ok(settings) };
    let rate_hz = audio.rate().as_f64();
    ensure!(
        audio.is_iq() || rate_hz >= SLOWEST_AUDIO_HZ,
        "the rate is {rate_hz} Hz, and audio needs at least {SLOWEST_AUDIO_HZ}"
    );
    if let Some((hz, centre_hz)) = settings.carrier.zip(audio.centre_hz()) {
        let is_in_band = |offset_hz: f64| offset_hz.abs() <= rate_hz / 2.0;
        // Where a figure could be either, only a station's own frequency is taken for a true one.
        let is_own = StationName::value_variants()
            .iter()
            .any(|station| station.carrier_hz().map(f64::from) == Some(hz));
        if is_in_band(hz - centre_hz) && (is_own || !is_in_band(hz)) {
            settings.carrier = Some(hz - centre_hz);
        } else if !is_in_band(hz) {
            let [low, high] = [centre_hz - rate_hz / 2.0, centre_hz + rate_hz / 2.0];
            opened
                .terminal
                .note(&format!("warning: --carrier {hz} is outside the recording's {low} to {high} Hz"));
        }
    }
    Ok(settings)
}

/// What a signal is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Logic(Timing),
    Audio { rate: Rate, is_iq: bool },
}

impl Form {
    pub(crate) fn of(input: &Input) -> Self {
        match input {
            Input::Logic(source) => Self::Logic(source.timing()),
            Input::Audio(audio) => Self::Audio { rate: audio.rate(), is_iq: audio.is_iq() },
        }
    }

    /// The rate of the samples. Edges have none.
    pub(crate) fn rate(self) -> Option<Rate> {
        match self {
            Self::Logic(Timing::Sampled(rate)) | Self::Audio { rate, .. } => Some(rate),
            Self::Logic(Timing::Edges) => None,
        }
    }
}

/// A stretch of a signal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece<'a> {
    Logic(Block<'a>),
    Audio(Samples<'a>),
}

impl<'a> Piece<'a> {
    /// The next stretch of `input`, as soon as there is one.
    pub(crate) fn read(input: &'a mut Input) -> Result<Option<Self>> {
        Ok(match input {
            Input::Logic(source) => source.next()?.map(Self::Logic),
            Input::Audio(audio) => audio.next()?.map(Self::Audio),
        })
    }

    /// The first `most` samples, and the rest.
    fn split(self, most: usize) -> (Self, Self) {
        fn halves<'a, T>(
            all: &'a [T],
            most: usize,
            wrap: fn(&'a [T]) -> Piece<'a>,
        ) -> (Piece<'a>, Piece<'a>) {
            let (head, rest) = all.split_at(most.min(all.len()));
            (wrap(head), wrap(rest))
        }
        match self {
            Self::Logic(Block::Samples(all)) => halves(all, most, |part| Self::Logic(Block::Samples(part))),
            Self::Audio(Samples::Real(all)) => halves(all, most, |part| Self::Audio(Samples::Real(part))),
            Self::Audio(Samples::Iq(all)) => halves(all, most, |part| Self::Audio(Samples::Iq(part))),
            Self::Logic(_) => (self, self),
        }
    }

    fn samples(self) -> usize {
        match self {
            Self::Logic(Block::Samples(all)) => all.len(),
            Self::Audio(Samples::Real(all)) => all.len(),
            Self::Audio(Samples::Iq(all)) => all.len(),
            Self::Logic(_) => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cut<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) ends_second: bool,
}

/// Cuts a signal at each whole second, so that what is done once a second does not depend on how a pipe cuts it.
pub(crate) struct Cutter {
    rate: Rate,
    /// The samples that have passed, and their count at the end of this second.
    count: u64,
    end: u64,
    /// The end of the latest edge or gap.
    until: Instant,
    seconds: u64,
}

impl Cutter {
    pub(crate) fn new(form: Form) -> Self {
        let rate = form.rate().unwrap_or(Rate::hz(1));
        let mut cutter = Self { rate, count: 0, end: 0, until: Instant::ZERO, seconds: 0 };
        cutter.begin(0);
        cutter
    }

    /// The whole seconds that have passed.
    pub(crate) fn seconds(&self) -> u64 {
        self.seconds
    }

    /// When the latest sample or edge came.
    pub(crate) fn instant(&self) -> Instant {
        self.until.max(self.rate.instant(self.count.saturating_sub(1)))
    }

    /// Takes the front of `rest`, up to the end of this second. Only a gap is given whole.
    pub(crate) fn cut<'a>(&mut self, rest: &mut Option<Piece<'a>>) -> Option<Cut<'a>> {
        let before = self.seconds;
        self.front(rest).map(|piece| Cut { piece, ends_second: self.seconds > before })
    }

    fn front<'a>(&mut self, rest: &mut Option<Piece<'a>>) -> Option<Piece<'a>> {
        let whole = rest.take()?;
        match whole {
            Piece::Logic(Block::Hold { level, until }) => {
                let end = Instant::from_nanos((self.seconds + 1).saturating_mul(SECOND_NS));
                (self.until, *rest) = (until.min(end), (until > end).then_some(whole));
                self.seconds += u64::from(until >= end);
                Some(Piece::Logic(Block::Hold { level, until: self.until }))
            }
            Piece::Logic(Block::Missed { until }) => {
                (self.until, self.count) = (until, self.rate.tick(until) + 1);
                self.begin(until.as_nanos() / SECOND_NS);
                Some(whole)
            }
            _ => {
                let (head, tail) = whole.split(self.end.saturating_sub(self.count) as usize);
                self.count += head.samples() as u64;
                *rest = (tail.samples() > 0).then_some(tail);
                if self.count >= self.end {
                    self.begin(self.seconds + 1);
                }
                Some(head)
            }
        }
    }

    fn begin(&mut self, second: u64) {
        let (ticks, seconds) = self.rate.as_ratio();
        self.seconds = second;
        self.end = (u128::from(second + 1) * u128::from(ticks) / u128::from(seconds)) as u64;
    }
}
