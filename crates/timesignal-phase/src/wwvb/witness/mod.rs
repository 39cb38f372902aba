//! The time as the phase code alone tells it, for the engine to weigh beside the amplitude code.
//!
//! A search of the last seven minutes finds the time and its odds. From then on the time is counted along, and is
//! offered for each second whose last minute bears it out. A minute that refutes it ends that. The search goes on at a
//! slower pace, for the notices and for a jump that a weak signal does not refute.

mod counts;
mod fit;
mod history;
mod search;
mod votes;

use timesignal_core::{Century, Notices, Utc};

use self::fit::Standing;
use self::history::{FRAMES, Framing, History, gain};
use self::search::{Finding, Search, Step};
use super::count;
use super::frame::{SYNC, TIME_SYNC};
use crate::odds::mean_sign;
use crate::second::Testimony;

/// A finding with less lead than this is no news: no engine locks on it.
const LEAST_LEAD_NATS: f32 = 12.0;
/// While the time is borne out, there is a search only once in so many seconds.
const REST_S: u8 = 10;
/// Fewer seconds than this do not hold a count.
const LEAST_SECONDS: u8 = 40;

/// The time of the newest bit.
#[derive(Clone, Copy, Debug)]
struct Known {
    minute: Utc,
    framing: Framing,
    lead: f32,
    notices: Notices,
}

impl Known {
    /// A second later. There is none at the end of a month, where a leap second may come.
    fn next(mut self) -> Option<Self> {
        self.framing.second = (self.framing.second + 1) % 60;
        if self.framing.second == 0 {
            self.minute = self.minute.minute_start(1);
            if (self.minute.hour(), self.minute.minute()) == (0, 0) {
                self.notices = Notices::UNKNOWN;
            }
        }
        Some(self).filter(Self::is_clear_of_leap)
    }

    fn is_clear_of_leap(&self) -> bool {
        self.framing.second < 58 || self.minute.minutes_left_in_month() > 1
    }
}

#[derive(Clone, Debug)]
pub(super) struct Witness {
    pub(super) century: Century,
    history: History,
    known: Option<Known>,
    search: Option<Search>,
    /// The seconds until the next search.
    rest_s: u8,
}

impl Witness {
    pub(super) const fn new() -> Self {
        Self {
            century: Century::DEFAULT,
            history: History::new(),
            known: None,
            search: None,
            rest_s: LEAST_SECONDS,
        }
    }

    /// Forgets all bits, because they do not belong with the next.
    pub(super) fn restart(&mut self) {
        self.history.keep(0);
        (self.known, self.search, self.rest_s) = (None, None, LEAST_SECONDS);
    }

    /// Takes the evidence for the next phase bit, and tells the time at the end of its second if it can.
    pub(super) fn push(&mut self, evidence: f32) -> Option<Testimony> {
        self.history.push(evidence);
        self.known = self.known.and_then(Known::next);
        let standing = self.known.map(|known| fit::standing(&self.history, known.framing, known.minute));
        if standing == Some(Standing::Refuted) {
            self.restart();
        }
        let known = self.known.filter(|_| standing == Some(Standing::BorneOut));

        self.rest_s = self.rest_s.saturating_sub(1);
        self.search = (self.rest_s == 0).then(Search::new);
        if self.rest_s == 0 && known.is_some() {
            self.rest_s = REST_S;
        }

        let Known { minute, framing, lead, notices } = known?;
        let utc = minute.with_second(framing.second + 1).filter(|_| framing.second < 59);
        Some(Testimony { utc: utc.unwrap_or(minute.minute_start(1)), lead, notices })
    }

    /// Does a step of the search. It is due 100 times a second.
    pub(super) fn work(&mut self) {
        if let Some(Step::Done(finding)) = self.search.as_mut().map(|search| search.step(&self.history)) {
            self.search = None;
            if let Some(finding) = finding.filter(|finding| finding.lead >= LEAST_LEAD_NATS) {
                self.take(finding);
            }
        }
    }

    /// How the bits agree with the sync word, if the minute began so many seconds later than it does.
    pub(super) fn correlation(&self, lag_s: i8) -> Option<f32> {
        let known = self.known?.framing;
        let framing =
            Framing { second: (known.second.cast_signed() - lag_s).rem_euclid(60).cast_unsigned(), ..known };
        let bits = (0..FRAMES).flat_map(|age| {
            let frame = self.history.frame(framing, age);
            SYNC.0.iter().map(move |&second| (frame.at(second), SYNC.write(TIME_SYNC) >> second & 1 == 1))
        });
        let signs = bits.map(|(gains, bit)| mean_sign(gain(gains, bit) - gain(gains, !bit)));
        Some(signs.clone().sum::<f32>() / signs.map(f32::abs).sum::<f32>().max(1.0))
    }

    fn take(&mut self, Finding { framing, count, lead }: Finding) {
        let Some(minute) = count::minute(count, self.century) else { return };
        // A leap second would have shifted the frames, so none from before the month's first second may count.
        let into_day = 3600 * usize::from(minute.hour()) + 60 * usize::from(minute.minute());
        if minute.date().day() == 1 && self.history.keep(into_day + usize::from(framing.second)) {
            return;
        }
        let same =
            self.known.filter(|known| (known.minute, known.framing.second) == (minute, framing.second));
        let notices = votes::notices(&search::frames(&self.history, framing), minute);
        let lead = same.map_or(lead, |same| lead.max(same.lead));
        self.known = Some(Known { minute, framing, lead, notices }).filter(Known::is_clear_of_leap);
    }
}
