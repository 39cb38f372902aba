//! Which day is it? Every date of the century is a candidate, with its weekday, parities and leap-year bit.

use core::ops::Range;

use timesignal_core::{Century, Date};

use super::ranking::{Prices, Ranking, is_odd};
use super::time::{TimeOfDay, signed};
use super::window::Window;
use crate::evidence::cost;
use crate::frame::LEAP_DAY;
use crate::history::History;
use crate::{Bcd, Code, Slot};

/// Tries the years from the likeliest on, and skips each year and month that is already too dear to matter.
#[derive(Clone, Debug)]
pub(crate) struct DateSearch {
    year: Prices,
    month: Prices,
    /// Of the month or of the year, whichever is sent.
    day: Prices,
    weekday: [u8; 7],
    /// For each parity, the evidence that its fields have an odd number of ones.
    odd: [i16; 4],
    leap_year: i16,
    first_year: u8,
    years_done: u8,
    pub(crate) ranking: Ranking<Date>,
}

impl DateSearch {
    /// Sums the evidence of `frames`, which name one day. The window's first frame names `minute`.
    pub(crate) fn new(
        code: &Code,
        history: &History,
        window: &Window,
        minute: u8,
        frames: Range<u8>,
    ) -> Self {
        let sum = |slot: Slot| {
            let is_spared = code.interlude.is_none_or(|interlude| !interlude.slots.get(slot));
            let is_sent =
                |&frame: &u8| is_spared || !code.interrupted(TimeOfDay::minute_of(minute, frame)).get(slot);
            frames.clone().filter(is_sent).map(|frame| window.evidence(history, frame, slot)).sum()
        };
        let mut odd = [0; 4];
        for (odd, parity) in odd.iter_mut().zip(code.parities) {
            if !parity.covers(code.minute) && !parity.covers(code.hour) {
                *odd = signed(sum(parity.slot), parity.is_odd) as i16;
            }
        }
        let weekday = Prices::new(code.weekday, &sum);
        let year = Prices::new(code.year, &sum);
        Self {
            first_year: (0..100).min_by_key(|&digits| year.of(digits.into())).unwrap_or(0),
            years_done: 0,
            year,
            month: Prices::new(code.month, &sum),
            day: Prices::new(day_field(code), &sum),
            weekday: core::array::from_fn(|day| weekday.of(code.weekday_value(day as u8 + 1)) as u8),
            odd,
            leap_year: code.leap_year.map_or(0, sum) as i16,
            ranking: Ranking::new(),
        }
    }

    /// Tries one year in full at most. Gives `true` when the ranking is complete.
    pub(crate) fn step(&mut self, code: &Code, century: Century) -> bool {
        while self.years_done < 100 {
            let digits = self.first_year + self.years_done;
            let digits = if digits < 100 { digits } else { digits - 100 };
            self.years_done += 1;
            if self.ranking.admits(self.year.of(digits.into())) {
                self.try_year(code, century.year(digits), digits.into());
                return false;
            }
        }
        true
    }

    fn try_year(&mut self, code: &Code, year: u16, digits: u16) {
        for month in 1..=12 {
            let so_far = self.year.of(digits) + self.month.of(month.into());
            let Some(first) = Date::new(year, month, 1).filter(|_| self.ranking.admits(so_far)) else {
                continue;
            };
            let days_before = if code.day_of_year.is_sent() { first.ordinal() - 1 } else { 0 };
            for day in 1..first.days_in_month() + 1 {
                let number = days_before + u16::from(day);
                let so_far = so_far + self.day.of(number);
                if self.ranking.admits(so_far)
                    && let Some(date) = Date::new(year, month, day)
                    && self.ranking.admits(so_far + self.leap_year_cost(date))
                {
                    let checks = self.leap_year_cost(date) + self.check_cost(code, date, digits, number);
                    self.ranking.offer(date, so_far + checks);
                }
            }
        }
    }

    fn leap_year_cost(&self, date: Date) -> i32 {
        let may_be_late = self.leap_year < 0 && date.is_leap_year() && date.ordinal() < LEAP_DAY;
        if may_be_late { 0 } else { cost(self.leap_year.into(), date.is_leap_year()) }
    }

    /// The cost of the weekday and the parities.
    fn check_cost(&self, code: &Code, date: Date, year: u16, day: u16) -> i32 {
        let weekday = date.weekday();
        let fields = [
            (code.year, year),
            (code.month, date.month().into()),
            (day_field(code), day),
            (code.weekday, code.weekday_value(weekday)),
        ];
        let mut sum = self.weekday.get(usize::from(weekday - 1)).map_or(0, |&price| price.into());
        for (&odd, parity) in self.odd.iter().zip(code.parities) {
            let covered = fields.iter().filter(|&&(field, _)| parity.covers(field));
            sum += cost(odd.into(), covered.fold(false, |sum, &(_, value)| sum ^ is_odd(value)));
        }
        sum
    }
}

fn day_field(code: &Code) -> Bcd {
    if code.day_of_year.is_sent() { code.day_of_year } else { code.day }
}
