//! From soft seconds to fixes: when to search, when to trust, and when to let go.

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::math::divide;
use timesignal_core::{Century, Clock, Instant, Leap, Lock, Status, Utc};

use crate::history::History;
use crate::pace::{Pace, SEARCH_TIME_S};
use crate::probation::Probation;
use crate::search::{Search, Setback};
use crate::trial::Trial;
use crate::verify::{Loss, Verifier};
use crate::{Coded, Reading, Report, Soft};

/// A hint counts if it is within this many minutes of the candidate.
const HINT_REACH_MINUTES: i64 = 5;
const HALF_SECOND_NS: u32 = 500_000_000;
/// A reading whose instant is known better than this comes from a good signal.
const SHARP_NS: u32 = 75_000_000;
/// A second, less the error that a reading's own instant may have.
const SURE_NS: u32 = 900_000_000;

#[derive(Clone, Copy, Debug)]
enum Task {
    Rest,
    /// A search, so many seconds old.
    Search(u8),
    Trial(Trial),
}

/// Sums the evidence of the last `SECONDS` seconds, locks on the time that it proves, and keeps a [`Clock`].
///
/// Give it every second with [`push`](Self::push), and call [`poll`](Self::poll) some 50 times a second. Each call
/// does a short, bounded piece of work.
///
/// `SECONDS` is 136 to 3480, and costs a byte each. A longer history locks in worse noise.
#[derive(Clone, Debug)]
// In this order the busiest fields are within reach of a Cortex-M0's shortest instructions.
#[repr(C)]
pub struct Engine<C, const SECONDS: usize = 2880> {
    is_busy: bool,
    may_report: bool,
    /// Whether `verifier` is at the second to come.
    is_following: bool,
    pace: Pace,
    /// Seconds in which a lock has nothing to report.
    quiet_s: u8,
    probation: Probation,
    task: Task,
    setback: Setback,
    century: Century,
    /// The state and the minute of the last fix reported; `None` after a loss was reported.
    reported: Option<(Lock, Utc)>,
    /// The minute that it was at [`Instant::ZERO`], by the caller's rough time.
    hint: Option<Utc>,
    latest: Reading,
    clock: Clock,
    verifier: Verifier,
    search: Search,
    history: History<SECONDS>,
    code: PhantomData<C>,
}

impl<C: Coded, const SECONDS: usize> Engine<C, SECONDS> {
    /// An engine that knows nothing.
    pub const fn new() -> Self {
        const { assert!(SECONDS >= 136 && SECONDS <= 3480, "the history must hold 136 to 3480 seconds") };
        Self {
            is_busy: false,
            may_report: false,
            is_following: false,
            pace: Pace::NEW,
            quiet_s: 0,
            probation: Probation::NONE,
            task: Task::Rest,
            setback: Setback::NO_MINUTE,
            century: Century::DEFAULT,
            reported: None,
            hint: None,
            latest: Reading::new(Soft::ERASED, Instant::ZERO, Duration::ZERO),
            clock: Clock::new(),
            verifier: Verifier::new(),
            search: Search::new(),
            history: History::new(),
            code: PhantomData,
        }
    }

    /// Sets the hundred years in which a two-digit year falls.
    pub const fn set_century(&mut self, century: Century) {
        self.century = century;
    }

    /// Replaces the clock, to give it a delay or other settings. Any time that it has is dropped.
    pub const fn set_clock(&mut self, clock: Clock) {
        self.clock = clock;
        self.clock.unset();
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
        Status::new(
            self.clock.at(now).map(|fix| fix.lock()),
            self.setback.obstacle,
            self.setback.progress,
            quality,
        )
    }

    /// Says that the next second does not follow the last: seconds were missed, or their grid has moved.
    ///
    /// The evidence so far is dropped. The clock runs on.
    pub fn interrupt(&mut self) {
        self.forget(0);
        self.is_following &= !self.verifier.is_weighing_leap();
        self.verifier.lapse();
        self.clock.coast();
        (self.task, self.setback) = (Task::Rest, Setback::NO_MINUTE);
    }

