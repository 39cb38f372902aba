//! Decodes WWV and WWVH.

use std::io;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use serde::Serialize;
use timesignal::wwv::{Demodulator, Event, Framer, Quality, Receiver, Station, Tones};
use timesignal::{Instant, Obstacle, Stage};

use super::{Decode, outcome};
use crate::Outcome;
use crate::input::{Input, Samples};
use crate::report::Report;

/// What `decode` takes for WWV and WWVH.
#[derive(Args, Debug)]
pub(super) struct Extras {
    /// With WWV and WWVH, report these too, as in ticks,tones
    #[arg(long, value_name = "KINDS", value_delimiter = ',', ignore_case = true)]
    pub(super) events: Vec<Kind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Kind {
    /// Each second's tick
    Ticks,
    /// The minute and hour tones of WWV, WWVH and CHU
    Tones,
    /// The health and the grade of each minute
    Minutes,
}

pub(super) fn decode(call: &Decode, station: Station, input: Input) -> Result<Outcome> {
    let Input::Audio(mut audio) = input else {
        bail!("{} is read from audio or IQ, and this is a logic level", station.name())
    };
    let mut demodulator = audio.is_iq().then(|| Demodulator::<f32>::new(audio.rate())).transpose()?;
    if let Some(hz) = call.carrier {
        let Some(centred) = demodulator else {
            bail!("with this station, --carrier is for IQ, and this is audio")
        };
        demodulator = Some(centred.with_offset_hz(hz)?);
    }
    let receiver = match &demodulator {
        Some(iq) => Receiver::new(station, iq.audio_rate())?.with_input_delay(iq.delay()),
        None => Receiver::new(station, audio.rate())?,
    };
    let mut listener = Listener {
        receiver: receiver.with_century(call.first_year).with_clock(call.clock()),
        framer: Framer::new(call.first_year),
        report: call.report(station.name(), 0),
        wanted: &call.wwv.events,
    };
    let mut envelope = Vec::new();
    call.each_block(&mut audio, |samples| match samples {
        Samples::Real(block) => listener.feed(block),
        Samples::Iq(block) => {
            envelope.clear();
            demodulator.iter_mut().for_each(|iq| iq.process(block, |sample| envelope.push(sample)));
            listener.feed(&envelope)
        }
    })?;
    let Listener { receiver, report, .. } = listener;
    let advice = match receiver.status().obstacle() {
        _ if receiver.hears_only_other() => {
            &format!("only {0} is heard; try --station {0}", station.other().name())
        }
        Some(Obstacle::FlatLine) => "the input is silent; check --channel",
        Some(Obstacle::NoRhythm) => {
            "check --rate and --station, use AM, and for IQ give the offset as --carrier"
        }
        _ => "a clean signal needs about two minutes, and the radio must pass 100 Hz",
    };
    Ok(outcome(&report, receiver.status(), receiver.instant(), advice))
}

struct Listener<'a> {
    receiver: Receiver<f32>,
    framer: Framer,
    report: Report,
    wanted: &'a [Kind],
}

// The names of these fields are the JSON keys, which programs rely on.

#[derive(Serialize)]
struct TickKeys {
    snr_db: f64,
}

#[derive(Serialize)]
struct ToneKeys {
    kind: &'static str,
    snr_db: f64,
    uncertainty_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    wwv_minus_wwvh_s: Option<f64>,
}

#[derive(Serialize)]
struct MinuteKeys {
    health: String,
    grade: String,
    score: f64,
    tone: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    drift_ms: Option<f64>,
}

impl Listener<'_> {
    fn feed(&mut self, mut block: &[f32]) -> io::Result<()> {
        while let Some(event) = self.receiver.next_event(&mut block) {
            self.tell(event, self.receiver.instant())?;
        }
        Ok(())
    }

    fn tell(&mut self, event: Event, now: Instant) -> io::Result<()> {
        match event {
            Event::Fix(fix) => self.report.fix(now, &fix.at_whole_second()),
            Event::Lost => self.report.lost(now),
            Event::Second(second) => self
                .framer
                .push(second)
                .map_or(Ok(()), |found| self.report.frame(now, found.start, found.frame.sent)),
            Event::Tick(tick) if self.wanted.contains(&Kind::Ticks) => {
                let snr_db = rounded(tick.snr_db, 1);
                self.report.other("tick", now, tick.at, &TickKeys { snr_db }, &format!("{snr_db:.1} dB"))
            }
            Event::Tones(tones) if self.wanted.contains(&Kind::Tones) => self.tell_tones(&tones, now),
            Event::Minute(quality) if self.wanted.contains(&Kind::Minutes) => self.tell_minute(&quality, now),
            _ => Ok(()),
        }
    }

    fn tell_tones(&mut self, tones: &Tones, now: Instant) -> io::Result<()> {
        let wwv_minus_wwvh_s = tones.differential_delay_nanos().map(|nanos| (nanos / 1000) as f64 / 1e6);
        let delay = wwv_minus_wwvh_s.map_or(String::new(), |s| format!(", wwv {:+.2} ms from wwvh", 1e3 * s));
        tones.iter().try_for_each(|tone| {
            let (kind, snr_db) = (tone.kind.name(), rounded(tone.snr_db, 1));
            let uncertainty_s = tone.uncertainty.as_micros() as f64 / 1e6;
            let text = format!("{kind}, {snr_db:.1} dB, within {:.1} ms{delay}", 1e3 * uncertainty_s);
            self.report.other(
                "tone",
                now,
                tone.onset,
                &ToneKeys { kind, snr_db, uncertainty_s, wwv_minus_wwvh_s },
                &text,
            )
        })
    }

    fn tell_minute(&mut self, quality: &Quality, now: Instant) -> io::Result<()> {
        let keys = MinuteKeys {
            health: format!("{:?}", self.receiver.health()).to_lowercase(),
            grade: format!("{:?}", quality.grade()),
            score: rounded(quality.score(), 1),
            tone: quality.has_tone,
            drift_ms: quality.drift_ms.map(|ms| rounded(ms, 3)),
        };
        let text = format!("{}, grade {} ({:.0})", keys.health, keys.grade, keys.score);
        self.report.other("minute", now, now, &keys, &text)
    }
}

fn rounded(value: f32, digits: i32) -> f64 {
    let scale = 10_f64.powi(digits);
    (f64::from(value) * scale).round() / scale
}
