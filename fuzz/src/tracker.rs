//! The tracker of seconds, under any calls in any order.

use std::time::Duration;

use arbitrary::Arbitrary;
use timesignal::{Instant, Level, Rate, Stage};
use timesignal_sos::{Shape, Tick, Tracker};

use crate::referee::Referee;

/// With the longest skips, this many calls stay short of the 584 years at which instants stop.
const MOST_CALLS: usize = 48;

#[derive(Arbitrary, Debug)]
pub struct Case {
    is_small: bool,
    shape: [(u16, u8); 3],
    ticks: u32,
    seconds: u8,
    tolerance_ppm: Option<u16>,
    calls: Vec<Call>,
}

#[derive(Arbitrary, Debug)]
enum Call {
    /// Pulses about a second apart, which the grid can follow.
    Pulses {
        count: u8,
        late_us: i16,
        width_ms: u16,
        levels: [i8; 2],
    },
    Push {
        levels: [i8; 4],
        each: u8,
    },
    Hold {
        level: i8,
        nanos: u32,
        times: u8,
    },
    /// An instant in the past.
    Back {
        nanos: u32,
        is_skip: bool,
    },
    Skip {
        nanos: u64,
        shift: u8,
    },
}

impl Case {
    pub fn check(&self) {
        if self.is_small { self.run::<1>() } else { self.run::<7>() }
    }

    fn run<const RATES: usize>(&self) {
        let seconds = u32::from(self.seconds).max(1);
        let rate = Rate::ratio(self.ticks.max(40 * seconds), seconds);
        let mut rig = Rig {
            tracker: Tracker::<RATES>::new(Shape::new(&self.shape), rate),
            referee: Referee::default(),
        };
        self.tolerance_ppm.into_iter().for_each(|ppm| rig.tracker.set_tolerance_ppm(ppm));
        for call in self.calls.iter().take(MOST_CALLS) {
            let now = rig.tracker.instant();
            match *call {
                Call::Pulses { count, late_us, width_ms, levels: [pulse, rest] } => {
                    let period = Duration::from_micros(1_000_000_u64.saturating_add_signed(late_us.into()));
                    for start in (0..u32::from(count % 64)).map(|n| now + period * n) {
                        rig.hold(pulse, start + Duration::from_millis(u64::from(width_ms % 900)));
                        rig.hold(rest, start + period);
                    }
                }
                Call::Push { levels, each } => {
                    for level in levels.into_iter().flat_map(|level| std::iter::repeat_n(level, each.into()))
                    {
                        rig.call(|tracker| tracker.push(Level::new(level)));
                    }
                }
                Call::Hold { level, nanos, times } => {
                    rig.hold(level, now.offset(i64::from(nanos) * i64::from(times % 16)))
                }
                Call::Back { nanos, is_skip } => {
                    let past = now.offset(-i64::from(nanos));
                    if is_skip { rig.skip(past) } else { rig.hold(0, past) }
                }
                Call::Skip { nanos, shift } => {
                    rig.skip(now + Duration::from_nanos(nanos >> 6 >> (shift % 58)))
                }
            }
            rig.referee.assert_ticking();
            assert!(rig.tracker.quality() <= 100);
        }
    }
}

struct Rig<const RATES: usize> {
    tracker: Tracker<RATES>,
    referee: Referee,
}

impl<const RATES: usize> Rig<RATES> {
    /// Says whether the call gave a tick.
    fn call(&mut self, call: impl FnOnce(&mut Tracker<RATES>) -> Option<Tick>) -> bool {
        let tick = call(&mut self.tracker);
        self.referee.advance(self.tracker.instant());
        tick.inspect(|tick| self.referee.second(tick.start(), tick.follows())).is_some()
    }

    fn hold(&mut self, level: i8, until: Instant) {
        let end = until.max(self.tracker.instant());
        while self.call(|tracker| tracker.hold(Level::new(level), until)) {}
        assert_eq!(self.tracker.instant(), end);
    }

    fn skip(&mut self, until: Instant) {
        let end = until.max(self.tracker.instant());
        let ticks = (0..20).take_while(|_| self.call(|tracker| tracker.skip(until))).count();
        assert!(ticks < 20, "a gap takes more work than 16 s of signal");
        assert_eq!(self.tracker.instant(), end);
        self.referee.excuse();
    }
}
