//! Listens to WWV or WWVH.

use std::collections::VecDeque;

use anyhow::{Result, bail, ensure};
use timesignal::wwv::{
    Demodulator, Event, Frame, Framer, Quality, Receiver, Station, Symbol, Tone, ToneKind, Tones,
};
use timesignal::{Instant, Stage, TimeSource};

use super::news::Kind;
use super::{Detail, Extras, Heard, Listener, Mark, News, Settings, What};
use crate::input::Samples;
use crate::signal::Form;
use crate::station::StationName;

/// The two stations are compared by this many of the latest minute tones, which outlast a fade.
const TONES_KEPT: usize = 8;
/// A minute tone begins this near to a minute, in seconds. Few false ones do.
const TONE_REACH_S: f64 = 0.1;
/// It may be further by this share of its distance from that minute: the worst clock that the receiver follows.
const WORST_CLOCK: f64 = 1e-3;
/// Where fading has spoilt every tone, so many ticks of its own show that a station is heard.
const ENOUGH_TICKS: u32 = 60;
/// Older tones than this, in seconds, cannot be placed well enough.
const OLDEST_TONE_S: f64 = 600.0;

pub(super) fn listener(
    station: Station,
    form: Form,
    settings: &Settings,
    extras: &Extras,
) -> Result<Box<dyn Listener>> {
    let Form::Audio { rate, is_iq } = form else {
        bail!("{} is read from audio or IQ, and this is a logic level", station.name())
    };
    ensure!(is_iq || settings.carrier.is_none(), "with this station, --carrier is for IQ, and this is audio");
    let mut demodulator = is_iq.then(|| Demodulator::<f32>::new(rate)).transpose()?;
    if let Some(hz) = settings.carrier {
        demodulator = demodulator.map(|centred| centred.with_offset_hz(hz)).transpose()?;
    }
    let receiver = match &demodulator {
        Some(iq) => Receiver::new(station, iq.audio_rate())?.with_input_delay(iq.delay()),
        None => Receiver::new(station, rate)?,
    };
    Ok(Box::new(Wwv {
        station,
        demodulator,
        receiver: receiver.with_century(settings.first_year).with_clock(settings.clock()),
        framer: Framer::new(settings.first_year),
        wanted: extras.events.clone(),
        tones: VecDeque::new(),
        ticks: 0,
    }))
}

struct Wwv {
    station: Station,
    demodulator: Option<Demodulator<f32>>,
    receiver: Receiver<f32>,
    framer: Framer<Frame>,
    wanted: Vec<Kind>,
    /// The latest minute tones of both stations.
    tones: VecDeque<Tone>,
    ticks: u32,
}

impl Listener for Wwv {
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>) {
        let mut envelope = Vec::new();
        let mut audio = match (heard.samples, &mut self.demodulator) {
            (Some(Samples::Real(audio)), _) => audio,
            (Some(Samples::Iq(iq)), Some(demodulator)) => {
                demodulator.process(iq, |sample| envelope.push(sample));
                &envelope
            }
            _ => return,
        };
        while let Some(event) = self.receiver.next_event(&mut audio) {
            let now = self.receiver.instant();
            self.tell(event, |what| news.push(News { now, what }));
        }
    }

    fn receiver(&self) -> &dyn TimeSource {
        &self.receiver
    }

    fn receiver_mut(&mut self) -> &mut dyn TimeSource {
        &mut self.receiver
    }

    /// The code is that of the station whose minute tones are the louder. WWV wins a tie.
    fn owns(&self, minute: Instant) -> bool {
        let [wwv, wwvh] = [ToneKind::Wwv, ToneKind::Wwvh].map(|kind| self.loudness(kind, minute));
        match self.station {
            _ if wwv + wwvh == 0.0 => self.ticks >= ENOUGH_TICKS,
            Station::Wwv => wwv >= wwvh,
            Station::Wwvh => wwvh > wwv,
        }
    }

    fn hears_instead(&self) -> Option<StationName> {
        let other = if self.station == Station::Wwv { StationName::Wwvh } else { StationName::Wwv };
        self.receiver.hears_only_other().then_some(other)
    }
}

impl Wwv {
    /// The summed power of the tones of one kind that began a whole number of minutes from `minute`.
    fn loudness(&self, kind: ToneKind, minute: Instant) -> f32 {
        let is_on_time = |tone: &&Tone| {
            let apart_s = (tone.onset.as_secs_f64() - minute.as_secs_f64()).abs();
            let miss_s = (apart_s - 60.0 * (apart_s / 60.0).round()).abs();
            apart_s < OLDEST_TONE_S
                && miss_s < TONE_REACH_S + WORST_CLOCK * apart_s + tone.uncertainty.as_secs_f64()
        };
        let tones = self.tones.iter().filter(|tone| tone.kind == kind).filter(is_on_time);
        tones.map(|tone| 10_f32.powf(tone.level_db / 10.0)).sum()
    }

    fn tell(&mut self, event: Event, mut tell: impl FnMut(What)) {
        match event {
            Event::Fix(fix) => tell(What::Fix(fix)),
            Event::Lost => tell(What::Lost),
            Event::Second(second) => {
                tell(What::Second(Mark::new(second.start, second.symbol.map(Symbol::to_char), second.soft)));
                if let Some(found) = self.framer.push(second) {
                    tell(What::Frame { at: found.start, utc: found.frame.sent });
                }
            }
            Event::Tick(tick) => {
                self.ticks = self.ticks.saturating_add(1);
                if self.wanted.contains(&Kind::Ticks) {
                    tell(What::Detail(Detail::Tick { at: tick.at, snr_db: rounded(tick.snr_db, 1) }));
                }
            }
            Event::Tones(tones) => {
                self.tones
                    .extend(tones.iter().filter(|tone| matches!(tone.kind, ToneKind::Wwv | ToneKind::Wwvh)));
                self.tones.drain(..self.tones.len().saturating_sub(TONES_KEPT));
                if self.wanted.contains(&Kind::Tones) {
                    tone_details(&tones).map(What::Detail).for_each(tell);
                }
            }
            Event::Minute(quality) if self.wanted.contains(&Kind::Minutes) => {
                tell(What::Detail(self.minute_detail(&quality)));
            }
            _ => {}
        }
    }

    fn minute_detail(&self, quality: &Quality) -> Detail {
        Detail::Minute {
            health: format!("{:?}", self.receiver.health()).to_lowercase(),
            grade: format!("{:?}", quality.grade()),
            score: rounded(quality.score(), 1),
            tone: quality.has_tone,
            drift_ms: quality.drift_ms.map(|ms| rounded(ms, 3)),
        }
    }
}

fn tone_details(tones: &Tones) -> impl Iterator<Item = Detail> {
    tones.iter().map(|tone| Detail::Tone {
        at: tone.onset,
        kind: tone.kind.name(),
        snr_db: rounded(tone.snr_db, 1),
        uncertainty_s: tone.uncertainty.as_micros() as f64 / 1e6,
        wwv_minus_wwvh_s: tones.differential_delay_nanos().map(|nanos| (nanos / 1000) as f64 / 1e6),
    })
}

fn rounded(value: f32, digits: i32) -> f64 {
    let scale = 10_f64.powi(digits);
    (f64::from(value) * scale).round() / scale
}
