//! The search for the time that best explains a window of the history.
//!
//! It settles the second, then the time of day, then the date and the zone. Each must lead its rivals by the margin,
//! and so must the whole against there being no valid time at all. Each draws on the whole window, so no evidence is
//! lost by waiting for an earlier one. The work comes in short steps.

mod date;
mod frames;
mod near;
mod ranking;
mod second;
#[cfg(test)]
mod tests;
mod time;

use core::ops::Range;

use timesignal_core::{Century, Date, Obstacle, Utc};

use self::date::DateSearch;
use self::frames::Frames;
pub(crate) use self::near::{NearSearch, Nearest};
use self::second::SecondSearch;
use self::time::{TimeOfDay, TimeSearch};
use crate::evidence::cost;
use crate::history::Window;
use crate::odds::{Nats, floor, part};
use crate::trust::Trust;
use crate::{Bits, Code, Risk};

/// The logarithm of the number of minutes in a century, over which a valid time's chance is spread.
const TIMES: Nats = Nats::lit("17.8");
/// A signal with a station's markers is taken to carry a valid time 20 times as often as not.
const VALIDITY: Nats = Nats::lit("3");
/// The zone is taken to be the one that today's law gives for the date, 8000 times as often as not.
pub(crate) const LAW: Nats = Nats::lit("9");

/// On what terms evidence is weighed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub(crate) risk: Risk,
    /// The lead that a winner needs: that of the risk, or more.
    pub(crate) margin: Nats,
    pub(crate) trust: Trust,
}

/// Where the way to a lock ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setback {
    pub(crate) obstacle: Obstacle,
    /// In percent.
    pub(crate) progress: u8,
}

impl Setback {
    pub(crate) const NO_MINUTE: Self = Self { obstacle: Obstacle::NoMinute, progress: 0 };
    pub(crate) const MISFIT: Self = Self { obstacle: Obstacle::Misfit, progress: 30 };
    pub(crate) const NEARLY: Self = Self { obstacle: Obstacle::Unsure, progress: 90 };
}

/// The three long parts of a search. As a number, the progress that lies before each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Second = 0,
    Time = 30,
    Date = 60,
}

impl Stage {
    /// Ends the search unless `lead` reaches `margin`.
    fn require(self, lead: Nats, margin: Nats) -> Result<(), Setback> {
        if lead >= margin {
            return Ok(());
        }
        let obstacle = if self == Self::Second { Obstacle::NoMinute } else { Obstacle::Unsure };
        let progress = floor(part(lead.max(Nats::ZERO) * 30, floor(margin))).min(29);
        Err(Setback { obstacle, progress: self as u8 + progress as u8 })
    }
}

/// What a window of the history began with, by a search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    /// The window's first second.
    pub(crate) start: Utc,
    /// Whether its frames name a summer time, and by how much the signal alone says so.
    pub(crate) is_summer: bool,
    pub(crate) zone_lead: Nats,
    /// The lead over there being no valid time: any bits at all, which are the same in each minute.
    pub(crate) validity: Nats,
}

#[derive(Clone, Debug)]
enum Part {
    Second(SecondSearch),
    Time(TimeSearch),
    Date(DateSearch, Named),
}

/// What is known of the named time before its date is.
#[derive(Clone, Copy, Debug)]
struct Named {
    time: TimeOfDay,
    /// By how much it explains its bits better than any that stand still.
    lead: Nats,
}

impl Named {
    /// The frames that the date is taken from, and how many days they lie after the first. A window that spans
    /// midnight takes the side that has more.
    fn day(self, frames: &Frames) -> (Range<usize>, i32) {
        let count = frames.count();
        let midnight = if self.time.hour == 23 { self.time.next_hour().min(count) } else { count };
        if 2 * midnight <= count { (midnight..count, 1) } else { (0..midnight, 0) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    /// The second of the minute that the window begins with, once that is settled.
    second: u8,
    /// By how much the fixed bits have it lead the others.
    pub(crate) second_lead: Nats,
    blind: Bits,
    part: Part,
}

impl Search {
    pub(crate) const NEW: Self =
        Self { second: 0, second_lead: Nats::ZERO, blind: Bits::NONE, part: Part::Second(SecondSearch::NEW) };

    /// Does a bounded piece of work on a `window` of less than 59 minutes. Ends with a finding, or at the first lead
    /// that is less than the margin.
    pub(crate) fn step(
        &mut self,
        code: &Code,
        window: Window,
        terms: &Terms,
        century: Century,
    ) -> Result<Option<Finding>, Setback> {
        let mut frames = Frames {
            window,
            second: self.second.into(),
            period: code.period.into(),
            blind: self.blind,
            terms,
        };
        match &mut self.part {
            Part::Second(search) => {
                if let Some((second, lead)) = search.step(code, &frames)? {
                    self.second_lead = lead;
                    (self.second, frames.second) = (second, second.into());
                    self.blind = frames.blind_seconds(code);
                    frames.blind = self.blind;
                    self.begin_time(code, &frames);
                }
            }
            Part::Time(search) => {
                // A minute that advances as it should is found only at the true second, and so speaks for that.
                let settle_second = |more| Stage::Second.require(self.second_lead + more, terms.margin);
                let found = search
                    .step(code, &frames)
                    .or_else(|setback| settle_second(Nats::ZERO).and(Err(setback)))?;
                if let Some((time, lead)) = found {
                    settle_second(lead.max(Nats::ZERO))?;
                    let lead = lead - (terms.margin - self.second_lead).max(Nats::ZERO);
                    self.begin_date(code, &frames, Named { time, lead });
                }
            }
            Part::Date(search, named) => {
                if let Some((date, cost)) = search.step(code, century)? {
                    return conclude(code, &frames, *named, date, cost).map(Some).ok_or(Setback::MISFIT);
                }
            }
        }
        Ok(None)
    }

    // These and the steps each have a stack frame of their own, so that their tables do not add up.
    #[inline(never)]
    fn begin_time(&mut self, code: &Code, frames: &Frames) {
        self.part = Part::Time(TimeSearch::new(code, frames));
    }

    #[inline(never)]
    fn begin_date(&mut self, code: &Code, frames: &Frames, named: Named) {
        self.part = Part::Date(DateSearch::new(code, frames, named.time, named.day(frames).0), named);
    }
}

/// Turns the civil time into UTC, by the zone that the signal favours.
fn conclude(code: &Code, frames: &Frames, named: Named, date: Date, date_cost: Nats) -> Option<Finding> {
    let all = 0..frames.count();
    let (flag, inverse) = code.summer.map_or((Nats::ZERO, Nats::ZERO), |summer| {
        let inverse = summer.inverse.map_or(Nats::ZERO, |slot| frames.column(slot, all.clone()));
        (frames.column(summer.flag, all.clone()), inverse)
    });
    let is_summer = flag > inverse;
    let zone_cost = cost(flag, is_summer) + cost(inverse, !is_summer);

    let civil = Utc::new(date, named.time.hour, named.time.minute, 0)?;
    let ahead = code.lead_minutes(is_summer) + 1440 * named.day(frames).1;
    // Chance has to hit each bit of each sending. A valid time has only to be the right one of a century's.
    let sendings = frames.window.len.min(60).checked_div(frames.period)?.max(1) as i32;
    let redundancy = Nats::LN_2 * code.time_bits() as i32 * sendings - TIMES;
    Some(Finding {
        start: civil.minute_start(-ahead).with_second(frames.second as u8)?,
        is_summer,
        zone_lead: flag.dist(inverse),
        validity: VALIDITY + redundancy + named.lead - date_cost - zone_cost,
    })
}
