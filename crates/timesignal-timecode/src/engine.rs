//! From soft seconds to fixes: when to search, when to trust, and when to let go.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Century, Clock, Drift, Fix, Instant, Lock, Observation, Status, Utc};

use crate::evidence::{MARGIN, NAT};
use crate::history::History;
use crate::search::{Candidate, Search, Setback};
use crate::trial::Trial;
use crate::verify::{Loss, Verifier};
use crate::{Coded, Soft};

/// The shortest window that is searched: two readings of every bit, and a little more.
const SHORT_WINDOW_S: u16 = 128;
/// No search begins before there is this much, nearly a frame.
const FIRST_WINDOW_S: u16 = 50;
/// The oldest seconds of the history are left out of a window, so a search may run this long before it is dropped.
const SEARCH_TIME_S: u16 = 8;
/// After a search the engine rests, so that it takes this many steps a second on average.
const STEPS_PER_SECOND: u16 = 8;
/// A hint counts if it is within this many minutes of the candidate.
const HINT_REACH_MINUTES: u64 = 5;
/// A hint that agrees lowers the margin by this much. Some twenty rivals lie one bit from the true time, and a
/// wrong hint favours one at most, so even then the chance of a wrong lock does not rise by more than half.
const HINT_DISCOUNT: i32 = 9 * NAT / 4;
const HALF_SECOND_NS: i64 = 500_000_000;
/// A second, less the delay and the error that a reading's own instant may have.
const SURE_NS: u32 = 850_000_000;

/// One second of signal, as a station's front end read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    soft: Soft,
    end: Instant,
    uncertainty: Duration,
    drift: Drift,
}

impl Reading {
    /// A second that says `soft`, and that ends at `end`, give or take `uncertainty`.
    pub const fn new(soft: Soft, end: Instant, uncertainty: Duration) -> Self {
        Self { soft, end, uncertainty, drift: Drift::UNKNOWN }
    }

    /// Adds the front end's estimate of the local clock's error.
    #[must_use]
    pub const fn with_drift(self, drift: Drift) -> Self {
        Self { drift, ..self }
    }
}

/// What an [`Engine`] has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// The time: on each lock, and then at the start of every minute.
    Fix(Fix),
    /// A good signal contradicted the time, and it was dropped.
    Lost,
}

#[derive(Clone, Debug)]
enum Task {
    Rest,
    Search(Search),
    Trial(Trial),
}

/// Sums the evidence of the last `SECONDS` seconds, locks on the time that it proves, and keeps a [`Clock`].
///
/// Give it every second with [`push`](Self::push), and call [`poll`](Self::poll) some 50 times a second. Each call
/// does a short, bounded piece of work.
///
/// `SECONDS` is 136 to 3480, and costs a byte each. A longer history locks in worse noise.
#[derive(Clone, Debug)]
pub struct Engine<C, const SECONDS: usize = 2400> {
    clock: Clock,
    century: Century,
    /// The minute that it was at [`Instant::ZERO`], by the caller's rough time.
    hint: Option<Utc>,
    latest: Reading,
    /// Whether `verifier` is at the second to come.
    is_following: bool,
    /// The minute and the state of the last fix reported; `None` after a loss was reported.
    reported: Option<(Utc, Lock)>,
    may_report: bool,
    is_busy: bool,
    setback: Setback,
    searches: u8,
    /// Steps taken that no second has paid for yet.
    debt: u16,
    verifier: Verifier,
    task: Task,
    history: History<[Soft; SECONDS]>,
    code: PhantomData<C>,
}

impl<C: Coded, const SECONDS: usize> Engine<C, SECONDS> {
    /// An engine that knows nothing.
    pub const fn new() -> Self {
        const { assert!(SECONDS >= 136 && SECONDS <= 3480, "the history must hold 136 to 3480 seconds") };
        Self {
            clock: Clock::new(),
            century: Century::DEFAULT,
            hint: None,
            latest: Reading::new(Soft::ERASED, Instant::ZERO, Duration::ZERO),
            is_following: false,
            reported: None,
            may_report: false,
            is_busy: false,
            setback: Setback::NO_MINUTE,
            searches: 0,
            debt: 0,
            verifier: Verifier::new(),
            task: Task::Rest,
            history: History::new(),
            code: PhantomData,
        }
    }

