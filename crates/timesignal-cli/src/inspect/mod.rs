//! The `inspect` command: draws a signal, and what a receiver makes of it.

mod canvas;
mod phase;
mod picture;
mod raster;
mod svg;
mod symbols;
mod track;

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use timesignal::Fix;

use self::canvas::Canvas;
use self::track::{Trace, Track};
use crate::listen::{Candidate, Extras, Heard, Panel, Settings, What};
use crate::run::{self, Job, Opened};
use crate::session::{Observer, Session};
use crate::signal::{self, Form, Piece};
use crate::{Outcome, input, values};

/// The arguments of `inspect`.
#[derive(Args, Debug)]
pub(crate) struct Inspect {
    /// The signal; - is standard input
    file: PathBuf,
    /// The picture to write, whose name ends in .svg or .png
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: input::Options,
}

type Encoder = fn(&Canvas) -> Result<Vec<u8>>;

impl Inspect {
    pub(crate) fn run(self) -> Result<Outcome> {
        let extension = values::extension(&self.output);
        let encode: Encoder = match extension.as_str() {
            "svg" => svg::encode,
            "png" => raster::encode,
            _ => bail!("{}: the name of the picture must end in .svg or .png", self.output.display()),
        };
        let is_input = fs::canonicalize(&self.output)
            .is_ok_and(|output| fs::canonicalize(&self.file).ok() == Some(output));
        ensure!(!is_input, "{}: the picture would replace the signal", self.output.display());
        let (file, options) = (self.file.clone(), self.input.clone());
        run::run(&file, &options, move |opened| self.begin(&opened, encode))
    }

    fn begin(self, opened: &Opened<'_>, encode: Encoder) -> Result<Inspection> {
        let (name, form) = (input::name(&self.file), Form::of(opened.input));
        let settings = signal::settings_for(opened, &self.settings).with_context(|| name.clone())?;
        let session = Session::new(form, &settings, &Extras::default()).with_context(|| name.clone())?;
        // A live signal cannot be had again, so a wrong path must show before it is read.
        OpenOptions::new()
            .append(true)
            .create(true)
            .open(&self.output)
            .with_context(|| cannot_write(&self.output))?;
        let tracks = Tracks::new(&session.panel, form);
        Ok(Inspection { session, tracks, name, form, output: self.output, encode })
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

struct Inspection {
    session: Session,
    tracks: Tracks,
    name: String,
    form: Form,
    output: PathBuf,
    encode: Encoder,
}

impl Job for Inspection {
    const NEEDS_STDOUT: bool = false;

    fn take(&mut self, piece: Piece<'_>) -> Result<()> {
        self.session.hear(piece, &mut self.tracks)
    }

    fn status(&self) -> String {
        self.session.status()
    }

    fn finish(mut self) -> Result<Outcome> {
        self.session.finish(&mut self.tracks)?;
        let panel = &self.session.panel;
        let track = self.tracks.shown(panel).context("there is nothing to draw")?;
        let clock = panel.chosen().map(|chosen| chosen.listener.receiver().clock());
        let canvas = picture::draw(&self.title(), &self.summary(), track, clock);
        fs::write(&self.output, (self.encode)(&canvas)?).with_context(|| cannot_write(&self.output))?;
        Ok(Outcome::Done)
    }
}

impl Inspection {
    fn title(&self) -> String {
        let panel = &self.session.panel;
        let kind = match self.form {
            Form::Audio { rate, is_iq } => {
                format!("{} at {} Hz", if is_iq { "IQ" } else { "audio" }, rate.as_f64())
            }
            form => form.rate().map_or("edges".to_owned(), |rate| format!("levels at {} Hz", rate.as_f64())),
        };
        let station = panel.chosen().map_or("station unknown".to_owned(), |one| one.station.to_string());
        let carrier = panel.carrier_hz().map_or(String::new(), |hz| format!(", carrier at {hz:.0} Hz"));
        format!("{}: {station}, {kind}{carrier}", self.name)
    }

    fn summary(&self) -> String {
        let Some((first, last)) = self.tracks.fixes else {
            return self.session.failure().unwrap_or_default();
        };
        // A drift of zero may not have been learnt.
        let drift = match f64::from(last.drift_ppb()) / 1e3 {
            -0.05..0.05 => String::new(),
            ppm => format!("; the input's clock is off by {ppm:+.1} ppm"),
        };
        let (seconds, utc) = (first.at().as_secs_f64(), first.at_whole_second().utc());
        let status = self.session.panel.leader().listener.receiver().status();
        format!("first fix after {seconds:.0} s: {utc}{drift}; at the end: {status}")
    }
}

/// A track for each station that may yet be the one.
struct Tracks {
    all: Vec<Track>,
    /// The first fix and the latest.
    fixes: Option<(Fix, Fix)>,
    seconds: u64,
}

impl Tracks {
    fn new(panel: &Panel, form: Form) -> Self {
        let track = |one: &Candidate| match (one.station.carrier_hz(), panel.levels()) {
            (Some(_), Some(levels)) => {
                let mut track = Track::new(one.station, Trace::Carrier, levels);
                track.phase = phase::watch(one.station, form);
                track
            }
            (Some(_), None) => Track::new(one.station, Trace::Line, form),
            (None, _) if one.station.is_wwv() => Track::new(one.station, Trace::Subcarrier, form),
            (None, _) => Track::new(one.station, Trace::Loudness, form),
        };
        let mut all: Vec<Track> = panel.candidates().iter().map(track).collect();
        // Audio in which no station finds anything is shown as it sounds.
        if matches!(form, Form::Audio { .. }) {
            all.push(Track::new(panel.leader().station, Trace::Loudness, form));
        }
        Self { all, fixes: None, seconds: 0 }
    }

    fn shown(&self, panel: &Panel) -> Option<&Track> {
        let leading = self.all.iter().find(|track| track.station == panel.leader().station)?;
        let has_found = leading.has_grid() || leading.trace == Trace::Carrier && panel.carrier_hz().is_some();
        self.all.last().filter(|spare| !has_found && spare.trace == Trace::Loudness).or(Some(leading))
    }
}

impl Observer for Tracks {
    fn watch(&mut self, heard: &Heard<'_>, candidate: &Candidate) {
        for track in self.all.iter_mut().filter(|track| track.station == candidate.station) {
            track.hear(heard, &candidate.news);
        }
    }

    fn step(&mut self, panel: &Panel, seconds: u64) -> Result<()> {
        let ended = (std::mem::replace(&mut self.seconds, seconds) < seconds).then(|| seconds - 1);
        self.all.retain_mut(|track| {
            let candidate = panel.candidates().iter().find(|one| one.station == track.station);
            if let Some((second, candidate)) = ended.zip(candidate) {
                track.end_second(second, candidate);
            }
            candidate.is_some()
        });
        for news in panel.chosen().map_or(&[][..], |chosen| &chosen.news) {
            if let What::Fix(fix) = news.what {
                self.fixes = Some((self.fixes.map_or(fix, |(first, _)| first), fix));
            }
        }
        Ok(())
    }
}
