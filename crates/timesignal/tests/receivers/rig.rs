//! A receiver on a bench, with a log of all that it claims and of how wrong each claim is.

use std::ops::Range;
use std::time::Duration;

use timesignal::{Century, Clock, Event, Fix, Instant, Level, Lock, Rate, Receiver, Second};
use timesignal::{SmallReceiver, Status, Utc};
use timesignal_sim::{Module, Signal, Station, Transmitter};

/// The delay of every module here, which the receiver is told.
pub(crate) const DELAY: Duration = Duration::from_millis(50);
pub(crate) const IDEAL: Module = Module::ideal().with_delay(DELAY);
/// An ordinary time, far from any change.
pub(crate) const NOON: &str = "2026-05-13T12:20:00Z";

pub(crate) fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

pub(crate) fn secs(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

pub(crate) fn shifted(utc: Utc, seconds: i64) -> Utc {
    Utc::from_unix(utc.unix() + seconds).unwrap()
}

pub(crate) fn on_air<S: Station>(module: Module, start: Utc) -> Signal<S> {
    module.receive(Transmitter::new(start))
}

/// A start anywhere in this century, at any phase of the second, away from the end of a month.
pub(crate) fn any_start(seed: u64) -> Utc {
    let draw = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 8;
    let start = Utc::from_unix(946_684_800 + (draw % 3_150_000_000) as i64).unwrap();
    let start = if start.minutes_left_in_month() < 600 { shifted(start, 86_400) } else { start };
    start.with_nanosecond((draw % 999_999_937) as u32).unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Default,
    Small,
}

enum Radio<S> {
    Default(Box<Receiver<S>>),
    Small(Box<SmallReceiver<S>>),
}

macro_rules! either {
    ($radio:expr, $receiver:ident => $body:expr) => {
        match $radio {
            Radio::Default($receiver) => $body,
            Radio::Small($receiver) => $body,
        }
    };
}

/// A time that the receiver gave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub(crate) fix: Fix,
    pub(crate) error_s: f64,
}

impl Claim {
    pub(crate) fn at_s(&self) -> f64 {
        self.fix.at().as_secs_f64()
    }

    pub(crate) fn is_honest(&self) -> bool {
        self.error_s.abs() <= self.fix.uncertainty().as_secs_f64()
    }

    pub(crate) fn is_locked(&self) -> bool {
        self.fix.lock() == Lock::Locked
    }
}

pub(crate) struct Rig<S> {
    radio: Radio<S>,
    rate: Rate,
    is_started: bool,
    /// The receiver's time less the signal's.
    offset_ns: i64,
    /// Each `Event::Fix`.
    pub(crate) fixes: Vec<Claim>,
    /// Those, and `now()` at each event.
    pub(crate) claims: Vec<Claim>,
    pub(crate) seconds: Vec<Second>,
    pub(crate) losses: Vec<f64>,
}

impl<S: Station> Rig<S> {
    pub(crate) fn new(size: Size) -> Self {
        Self::with(size, Rate::hz(100), Century::DEFAULT, Clock::new())
    }

    pub(crate) fn at_rate(size: Size, rate: Rate) -> Self {
        Self::with(size, rate, Century::DEFAULT, Clock::new())
    }

    pub(crate) fn with(size: Size, rate: Rate, century: Century, clock: Clock) -> Self {
        let clock = clock.with_delay(DELAY);
        let radio = match size {
            Size::Default => {
                Radio::Default(Receiver::new(rate).with_century(century).with_clock(clock).into())
            }
            Size::Small => Radio::Small(Receiver::new(rate).with_century(century).with_clock(clock).into()),
        };
        let (fixes, claims, seconds, losses) = Default::default();
        Self { radio, rate, is_started: false, offset_ns: 0, fixes, claims, seconds, losses }
    }

    /// A new receiver after the first `seconds` of `signal`.
    pub(crate) fn after(size: Size, signal: &Signal<S>, seconds: f64) -> Self {
        let mut rig = Self::new(size);
        rig.play(signal, 0.0..seconds);
        rig
    }

    pub(crate) fn hint(&mut self, utc: Utc) {
        either!(&mut self.radio, receiver => receiver.hint(utc));
    }

    pub(crate) fn now(&self) -> Option<Fix> {
        either!(&self.radio, receiver => receiver.now())
    }