    /// Sets the hundred years in which a two-digit year falls.
    pub const fn set_century(&mut self, century: Century) {
        self.century = century;
    }

    /// Replaces the clock, to give it a delay or other settings.
    pub const fn set_clock(&mut self, clock: Clock) {
        self.clock = clock;
    }

    /// Says that it was about `utc` at `at`, within five minutes. If the signal agrees, the lock comes sooner.
    ///
    /// A hint never chooses between times. One that is wrong is ignored.
    pub fn hint(&mut self, utc: Utc, at: Instant) {
        self.hint = Some(utc.minute_start(-whole_minutes(at)));
    }

    /// The clock, which tells the time at any instant.
    pub const fn clock(&self) -> &Clock {
        &self.clock
    }

    /// How the engine is doing at `now`, with the front end's figure for the `quality` of the signal.
    pub fn status(&self, now: Instant, quality: u8) -> Status {
        match self.clock.at(now).map(|fix| fix.lock()) {
            Some(Lock::Locked) => Status::locked(quality),
            lock => Status::hindered(self.setback.obstacle, lock.is_some(), self.setback.progress, quality),
        }
    }

    /// Says that the next second does not follow the last: seconds were missed, or their grid has moved.
    ///
    /// The evidence so far is dropped. The clock runs on.
    pub fn interrupt(&mut self) {
        self.history_mut().clear();
        self.is_following &= self.verifier.next().is_some();
        self.verifier.lapse();
        self.clock.coast();
        (self.task, self.setback) = (Task::Rest, Setback::NO_MINUTE);
    }

    /// Takes the next second.
    pub fn push(&mut self, reading: Reading) {
        self.latest = reading;
        self.history_mut().push(reading.soft);
        self.debt = self.debt.saturating_sub(STEPS_PER_SECOND);
        (self.may_report, self.is_busy) = (true, true);
        if self.is_following {
            self.verify(reading.soft);
        }
        if !self.is_following || !self.verifier.is_confirmed() {
            self.hold_over();
        } else if self.verifier.is_fresh() {
            self.vouch();
        }
    }

    /// Whether [`poll`](Self::poll) has anything to do before the next second.
    #[inline]
    pub const fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Gives what there is to report at `now`, or else does a step of the search.
    pub fn poll(&mut self, now: Instant) -> Option<Report> {
        if self.is_busy && !self.may_report {
            self.step();
        }
        self.is_busy = !matches!(self.task, Task::Rest);
        if core::mem::take(&mut self.may_report) { self.report(now) } else { None }
    }

    fn history_mut(&mut self) -> &mut History {
        &mut self.history
    }

    fn verify(&mut self, soft: Soft) {
        let minute = self.verifier.minute();
        match self.verifier.push(C::CODE, soft) {
            Ok(None) if self.verifier.minute() == minute => {}
            Ok(None) => self.clock.announce(self.verifier.minute(), self.verifier.notices(C::CODE)),
            Ok(leap) => {
                let mut notices = self.verifier.notices(C::CODE);
                notices.leap = leap;
                self.clock.announce(minute, notices);
            }
            Err(loss) => {
                self.is_following = false;
                if loss == Loss::Refuted {
                    self.clock.unset();
                }
            }
        }
    }

    /// Tells the clock what the verifier has confirmed.
    fn vouch(&mut self) {
        (self.task, self.setback) = (Task::Rest, Setback::NO_MINUTE);
        if let Some(utc) = self.verifier.next() {
            let Reading { end, uncertainty, drift, .. } = self.latest;
            self.clock.observe(Observation::new(end, utc, uncertainty).with_drift(drift));
        }
    }

    /// Keeps the verifier on the clock's second, so that the signal can confirm or refute it, and searches too.
    fn hold_over(&mut self) {
        self.clock.coast();
        let is_weighing_leap = self.is_following && self.verifier.next().is_none();
        if !is_weighing_leap && !matches!(self.task, Task::Trial(_)) {
            let next = self.clock.at(self.latest.end.offset(HALF_SECOND_NS)).and_then(sure_second);
            if let Some(next) = next.filter(|&next| !self.is_following || self.verifier.next() != Some(next))
            {
                self.verifier.start(C::CODE, next.minute_start(0), next.second(), None);
            }
            self.is_following = next.is_some();
        }
        let history: &History = &self.history;
        match &self.task {
            Task::Rest if self.debt == 0 && history.len() >= FIRST_WINDOW_S => {
                self.searches = self.searches.wrapping_add(1);
                self.task = Task::Search(Search::new(history, self.window_len()));
            }
            Task::Search(search) => {
                let window = search.window();
                if history.end().wrapping_sub(window.start) > u32::from(window.len + SEARCH_TIME_S) {
                    self.task = Task::Rest;
                }
            }
            _ => {}
        }
    }

