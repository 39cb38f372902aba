//! Weighs the last minutes together, with the time advancing under them.

use core::ops::Range;

use heapless::Vec;
use timesignal_core::{Date, Instant, Notices, Obstacle, Utc};

use super::bits::{Bits, Choice};
use super::reading::{self, SUREST, TIME};
use super::timing::TOLERANCE_NS;
use super::{NAT, Summary};
use crate::FormatA;
use crate::format::{self, DAY, DUT1, Field, HOUR, MINUTE, SECOND_NS, YEAR};

/// The minutes that are kept. A signal too weak to give its year in so many is seldom even found.
const KEPT: usize = 16;
/// And none is older than this, so that one hour at most has turned since.
const OLDEST: i64 = 59;
/// Day, hour and minute must each beat every other value by this much, which takes three bursts.
const TIME_MARGIN: i32 = 25 * NAT;
/// A field of format B must by this much, which takes both halves of a burst.
const B_MARGIN: i32 = 16 * NAT;
/// A minute denies a time if its bits weigh more than this against it. Noise does that once in some 10⁵ minutes.
const DENIAL: i32 = 15 * NAT;
const CENTURY: Field = YEAR.start..YEAR.start + 2;
const YEAR_OF_CENTURY: Field = CENTURY.end..YEAR.end;
const _: () = assert!(TIME_MARGIN > 2 * SUREST && B_MARGIN > SUREST && DENIAL < 2 * SUREST);

#[derive(Clone, Copy, Debug)]
struct Record {
    /// The formats, up to the last fields that are used.
    a: Bits<{ 4 * MINUTE.end }>,
    b: Bits<{ 4 * YEAR.end }>,
    /// Minutes before the latest.
    age: u8,
}

impl Record {
    fn denies(&self, latest: Utc) -> bool {
        let utc = latest.minute_start(-i32::from(self.age));
        self.a.cost(TIME, FormatA::new(utc).digits()) + self.b.cost_of(YEAR, utc.date().year()) > DENIAL
    }
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    /// The latest first.
    records: Vec<Record, KEPT>,
    /// When second 35 of the latest minute began.
    latest: Instant,
    progress: u8,
}

impl History {
    pub(crate) const fn new() -> Self {
        Self { records: Vec::new(), latest: Instant::ZERO, progress: 0 }
    }

    /// Adds a minute. Those before it stay if they lie a whole number of minutes back, give or take a leap second.
    pub(crate) fn push(&mut self, minute: &Summary) {
        let at = minute.timing.at.offset((35 - i64::from(minute.timing.second)) * SECOND_NS);
        let apart_ns = at.nanos_since(core::mem::replace(&mut self.latest, at));
        let minutes = (apart_ns / SECOND_NS + 30) / 60;
        let is_in_step = (0..=OLDEST).contains(&minutes)
            && (apart_ns - minutes * 60 * SECOND_NS).abs() <= SECOND_NS + minutes * 60 * TOLERANCE_NS;
        self.records.retain(|record| is_in_step && i64::from(record.age) + minutes <= OLDEST);
        self.records.iter_mut().for_each(|record| record.age += minutes as u8);
        match self.records.first_mut() {
            // Noise that looked like a burst can cut a minute in two.
            Some(Record { a, b, age: 0 }) => {
                (*a, *b) = (a.plus(&minute.a.first(), i8::MAX), b.plus(&minute.b.first(), i8::MAX));
            }
            _ => {
                self.records.truncate(KEPT - 1);
                self.records.insert(0, Record { a: minute.a.first(), b: minute.b.first(), age: 0 }).ok();
            }
        }
    }

    /// Forgets all but the latest minute.
    pub(crate) fn restart(&mut self) {
        self.records.truncate(1);
    }

    /// Whether the latest minute rules out that it is the minute of `utc`.
    pub(crate) fn denies(&self, utc: Utc) -> bool {
        self.records.first().is_some_and(|latest| latest.denies(utc))
    }

    /// The smallest share of its margin that any field had at the last search, in percent.
    pub(crate) const fn progress(&self) -> u8 {
        self.progress
    }

