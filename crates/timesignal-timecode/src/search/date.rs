//! Which day is it? Every date of the century is a candidate, with its weekday, parities and leap-year bit.

use timesignal_core::{Century, Date};

use super::ranking::{Prices, Ranking, is_odd};
use crate::codec::LEAP_DAY;
use crate::evidence::{cost, signed};
use crate::{Bcd, Code, Slot};

/// Tries the years from the likeliest on, and skips each year and month that is already too dear to matter.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct DateSearch {
    /// The last two digits of the year that is being tried, and how many are left after it.
    digits: u8,
    years_left: u8,
    /// The months of that year which are still to try.
    months_left: u8,
    leap_year: i16,
    /// For each parity, the evidence that its fields have an odd number of ones.
    odd: [i16; 4],
    year: Prices,
    month: Prices,
    /// Of the month or of the year, whichever is sent.
    day: Prices,
    weekday: Prices,
}

impl DateSearch {
    pub(crate) const fn new() -> Self {
        Self {
            digits: 0,
            years_left: 99,
            months_left: 12,
            leap_year: 0,
            odd: [0; 4],
            year: Prices::FREE,
            month: Prices::FREE,
            day: Prices::FREE,
            weekday: Prices::FREE,
        }
    }

    /// Takes the evidence for each bit, summed over frames that name one day.
    #[inline(never)]
    pub(crate) fn weigh(&mut self, code: &Code, sum: &dyn Fn(Slot) -> i32) {
        self.year.add(code.year, sum);
        self.month.add(code.month, sum);
        self.day.add(day_field(code), sum);
        self.weekday.add(code.weekday, sum);
        for (odd, parity) in self.odd.iter_mut().zip(code.parities) {
            if !parity.covers(code.minute) && !parity.covers(code.hour) {
                *odd = signed(sum(parity.slot), parity.is_odd) as i16;
            }
        }
        self.leap_year = code.leap_year.map_or(0, sum) as i16;
        for digits in 1..100 {
            if self.year.of(digits) < self.year.of(self.digits.into()) {
                self.digits = digits as u8;
            }
        }
    }

    /// Ranks dates by the last two digits of their year, their month and their day. Tries one month at most, and
    /// gives `true` when all are done.
    #[inline(never)]
    pub(crate) fn step(&mut self, code: &Code, century: Century, ranking: &mut Ranking) -> bool {
        loop {
            let year_cost = self.year.of(self.digits.into());
            if self.months_left > 0 && ranking.admits(year_cost) {
                let month = self.months_left;
                self.months_left -= 1;
                let so_far = year_cost + self.month.of(month.into());
                if ranking.admits(so_far) {
                    self.try_month(code, century.year(self.digits), month, so_far, ranking);
                    return false;
                }
            } else if self.years_left > 0 {
                (self.years_left, self.months_left) = (self.years_left - 1, 12);
                self.digits = if self.digits < 99 { self.digits + 1 } else { 0 };
            } else {
                return true;
            }
        }
    }

    fn try_month(&self, code: &Code, year: u16, month: u8, so_far: i32, ranking: &mut Ranking) {
        let Some(first) = Date::new(year, month, 1) else { return };
        let days_before = u32::from(first.ordinal()) - 1;
        let mut weekday = if code.weekday.is_sent() { first.weekday() } else { 1 };
        for day in 1..u32::from(first.days_in_month()) + 1 {
            let number = if code.day_of_year.is_sent() { days_before + day } else { day };
            let mut sum = so_far + self.day.of(number);
            if ranking.admits(sum) {
                let may_be_late = first.is_leap_year() && days_before + day < LEAP_DAY.into();
                if code.leap_year.is_some() && !may_be_late {
                    sum += cost(self.leap_year.into(), first.is_leap_year());
                }
                sum += self.check_cost(code, month.into(), number, code.weekday_value(weekday).into());
                ranking.offer([self.digits, month, day as u8], sum);
            }
            weekday = if weekday < 7 { weekday + 1 } else { 1 };
        }
    }

    /// The cost of the weekday and the parities.
    fn check_cost(&self, code: &Code, month: u32, day: u32, weekday: u32) -> i32 {
        let mut sum = self.weekday.of(weekday);
        for (&odd, parity) in self.odd.iter().zip(code.parities) {
            let has_odd = |field, value| parity.covers(field) && is_odd(value);
            let of_date = has_odd(code.year, self.digits.into())
                ^ has_odd(code.month, month)
                ^ has_odd(day_field(code), day);
            sum += cost(odd.into(), of_date ^ has_odd(code.weekday, weekday));
        }
        sum
    }
}

#[inline(always)]
fn day_field(code: &Code) -> Bcd {
    if code.day_of_year.is_sent() { code.day_of_year } else { code.day }
}
