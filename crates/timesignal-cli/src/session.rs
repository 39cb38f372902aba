//! What `decode` and `inspect` share: a signal goes to the receivers, and its lack of a fix is explained.

use anyhow::Result;
use timesignal::Instant;

use crate::diagnose::{Case, Tape, rehearsal};
use crate::input::Block;
use crate::listen::{Candidate, Extras, Heard, Panel, Settings, What};
use crate::signal::{Cutter, Form, Piece};

/// Follows a session.
pub(crate) trait Observer {
    /// A `candidate` has heard a piece of signal.
    fn watch(&mut self, _heard: &Heard<'_>, _candidate: &Candidate) {}

    /// All have heard it, and so many whole `seconds` have passed.
    fn step(&mut self, panel: &Panel, seconds: u64) -> Result<()>;
}

pub(crate) struct Session {
    pub(crate) panel: Panel,
    settings: Settings,
    cutter: Cutter,
    /// The signal, and the levels of a longwave carrier in it. They are dropped at the first lock.
    tape: Option<Tape>,
    carrier: Option<Tape>,
    has_frame: bool,
}

impl Session {
    pub(crate) fn new(form: Form, settings: &Settings, extras: &Extras) -> Result<Self> {
        let panel = Panel::new(form, settings, extras)?;
        Ok(Self {
            carrier: panel.levels().map(Tape::new),
            panel,
            settings: settings.clone(),
            cutter: Cutter::new(form),
            tape: Some(Tape::new(form)),
            has_frame: false,
        })
    }

    /// How far the input has come.
    pub(crate) fn instant(&self) -> Instant {
        self.cutter.instant()
    }

    pub(crate) fn hear(&mut self, piece: Piece<'_>, observer: &mut impl Observer) -> Result<()> {
        let mut rest = Some(piece);
        while let Some(cut) = self.cutter.cut(&mut rest) {
            if let Some(tape) = &mut self.tape {
                tape.record(cut.piece);
            }
            self.panel.hear(cut, |heard, candidate| observer.watch(heard, candidate));
            self.step(observer)?;
        }
        Ok(())
    }

    /// Takes it that the input has ended.
    pub(crate) fn finish(&mut self, observer: &mut impl Observer) -> Result<()> {
        self.panel.finish(self.instant(), |heard, candidate| observer.watch(heard, candidate));
        self.step(observer)?;
        let Some(tape) = &self.tape else { return Ok(()) };
        let end = self.instant();
        // Frames may have settled on another station.
        let is_heard = |guess: &(_, _)| self.panel.candidates().iter().any(|one| one.station == guess.0);
        let again = || rehearsal::guess(tape, end, self.panel.carrier_hz(), &self.settings).filter(is_heard);
        if let Some((station, guess)) = self.panel.guess().or_else(again) {
            self.panel.tell_guess(station, guess, end);
            observer.step(&self.panel, self.cutter.seconds())?;
        }
        Ok(())
    }

    fn step(&mut self, observer: &mut impl Observer) -> Result<()> {
        if let Some(tape) = &mut self.carrier {
            tape.record(Piece::Logic(Block::Samples(self.panel.latest_levels())));
        }
        for news in self.panel.chosen().map_or(&[][..], |chosen| &chosen.news) {
            match news.what {
                What::Fix(_) if news.is_lock() => (self.tape, self.carrier) = (None, None),
                What::Frame { .. } => self.has_frame = true,
                _ => {}
            }
        }
        observer.step(&self.panel, self.cutter.seconds())
    }

    /// Why there has been no fix, if there has been none.
    pub(crate) fn failure(&self) -> Option<String> {
        let (panel, settings, has_frame) = (&self.panel, &self.settings, self.has_frame);
        let seconds = self.instant().as_secs_f64();
        let (tape, carrier) = (self.tape.as_ref()?, self.carrier.as_ref());
        Some(Case { panel, settings, tape, carrier, seconds, has_frame }.explain())
    }

    /// How things stand, in a few words.
    pub(crate) fn status(&self) -> String {
        let receiver = self.panel.leader().listener.receiver();
        let station = self.panel.chosen().map_or("station unknown".to_owned(), |one| one.station.to_string());
        let fix = self.panel.chosen().and_then(|_| receiver.clock().at(self.instant()));
        match fix {
            Some(fix) => format!("{station} {}: {}", fix.at_whole_second().utc(), receiver.status()),
            None => format!("{station}: {}", receiver.status()),
        }
    }
}
