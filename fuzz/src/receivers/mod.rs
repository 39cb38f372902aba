//! Whole receivers, on a simulated signal whose start, faults, gaps and splices the fuzzer chooses.

pub mod carrier;
pub mod chu;
pub mod longwave;
pub mod phase;
mod sample;
pub mod wwv;

use std::time::Duration;

use arbitrary::Arbitrary;
use num_complex::Complex32;
use timesignal::{Fix, Instant, Lock, Rate, Second, TimeSource, Utc};

use self::sample::Sample;
use crate::referee::{self, Referee};
use crate::start::Start;

/// With the longest sleeps, this many steps stay short of the 584 years at which instants stop.
const MOST_STEPS: usize = 24;
/// A fix that is further off than this names the wrong second.
const WRONG_S: f64 = 0.5;
/// Longer than any script plays.
const ENDLESS: Duration = Duration::from_secs(86_400);
/// On a clean signal, the old time outlives a splice by no more than this.
const SPLICE_S: f64 = 300.0;

/// How a receiver under test is fed.
trait Subject {
    type Sample: Sample;
    /// The most signal in a case, which bounds its cost.
    const LONGEST_S: f64;
    /// Whether it reports every second.
    const HAS_SECONDS: bool = true;
    /// Whether a gap of any length costs it nothing.
    const CAN_SLEEP: bool = false;

    /// Takes samples from the front of `block` until there is news.
    fn next_news(&mut self, block: &mut &[Self::Sample]) -> Option<News>;

    /// Takes note that `count` samples will never come.
    fn pass_over(&mut self, _count: u64) {}

    fn receiver(&mut self) -> &mut dyn TimeSource;
}

/// What the events of all receivers have in common.
enum News {
    Fix(Fix),
    Second(Second),
    Other,
}

/// A station as a receiver hears it.
struct Signal {
    samples: Box<dyn Iterator<Item = Complex32>>,
    /// By how much it is wrong to say that it was a UTC at an instant since the signal's start.
    error_s: Box<dyn Fn(Instant, Utc) -> f64>,
}

impl Signal {
    fn new<X: Into<Complex32>>(
        samples: impl Iterator<Item = X> + 'static,
        error_s: impl Fn(Instant, Utc) -> f64 + 'static,
    ) -> Self {
        Self { samples: Box::new(samples.map(|sample| sample.into())), error_s: Box::new(error_s) }
    }
}

#[derive(Arbitrary, Debug)]
struct Script {
    start: Start,
    steps: Vec<Step>,
}

#[derive(Arbitrary, Debug)]
enum Step {
    Play {
        seconds: u8,
    },
    /// The signal goes on unheard.
    Gap {
        centis: u16,
    },
    /// Any values at all, in place of so much of the signal.
    Garbage {
        values: [f32; 4],
        each_ms: u8,
    },
    /// Another time from here on, after a sleep of up to 8 years if the receiver can.
    Splice {
        start: Start,
        sleep_s: u32,
        shift: u8,
    },
}

