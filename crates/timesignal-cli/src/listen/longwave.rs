//! Listens to WWVB, DCF77, MSF or JJY.

use timesignal::{Event, Framer, Instant, MinuteFrame, Receiver, Stage, Station, Symbol, TimeSource};

use super::{Heard, Listener, Mark, News, Settings, What};
use crate::input::{Block, Samples};
use crate::signal::Form;

pub(super) fn listener<S: Station>(levels: Form, settings: &Settings) -> Box<dyn Listener> {
    let receiver = levels.rate().map_or_else(Receiver::<S>::for_edges, Receiver::new);
    Box::new(Longwave {
        receiver: receiver.with_century(settings.first_year).with_clock(settings.clock()),
        framer: Framer::new(settings.first_year),
    })
}

struct Longwave<S: Station> {
    receiver: Receiver<S>,
    framer: Framer<S::Frame>,
}

impl<S: Station> Longwave<S> {
    fn tell(&mut self, event: Event, lag_ns: i64, news: &mut Vec<News>) {
        tell(event, self.receiver.instant().offset(lag_ns), &mut self.framer, news);
    }
}

/// Turns an event that came at `now` into news, and its second into a frame if it ends one.
pub(super) fn tell<F: MinuteFrame>(event: Event, now: Instant, framer: &mut Framer<F>, news: &mut Vec<News>) {
    let mut tell = |what: What| news.push(News { now, what });
    match event {
        Event::Fix(fix) => tell(What::Fix(fix)),
        Event::Lost => tell(What::Lost),
        Event::Second(second) => {
            tell(What::Second(Mark::new(second.start, second.symbol.map(Symbol::to_char), second.soft)));
            // JJY's call-sign minutes have no year, so they name no time.
            if let Some(framed) = framer.push(second)
                && let Some(utc) = framed.frame.sent()
            {
                tell(What::Frame { at: framed.start, utc });
            }
        }
        _ => {}
    }
}

impl<S: Station> Listener for Longwave<S> {
    fn hear(&mut self, heard: &Heard<'_>, news: &mut Vec<News>) {
        if let Some(&(hz, samples)) = heard.tuned.last() {
            // Only a carrier that has been detected already may have been through a module.
            self.receiver.set_has_module(hz == 0.0 && matches!(samples, Samples::Real(_)));
        }
        match heard.levels {
            Some(Block::Samples(samples)) => {
                for &level in samples {
                    if let Some(event) = self.receiver.push(level) {
                        self.tell(event, heard.lag_ns, news);
                    }
                }
            }
            Some(Block::Hold { level, until }) => {
                while let Some(event) = self.receiver.hold(level, until) {
                    self.tell(event, heard.lag_ns, news);
                }
            }
            Some(Block::Missed { until }) => {
                while let Some(event) = self.receiver.skip(until) {
                    self.tell(event, heard.lag_ns, news);
                }
            }
            None => {}
        }
    }

    fn receiver(&self) -> &dyn TimeSource {
        &self.receiver
    }

    fn receiver_mut(&mut self) -> &mut dyn TimeSource {
        &mut self.receiver
    }
}
