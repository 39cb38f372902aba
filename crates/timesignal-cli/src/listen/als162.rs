//! Listens to ALS162, in audio or IQ.

use anyhow::{Result, bail};
use num_complex::Complex32;
use timesignal::phase::Input;
use timesignal::{Als162Receiver, Framer, Obstacle, Rate, TimeSource, als162};

use super::phase::Sample;
use super::{Heard, Listener, News, Settings, longwave};
use crate::signal::Form;

pub(super) fn listener(form: Form, settings: &Settings) -> Result<Box<dyn Listener>> {
    Ok(match form {
        Form::Audio { rate, is_iq: true } => Box::new(Als162::<Complex32>::new(rate, settings)?),
        Form::Audio { rate, is_iq: false } => Box::new(Als162::<f32>::new(rate, settings)?),
        Form::Logic(_) => bail!("ALS162 has no pulses, and needs audio or IQ"),
    })
}

struct Als162<X: Input> {
    receiver: Als162Receiver<X>,
    hz: f64,
    framer: Framer<als162::Frame>,
}

impl<X: Sample> Als162<X> {
    fn new(rate: Rate, settings: &Settings) -> Result<Self> {
        let hz = settings.carrier.unwrap_or(rate.as_f64() / 4.0);
        let receiver = Als162Receiver::tuned(rate, hz)?.with_century(settings.first_year);
        Ok(Self {
            receiver: receiver.with_clock(settings.clock()),
            hz,
            framer: Framer::new(settings.first_year),
        })
    }
}

impl<X: Sample> Listener for Als162<X>
where
    Als162Receiver<X>: Send,
{
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>) {
        for &(hz, samples) in heard.tuned {
            // The search goes by keying, and so may stray among the sidebands of a carrier that is heard well.
            let is_deaf =
                || matches!(self.receiver.status().obstacle(), Some(Obstacle::FlatLine | Obstacle::NoRhythm));
            if hz != self.hz && is_deaf() && self.receiver.retune(hz).is_ok() {
                self.hz = hz;
            }
            let mut samples = X::among(samples);
            while let Some(event) = self.receiver.next_event(&mut samples) {
                longwave::tell(event, self.receiver.instant(), &mut self.framer, news);
            }
        }
    }

    fn receiver(&self) -> &dyn TimeSource {
        &self.receiver
    }

    fn receiver_mut(&mut self) -> &mut dyn TimeSource {
        &mut self.receiver
    }
}