impl Script {
    /// Plays the steps to a receiver at `rate`. A signal that `is_clean` has only faults that the receiver learns.
    fn play<R: Subject>(&self, subject: R, rate: Rate, is_clean: bool, signal: &dyn Fn(Start) -> Signal) {
        let judge = Judge {
            is_clean,
            began: Instant::ZERO,
            doubt_s: 0.0,
            has_splice: false,
            signal: signal(self.start),
        };
        let mut stage = Stage { subject, referee: Referee::default(), judge };
        let (mut count, mut left_s) = (0, R::LONGEST_S);
        for step in self.steps.iter().take(MOST_STEPS) {
            let seconds = left_s.min(step.seconds());
            let length = (seconds * rate.as_f64()) as usize;
            (left_s, count) = (left_s - seconds, count + length as u64);
            let samples = stage.judge.signal.samples.by_ref().take(length);
            match *step {
                Step::Play { .. } => {
                    let samples: Vec<_> = samples.map(Sample::of).collect();
                    stage.feed(&samples);
                    stage.judge.doubt_s -= if stage.judge.is_clean { seconds } else { 0.0 };
                }
                Step::Gap { .. } => {
                    samples.for_each(drop);
                    stage.miss(length as u64, rate.instant(count.saturating_sub(1)));
                }
                Step::Garbage { values, .. } => {
                    let value = |n: usize| Complex32::new(values[n * 4 / length], values[n % 4]);
                    let samples: Vec<_> = samples.enumerate().map(|(n, _)| Sample::of(value(n))).collect();
                    stage.judge.is_clean = false;
                    stage.feed(&samples);
                }
                Step::Splice { start, sleep_s, shift } => {
                    let sleep_s = if R::CAN_SLEEP { sleep_s >> 4 >> (shift % 29) } else { 0 };
                    let slept = (f64::from(sleep_s) * rate.as_f64()) as u64;
                    count += slept;
                    let (began, signal) = (rate.instant(count), signal(start));
                    stage.judge = Judge { began, doubt_s: SPLICE_S, has_splice: true, signal, ..stage.judge };
                    stage.miss(slept, rate.instant(count.saturating_sub(1)));
                }
            }
        }
    }
}

impl Step {
    fn seconds(&self) -> f64 {
        match *self {
            Self::Play { seconds } => (f64::from(seconds) + 150.0) % 256.0,
            Self::Gap { centis } => f64::from(centis >> (centis % 12)) / 100.0,
            Self::Garbage { each_ms, .. } => f64::from(each_ms) * 0.004,
            Self::Splice { .. } => 0.0,
        }
    }
}

/// Holds each time that a receiver gives against the truth.
struct Judge {
    signal: Signal,
    began: Instant,
    is_clean: bool,
    has_splice: bool,
    /// Clean signal that is still to come before the last splice must have been noticed.
    doubt_s: f64,
}

impl Judge {
    fn fix(&self, fix: Fix) {
        if self.doubt_s > 0.0 {
            return;
        }
        let since = Duration::from_nanos(self.began.as_nanos());
        let (error_s, bound_s) =
            ((self.signal.error_s)(fix.at() - since, fix.utc()), fix.uncertainty().as_secs_f64());
        let most_s = match fix.lock() {
            _ if self.is_clean && !self.has_splice => bound_s,
            Lock::Locked => WRONG_S,
            Lock::Holdover => bound_s.max(WRONG_S),
        };
        assert!(error_s.abs() <= most_s, "{fix:?} is {error_s} s off");
    }
}

struct Stage<R> {
    subject: R,
    referee: Referee,
    judge: Judge,
}

impl<R: Subject> Stage<R> {
    fn feed(&mut self, mut block: &[R::Sample]) {
        while let Some(news) = self.subject.next_news(&mut block) {
            self.check(&[news]);
        }
        self.check(&[]);
        if R::HAS_SECONDS {
            self.referee.assert_ticking();
        }
    }

    /// Leaves out `count` samples, of which the last would have come at `until`.
    fn miss(&mut self, count: u64, until: Instant) {
        if count > 0 {
            self.subject.pass_over(count);
            self.subject.receiver().skip(until);
        }
        self.check(&[]);
        self.referee.excuse();
    }

    fn check(&mut self, news: &[News]) {
        let receiver = self.subject.receiver();
        let (now, status, time) = (receiver.instant(), receiver.status(), receiver.now());
        self.referee.advance(now);
        referee::assert_agree(status, time);
        for news in news.iter().chain(&time.map(News::Fix)) {
            match *news {
                News::Fix(fix) => {
                    self.referee.fix(fix);
                    self.judge.fix(fix);
                }
                News::Second(second) => self.referee.second(second.start, second.follows),
                News::Other => {}
            }
        }
    }
}
