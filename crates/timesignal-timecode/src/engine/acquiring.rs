//! The way to a lock: a search, and then a trial of what it found.
//!
//! There is one rule. A time must lead every rival by the margin, on evidence that is as sure as it claims. The search
//! finds the lead. The trial counts how often the readings were wrong by that time, and if they claimed too much, the
//! search is made again with less trust in them.

#[cfg(test)]
mod tests;

use timesignal_core::{Instant, SummerRule, Utc};

use super::{Engine, State};
use crate::follower::{Follower, Standing};
use crate::history::Span;
use crate::odds::Nats;
use crate::pace::SEARCH_TIME_S;
use crate::search::{Finding, LAW, NearSearch, Nearest, Search, Setback, Terms};
use crate::trust::Trust;

/// A window that is cut from a longer history needs this much more: there are many, so chance has many tries.
const CHOICE: Nats = Nats::lit("2");
/// A hint counts if it is within this many minutes of a time.
const HINT_REACH_MINUTES: u64 = 5;
/// It makes a valid time this much likelier, since chance has to hit 11 minutes and not any of a century's.
const HINT: Nats = Nats::lit("15");
/// A signal that has refuted its own time is this much less likely to be valid. It may be a recording in a loop.
const MISLED: Nats = Nats::lit("4");
/// A zone that the signal has named for this long is no longer held to the law, which may have changed.
const ODD_ZONE_S: u16 = 600;
/// This much that is wrong in a window, one weak reading, may be chance and does not lower the trust.
const EXCUSED: Nats = Nats::lit("2.5");
/// The clock's time is excused one sure reading. More may mean that its date is false, which only a whole search shows.
const EXCUSED_TO_CLOCK: Nats = Nats::lit("8");
/// A front that still gives the surest readings gives one within this many seconds.
const LATELY_S: usize = 6;
/// A trial replays this many seconds in a step.
const SECONDS_PER_STEP: usize = 12;

/// A caller's rough time, as the minute that it was at [`Instant::ZERO`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Hint(Utc);

impl Hint {
    pub(super) fn new(utc: Utc, at: Instant) -> Self {
        Self(utc.minute_start(-Self::minutes(at)))
    }

    fn agrees(self, utc: Utc, at: Instant) -> bool {
        self.0.minute_start(Self::minutes(at)).minutes_since(utc).unsigned_abs() <= HINT_REACH_MINUTES
    }

    fn minutes(at: Instant) -> i32 {
        (at.as_nanos() / 60_000_000_000) as i32
    }
}

/// One try for a lock: which seconds it looks at, and on what terms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    span: Span,
    terms: Terms,
}

/// A replay of the history, from the start of an attempt's window up to the present.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    follower: Follower,
    claim: Claim,
}

/// Where the time on trial comes from.
#[derive(Clone, Copy, Debug)]
enum Claim {
    /// It leads all other times. If it is not the clock's, it replaces that.
    Found { is_clocks: bool },
    /// It is the likeliest of the clock's seconds, whether or not by the margin.
    Resumed { leads: bool },
    /// Another code has told it, with a lead that has so much to spare.
    Told { is_clocks: bool, spare: Nats },
}

impl<C, const SECONDS: usize> Engine<C, SECONDS> {
    /// Lets a second pass without a lock. Begins an attempt if one is due, and ends one whose window is gone.
    pub(super) fn pass_second(&mut self) {
        let is_due = self.pace.pass_second(self.history.len());
        self.odd_zone_s = self.odd_zone_s.map(|seconds| seconds.saturating_add(1));
        match &mut self.state {
            State::Resuming(attempt, _) | State::Searching(attempt, _) | State::Trying(attempt, _) => {
                attempt.span.age += 1;
                if attempt.span.age > self.history.len() {
                    self.state = State::Resting;
                }
            }
            State::Resting if is_due => self.begin_resuming(),
            State::Resting | State::Following(_) => {}
        }
    }

    /// Does one step of the present attempt.
    #[inline(never)]
    pub(super) fn work(&mut self) {
        let (attempt, result) = match &mut self.state {
            State::Resting | State::Following(_) => return,
            &mut State::Resuming(attempt, ref mut search) => {
                if let Some(nearest) =
                    search.step(self.code, self.history.window(attempt.span), attempt.terms.trust)
                {
                    self.try_nearest(attempt, nearest);
                }
                (attempt, Ok(()))
            }
            &mut State::Searching(attempt, ref mut search) => {
                let step =
                    search.step(self.code, self.history.window(attempt.span), &attempt.terms, self.century);
                (
                    attempt,
                    step.and_then(|found| found.map_or(Ok(()), |found| self.try_finding(attempt, found))),
                )
            }
            &mut State::Trying(attempt, _) => (attempt, self.replay()),
        };
        self.pace.count_step();
        if let Err(setback) = result {
            // A short window's setback says nothing of how a longer one would do.
            let is_longest = attempt.span.len + SEARCH_TIME_S >= self.longest_window();
            if is_longest || setback.progress > self.setback.progress {
                self.setback = setback;
            }
            self.state = State::Resting;
        }
    }

