//! Runs the receivers of all likely stations side by side, until one of them proves itself.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use timesignal::{Guess, Instant, Level, Obstacle};

use super::radio::Radio;
use super::{Extras, Heard, Listener, News, Settings, What, listener};
use crate::input::{Block, Timing};
use crate::signal::{Cut, Form, Piece, SECOND_NS};
use crate::station::StationName;

/// The latest records of a station wait for it to be proven, up to this many: over eight hours of them.
const MOST_HELD: usize = 1024;
/// At the end, only a frame of the last so many nanoseconds speaks for a station. A real one would have led to a fix.
const RECENT_NS: i64 = 300 * SECOND_NS as i64;

/// A station that may be the one, and its receiver.
pub(crate) struct Candidate {
    pub(crate) station: StationName,
    pub(crate) listener: Box<dyn Listener>,
    /// What the latest piece of signal brought.
    pub(crate) news: Vec<News>,
    /// Records that wait for the station to be proven.
    held: Vec<News>,
}

impl Candidate {
    /// Whether the receiver finds seconds in the signal.
    pub(crate) fn has_rhythm(&self) -> bool {
        !matches!(self.listener.receiver().status().obstacle(), Some(Obstacle::FlatLine | Obstacle::NoRhythm))
    }

    /// Whether it has had a time that does not show whose it is.
    pub(crate) fn has_unproven_fix(&self) -> bool {
        self.held.iter().any(News::is_lock)
    }

    /// Whether `news` is a fix, or with `is_frame_enough` a frame, that can only be this station's.
    fn is_proof(&self, news: &News, is_frame_enough: bool) -> bool {
        let (at, utc) = match &news.what {
            What::Fix(fix) if news.is_lock() => {
                let fix = fix.at_whole_second();
                (fix.at().offset(self.listener.receiver().clock().delay().as_nanos() as i64), fix.utc())
            }
            &What::Frame { at, utc } | &What::Guess(Guess { at, utc, .. }) if is_frame_enough => (at, utc),
            _ => return false,
        };
        self.listener.owns(at.offset((60 - i64::from(utc.second())) * SECOND_NS as i64))
    }

    /// Orders receivers by how near they are to a lock.
    fn promise(&self) -> impl Ord + use<> {
        let status = self.listener.receiver().status();
        let stage = match status.obstacle() {
            Some(Obstacle::FlatLine) => 0,
            Some(Obstacle::NoRhythm) => 1,
            Some(Obstacle::NoMinute | Obstacle::Misfit) => 2,
            Some(_) => 3,
            None => 4,
        };
        (stage, status.progress(), status.quality())
    }
}

pub(crate) struct Panel {
    /// The radio, while a longwave station may be in audio or IQ.
    radio: Option<Radio>,
    /// There is always one, and once the station is known there is no other.
    candidates: Vec<Candidate>,
    is_decided: bool,
}

impl Panel {
    /// Listens for the station of the `settings`, or else for all that a signal of this form can carry.
    pub(crate) fn new(form: Form, settings: &Settings, extras: &Extras) -> Result<Self> {
        let stations = settings.station.as_ref().map_or(StationName::value_variants(), std::slice::from_ref);
        let radio = match form {
            Form::Audio { rate, is_iq } if stations.iter().any(|station| station.carrier_hz().is_some()) => {
                Some(Radio::new(rate, is_iq, settings.carrier)?)
            }
            _ => None,
        };
        ensure!(
            settings.carrier.is_none() || matches!(form, Form::Audio { .. }),
            "this is no audio: leave out --carrier"
        );
        let levels = radio.as_ref().map_or(form, |radio| Form::Logic(Timing::Sampled(radio.level_rate)));
        let mut candidates = Vec::new();
        for &station in stations {
            match listener(station, form, levels, settings, extras) {
                Ok(listener) => candidates.push(Candidate { station, listener, news: vec![], held: vec![] }),
                Err(error) if settings.station.is_some() => return Err(error),
                Err(_) => {}
            }
        }
        if let Some(snapshot) = settings.snapshot() {
            candidates
                .iter_mut()
                .for_each(|one| one.listener.receiver_mut().resume(&snapshot, Duration::ZERO));
        }
        let mut panel = Self { radio, candidates, is_decided: settings.station.is_some() };
        panel.aim_radio();
        Ok(panel)
    }

    pub(crate) fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The station, once it is known. Its first news is all that it has held back.
    pub(crate) fn chosen(&self) -> Option<&Candidate> {
        self.candidates.first().filter(|_| self.is_decided)
    }

    /// The receiver that is nearest to a lock. Its station is a guess, and is not to be named.
    pub(crate) fn leader(&self) -> &Candidate {
        let first = &self.candidates[0];
        self.candidates[1..]
            .iter()
            .fold(first, |best, next| if next.promise() > best.promise() { next } else { best })
    }

    /// Where the longwave carrier is in audio or IQ, if that was given or has been found.
    pub(crate) fn carrier_hz(&self) -> Option<f64> {
        self.radio.as_ref().and_then(Radio::hz)
    }

    /// The form of the levels that longwave stations are read from, if a radio makes them.
    pub(crate) fn levels(&self) -> Option<Form> {
        self.radio.as_ref().map(|radio| Form::Logic(Timing::Sampled(radio.level_rate)))
    }

