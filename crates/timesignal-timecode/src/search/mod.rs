//! The search for the time that best explains a window of the history.
//!
//! It settles the second, then the time of day, then the date. Each must lead its rivals by the margin, and each
//! draws on the whole window, so no evidence is lost by waiting for an earlier one. The work comes in short steps.

mod date;
mod ranking;
mod second;
mod time;
mod window;

use timesignal_core::{Century, Date, Obstacle, Utc};

use self::date::DateSearch;
use self::ranking::Ranking;
use self::second::SecondSearch;
use self::time::{TimeSearch, civil_hour, minute_of};
use self::window::{ALL_FRAMES, Frames, Window};
use crate::Code;
use crate::evidence::MARGIN;
use crate::history::History;

/// Where the way to a lock ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setback {
    pub(crate) obstacle: Obstacle,
    /// In percent. Each of the search's three parts is worth 30.
    pub(crate) progress: u8,
}

impl Setback {
    pub(crate) const NO_MINUTE: Self = Self { obstacle: Obstacle::NoMinute, progress: 0 };
    pub(crate) const MISFIT: Self = Self { obstacle: Obstacle::Misfit, progress: 30 };
    pub(crate) const NEARLY: Self = Self { obstacle: Obstacle::Unsure, progress: 90 };
}

#[derive(Clone, Debug)]
enum Part {
    Second(SecondSearch),
    Time(TimeSearch),
    Date(DateSearch),
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Search {
    /// What the window's first frame names.
    minute: u8,
    civil_hour: u8,
    pub(crate) is_summer: bool,
    /// Whether the date is sought in the frames after midnight.
    is_next_day: bool,

    progress: u8,
    pub(crate) window: Window,
    ranking: Ranking,
    part: Part,
}

impl Search {
    pub(crate) const fn new() -> Self {
        Self {
            minute: 0,
            civil_hour: 0,
            is_summer: false,
            is_next_day: false,

            progress: 0,
            window: Window { start: 0, len: 0, second: 0 },
            ranking: Ranking::NEW,
            part: Part::Second(SecondSearch::new()),
        }
    }

    /// Begins on `len` seconds from a place in the history. They must be less than 59 minutes.
    pub(crate) fn begin(&mut self, start: usize, len: usize) {
        (self.window, self.progress) = (Window { start, len, second: 0 }, 0);
        (self.ranking, self.part) = (Ranking::NEW, Part::Second(SecondSearch::new()));
    }

    /// Does a bounded piece of work. Ends with the minute in which the window begins, or at the first lead that is
    /// less than the margin.
    #[inline(never)]
    pub(crate) fn step<const SECONDS: usize>(
        &mut self,
        code: &Code,
        history: &History<SECONDS>,
        century: Century,
    ) -> Result<Option<Utc>, Setback> {
        let count = (self.window.len + self.window.second).div_ceil(60);
        let frames = (&self.window, history);
        let is_ranked = match &mut self.part {
            Part::Second(search) => search.step(code, &frames, &mut self.ranking),
            Part::Time(search) => search.step(code, &frames, count, &mut self.ranking),
            Part::Date(search) => search.step(code, century, &mut self.ranking),
        };
        if !is_ranked {
            return Ok(None);
        }
        let lead = self.ranking.lead().ok_or(Setback::MISFIT)?;
        if lead < MARGIN {
            let obstacle = if self.progress == 0 { Obstacle::NoMinute } else { Obstacle::Unsure };
            return Err(Setback {
                obstacle,
                progress: self.progress + (30 * lead as u32 / MARGIN as u32) as u8,
            });
        }
        self.progress += 30;
        match (&self.part, core::mem::replace(&mut self.ranking, Ranking::NEW).best) {
            (Part::Second(_), [second, ..]) => {
                self.window.second = second.into();
                self.part = Part::Time(TimeSearch::new());
            }
            (Part::Time(_), [minute, utc_hour, is_summer]) => {
                (self.minute, self.is_summer) = (minute, is_summer == 1);
                self.civil_hour = civil_hour(code, utc_hour.into(), self.is_summer) as u8;
                self.begin_date(code, history, count);
            }
            (Part::Date(_), [digits, month, day]) => {
                let date = Date::new(century.year(digits), month, day);
                let named = date.and_then(|date| Utc::new(date, self.civil_hour, self.minute, 0));
                let ahead = code.lead_minutes(self.is_summer) + 1440 * i32::from(self.is_next_day);
                return Ok(Some(named.ok_or(Setback::MISFIT)?.minute_start(-ahead)));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn begin_date<const SECONDS: usize>(&mut self, code: &Code, history: &History<SECONDS>, count: usize) {
        // A window that spans midnight takes its date from the side that has more frames.
        let minute = usize::from(self.minute);
        let midnight = if self.civil_hour == 23 { 60 - minute } else { ALL_FRAMES };
        self.is_next_day = 2 * midnight <= count;
        let (from, to) = if self.is_next_day { (midnight, count) } else { (0, midnight.min(count)) };
        let frames = (&self.window, history);
        let plain = |slot| frames.sum(slot, from, to);
        let uninterrupted = |slot| {
            let is_spoilt = |&frame: &usize| {
                code.interrupted(minute_of(minute, frame)).is_some_and(|slots| slots.get(slot))
            };
            plain(slot)
                - (from..to).filter(is_spoilt).map(|frame| frames.sum(slot, frame, frame + 1)).sum::<i32>()
        };
        // As a constant it is copied into place, not built on the stack first.
        self.part = const { Part::Date(DateSearch::new()) };
        if let Part::Date(search) = &mut self.part {
            search.weigh(code, if code.interlude.is_some() { &uninterrupted } else { &plain });
        }
    }
}
