//! The notices as last heard, and how long each stays true.

use timesignal_core::{Notices, SummerRule, Utc};

use crate::Code;

/// The US stations go by the day on which Colorado's summer time changes.
const COLORADO_MINUTES: i16 = -7 * 60;
/// No zone lasts less than this many minutes, 120 days, so within them it cannot change and change back.
const SHORTEST_SEASON: i64 = 120 * DAY as i64;
const HOUR: i32 = 60;
const DAY: i32 = 24 * HOUR;

/// What is known of the notices in one minute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bulletin {
    pub(crate) minute: Utc,
    pub(crate) notices: Notices,
}

impl Bulletin {
    pub(crate) const NONE: Self = Self { minute: Utc::MIN, notices: Notices::UNKNOWN };

    /// Goes on to `minute`, in which the `fresh` notices were heard. What they leave open stays as it was, unless it
    /// may have changed since.
    pub(crate) fn update(&mut self, code: &Code, minute: Utc, fresh: Notices) {
        let old = self.aged(code, minute);
        let mut notices = fresh;
        notices.summer_time = fresh.summer_time.or(old.summer_time);
        notices.summer_time_change = fresh.summer_time_change.or(old.summer_time_change);
        notices.summer_time_schedule = fresh.summer_time_schedule.or(old.summer_time_schedule);
        notices.dut1_tenths = fresh.dut1_tenths.or(old.dut1_tenths);
        notices.leap = fresh.leap.or(old.leap);
        notices.utc_offset_minutes = code.utc_offset_minutes(notices.summer_time);
        *self = Self { minute, notices };
    }

    /// What still holds in `minute`.
    fn aged(&self, code: &Code, minute: Utc) -> Notices {
        // A clock that is set right may step back over the start of a minute.
        if minute.minutes_since(self.minute) < -1 {
            return Notices::UNKNOWN;
        }
        let mut notices = if minute < self.next(DAY) { self.notices } else { Notices::UNKNOWN };
        let rule = code.summer.map(|_| SummerRule::Eu).or(code.summer_rule);
        // Europe warns of a change for an hour, and the US for a day.
        let turn = self.next(if rule == Some(SummerRule::Eu) { HOUR } else { DAY });
        if let Some(rule) = rule.filter(|_| minute >= turn) {
            let may_change = |from: Utc, to: Utc| {
                is_summer_by(rule, from) != is_summer_by(rule, to) || to.minutes_since(from) > SHORTEST_SEASON
            };
            let warning = self.notices.summer_time_change.filter(|_| turn.hour() <= 1);
            let changes = warning.or((!may_change(self.minute, turn)).then_some(false));
            let after_turn = self.notices.summer_time.zip(changes).map(|(was, changes)| was != changes);
            notices.summer_time = after_turn.filter(|_| !may_change(turn, minute));
            notices.summer_time_change = None;
        }
        notices
    }

    /// The start of the next hour or day.
    fn next(&self, minutes: i32) -> Utc {
        self.minute.minute_start(minutes - minute_of_day(self.minute).checked_rem(minutes).unwrap_or(0))
    }
}

/// What a station that follows `rule` says of summer time at `utc`.
fn is_summer_by(rule: SummerRule, utc: Utc) -> bool {
    match rule {
        SummerRule::Us => rule.holds(utc.minute_start(-minute_of_day(utc)), COLORADO_MINUTES),
        _ => rule.holds(utc, 0),
    }
}

fn minute_of_day(utc: Utc) -> i32 {
    HOUR * i32::from(utc.hour()) + i32::from(utc.minute())
}