    fn longest_window(&self) -> usize {
        self.history.len().min(SECONDS - SEARCH_TIME_S)
    }

    fn attempt(&self, len: usize, margin: Nats, trust: Trust) -> Attempt {
        Attempt { span: Span::latest(len), terms: Terms { risk: self.risk, margin, trust } }
    }

    /// Searches near the clock's time, or else everywhere.
    fn begin_resuming(&mut self) {
        let (slack_ns, heard) = (self.latest.uncertainty_ns, self.history.len());
        match self.clock_at_latest().and_then(|fix| NearSearch::new(self.code, &fix, slack_ns, heard)) {
            Some((search, len)) => {
                self.state =
                    State::Resuming(self.attempt(len, self.risk.margin(), self.record.trust), search);
            }
            None => self.begin_searching(),
        }
    }

    fn begin_searching(&mut self) {
        let longest = self.longest_window();
        // Less than this lacks some field altogether.
        if longest < usize::from(self.code.period) * 5 / 6 {
            return self.state = State::Resting;
        }
        let len = self.pace.next_window(longest);
        let margin = self.risk.margin() + if len < longest { CHOICE } else { Nats::ZERO };
        // A front that has met interference claims less from then on. What it claimed before, it did in ignorance.
        let lately = self.history.window(Span::latest(LATELY_S));
        let is_sure = (0..LATELY_S).any(|number| lately.get(number).is_surest());
        self.search_again(len, margin, if is_sure { Trust::FULL } else { Trust::WARY });
    }

    fn search_again(&mut self, len: usize, margin: Nats, trust: Trust) {
        let attempt = self.attempt(len, margin, trust);
        self.enter(|_| State::Searching(attempt, Search::NEW));
    }

    /// Even a second that does not lead is tried: if the signal refutes the likeliest, it refutes the clock.
    fn try_nearest(&mut self, attempt: Attempt, nearest: Nearest) {
        let claim = Claim::Resumed { leads: nearest.lead >= attempt.terms.margin };
        self.begin_trial(attempt, nearest.start, nearest.is_summer, claim);
    }

    /// Tries a time that another code has told with this `lead`, against the latest `len` seconds. They need not
    /// confirm it. What they say against it, beyond what their noise explains, is taken off the lead.
    pub(super) fn try_told(&mut self, utc: Utc, lead: Nats, len: usize) {
        let is_clocks = self.clock_allows(utc);
        let is_rival = !is_clocks && self.record.is_established(self.code);
        let margin = self.risk.margin() * if is_rival { 2 } else { 1 };
        let is_on_trial = matches!(self.state, State::Trying(_, Trial { claim: Claim::Told { .. }, .. }));
        if let Some(start) =
            Utc::from_unix(utc.unix() - len as i64).filter(|_| lead >= margin && !is_on_trial)
        {
            self.clock.coast();
            let claim = Claim::Told { is_clocks, spare: lead - margin };
            self.begin_trial(self.attempt(len, margin, Trust::FULL), start, None, claim);
        }
    }

    #[inline(never)]
    fn try_finding(&mut self, attempt: Attempt, found: Finding) -> Result<(), Setback> {
        let Attempt { span, terms } = attempt;
        let since_minute = usize::from(found.start.second()) + span.age;
        if let Some(seconds) = self.unbroken_seconds(found.start, since_minute) {
            self.history.keep(seconds);
            return Err(Setback::NO_MINUTE);
        }
        let now = found.start.minute_start((since_minute / 60) as i32);
        let now = now.with_second((since_minute % 60) as u8).unwrap_or(now);
        let is_hinted = self.hint.is_some_and(|hint| hint.agrees(now, self.latest.end));
        let validity = found.validity + HINT * i32::from(is_hinted) - MISLED * i32::from(self.has_misled);
        if self.zone_lead(&found).min(validity) < terms.margin {
            return Err(if validity.is_negative() { Setback::MISFIT } else { Setback::NEARLY });
        }
        let is_clocks = self.clock_allows(now);
        // An established time is a rival that has already won by the margin once.
        let against_clock = self.risk.margin() * 2;
        if !is_clocks && self.record.is_established(self.code) && terms.margin < against_clock {
            self.search_again(span.len, against_clock, terms.trust);
        } else {
            self.begin_trial(attempt, found.start, Some(found.is_summer), Claim::Found { is_clocks });
        }
        Ok(())
    }

    /// If frames do not follow each other plainly in the `seconds` from the minute of `start` on, for how many of the
    /// latest they do. A leap second may shift them, and a change of zone makes the hour skip or repeat.
    fn unbroken_seconds(&self, start: Utc, seconds: usize) -> Option<usize> {
        let month_end = 60 * start.minutes_left_in_month() as usize;
        if seconds + 60 * usize::from(self.code.leap_minutes) >= month_end {
            return Some(seconds.saturating_sub(month_end + 1));
        }
        let next_hour = 60 - start.minute_start(self.code.names_next_minute.into()).minute();
        let is_summer = |minutes| SummerRule::Eu.holds(start.minute_start(i32::from(next_hour) + minutes), 0);
        // The search may have taken its hour from one side of the change, and its zone from the other.
        let is_near_change = self.code.summer.is_some() && is_summer(-90) != is_summer(90);
        seconds.checked_sub(60 * usize::from(next_hour)).filter(|_| is_near_change)
    }

