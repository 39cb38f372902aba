//! Which minute and hour is it? They advance from frame to frame under the evidence.

use super::ranking::{Prices, Ranking, Sixty, is_odd};
use super::window::{ALL_FRAMES, Frames};
use crate::Code;
use crate::evidence::{cost, signed};

/// Prices the minutes frame by frame. Then tries the hours beside each minute that may still matter, as a parity
/// can join the two.
#[derive(Clone, Debug)]
pub(crate) struct TimeSearch {
    frame: u8,
    /// The cost of the cheapest minute: noise that all minutes share.
    floor: i16,
    minutes: Sixty,
}

impl TimeSearch {
    pub(crate) const fn new() -> Self {
        Self { frame: 0, floor: i16::MAX, minutes: Sixty::ZERO }
    }

    /// Ranks what the first of `count` frames may name: its minute, its hour in UTC, and 1 for summer time.
    /// Gives `true` when that is done.
    pub(crate) fn step(
        &mut self,
        code: &Code,
        frames: &impl Frames,
        count: usize,
        ranking: &mut Ranking,
    ) -> bool {
        if usize::from(self.frame) < count {
            self.price_minutes(code, frames, self.frame.into());
            self.frame += 1;
            return false;
        }
        let (minute, cost) = self.minutes.take_cheapest();
        self.floor = self.floor.min(cost as i16);
        let cost = cost - i32::from(self.floor);
        let matters = ranking.admits(cost);
        if matters {
            try_hours(code, frames, minute, cost, ranking);
        }
        !matters
    }

    #[inline(never)]
    fn price_minutes(&mut self, code: &Code, frames: &impl Frames, frame: usize) {
        let mut prices = Prices::FREE;
        prices.add(code.minute, &|slot| frames.sum(slot, frame, frame + 1));
        let mut odd = 0;
        for parity in code.parities {
            if parity.covers(code.minute) && !parity.covers(code.hour) {
                odd = signed(frames.sum(parity.slot, frame, frame + 1), parity.is_odd);
            }
        }
        for minute in 0..60 {
            self.minutes.add(minute as usize + 60 - frame, prices.of(minute) + cost(odd, is_odd(minute)));
        }
    }
}

#[inline(never)]
fn try_hours(code: &Code, frames: &impl Frames, minute: usize, minute_cost: i32, ranking: &mut Ranking) {
    let (mut this, mut next) = (Hour::FREE, Hour::FREE);
    this.weigh(code, frames, minute, 0, 60 - minute);
    next.weigh(code, frames, minute, 60 - minute, ALL_FRAMES);
    for utc_hour in 0..24 {
        let cost_of =
            |before, after| this.cost(code, utc_hour, before) + next.cost(code, utc_hour + 1, after);
        // Readings of the zone that agree on UTC are no rivals, so only the cheapest is offered.
        let (mut cheapest, mut is_summer) = (i32::MAX, false);
        for zones in 0..if code.summer.is_none() {
            1
        } else if utc_hour == 0 {
            4
        } else {
            2
        } {
            // The zone changes only at 01:00 UTC.
            let (before, changes) = (zones & 1 == 1, zones >= 2);
            let cost = cost_of(before, before ^ changes);
            if cost < cheapest {
                (cheapest, is_summer) = (cost, before);
            }
        }
        ranking.offer([minute as u8, utc_hour as u8, is_summer.into()], minute_cost + cheapest);
    }
}

pub(crate) fn civil_hour(code: &Code, utc_hour: u32, is_summer: bool) -> u32 {
    let hour = utc_hour + code.offset_hours(is_summer) as u32;
    if hour < 24 { hour } else { hour - 24 }
}

/// The minute that a frame names, when the first names `first`.
pub(crate) fn minute_of(first: usize, frame: usize) -> u32 {
    (if first + frame < 60 { first + frame } else { first + frame - 60 }) as u32
}

/// The evidence of the frames that name one hour.
struct Hour {
    /// The evidence that the hour has an odd number of ones.
    odd: i32,
    summer: i32,
    prices: Prices,
}

impl Hour {
    const FREE: Self = Self { odd: 0, summer: 0, prices: Prices::FREE };

    #[inline(never)]
    fn weigh(&mut self, code: &Code, frames: &impl Frames, minute: usize, from: usize, to: usize) {
        self.prices.add(code.hour, &|slot| frames.sum(slot, from, to));
        self.weigh_checks(code, frames, minute, from, to);
    }

    /// Apart from the prices, so that their stack frames do not add up.
    #[inline(never)]
    fn weigh_checks(&mut self, code: &Code, frames: &impl Frames, minute: usize, from: usize, to: usize) {
        for parity in code.parities {
            if parity.covers(code.hour) {
                for frame in from..to {
                    let minute_is_odd = parity.covers(code.minute) && is_odd(minute_of(minute, frame));
                    self.odd +=
                        signed(frames.sum(parity.slot, frame, frame + 1), parity.is_odd ^ minute_is_odd);
                }
            }
        }
        if let Some(summer) = code.summer {
            self.summer = frames.sum(summer.flag, from, to)
                - summer.inverse.map_or(0, |slot| frames.sum(slot, from, to));
        }
    }

    #[inline(never)]
    fn cost(&self, code: &Code, utc_hour: u32, is_summer: bool) -> i32 {
        let hour = civil_hour(code, utc_hour, is_summer);
        self.prices.of(hour) + cost(self.odd, is_odd(hour)) + cost(self.summer, is_summer)
    }
}
