//! Which day is it? Every date of the century is a candidate, with its weekday, parities and leap-year bit.

use core::ops::Range;

use fixed::types::I6F2;
use timesignal_core::{Century, Date};

use super::frames::{Frames, Tally};
use super::ranking::Ranking;
use super::time::TimeOfDay;
use super::{Setback, Stage};
use crate::evidence::{coarse, cost};
use crate::odds::Nats;
use crate::{Bits, Code, Field, Slot};

/// This many dates are checked in full in one step.
const DATES_PER_STEP: u8 = 4;

/// Tries the years from the likeliest on, and skips each year, month and day that is already too dear to matter.
#[derive(Clone, Debug)]
pub(crate) struct DateSearch {
    columns: Columns,
    /// The last two digits of the year that is being tried, and how many are left after it.
    digits: u8,
    years_left: u8,
    /// The next date of that year to try. Month 13 is the end.
    month: u8,
    day: u8,
    ranking: Ranking<Date>,
}

impl DateSearch {
    /// A search in the frames of `range`, which name one day.
    pub(crate) fn new(code: &Code, frames: &Frames, time: TimeOfDay, range: Range<usize>) -> Self {
        let columns = Columns::new(code, frames, time, range);
        let likeliest = code.year.value(columns.tally(&code.year).likeliest).unwrap_or(0);
        let ranking = Ranking::new(frames.terms.margin);
        Self { columns, digits: (likeliest % 100) as u8, years_left: 99, month: 1, day: 1, ranking }
    }

    /// Tries one month at most. Ends with the date and its cost.
    #[inline(never)]
    pub(crate) fn step(&mut self, code: &Code, century: Century) -> Result<Option<(Date, Nats)>, Setback> {
        let (years, months) = (self.columns.tally(&code.year), self.columns.tally(&code.month));
        loop {
            let year_cost = years.cost(code.year.word(self.digits.into()));
            while self.month <= 12 && self.ranking.admits(year_cost) {
                let so_far = year_cost + months.cost(code.month.word(self.month.into()));
                if self.ranking.admits(so_far) {
                    self.try_days(code, century.year(self.digits), so_far);
                    return Ok(None);
                }
                (self.month, self.day) = (self.month + 1, 1);
            }
            if self.years_left == 0 {
                return self.ranking.winner(Stage::Date).map(Some);
            }
            self.digits = if self.digits < 99 { self.digits + 1 } else { 0 };
            (self.years_left, self.month, self.day) = (self.years_left - 1, 1, 1);
        }
    }

    /// Goes on through the present month, whose year and month cost `so_far`.
    fn try_days(&mut self, code: &Code, year: u16, so_far: Nats) {
        let Some(first) = Date::new(year, self.month, self.day) else {
            return (self.month, self.day) = (self.month + 1, 1);
        };
        let (field, number) = match code.day_of_year.is_sent() {
            true => (&code.day_of_year, first.ordinal()),
            false => (&code.day, first.day().into()),
        };
        let (days, mut checks_left) = (self.columns.tally(field), DATES_PER_STEP);
        for (day, word) in (first.day()..=first.days_in_month()).zip(field.words(number)) {
            if self.ranking.admits(so_far + days.cost(word))
                && let Some(date) = Date::new(year, self.month, day)
            {
                if checks_left == 0 {
                    return self.day = day;
                }
                checks_left -= 1;
                self.ranking.offer(date, self.columns.cost(code, date));
            }
        }
        (self.month, self.day) = (self.month + 1, 1);
    }
}

/// The evidence for every bit that a date settles. A byte has room for more than any candidate survives.
#[derive(Clone, Debug)]
struct Columns {
    slots: Bits,
    evidence: [I6F2; 128],
}

impl Columns {
    fn new(code: &Code, frames: &Frames, time: TimeOfDay, range: Range<usize>) -> Self {
        let fields = code.date_bits();
        let mut slots = fields | Bits::of(code.leap_year.as_slice());
        for parity in code.parities.iter().filter(|parity| code.lies_within(parity, fields)) {
            slots.set(parity.slot, true);
        }
        let mut sums = [I6F2::ZERO; 128];
        slots.for_each(|slot| {
            let mut sum = frames.sum(slot, range.clone());
            if code.interlude.is_some_and(|interlude| interlude.slots.get(slot)) {
                for frame in range.clone().filter(|&frame| code.interrupted(time.minute_of(frame)).get(slot))
                {
                    sum -= frames.sum(slot, frame..frame + 1);
                }
            }
            if let Some(place) = sums.get_mut(slot.index()) {
                *place = coarse(frames.discounted(sum));
            }
        });
        Self { slots, evidence: sums }
    }

    fn get(&self, slot: Slot) -> Nats {
        self.evidence.get(slot.index()).map_or(Nats::ZERO, |&evidence| evidence.into())
    }

    fn tally(&self, field: &Field) -> Tally {
        Tally::new(field, &|slot| self.get(slot))
    }

    /// All the evidence against `date`.
    fn cost(&self, code: &Code, date: Date) -> Nats {
        let mut pattern = code.fixed;
        code.write_date(&mut pattern, 0, date);
        for parity in code.parities {
            parity.write_if_known(&mut pattern, 0);
        }
        let mut sum = Nats::ZERO;
        (self.slots & pattern.known()).for_each(|slot| sum += cost(self.get(slot), pattern.ones.get(slot)));
        sum
    }
}
