//! From soft seconds to fixes.

mod acquiring;
mod bulletin;
mod following;
mod resuming;
mod witness;

use core::marker::PhantomData;
use core::time::Duration;

use timesignal_core::{Century, Clock, Fix, Instant, Lock, Notices, Status, Utc};

use self::acquiring::{Attempt, Hint, Trial};
use self::bulletin::Bulletin;
use self::following::Record;
use crate::follower::Follower;
use crate::history::History;
use crate::pace::Pace;
use crate::search::{NearSearch, Search, Setback};
use crate::{Code, Coded, Pattern, Reading, Report, Risk, Soft};

/// What the engine is doing. In all but the last, the clock is in holdover if it has a time.
#[derive(Clone, Debug)]
enum State {
    /// Waiting until a search is due.
    Resting,
    /// Looking for the signal's second among those that the clock leaves open.
    Resuming(Attempt, NearSearch),
    /// Looking for its time among all.
    Searching(Attempt, Search),
    /// Holding what was found against the history.
    Trying(Attempt, Trial),
    /// Holding the time against each second as it comes.
    Following(Follower),
}

/// Sums the evidence of the last `SECONDS` seconds, locks on the time that it proves, and keeps a [`Clock`].
///
/// Give it every second with [`push`](Self::push), and call [`poll`](Self::poll) some 50 times a second. Each call
/// does a short, bounded piece of work.
///
/// `SECONDS` is 136 to 3480, and costs a byte each. A longer history locks in worse noise.
#[derive(Clone, Debug)]
pub struct Engine<C, const SECONDS: usize = 2880> {
    code: &'static Code,
    century: Century,
    risk: Risk,
    hint: Option<Hint>,

    state: State,
    history: History<SECONDS>,
    latest: Reading,
    /// Whether the seconds have moved since the clock was last told of one.
    has_stepped: bool,

    pace: Pace,
    setback: Setback,
    /// For how long searches have found a zone that the law does not give.
    odd_zone_s: Option<u16>,
    /// Whether the signal has refuted the last time that was locked.
    has_misled: bool,

    clock: Clock,
    record: Record,
    bulletin: Bulletin,
    /// Whether the clock may have something to tell.
    is_report_due: bool,
    /// The state and the minute of the last fix reported; `None` after a loss was reported.
    reported: Option<(Lock, Utc)>,
    station: PhantomData<C>,
}

impl<C: Coded, const SECONDS: usize> Engine<C, SECONDS> {
    /// An engine that knows nothing.
    pub const fn new() -> Self {
        const { assert!(SECONDS >= 136 && SECONDS <= 3480, "the history must hold 136 to 3480 seconds") };
        const { assert!(C::CODE.is_sound(), "a slot of the code has two uses, or its period is no part of 60") };
        Self {
            code: C::CODE,
            century: Century::DEFAULT,
            risk: Risk::DEFAULT,
            hint: None,
            state: State::Resting,
            history: History::new(),
            latest: Reading::new(Soft::ERASED, Instant::ZERO, Duration::ZERO),
            has_stepped: false,
            pace: Pace::NEW,
            setback: Setback::NO_MINUTE,
            odd_zone_s: None,
            has_misled: false,
            clock: Clock::new(),
            record: Record::NONE,
            bulletin: Bulletin::NONE,
            is_report_due: false,
            reported: None,
            station: PhantomData,
        }
    }
}

impl<C, const SECONDS: usize> Engine<C, SECONDS> {
    /// Sets the hundred years in which a two-digit year falls.
    pub const fn set_century(&mut self, century: Century) {
        self.century = century;
    }

    /// Goes on with another station's `code`, unless a slot of that has two uses. The time is held over.
    pub fn set_code(&mut self, code: &'static Code) -> bool {
        if code.is_sound() {
            self.interrupt();
            (self.code, self.bulletin) = (code, Bulletin::NONE);
        }
        code.is_sound()
    }

    /// Sets how sure a lock must be.
    pub const fn set_risk(&mut self, risk: Risk) {
        self.risk = risk;
    }

