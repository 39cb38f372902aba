//! Listens to CHU.

use anyhow::{Result, bail, ensure};
use timesignal::TimeSource;
use timesignal::chu::{self, Burst, Event, Receiver, Verdict};

use super::{Detail, Extras, Heard, Listener, Mark, News, Settings, What};
use crate::input::Samples;
use crate::signal::Form;

pub(super) fn listener(form: Form, settings: &Settings, extras: &Extras) -> Result<Box<dyn Listener>> {
    let Form::Audio { rate, .. } = form else { bail!("CHU is read from audio, and this is a logic signal") };
    ensure!(
        settings.carrier.is_none_or(|hz| hz == 0.0),
        "CHU is read from audio, or from IQ with the carrier at its centre: leave out --carrier"
    );
    let receiver = Receiver::new(rate)?.with_clock(settings.clock().with_holdover_limit(chu::HOLDOVER_LIMIT));
    Ok(Box::new(Chu { receiver, extras: extras.clone(), real_parts: Vec::new() }))
}

struct Chu {
    receiver: Receiver<f32>,
    extras: Extras,
    real_parts: Vec<f32>,
}

impl Listener for Chu {
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>) {
        let mut samples = match heard.samples {
            Some(Samples::Real(samples)) => samples,
            // With the carrier at the centre, either part of IQ is the audio of a sideband radio.
            Some(Samples::Iq(samples)) => {
                self.real_parts.clear();
                self.real_parts.extend(samples.iter().map(|sample| sample.re));
                &self.real_parts
            }
            None => return,
        };
        while let Some(event) = self.receiver.next_event(&mut samples) {
            let now = self.receiver.instant();
            tell(&event, &self.extras, |what| news.push(News { now, what }));
        }
    }

    fn receiver(&self) -> &dyn TimeSource {
        &self.receiver
    }

    fn receiver_mut(&mut self) -> &mut dyn TimeSource {
        &mut self.receiver
    }
}

fn tell(event: &Event, extras: &Extras, mut tell: impl FnMut(What)) {
    match event {
        Event::Fix(fix) => tell(What::Fix(*fix)),
        Event::Lost => tell(What::Lost),
        Event::Burst(burst) => {
            mark(burst).map(What::Second).into_iter().for_each(&mut tell);
            if extras.trace {
                tell(What::Detail(Detail::Monitor { kind: "trace", text: burst.to_string() }));
            }
        }
        Event::Minute(line) => {
            if extras.clockstats {
                tell(What::Detail(Detail::Monitor { kind: "clockstats", text: line.to_string() }));
            }
            if let Some(frame) = line.minute.frame {
                tell(What::Frame { at: frame.at, utc: frame.utc });
            }
        }
        _ => {}
    }
}

/// A burst as the symbol of its second, if it has either format.
fn mark(burst: &Burst) -> Option<Mark> {
    let letter = match burst.verdict() {
        Verdict::A(_) => 'A',
        Verdict::B(_) => 'B',
        _ => return None,
    };
    let confidence = f32::from(burst.confidence()) / 100.0;
    Some(Mark { start: burst.stamps().next()?, letter: Some(letter), confidence })
}
