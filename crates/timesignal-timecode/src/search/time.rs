//! Which minute and hour is it? They advance from frame to frame under the evidence.

use core::ops::Range;

use super::frames::{Frames, Tally};
use super::ranking::{Ranking, Sixty};
use super::{Setback, Stage};
use crate::evidence::{cost, support};
use crate::field::Word;
use crate::odds::Nats;
use crate::{Code, Parity};

/// The civil time that a window's first frame names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeOfDay {
    pub(crate) hour: u8,
    pub(crate) minute: u8,
}

impl TimeOfDay {
    /// The minute that a later `frame` of the window names.
    pub(crate) fn minute_of(self, frame: usize) -> u8 {
        ((usize::from(self.minute) + frame) % 60) as u8
    }

    /// The number of the first frame that names the next hour.
    pub(crate) fn next_hour(self) -> usize {
        60 - usize::from(self.minute)
    }
}

/// Prices the minutes frame by frame. Then tries the hours beside each minute that may still matter, as a parity
/// can join the two.
#[derive(Clone, Debug)]
pub(crate) struct TimeSearch {
    frame: usize,
    minutes: Sixty,
    /// The likeliest bits for a minute that never advances, and what they cost.
    standstill: (Word, Nats),
    /// The cost of the cheapest minute: noise that all minutes share.
    floor: Nats,
    ranking: Ranking<TimeOfDay>,
}

impl TimeSearch {
    pub(crate) fn new(code: &Code, frames: &Frames) -> Self {
        let standstill = code.minute.word_where(|slot| frames.sum(slot, 0..frames.count()).is_positive());
        Self {
            frame: 0,
            minutes: Sixty::ZERO,
            standstill: (standstill, Nats::ZERO),
            floor: Nats::MAX,
            ranking: Ranking::new(frames.terms.margin),
        }
    }

    /// Ends with the time of day, and by how much it explains its bits better than any that stand still.
    #[inline(never)]
    pub(crate) fn step(
        &mut self,
        code: &Code,
        frames: &Frames,
    ) -> Result<Option<(TimeOfDay, Nats)>, Setback> {
        if self.frame < frames.count() {
            self.price_minutes(code, frames);
            self.frame += 1;
            return Ok(None);
        }
        let (minute, cost) = self.minutes.take_cheapest();
        self.floor = self.floor.min(cost);
        if self.ranking.admits(cost - self.floor) {
            self.try_hours(code, frames, minute, cost - self.floor);
            return Ok(None);
        }
        let (time, cost) = self.ranking.winner(Stage::Time)?;
        Ok(Some((time, self.standstill.1 - self.floor - cost)))
    }

    fn price_minutes(&mut self, code: &Code, frames: &Frames) {
        let evidence = |slot| frames.sum(slot, self.frame..self.frame + 1);
        let tally = Tally::new(&code.minute, &evidence);
        self.standstill.1 += tally.cost(self.standstill.0);
        let first_minutes = 60 - self.frame..120 - self.frame;
        for (first_minute, cost) in first_minutes.clone().zip(tally.costs(code.minute.words(0))) {
            self.minutes.add(first_minute, cost);
        }
        for parity in code.parities.iter().filter(|parity| code.lies_within(parity, code.minute.bits())) {
            let odd = support(evidence(parity.slot), !parity.of(code.fixed.ones, 0));
            let covered = code.minute.word_where(|slot| parity.over.get(slot));
            for (first_minute, word) in first_minutes.clone().zip(code.minute.words(0)) {
                self.minutes.add(first_minute, cost(odd, word.is_odd_within(covered)));
            }
        }
    }

    fn try_hours(&mut self, code: &Code, frames: &Frames, minute: u8, minute_cost: Nats) {
        let time = TimeOfDay { hour: 0, minute };
        let mut costs = [minute_cost; 24];
        add_hour_costs(&mut costs, code, frames, time, 0..time.next_hour().min(frames.count()));
        // Each candidate moves on to the hour after its own.
        let mut carried = costs[23];
        costs.iter_mut().for_each(|cost| core::mem::swap(cost, &mut carried));
        add_hour_costs(&mut costs, code, frames, time, time.next_hour()..frames.count());
        for (next, &cost) in (0..24).zip(&costs) {
            self.ranking.offer(TimeOfDay { hour: if next > 0 { next - 1 } else { 23 }, minute }, cost);
        }
    }
}

/// Adds the evidence against each hour in the frames of `range`, which name one hour and the minutes of `time`.
fn add_hour_costs(
    costs: &mut [Nats; 24],
    code: &Code,
    frames: &Frames,
    time: TimeOfDay,
    range: Range<usize>,
) {
    let tally = Tally::new(&code.hour, &|slot| frames.column(slot, range.clone()));
    for (sum, cost) in costs.iter_mut().zip(tally.costs(code.hour.words(0))) {
        *sum += cost;
    }
    let (hour, both) = (code.hour.bits(), code.hour.bits() | code.minute.bits());
    for parity in
        code.parities.iter().filter(|parity| parity.over.meets(hour) && code.lies_within(parity, both))
    {
        let odd = frames.discounted(hour_is_odd(code, frames, parity, time, range.clone()));
        let covered = code.hour.word_where(|slot| parity.over.get(slot));
        for (sum, word) in costs.iter_mut().zip(code.hour.words(0)) {
            *sum += cost(odd, word.is_odd_within(covered));
        }
    }
}

/// What a parity's readings say for an odd number of ones in the hour, once the minute's are taken out.
fn hour_is_odd(code: &Code, frames: &Frames, parity: &Parity, time: TimeOfDay, range: Range<usize>) -> Nats {
    let covered = code.minute.word_where(|slot| parity.over.get(slot));
    let without_either = parity.of(code.fixed.ones, 0);
    let minutes = code.minute.words(time.minute_of(range.start).into());
    let readings = range.zip(minutes).map(|(frame, minute)| {
        support(frames.sum(parity.slot, frame..frame + 1), without_either == minute.is_odd_within(covered))
    });
    readings.sum()
}
