//! Listens to DCF77 or WWVB in audio or IQ, where their phase codes can be heard too.

use anyhow::Result;
use num_complex::Complex32;
use timesignal::phase::{Input, PhaseCoded};
use timesignal::{Framer, PhaseReceiver, Rate, TimeSource};

use super::{Heard, Listener, News, Settings, longwave};
use crate::input::Samples;
use crate::signal::Form;

/// A receiver of both codes if the signal is audio, and else one of its `levels`.
pub(super) fn listener<S: PhaseCoded>(
    form: Form,
    levels: Form,
    settings: &Settings,
) -> Result<Box<dyn Listener>> {
    Ok(match form {
        Form::Audio { rate, is_iq: true } => Box::new(Phased::<S, Complex32>::new(rate, settings)?),
        Form::Audio { rate, is_iq: false } => Box::new(Phased::<S, f32>::new(rate, settings)?),
        Form::Logic(_) => longwave::listener::<S>(levels, settings),
    })
}

/// A type of [`Samples`].
pub(super) trait Sample: Input + Send {
    fn among(samples: Samples<'_>) -> &[Self];
}

impl Sample for f32 {
    fn among(samples: Samples<'_>) -> &[Self] {
        if let Samples::Real(samples) = samples { samples } else { &[] }
    }
}

impl Sample for Complex32 {
    fn among(samples: Samples<'_>) -> &[Self] {
        if let Samples::Iq(samples) = samples { samples } else { &[] }
    }
}

struct Phased<S: PhaseCoded, X: Input> {
    receiver: PhaseReceiver<S, X>,
    hz: f64,
    framer: Framer<S::Frame>,
}

impl<S: PhaseCoded, X: Sample> Phased<S, X> {
    fn new(rate: Rate, settings: &Settings) -> Result<Self> {
        let hz = settings.carrier.unwrap_or(rate.as_f64() / 4.0);
        let receiver = PhaseReceiver::tuned(rate, hz)?.with_century(settings.first_year);
        Ok(Self {
            receiver: receiver.with_clock(settings.clock()),
            hz,
            framer: Framer::new(settings.first_year),
        })
    }
}

impl<S: PhaseCoded, X: Sample> Listener for Phased<S, X>
where
    PhaseReceiver<S, X>: Send,
{
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>) {
        for &(hz, samples) in heard.tuned {
            // The radio has shown that it can be tuned so.
            if hz != self.hz && self.receiver.retune(hz).is_ok() {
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