    /// Takes the next second.
    #[inline(never)]
    pub fn push(&mut self, reading: Reading) {
        self.latest = reading;
        self.history.push(reading.soft);
        self.probation.pass_second();
        self.quiet_s = self.quiet_s.saturating_sub(1);
        if self.is_following {
            self.verify(reading.soft);
        }
        if !self.is_following || !self.verifier.is_confirmed() {
            self.quiet_s = 0;
            self.clock.coast();
            self.schedule();
            self.follow_clock();
        } else if self.verifier.is_fresh() {
            self.vouch();
        }
        self.may_report |= self.quiet_s == 0;
        self.is_busy |= self.may_report;
    }

    /// Whether [`poll`](Self::poll) has anything to do before the next second.
    #[inline(always)]
    pub const fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Gives what there is to report at `now`, or else does a step of the search.
    pub fn poll(&mut self, now: Instant) -> Option<Report> {
        if self.is_busy && !self.may_report {
            self.work();
        }
        self.is_busy = !matches!(self.task, Task::Rest);
        if core::mem::take(&mut self.may_report) { self.report(now) } else { None }
    }

    /// Drops the evidence, but for the latest `kept` seconds.
    fn forget(&mut self, kept: usize) {
        self.history.keep(kept);
        self.probation = Probation::NONE;
    }

    fn verify(&mut self, soft: Soft) {
        let minute = self.verifier.minute();
        match self.verifier.push(C::CODE, soft) {
            Ok(None) if self.verifier.minute() == minute => {}
            Ok(None) => self.announce(self.verifier.minute(), None),
            Ok(settled) => self.announce(minute, settled),
            Err(loss) => {
                self.is_following = false;
                self.forget(0);
                if loss == Loss::Refuted {
                    self.clock.unset();
                }
            }
        }
    }

    /// Tells the clock the notices, and the leap second of `minute`'s month if the signal has just settled it.
    #[inline(never)]
    fn announce(&mut self, minute: Utc, settled: Option<Leap>) {
        let mut notices = self.verifier.notices(C::CODE);
        notices.leap = settled.or(notices.leap);
        self.clock.announce(minute, notices);
    }

    /// Tells the clock the time that the verifier has confirmed.
    #[inline(never)]
    fn vouch(&mut self) {
        (self.task, self.setback) = (Task::Rest, Setback::NO_MINUTE);
        if let Some(utc) = self.verifier.next() {
            self.clock.observe(self.latest.before(utc));
        }
    }

    /// Keeps the verifier on the clock's second, so that the signal can confirm or refute that.
    #[inline(never)]
    fn follow_clock(&mut self) {
        if matches!(self.task, Task::Trial(_)) || (self.is_following && self.verifier.is_weighing_leap()) {
            return;
        }
        let followed = self.followed();
        let next = self.clock_second();
        self.is_following = next.is_some();
        if next != followed || (next.is_none() && self.reported.is_some()) {
            // The flags have not been followed up to here, so the clock may not keep them either.
            let next = next.unwrap_or(Utc::MIN);
            self.verifier.start(C::CODE, next.minute_start(0), next.second().into(), None);
            self.announce(next, None);
        }
    }

    /// The second that begins as the latest reading ends, by the clock, unless its neighbour might.
    fn clock_second(&mut self) -> Option<Utc> {
        let midway_ns = HALF_SECOND_NS as i32 - self.clock.delay().subsec_nanos() as i32;
        let fix = self.clock.at(self.latest.end.offset(midway_ns.into()))?;
        let miss_ns = fix.utc().nanosecond().abs_diff(HALF_SECOND_NS);
        let room_ns = SURE_NS.checked_sub(u32::try_from(fix.uncertainty_nanos()).ok()?)?;
        if self.latest.uncertainty_ns < SHARP_NS && miss_ns + room_ns > SURE_NS + 2 * SHARP_NS {
            // Sharp seconds, far from where the clock has them: it has missed some time.
            self.clock.unset();
            return None;
        }
        if miss_ns < room_ns { fix.utc().with_nanosecond(0) } else { None }
    }

    fn followed(&self) -> Option<Utc> {
        if self.is_following { self.verifier.next() } else { None }
    }

    /// Lets a second pass for the search: begins one if it is due, and drops one whose window is being overwritten.
    fn schedule(&mut self) {
        let (is_due, longest) = (self.pace.pass_second(self.history.len()), self.longest_window());
        match &mut self.task {
            Task::Search(age) if usize::from(*age) < SEARCH_TIME_S => *age += 1,
            Task::Trial(trial) if usize::from(trial.behind) < SECONDS => trial.behind += 1,
            Task::Rest if is_due => {
                let len = self.pace.next_window(longest);
                self.search.begin(self.history.place(len), len);
                self.task = Task::Search(0);
            }
            _ => self.task = Task::Rest,
        }
    }