    /// Windows of twice the length come half as often. The short ones find a good signal behind a bad past.
    fn window_len(&self) -> u16 {
        let len = SHORT_WINDOW_S << self.searches.trailing_zeros().min(5);
        if len + len / 2 >= self.longest_window() { self.longest_window() } else { len }
    }

    fn longest_window(&self) -> u16 {
        let history: &History = &self.history;
        history.len().min(history.capacity() - SEARCH_TIME_S)
    }

    fn step(&mut self) {
        self.debt = self.debt.saturating_add(1);
        let outcome = match &mut self.task {
            Task::Rest => Ok(()),
            Task::Search(search) => {
                let needed = if self.hint.is_some() { MARGIN - HINT_DISCOUNT } else { MARGIN };
                let found = search.step(C::CODE, &self.history, self.century, needed);
                found.and_then(|found| found.map_or(Ok(()), |candidate| self.try_candidate(&candidate)))
            }
            Task::Trial(trial) => trial.step(C::CODE, &self.history, &mut self.verifier).map(|passed| {
                if passed {
                    (self.is_following, self.may_report) = (true, true);
                    self.clock.announce(self.verifier.minute(), self.verifier.notices(C::CODE));
                    self.vouch();
                }
            }),
        };
        if let Err(setback) = outcome {
            // A short window's setback says nothing of how a longer one would do.
            if self.window_len() == self.longest_window() || setback.progress > self.setback.progress {
                self.setback = setback;
            }
            self.task = Task::Rest;
        }
    }

    fn try_candidate(&mut self, candidate: &Candidate) -> Result<(), Setback> {
        let history: &History = &self.history;
        let seconds = history.end().wrapping_sub(candidate.window.start) + u32::from(candidate.window.second);
        let minute = candidate.minute.minute_start((seconds / 60) as i32);
        let hinted = self.hint.map(|origin| origin.minute_start(whole_minutes(self.latest.end)));
        let is_hinted =
            hinted.is_some_and(|hinted| hinted.minutes_since(minute).unsigned_abs() <= HINT_REACH_MINUTES);
        // A leap second in the window would have shifted part of it. A shorter window will do.
        let may_hold_leap = candidate.minute.minutes_left_in_month() <= seconds / 60 + 1;
        let is_followed =
            self.is_following && self.verifier.next() == minute.with_second((seconds % 60) as u8);
        if may_hold_leap || is_followed || (candidate.lead < MARGIN && !is_hinted) {
            return Err(Setback::NEARLY);
        }
        self.is_following = false;
        self.task = Task::Trial(Trial::begin(C::CODE, &mut self.verifier, candidate, is_hinted));
        Ok(())
    }

    fn report(&mut self, now: Instant) -> Option<Report> {
        let fix = self.clock.at(now);
        let latest = fix.map(|fix| (fix.utc().minute_start(0), fix.lock()));
        match (core::mem::replace(&mut self.reported, latest), latest) {
            (before, None) => before.map(|_| Report::Lost),
            (Some((before, was)), Some((minute, is)))
                if before == minute && (was, is) != (Lock::Holdover, Lock::Locked) =>
            {
                None
            }
            _ => fix.map(Report::Fix),
        }
    }
}

impl<C: Coded, const SECONDS: usize> Default for Engine<C, SECONDS> {
    fn default() -> Self {
        Self::new()
    }
}

/// The second that began half a second before `fix`, give or take, unless its neighbour might have.
fn sure_second(fix: Fix) -> Option<Utc> {
    let miss = fix.utc().nanosecond().abs_diff(HALF_SECOND_NS as u32);
    let is_sure = fix.uncertainty().as_secs() == 0 && fix.uncertainty().subsec_nanos() + miss < SURE_NS;
    fix.utc().with_nanosecond(0).filter(|_| is_sure)
}

fn whole_minutes(at: Instant) -> i32 {
    (at.as_nanos() / 60_000_000_000) as i32
}