    /// Those that the latest piece gave.
    pub(crate) fn latest_levels(&self) -> &[Level] {
        self.radio.as_ref().map_or(&[], |radio| &radio.dial.levels)
    }

    /// Takes the next piece. `watch` sees it with each candidate's news of it.
    pub(crate) fn hear(&mut self, cut: Cut<'_>, watch: impl FnMut(&Heard<'_>, &Candidate)) {
        let Cut { piece, ends_second } = cut;
        self.spread(Some(piece), watch);
        if let Some(radio) = self.radio.as_mut().filter(|radio| ends_second && radio.dial.finder.is_some()) {
            radio.dial.is_heard =
                self.candidates.iter().any(|one| one.station.carrier_hz().is_some() && one.has_rhythm());
        }
        if !self.is_decided {
            self.judge();
        }
    }

    /// Takes it that the input has ended at `end`. A station that has given only frames may be chosen now.
    pub(crate) fn finish(&mut self, end: Instant, watch: impl FnMut(&Heard<'_>, &Candidate)) {
        self.spread(None, watch);
        if self.is_decided {
            return;
        }
        // Noise or another station can make one valid frame, but does not also make its receiver the leader.
        // WWV and WWVH lead together, and their tones settle which it is.
        let is_recent = |news: &&News| end.nanos_since(news.now) < RECENT_NS;
        let has_frame =
            |one: &&Candidate| one.held.iter().filter(is_recent).any(|news| one.is_proof(news, true));
        let framed: Vec<_> = self.candidates.iter().filter(has_frame).collect();
        if let [only] = framed[..]
            && only.listener.receiver().status().obstacle() == Some(Obstacle::Unsure)
            && (only.station == self.leader().station || only.station.is_wwv())
        {
            self.choose(only.station, end);
        }
    }

    /// The likeliest time, if one station alone has one.
    pub(crate) fn guess(&self) -> Option<(StationName, Guess)> {
        let guess_of = |one: &Candidate| {
            let guess = one.listener.receiver().guess()?;
            let news = News { now: guess.at, what: What::Guess(guess) };
            (self.is_decided || one.is_proof(&news, true)).then_some((one.station, guess))
        };
        let mut guesses = self.candidates.iter().filter_map(guess_of);
        guesses.next().filter(|_| guesses.next().is_none())
    }

    /// Makes a guess the news, at the `end` of an input that gave no lock. Its station is chosen by it.
    pub(crate) fn tell_guess(&mut self, station: StationName, guess: Guess, end: Instant) {
        self.candidates.iter_mut().for_each(|one| one.news.clear());
        if !self.is_decided {
            self.choose(station, end);
        }
        self.candidates.iter_mut().for_each(|one| one.news.push(News { now: end, what: What::Guess(guess) }));
    }

    fn spread(&mut self, piece: Option<Piece<'_>>, mut watch: impl FnMut(&Heard<'_>, &Candidate)) {
        let mut heard = match piece {
            Some(Piece::Logic(block)) => Heard { levels: Some(block), lag_ns: 0, samples: None, tuned: &[] },
            Some(Piece::Audio(samples)) => {
                Heard { levels: None, lag_ns: 0, samples: Some(samples), tuned: &[] }
            }
            None => Heard { levels: None, lag_ns: 0, samples: None, tuned: &[] },
        };
        let tuned;
        if let Some(radio) = &mut self.radio {
            radio.feed(heard.samples);
            tuned = radio.tuned();
            heard.tuned = &tuned;
            (heard.levels, heard.lag_ns) = (Some(Block::Samples(&radio.dial.levels)), radio.dial.lag_ns);
        }
        for candidate in &mut self.candidates {
            candidate.news.clear();
            candidate.listener.hear(&heard, &mut candidate.news);
            candidate.news.retain(|news| !news.is_echo());
            watch(&heard, candidate);
        }
    }

    /// Holds back the latest records, and chooses the station that a fix proves first.
    fn judge(&mut self) {
        let mut first: Option<(Instant, StationName)> = None;
        for one in &mut self.candidates {
            one.held.extend(one.news.iter().filter(|news| !matches!(news.what, What::Second(_))).cloned());
            one.held.drain(..one.held.len().saturating_sub(MOST_HELD));
            let Some(latest) = one.news.last() else { continue };
            // A fix may have waited for the tone that tells whose it is.
            let Some(proof) = one.held.iter().find(|news| one.is_proof(news, false)) else { continue };
            let when = if proof.now >= one.news[0].now { proof.now } else { latest.now };
            if first.is_none_or(|(earliest, _)| when < earliest) {
                first = Some((when, one.station));
            }
        }
        if let Some((when, station)) = first {
            self.choose(station, when);
        }
    }

    /// Drops all other stations, and lets out what this one has held back until `now`.
    fn choose(&mut self, station: StationName, now: Instant) {
        self.candidates.retain(|one| one.station == station);
        for one in &mut self.candidates {
            one.news = std::mem::take(&mut one.held);
            one.news.iter_mut().for_each(|news| news.now = news.now.max(now));
        }
        self.is_decided = true;
        self.aim_radio();
    }

    fn aim_radio(&mut self) {
        let mut carriers = self.candidates.iter().filter_map(|one| one.station.carrier_hz()).peekable();
        self.radio.take_if(|_| carriers.peek().is_none());
        if let Some(finder) = self.radio.as_mut().and_then(|radio| radio.dial.finder.as_mut()) {
            finder.prefer(carriers);
        }
    }
}
