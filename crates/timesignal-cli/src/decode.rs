//! The `decode` command: feeds an input to the receivers and reports what comes out.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::Outcome;
use crate::chrony::Feed;
use crate::input::{self, Input};
use crate::listen::{Extras, Panel, Settings};
use crate::report::Report;
use crate::run::{self, Job, Opened};
use crate::session::{Observer, Session};
use crate::signal::{self, Form, Piece};
use crate::terminal::Terminal;

/// The arguments of `decode`.
#[derive(Args, Debug)]
pub(crate) struct Decode {
    /// The signal; - is standard input
    file: PathBuf,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Feed a live signal's time to chrony, at the socket of its "refclock SOCK"
    #[arg(long, value_name = "SOCKET")]
    chrony: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: input::Options,
    #[command(flatten)]
    extras: Extras,
}

impl Decode {
    pub(crate) fn run(self) -> Result<Outcome> {
        self.extras.check(self.settings.station)?;
        let (file, options) = (self.file.clone(), self.input.clone());
        run::run(&file, &options, move |opened| self.begin(opened))
    }

    fn begin(&self, opened: Opened<'_>) -> Result<Decoding> {
        let name = input::name(&self.file);
        ensure!(
            self.chrony.is_none() || !opened.is_file,
            "{name}: --chrony needs a live signal, and this is a file, whose time is past"
        );
        let origin = if let Input::Logic(source) = opened.input { source.origin() } else { 0 };
        let feed = |socket: &PathBuf| Feed::new(socket, opened.input, opened.terminal.clone());
        let settings = signal::settings_for(&opened, &self.settings).with_context(|| name.clone())?;
        Ok(Decoding {
            session: Session::new(Form::of(opened.input), &settings, &self.extras).context(name)?,
            feed: self.chrony.as_ref().map(feed).transpose()?,
            printer: Printer { report: Report { is_json: self.json, origin }, terminal: opened.terminal },
        })
    }
}

struct Decoding {
    session: Session,
    printer: Printer,
    feed: Option<Feed>,
}

impl Job for Decoding {
    const NEEDS_STDOUT: bool = true;

    fn take(&mut self, piece: Piece<'_>) -> Result<()> {
        let Some(feed) = &mut self.feed else { return self.session.hear(piece, &mut self.printer) };
        let arrival = feed.admit(piece);
        self.printer.report.origin = arrival.origin;
        self.session.hear(arrival.piece, &mut self.printer)?;
        let fix = self
            .session
            .panel
            .chosen()
            .and_then(|one| one.listener.receiver().clock().at(self.session.instant()));
        feed.offer(&arrival, fix);
        Ok(())
    }

    fn status(&self) -> String {
        self.session.status()
    }

    fn finish(mut self) -> Result<Outcome> {
        self.session.finish(&mut self.printer)?;
        self.feed.iter().for_each(Feed::tell_end);
        match self.session.failure() {
            Some(reason) => Ok(Outcome::NoTime(reason)),
            None => self.feed.map_or(Ok(()), Feed::finish).map(|()| Outcome::Done),
        }
    }
}

/// Writes each record as soon as it is made.
struct Printer {
    report: Report,
    terminal: Terminal,
}

impl Observer for Printer {
    fn step(&mut self, panel: &Panel, _seconds: u64) -> Result<()> {
        let Some(chosen) = panel.chosen() else { return Ok(()) };
        for news in &chosen.news {
            if let Some(line) = self.report.line(chosen.station, news)? {
                self.terminal.print(&line).context("cannot write the output")?;
            }
        }
        Ok(())
    }
}
