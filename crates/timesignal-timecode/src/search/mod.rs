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
use self::second::SecondSearch;
use self::time::{TimeOfDay, TimeSearch};
pub(crate) use self::window::Window;
use crate::Code;
use crate::evidence::MARGIN;
use crate::history::History;

/// The likeliest time of a window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) window: Window,
    /// The minute in which the window begins.
    pub(crate) minute: Utc,
    /// Whether that minute's frame names summer time.
    pub(crate) is_summer: bool,
    /// The lead over the nearest rival.
    pub(crate) lead: i32,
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

    /// A lead that is too small, in the one of three parts of the search that begins at `progress`.
    fn short(obstacle: Obstacle, progress: u8, lead: i32) -> Self {
        Self { obstacle, progress: progress + (30 * lead as u32 / MARGIN as u32) as u8 }
    }
}

#[derive(Clone, Debug)]
enum Part {
    Second(SecondSearch),
    Time(TimeSearch),
    Date(DateSearch),
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    window: Window,
    part: Part,
    time: TimeOfDay,
    /// Whether the date is sought in the frames after midnight.
    is_next_day: bool,
    /// The smallest lead so far.
    lead: u8,
}

impl Search {
    /// Begins on the latest `len` seconds, which must be less than 59 minutes.
    pub(crate) fn new(history: &History, len: u16) -> Self {
        Self {
            window: Window { start: history.end().wrapping_sub(len.into()), len, second: 0 },
            part: Part::Second(SecondSearch::new()),
            time: TimeOfDay { minute: 0, utc_hour: 0, is_summer: false },
            is_next_day: false,
            lead: MARGIN as u8,
        }
    }

    pub(crate) fn window(&self) -> &Window {
        &self.window
    }

    /// Does a bounded piece of work. Gives up at the first lead below `needed`.
    pub(crate) fn step(
        &mut self,
        code: &Code,
        history: &History,
        century: Century,
        needed: i32,
    ) -> Result<Option<Candidate>, Setback> {
        let mut accept = |lead: i32, obstacle, progress| {
            self.lead = self.lead.min(lead as u8);
            if lead < needed { Err(Setback::short(obstacle, progress, lead)) } else { Ok(()) }
        };
        match &mut self.part {
            Part::Second(search) => {
                if let Some((second, lead)) = search.step(code, history, &self.window) {
                    accept(lead, Obstacle::NoMinute, 0)?;
                    self.window.second = second;
                    self.part = Part::Time(TimeSearch::new());
                }
            }
            Part::Time(search) => {
                if search.step(code, history, &self.window) {
                    let (time, lead) = search.ranking.winner().ok_or(Setback::MISFIT)?;
                    accept(lead, Obstacle::Unsure, 30)?;
                    self.begin_date(code, history, time);
                }
            }
            Part::Date(search) => {
                if search.step(code, century) {
                    let (date, lead) = search.ranking.winner().ok_or(Setback::MISFIT)?;
                    accept(lead, Obstacle::Unsure, 60)?;
                    return self.candidate(code, date).ok_or(Setback::MISFIT).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// A window that spans midnight takes its date from the side that has more frames.
    fn begin_date(&mut self, code: &Code, history: &History, time: TimeOfDay) {
        let [today, tomorrow] = TimeOfDay::split(time.minute, &self.window);
        let spans_midnight = time.civil_hour(code) == 23;
        self.is_next_day = spans_midnight && tomorrow.len() >= today.len();
        let frames = match (spans_midnight, self.is_next_day) {
            (false, _) => self.window.frames(),
            (true, false) => today,
            (true, true) => tomorrow,
        };
        self.time = time;
        self.part = Part::Date(DateSearch::new(code, history, &self.window, time.minute, frames));
    }

    fn candidate(&self, code: &Code, date: Date) -> Option<Candidate> {
        let named = Utc::new(date, self.time.civil_hour(code), self.time.minute, 0)?;
        let minute =
            named.minute_start(-code.lead_minutes(self.time.is_summer) - 1440 * i32::from(self.is_next_day));
        Some(Candidate {
            window: self.window,
            minute,
            is_summer: self.time.is_summer,
            lead: self.lead.into(),
        })
    }
}