    fn longest_window(&self) -> usize {
        self.history.len().min(SECONDS - SEARCH_TIME_S)
    }

    #[inline(never)]
    fn work(&mut self) {
        if let Err(setback) = self.step() {
            // A short window's setback says nothing of how a longer one would do.
            let is_longest = self.search.window.len + SEARCH_TIME_S >= self.longest_window();
            if is_longest || setback.progress > self.setback.progress {
                self.setback = setback;
            }
            self.task = Task::Rest;
        }
    }

    fn step(&mut self) -> Result<(), Setback> {
        self.pace.count_step();
        match &mut self.task {
            Task::Rest => {}
            &mut Task::Search(age) => {
                if let Some(minute) = self.search.step(C::CODE, &self.history, self.century)? {
                    self.begin_trial(minute, self.search.window.len + usize::from(age))?;
                }
            }
            Task::Trial(trial) => {
                if trial.step(C::CODE, &self.history, &mut self.verifier)? {
                    let Verifier { blunders, fit, .. } = &self.verifier;
                    if !self.probation.clears(self.search.window.len, *blunders, fit.surprise > 0) {
                        return Err(Setback::NEARLY);
                    }
                    (self.is_following, self.may_report) = (true, true);
                    self.announce(self.verifier.minute(), None);
                    self.vouch();
                }
            }
        }
        Ok(())
    }

    /// The search has found that its window, which began `behind` seconds ago, did so in the minute `first`.
    #[inline(never)]
    fn begin_trial(&mut self, first: Utc, behind: usize) -> Result<(), Setback> {
        let second = self.search.window.second;
        let minutes = (behind + second) / 60;
        let minute = first.minute_start(minutes as i32);
        let is_hinted = self.hint.is_some_and(|origin| {
            let hinted = origin.minute_start(whole_minutes(self.latest.end));
            (-HINT_REACH_MINUTES..=HINT_REACH_MINUTES).contains(&hinted.minutes_since(minute))
        });
        // A leap second in the month's last minute would shift what follows, so only what follows it is kept.
        let month_end = 60 * first.minutes_left_in_month() as usize;
        if behind + second + 60 >= month_end {
            self.forget((behind + second).saturating_sub(month_end + 1));
            return Err(Setback::NO_MINUTE);
        }
        let is_followed = self.followed() == minute.with_second((behind + second - 60 * minutes) as u8);
        let winner =
            (first.minutes_since(Utc::MIN) as u16).wrapping_mul(60).wrapping_add((second + behind) as u16);
        let has_odd_zone = self.search.is_summer != C::CODE.expects_summer(first);

        if !self.probation.admits(winner, has_odd_zone) || is_followed {
            return Err(Setback::NEARLY);
        }
        self.verifier.start(C::CODE, first, second as u32, Some(self.search.is_summer));
        (self.is_following, self.task) = (false, Task::Trial(Trial { behind: behind as u16, is_hinted }));
        Ok(())
    }

    fn report(&mut self, now: Instant) -> Option<Report> {
        let Some(fix) = self.clock.at(now) else { return self.reported.take().map(|_| Report::Lost) };
        let minute = fix.utc().minute_start(0);
        self.quiet_s = if fix.lock() == Lock::Locked { 58_u8.saturating_sub(fix.utc().second()) } else { 0 };
        // Going into holdover is no news until the next minute.
        match self.reported.replace((fix.lock(), minute)) {
            Some((was, before))
                if before == minute && (was == Lock::Locked || fix.lock() == Lock::Holdover) =>
            {
                None
            }
            _ => Some(Report::Fix(fix)),
        }
    }
}

impl<C: Coded, const SECONDS: usize> Default for Engine<C, SECONDS> {
    fn default() -> Self {
        Self::new()
    }
}

fn whole_minutes(at: Instant) -> i32 {
    divide(at.as_nanos() >> 5, (60_000_000_000_u64 >> 5) as u32).map_or(0, |(minutes, _)| minutes as i32)
}