    pub(crate) fn status(&self) -> Status {
        either!(&self.radio, receiver => receiver.status())
    }

    pub(crate) fn instant(&self) -> Instant {
        either!(&self.radio, receiver => receiver.instant())
    }

    pub(crate) fn push(&mut self, level: Level) -> Option<Event> {
        self.is_started = true;
        either!(&mut self.radio, receiver => receiver.push(level))
    }

    pub(crate) fn hold(&mut self, level: Level, until: Instant) -> Option<Event> {
        either!(&mut self.radio, receiver => receiver.hold(level, until))
    }

    pub(crate) fn skip(&mut self, until: Instant) -> Option<Event> {
        either!(&mut self.radio, receiver => receiver.skip(until))
    }

    /// Feeds a span of `signal`, in seconds, straight after whatever came before.
    pub(crate) fn play(&mut self, signal: &Signal<S>, span: Range<f64>) {
        self.play_as(signal, signal.samples(self.rate, secs(span.end)), span.start);
    }

    /// Feeds `samples` from `from` seconds on, and judges the claims by `truth`.
    pub(crate) fn play_as(&mut self, truth: &Signal<S>, samples: impl Iterator<Item = Level>, from: f64) {
        let first = (from * self.rate.as_f64()).round() as u64;
        let next = self.instant().offset(self.rate.instant(self.is_started.into()).as_nanos() as i64);
        self.offset_ns = next.nanos_since(self.rate.instant(first));
        for level in samples.skip(first as usize) {
            if let Some(event) = self.push(level) {
                self.log(truth, event);
            }
        }
    }

    pub(crate) fn play_edges(&mut self, signal: &Signal<S>, seconds: f64) {
        for run in signal.runs(secs(seconds)) {
            while let Some(event) = self.hold(run.level, run.until) {
                self.log(signal, event);
            }
        }
    }

    pub(crate) fn sleep(&mut self, signal: &Signal<S>, seconds: f64) {
        let until = self.instant() + secs(seconds);
        while let Some(event) = self.skip(until) {
            self.log(signal, event);
        }
    }

    fn log(&mut self, truth: &Signal<S>, event: Event) {
        let offset_ns = self.offset_ns;
        let judge = |fix: Fix| Claim { fix, error_s: truth.error_s(fix.at().offset(-offset_ns), fix.utc()) };
        match event {
            Event::Fix(fix) => {
                self.fixes.push(judge(fix));
                self.claims.push(judge(fix));
            }
            Event::Second(second) => self.seconds.push(second),
            Event::Lost => self.losses.push(self.instant().as_secs_f64()),
            _ => {}
        }
        self.claims.extend(self.now().map(judge));
    }

    /// When the first fix came; never is infinity.
    pub(crate) fn lock_s(&self) -> f64 {
        self.fixes.first().map_or(f64::INFINITY, Claim::at_s)
    }

    pub(crate) fn lies(&self) -> impl Iterator<Item = &Claim> {
        self.claims.iter().filter(|claim| !claim.is_honest())
    }

    pub(crate) fn size(&self) -> Size {
        if matches!(self.radio, Radio::Small(_)) { Size::Small } else { Size::Default }
    }

    /// No claim was further off than its bound.
    #[track_caller]
    pub(crate) fn assert_honest(&self, case: impl std::fmt::Debug) {
        let (count, first) = (self.lies().count(), self.lies().next());
        assert!(count == 0, "{:?}, {case:?}: {count} wrong claims from {first:?}", self.size());
    }

    /// The receiver is locked on the right time.
    #[track_caller]
    pub(crate) fn assert_locked(&self, case: impl std::fmt::Debug) {
        let last = self.claims.last().filter(|_| self.status().lock() == Some(Lock::Locked));
        let is_right = last.is_some_and(|claim| claim.is_honest() && claim.error_s.abs() < 0.1);
        assert!(is_right, "{:?}, {case:?}: {}, {last:?}", self.size(), self.status());
    }

    /// The receiver is locked, was never wrong, and never let go.
    #[track_caller]
    pub(crate) fn assert_flawless(&self, case: impl std::fmt::Debug) {
        self.assert_honest(&case);
        self.assert_locked(&case);
        assert!(self.losses.is_empty(), "{:?}, {case:?}: lost at {:?}", self.size(), self.losses);
    }
}
