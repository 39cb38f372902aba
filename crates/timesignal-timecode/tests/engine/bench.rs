//! An engine that hears the station through Gaussian noise.

use std::time::Duration;

use oorandom::Rand32;
use timesignal_core::{Fix, Instant, Leap, Lock, Status, SummerRule, Utc};
use timesignal_timecode::{Coded, Engine, Reading, Report, Slot, Soft};

use crate::{Atlantis, LEAP_IS_DELETED, LEAP_WARNING, ZONE_WARNING};

/// Signal-to-noise ratios, as the distance of a bit's two levels from their middle in standard deviations.
pub(crate) const CLEAN: f32 = 10.0;
pub(crate) const WEAK: f32 = 1.0;
pub(crate) const SILENT: f32 = 0.0;

/// The most that a reading can claim.
pub(crate) const SURE: i32 = 7 * Soft::NAT;

pub(crate) struct Bench<const SECONDS: usize = 2400, C = Atlantis> {
    pub(crate) engine: Engine<C, SECONDS>,
    /// The second that is sent next.
    pub(crate) next: Utc,
    /// The leap second that ends each month, and whether the warnings can be heard.
    pub(crate) leap: Leap,
    pub(crate) is_announced: bool,
    /// Whether a station with summer time is in the zone that the law does not give.
    pub(crate) has_odd_zone: bool,
    pub(crate) elapsed: u64,
    /// Each fix, and the true second in which it came.
    pub(crate) fixes: Vec<(Fix, Utc)>,
    pub(crate) losses: usize,
    pub(crate) random: Rand32,
}

impl<const SECONDS: usize, C: Coded> Bench<SECONDS, C> {
    pub(crate) fn new(next: Utc, seed: u64) -> Self {
        let (engine, random) = (Engine::new(), Rand32::new(seed));
        Self {
            engine,
            next,
            leap: Leap::Absent,
            is_announced: true,
            has_odd_zone: false,
            elapsed: 0,
            fixes: Vec::new(),
            losses: 0,
            random,
        }
    }

    pub(crate) fn instant(&self) -> Instant {
        Instant::from_millis(1000 * self.elapsed + 100)
    }

    pub(crate) fn now(&self) -> Option<Fix> {
        self.engine.clock().at(self.instant())
    }

    pub(crate) fn status(&self) -> Status {
        self.engine.status(self.instant(), 50)
    }

    pub(crate) fn hear(&mut self, seconds: u64, ratio: f32) {
        for _ in 0..seconds {
            let [a, b] = self.bits().map(|bit| {
                let noise = (0..12).map(|_| self.random.rand_float()).sum::<f32>() - 6.0;
                let evidence =
                    bit.map_or(0.0, |bit| 2.0 * ratio * (if bit { ratio } else { -ratio } + noise));
                (evidence * Soft::NAT as f32).round() as i32
            });
            self.take(Soft::new(a, b));
        }
    }

    /// Hears readings that all claim `nats`, of which this `share` is wrong.
    pub(crate) fn hear_claims(&mut self, seconds: u64, nats: i32, share: f32) {
        for _ in 0..seconds {
            let [a, b] = self.bits().map(|bit| {
                let is_wrong = self.random.rand_float() < share;
                bit.map_or(0, |bit| if bit != is_wrong { nats } else { -nats } * Soft::NAT)
            });
            self.take(Soft::new(a, b));
        }
    }

    /// Hears a flawless signal, as `spoil` changes it. That gets the second's number and the evidence for its bits.
    pub(crate) fn hear_spoilt(&mut self, seconds: u64, mut spoil: impl FnMut(u8, [i32; 2]) -> [i32; 2]) {
        for _ in 0..seconds {
            let sent = self.bits().map(|bit| bit.map_or(0, |bit| if bit { SURE } else { -SURE }));
            self.take(spoil(self.next.second(), sent).into());
        }
    }

    /// Lets a second go by unheard, and owns up to it.
    pub(crate) fn miss_second(&mut self) {
        self.pass_second();
        self.engine.interrupt();
    }

    fn pass_second(&mut self) {
        let second = self.next.second() + 1;
        let same_minute =
            self.next.with_second(second).filter(|_| second < self.leap_now().seconds_in_minute());
        self.next = same_minute.unwrap_or(self.next.minute_start(1));
        self.elapsed += 1;
    }

    /// Gives the engine `soft` in place of the next second.
    pub(crate) fn take(&mut self, soft: Soft) {
        self.pass_second();
        self.engine.push(Reading::new(
            soft,
            Instant::from_millis(1000 * self.elapsed),
            Duration::from_millis(10),
        ));
        for _ in 0..50 {
            match self.engine.poll(self.instant()) {
                Some(Report::Fix(fix)) => self.fixes.push((fix, self.next)),
                Some(_) => self.losses += 1,
                None => {}
            }
        }
    }

    fn leap_now(&self) -> Leap {
        if self.next.minutes_left_in_month() == 1 { self.leap } else { Leap::Absent }
    }

    pub(crate) fn bits(&self) -> [Option<bool>; 2] {
        let named = self.next.minute_start(C::CODE.names_next_minute.into());
        let is_summer = |minutes| SummerRule::Eu.holds(named.minute_start(minutes), 0);
        let mut pattern = C::CODE.pattern(self.next, is_summer(0) != self.has_odd_zone);
        if self.is_announced && C::CODE.summer.is_some() {
            pattern.set(ZONE_WARNING, is_summer(-1) != is_summer(60));
        }
        if self.is_announced {
            pattern.set(LEAP_WARNING, self.leap != Leap::Absent);
            pattern.set(LEAP_IS_DELETED, self.leap == Leap::Delete);
        }
        let position = C::CODE.position(self.next.second(), self.leap_now());
        position.map_or([Some(false); 2], |second| {
            [Slot::a(second), Slot::b(second)].map(|slot| pattern.get(slot))
        })
    }

    /// When the first fix came.
    pub(crate) fn lock_s(&self) -> f64 {
        self.fixes.first().map_or(f64::INFINITY, |(fix, _)| fix.at().as_secs_f64())
    }

    #[track_caller]
    pub(crate) fn assert_never_wrong(&self) {
        for (fix, truth) in self.fixes.iter().filter(|(fix, _)| fix.uncertainty() < Duration::from_secs(1)) {
            assert_eq!(fix.utc().with_nanosecond(0), Some(*truth), "{fix:?}");
        }
    }

    #[track_caller]
    pub(crate) fn assert_locked(&self) {
        let now = self.now().map(|fix| (fix.lock(), fix.utc().with_nanosecond(0).unwrap()));
        assert_eq!(now, Some((Lock::Locked, self.next)), "{}", self.status());
    }
}

/// Starts that are spread over the century.
pub(crate) fn any_start(seed: u64) -> Utc {
    Utc::from_unix(946_684_800 + (seed as i64 + 1) * 1_234_567_891 % 3_150_000_000).unwrap()
}