    /// Replaces the clock, to give it a delay or other settings. Any time that it has is dropped.
    pub const fn set_clock(&mut self, clock: Clock) {
        self.clock = clock;
        self.clock.unset();
    }

    /// Says that it was about `utc` at `at`, within five minutes. If the signal agrees, the lock may come sooner.
    ///
    /// A hint never chooses between times. One that is wrong is ignored.
    pub fn hint(&mut self, utc: Utc, at: Instant) {
        self.hint = Some(Hint::new(utc, at));
    }

    /// The clock, which tells the time at any instant.
    pub const fn clock(&self) -> &Clock {
        &self.clock
    }

    /// How the engine is doing at `now`, with the front end's figure for the `quality` of the signal.
    pub fn status(&self, now: Instant, quality: u8) -> Status {
        let lock = self.clock.at(now).map(|fix| fix.lock());
        Status::new(lock, self.setback.obstacle, self.setback.progress, quality)
    }

    /// Says that the next second does not follow the last: seconds were missed, or their grid has moved.
    ///
    /// The evidence so far is dropped. The clock runs on.
    pub fn interrupt(&mut self) {
        self.history.keep(0);
        self.clock.coast();
        (self.state, self.setback, self.odd_zone_s) = (State::Resting, Setback::NO_MINUTE, None);
    }

    /// Takes the next second.
    #[inline(never)]
    pub fn push(&mut self, reading: Reading) {
        self.has_stepped |= reading.steps_from(&self.latest);
        self.latest = reading;
        self.history.push(reading.soft);
        // Within a minute of a lock there is nothing to tell.
        self.is_report_due |= !self.is_locked_within_minute();
        match self.state {
            State::Following(_) => self.follow(),
            _ => self.pass_second(),
        }
    }

    /// Whether [`poll`](Self::poll) has anything to do before the next second.
    #[inline]
    pub const fn is_busy(&self) -> bool {
        self.is_report_due || !matches!(self.state, State::Resting | State::Following(_))
    }

    /// Gives what there is to report at `now`, or else does a step of the search.
    pub fn poll(&mut self, now: Instant) -> Option<Report> {
        if !self.is_report_due {
            self.work();
        }
        if core::mem::take(&mut self.is_report_due) { self.report(now) } else { None }
    }

    fn is_locked_within_minute(&self) -> bool {
        match (&self.state, self.reported) {
            (State::Following(follower), Some((Lock::Locked, minute))) => {
                follower.minute() == minute && follower.next().is_some_and(|next| next.second() < 57)
            }
            _ => false,
        }
    }

    #[inline(never)]
    fn report(&mut self, now: Instant) -> Option<Report> {
        let Some(mut fix) = self.clock.at(now) else { return self.reported.take().map(|_| Report::Lost) };
        let minute = fix.utc().minute_start(0);
        if !matches!(self.state, State::Following(_)) && minute != self.bulletin.minute {
            self.announce(minute, self.code.read_notices(&Pattern::UNKNOWN, minute));
            fix = self.clock.at(now)?;
        }
        // Going into holdover is no news until the next minute.
        let is_known = self.reported.replace((fix.lock(), minute)).is_some_and(|(was, before)| {
            before == minute && (was == Lock::Locked || fix.lock() == Lock::Holdover)
        });
        (!is_known).then_some(Report::Fix(fix))
    }

    /// Tells the clock the notices of `minute`, of which some were just heard.
    fn announce(&mut self, minute: Utc, fresh: Notices) {
        self.bulletin.update(self.code, minute, fresh);
        self.clock.announce(minute, self.bulletin.notices);
    }

    /// The clock's time as the latest second ends. It is a whole second if the two agree.
    fn clock_at_latest(&self) -> Option<Fix> {
        self.clock.at(self.latest.end.offset(-i64::from(self.clock.delay().subsec_nanos())))
    }
}

impl<C: Coded, const SECONDS: usize> Default for Engine<C, SECONDS> {
    fn default() -> Self {
        Self::new()
    }
}