    /// The lead of the zone that was found over the other. MSF's is a lone bit, so the law has a say too.
    fn zone_lead(&mut self, found: &Finding) -> Nats {
        if self.code.summer.is_none() {
            return Nats::MAX;
        }
        let is_odd = found.is_summer != self.code.expects_summer(found.start);
        self.odd_zone_s = is_odd.then(|| self.odd_zone_s.unwrap_or(0));
        match self.odd_zone_s {
            None => found.zone_lead + LAW,
            Some(..ODD_ZONE_S) => found.zone_lead - LAW,
            Some(_) => found.zone_lead,
        }
    }

    /// Whether it may be `utc` as the latest second ends, by the clock.
    fn clock_allows(&self, utc: Utc) -> bool {
        self.clock_at_latest().is_some_and(|fix| {
            fix.utc().unix().abs_diff(utc.unix()) <= fix.uncertainty_nanos() / 1_000_000_000 + 2
        })
    }

    fn begin_trial(&mut self, attempt: Attempt, start: Utc, is_summer: Option<bool>, claim: Claim) {
        let code = self.code;
        self.enter(|_| {
            State::Trying(
                attempt,
                Trial { follower: Follower::new(code, start, is_summer, attempt.terms.trust), claim },
            )
        });
        if let State::Trying(_, trial) = &mut self.state {
            trial.follower.expect(code);
        }
    }

    /// Goes to the `next` state. That is large, so it is made in a stack frame which calls little else.
    #[inline(never)]
    fn enter(&mut self, next: impl FnOnce(&State) -> State) {
        self.state = next(&self.state);
    }

    #[inline(never)]
    fn replay(&mut self) -> Result<(), Setback> {
        let State::Trying(attempt, Trial { follower, claim }) = &mut self.state else { return Ok(()) };
        let (window, count) = (self.history.window(attempt.span), attempt.span.age.min(SECONDS_PER_STEP));
        for number in 0..count {
            follower.push(self.code, window.get(number), self.risk);
        }
        attempt.span.age -= count;
        if attempt.span.age > 0 {
            return Ok(());
        }
        let is_established = matches!(claim, Claim::Resumed { .. }) && self.record.is_established(self.code);
        let excused = match *claim {
            Claim::Found { .. } => EXCUSED,
            Claim::Resumed { .. } => EXCUSED_TO_CLOCK,
            Claim::Told { spare, .. } => spare,
        };
        let (standing, deserved) =
            (follower.standing(self.code, is_established), follower.audit.trust(excused));
        let (attempt, claim) = (*attempt, *claim);
        self.judge(attempt, claim, standing, deserved)
    }

    /// Ends a trial, in which the readings were found to deserve some trust, or none.
    fn judge(
        &mut self,
        attempt: Attempt,
        claim: Claim,
        standing: Standing,
        deserved: Option<Trust>,
    ) -> Result<(), Setback> {
        let Attempt { span, terms } = attempt;
        let deserved = deserved.map(|trust| trust.min(terms.trust));
        let is_honest = deserved == Some(terms.trust);
        match (claim, standing, deserved) {
            (Claim::Resumed { .. }, Standing::Refuted, _) => self.drop_time(),
            (Claim::Resumed { leads: true }, ..) if is_honest && standing != Standing::Doubtful => {
                self.lock(true);
            }
            (Claim::Resumed { .. }, ..) => self.begin_searching(),
            (Claim::Found { .. }, _, Some(trust)) if !is_honest => {
                self.search_again(span.len, terms.margin, trust);
            }
            (Claim::Found { is_clocks }, Standing::Fresh | Standing::Confirmed, Some(_)) => {
                self.lock(is_clocks);
            }
            (Claim::Found { .. }, Standing::Lapsed, Some(_)) => return Err(Setback::NEARLY),
            (Claim::Told { is_clocks, .. }, Standing::Fresh | Standing::Confirmed | Standing::Lapsed, _)
                if is_honest =>
            {
                self.lock(is_clocks);
            }
            (Claim::Found { .. } | Claim::Told { .. }, ..) => return Err(Setback::MISFIT),
        }
        Ok(())
    }

    /// Goes on with the time on trial, which is the clock's own or replaces that.
    fn lock(&mut self, is_clocks: bool) {
        // A search near the clock's time has only recent seconds, and so is a confirmation itself.
        if let State::Trying(_, Trial { follower, claim: Claim::Resumed { .. } }) = &mut self.state {
            follower.confirm();
        }
        self.enter(|state| match state {
            State::Trying(_, trial) => State::Following(trial.follower),
            _ => State::Resting,
        });
        if !is_clocks {
            self.forget_time();
        }
        (self.setback, self.odd_zone_s, self.has_misled) = (Setback::NO_MINUTE, None, false);
        self.is_report_due = true;
        self.announce_followed();
        self.vouch();
    }
}
