//! Which minute and hour is it? They advance from frame to frame under the evidence.

use core::ops::Range;

use super::ranking::{Prices, Ranking, Sixty, is_odd};
use super::window::Window;
use crate::Code;
use crate::evidence::cost;
use crate::history::History;

/// The time that the window's first frame names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimeOfDay {
    pub(crate) minute: u8,
    pub(crate) utc_hour: u8,
    pub(crate) is_summer: bool,
}

impl TimeOfDay {
    pub(crate) fn civil_hour(&self, code: &Code) -> u8 {
        ((u32::from(self.utc_hour) + code.offset_hours(self.is_summer) as u32) % 24) as u8
    }

    /// The frames that name this hour, and those that name the next.
    pub(crate) fn split(minute: u8, window: &Window) -> [Range<u8>; 2] {
        let (frames, next_hour) = (window.frames().end, 60 - minute);
        [0..frames.min(next_hour), next_hour..frames]
    }

    /// The minute that a frame names.
    pub(crate) fn minute_of(first: u8, frame: u8) -> u8 {
        if first + frame < 60 { first + frame } else { first + frame - 60 }
    }
}

/// Prices the minutes frame by frame. Then tries the hours beside each minute that may still matter, as a parity
/// can join the two.
#[derive(Clone, Debug)]
pub(crate) struct TimeSearch {
    minutes: Sixty,
    frame: u8,
    /// The cost of the cheapest minute: noise that all minutes share.
    floor: Option<i16>,
    pub(crate) ranking: Ranking<TimeOfDay>,
}

impl TimeSearch {
    pub(crate) const fn new() -> Self {
        Self { minutes: Sixty::ZERO, frame: 0, floor: None, ranking: Ranking::new() }
    }

    /// Gives `true` when the ranking is complete.
    pub(crate) fn step(&mut self, code: &Code, history: &History, window: &Window) -> bool {
        if window.frames().contains(&self.frame) {
            self.price_minutes(code, history, window);
            self.frame += 1;
            return false;
        }
        let Some((minute, cost)) = self.minutes.take_cheapest() else { return true };
        let cost = cost - i32::from(*self.floor.get_or_insert(cost as i16));
        let matters = self.ranking.admits(cost);
        if matters {
            self.try_hours(code, history, window, minute, cost);
        }
        !matters
    }

    fn price_minutes(&mut self, code: &Code, history: &History, window: &Window) {
        let evidence = |slot| window.evidence(history, self.frame, slot);
        let prices = Prices::new(code.minute, &evidence);
        let parity =
            code.parities.iter().find(|parity| parity.covers(code.minute) && !parity.covers(code.hour));
        let odd = parity.map_or(0, |parity| signed(evidence(parity.slot), parity.is_odd));
        for minute in 0..60 {
            self.minutes.add(minute.into(), self.frame.into(), prices.of(minute) + cost(odd, is_odd(minute)));
        }
    }

    fn try_hours(&mut self, code: &Code, history: &History, window: &Window, minute: u8, minute_cost: i32) {
        let [this, next] =
            TimeOfDay::split(minute, window).map(|frames| Hour::new(code, history, window, minute, frames));
        for utc_hour in 0..24 {
            // Readings of the zone that agree on UTC are no rivals, so only the cheapest is offered.
            let cost_in = |is_summer: bool| {
                let after = |is_summer| next.cost(code, utc_hour + 1, is_summer);
                let may_change = utc_hour == 0 && code.summer.is_some();
                let after = if may_change { after(false).min(after(true)) } else { after(is_summer) };
                this.cost(code, utc_hour, is_summer) + after
            };
            let winter = cost_in(false);
            let summer = if code.summer.is_some() { cost_in(true) } else { winter };
            let time = TimeOfDay { minute, utc_hour, is_summer: summer < winter };
            self.ranking.offer(time, minute_cost + winter.min(summer));
        }
    }
}

/// The evidence of the frames that name one hour.
struct Hour {
    prices: Prices,
    /// The evidence that the hour has an odd number of ones.
    odd: i32,
    summer: i32,
}

impl Hour {
    fn new(code: &Code, history: &History, window: &Window, minute: u8, frames: Range<u8>) -> Self {
        let sum = |slot| window.sum(history, frames.clone(), slot);
        let odd = code.parities.iter().find(|parity| parity.covers(code.hour)).map_or(0, |parity| {
            let of_frame = |frame| {
                let minute_is_odd =
                    parity.covers(code.minute) && is_odd(TimeOfDay::minute_of(minute, frame).into());
                signed(window.evidence(history, frame, parity.slot), parity.is_odd ^ minute_is_odd)
            };
            frames.clone().map(of_frame).sum()
        });
        let summer = code.summer.map_or(0, |summer| sum(summer.flag) - summer.inverse.map_or(0, sum));
        Self { prices: Prices::new(code.hour, &sum), odd, summer }
    }

    fn cost(&self, code: &Code, utc_hour: u8, is_summer: bool) -> i32 {
        let hour = TimeOfDay { minute: 0, utc_hour, is_summer }.civil_hour(code).into();
        self.prices.of(hour) + cost(self.odd, is_odd(hour)) + cost(self.summer, is_summer)
    }
}

/// The evidence for a bit, or for its inverse.
pub(crate) fn signed(evidence: i32, invert: bool) -> i32 {
    if invert { -evidence } else { evidence }
}