    /// The latest minute, if it is beyond doubt and `minutes` or more of them tell the time.
    ///
    /// If a minute denies the likeliest time, all but the latest are forgotten.
    #[inline(never)]
    pub(crate) fn search(&mut self, minutes: u8) -> Result<Utc, Obstacle> {
        let minute = self.choose_advancing(MINUTE, 60, |record| record.age.into());
        let hour = self.choose_advancing(HOUR, 24, |record| (u16::from(record.age) > minute.value).into());
        // Only minutes since midnight speak of this day and year.
        let today =
            self.records.iter().take_while(|record| u16::from(record.age) <= hour.value * 60 + minute.value);
        let (a, b) = (today.clone().map(|record| &record.a), today.map(|record| &record.b));
        let hundreds = Costs::of(a.clone(), DAY.start..DAY.start + 1).choose(0..4);
        let rest = Costs::of(a, DAY.start + 1..DAY.end).choose(0..100);
        let century = Costs::of(b.clone(), CENTURY).choose(19..100);
        let year = Costs::of(b, YEAR_OF_CENTURY).choose(0..100);

        let time_margin = minute.margin.min(hour.margin).min(hundreds.margin).min(rest.margin);
        let share = (100 * time_margin / TIME_MARGIN).min(100 * century.margin.min(year.margin) / B_MARGIN);
        let told = self.records.iter().filter(|record| record.a.0.iter().any(|&soft| soft != 0)).count();
        self.progress = share.min(100 * told as i32 / i32::from(minutes.max(1))).min(100) as u8;
        let date = Date::from_ordinal(century.value * 100 + year.value, hundreds.value * 100 + rest.value);
        let utc = date.and_then(|date| Utc::new(date, hour.value as u8, minute.value as u8, 0));
        let is_denied = |record: &Record| utc.is_some_and(|utc| record.denies(utc));
        if self.records.iter().any(is_denied) || (utc.is_none() && self.progress == 100) {
            self.restart();
            self.progress = 0;
            return Err(Obstacle::Misfit);
        }
        utc.filter(|_| self.progress == 100).ok_or(Obstacle::Unsure)
    }

    /// DUT1 and the leap second, each from as few of today's minutes as make it sure, so that a change shows soon.
    pub(crate) fn notices(&self, latest: Utc) -> Notices {
        let today = u16::from(latest.hour()) * 60 + u16::from(latest.minute());
        let (mut notices, mut sum) = (Notices::UNKNOWN, Bits::UNKNOWN);
        for record in self.records.iter().take_while(|record| u16::from(record.age) <= today) {
            sum = sum.plus(&record.b, i8::MAX);
            let (flags, size) = (reading::flags(&sum), Choice::among(0..10, |size| sum.cost_of(DUT1, size)));
            if let (Ok((sign, leap)), B_MARGIN..) = (format::read_flags(flags.value as u8), flags.margin) {
                notices.leap.get_or_insert(leap);
                if size.margin >= B_MARGIN {
                    notices.dut1_tenths = Some(sign * size.value as i8);
                    break;
                }
            }
        }
        notices
    }

    /// The likeliest value of a `field` that counts round a `period`, and was `behind` in each record.
    fn choose_advancing(&self, field: Field, period: u16, behind: impl Fn(&Record) -> u16) -> Choice {
        let mut totals = [0; 60];
        for record in &self.records {
            let costs = Costs::of([&record.a], field.clone());
            let then = (period - behind(record)..period).chain(0..period - behind(record));
            totals.iter_mut().zip(then).for_each(|(total, value)| *total += costs.get(value));
        }
        Choice::among(0..period, |value| totals.get(usize::from(value)).copied().unwrap_or(0))
    }
}

/// The cost of each digit in a field of one or two, summed over some minutes.
struct Costs {
    tens: [i32; 10],
    units: [i32; 10],
}

impl Costs {
    fn of<'a, const N: usize>(minutes: impl IntoIterator<Item = &'a Bits<N>>, field: Field) -> Self {
        let (mut tens, mut units) = ([0; 10], [0; 10]);
        for bits in minutes {
            for (sums, place) in [&mut units, &mut tens].into_iter().zip(field.clone().rev()) {
                sums.iter_mut().zip(bits.digit_costs(place)).for_each(|(sum, cost)| *sum += cost);
            }
        }
        Self { tens, units }
    }

    fn get(&self, value: u16) -> i32 {
        let digit = |costs: &[i32; 10], digit: u16| costs.get(usize::from(digit)).copied().unwrap_or(0);
        digit(&self.tens, value / 10) + digit(&self.units, value % 10)
    }

    fn choose(&self, values: Range<u16>) -> Choice {
        Choice::among(values, |value| self.get(value))
    }
}
