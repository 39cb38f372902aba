//! The search among the few seconds that a running clock leaves open.
//!
//! The clock knows the date and the minute, so every bit helps to tell the second, and a part of a frame is enough.

use timesignal_core::{Fix, Utc};

use crate::evidence::support;
use crate::history::Window;
use crate::odds::Nats;
use crate::trust::{Trust, gain};
use crate::{Code, Pattern, Slot};

const SECOND_NS: i64 = 1_000_000_000;
/// A clock that may be farther off than this is no help, as it leaves the minute open.
const WIDEST_BOUND_NS: i64 = 29 * SECOND_NS;
/// The window is this long at most, so that what it finds is recent.
const LONGEST_WINDOW_S: usize = 100;
/// A second outside the clock's bound can be true if input was lost untold. It is taken to be this much less likely.
const OUT_OF_BOUNDS: Nats = Nats::lit("15");
/// Noise is taken to be this much likelier than a signal, since a holdover gives it hours in which to be lucky.
const SILENCE: Nats = Nats::lit("3");

#[derive(Clone, Debug)]
pub(crate) struct NearSearch {
    /// The Unix time of the window's first second, by the clock.
    start: i64,
    /// By how much the clock is past that whole second, and its bound.
    past_ns: i64,
    bound_ns: i64,
    /// Whether the zone is known, and then whether it is not the one that the law gives.
    has_odd_zone: Option<bool>,
    /// The next candidate, in seconds after `start`, and the last.
    offset: i64,
    reach: i64,
    best: Option<Candidate>,
    runner_up: Nats,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    start: Utc,
    /// Its lead over noise.
    gain: Nats,
    /// Its lead over a line that always reads 0, or always 1.
    contrast: Nats,
}

/// The likeliest second for a window to begin with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub(crate) start: Utc,
    /// Whether its frame names a summer time, if the clock knew the zone.
    pub(crate) is_summer: Option<bool>,
    /// Its lead over every other second, and over there being no signal.
    pub(crate) lead: Nats,
}

impl NearSearch {
    /// A search in the latest of `heard` seconds, and how many of them. `fix` is the clock's time as they end, an
    /// instant that is known to `slack_ns`. There is none with too wide a bound, nor where a leap second may fall.
    pub(crate) fn new(code: &Code, fix: &Fix, slack_ns: u32, heard: usize) -> Option<(Self, usize)> {
        let bound_ns = i64::try_from(fix.uncertainty_nanos()).ok().filter(|&ns| ns < WIDEST_BOUND_NS)?;
        let bound_ns = bound_ns + i64::from(slack_ns);
        let reach = bound_ns / SECOND_NS + 2;
        let len = heard.min(LONGEST_WINDOW_S);
        let start = fix.utc().unix() - len as i64;
        let (first, last) = (Utc::from_unix(start - reach)?, Utc::from_unix(fix.utc().unix() + reach)?);
        if last.minutes_since(first) + i64::from(code.leap_minutes)
            >= i64::from(first.minutes_left_in_month())
        {
            return None;
        }
        let is_summer = fix.notices().summer_time.filter(|_| code.summer.is_some());
        let named_now = fix.utc().minute_start(-i32::from(code.names_next_minute));
        let search = Self {
            start,
            past_ns: fix.utc().nanosecond().into(),
            bound_ns,
            has_odd_zone: is_summer.map(|is_summer| is_summer != code.expects_summer(named_now)),
            offset: 1 - reach,
            reach,
            best: None,
            runner_up: SILENCE,
        };
        Some((search, len))
    }

    /// Tries one second. Ends with the likeliest.
    #[inline(never)]
    pub(crate) fn step(&mut self, code: &Code, window: Window, trust: Trust) -> Option<Nearest> {
        let start = Utc::from_unix(self.start + self.offset).unwrap_or(Utc::MIN);
        let mut candidate = self.score(code, window, trust, start);
        if (self.offset * SECOND_NS - self.past_ns).abs() > self.bound_ns {
            candidate.gain -= OUT_OF_BOUNDS;
        }
        let (best, other) = match self.best {
            Some(best) if best.gain >= candidate.gain => (best, Some(candidate)),
            other => (candidate, other),
        };
        self.runner_up = other.map_or(self.runner_up, |other| other.gain.max(self.runner_up));
        (self.best, self.offset) = (Some(best), self.offset + 1);
        (self.offset > self.reach).then(|| Nearest {
            start: best.start,
            is_summer: self.has_odd_zone.map(|_| self.is_summer(code, best.start)),
            lead: best.contrast.min(best.gain - self.runner_up),
        })
    }

    fn score(&self, code: &Code, window: Window, trust: Trust, start: Utc) -> Candidate {
        let (mut minute, mut second) = (start.minute_start(0), start.second());
        let mut expected = Pattern::UNKNOWN;
        let (mut total, mut zeros, mut ones) = (Nats::ZERO, Nats::ZERO, Nats::ZERO);
        for number in 0..window.len {
            if number == 0 || second == 0 {
                expected = code.pattern(minute, self.is_summer(code, minute));
            }
            for slot in [Slot::a(second), Slot::b(second)] {
                let Some(bit) = expected.get(slot).or(code.reserved.get(slot).then_some(false)) else {
                    continue;
                };
                let support = support(trust.weigh(window.get(number).bit(slot.is_b())), bit);
                total += gain(support);
                *(if bit { &mut ones } else { &mut zeros }) += support;
            }
            (minute, second) = if second < 59 { (minute, second + 1) } else { (minute.minute_start(1), 0) };
        }
        Candidate { start, gain: total, contrast: zeros.min(ones) }
    }

    fn is_summer(&self, code: &Code, minute: Utc) -> bool {
        code.expects_summer(minute) != (self.has_odd_zone == Some(true))
    }
}
