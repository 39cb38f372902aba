//! Voting on the bits that the time does not settle.

use fixed::types::I6F2;
use timesignal_core::Utc;

use crate::evidence::{coarse, support};
use crate::odds::Nats;
use crate::{Bits, Code, Pattern, Risk, Slot};

/// A flag is known when it leads by this much.
const SURE: Nats = Risk::DEFAULT.margin();
/// No vote grows past this, so that a flag can change within minutes.
const LIMIT: Nats = Nats::lit("20");

/// For each flag, and for the zone, the evidence that it is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags([I6F2; 128]);

impl Flags {
    /// No votes, but for the zone of a frame if that `is_summer` is known.
    pub(crate) fn new(code: &Code, is_summer: Option<bool>) -> Self {
        let mut flags = Self([I6F2::ZERO; 128]);
        if let Some((summer, is_summer)) = code.summer.zip(is_summer) {
            flags.add(summer.flag, support(LIMIT, is_summer));
        }
        flags
    }

    pub(crate) fn add(&mut self, slot: Slot, evidence: Nats) {
        if let Some(vote) = self.0.get_mut(slot.index()) {
            *vote = coarse((Nats::from(*vote) + evidence).max(-LIMIT).min(LIMIT));
        }
    }

    /// The value of a flag, once it is sure.
    pub(crate) fn get(&self, slot: Slot) -> Option<bool> {
        let vote = Nats::from(*self.0.get(slot.index())?);
        (vote.abs() >= SURE).then_some(vote.is_positive())
    }

    /// Those of `slots` that are sure.
    pub(crate) fn known(&self, slots: Bits) -> Pattern {
        let mut pattern = Pattern::UNKNOWN;
        slots.for_each(|slot| self.get(slot).into_iter().for_each(|value| pattern.set(slot, value)));
        pattern
    }

    /// Makes the votes ready for the frame that is sent in `minute`: those that may change now start anew.
    pub(crate) fn begin_minute(&mut self, code: &Code, minute: Utc) {
        let named = minute.minute_start(code.names_next_minute.into());
        if let Some(summer) = code.summer
            && (named.hour(), named.minute()) == (1, 0)
        {
            let is_lawful_change =
                code.expects_summer(minute) != code.expects_summer(minute.minute_start(-1));
            let warning = self.get(summer.warning);
            match (warning, self.0.get_mut(summer.flag.index())) {
                (Some(true), Some(zone)) => *zone = -*zone,
                (None, Some(zone)) if is_lawful_change => *zone = I6F2::ZERO,
                _ => {}
            }
        }
        match (minute.hour(), minute.minute()) {
            (0, 0) => self.clear(code.flags),
            (_, 0) => self.clear(code.hourly_flags),
            _ => {}
        }
    }

    fn clear(&mut self, slots: Bits) {
        slots.for_each(|slot| self.0.get_mut(slot.index()).into_iter().for_each(|vote| *vote = I6F2::ZERO));
    }
}
