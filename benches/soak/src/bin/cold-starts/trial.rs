//! One cold start, drawn from a seed.

use std::time::Duration;

use oorandom::Rand64;
use timesignal::{Event, Fix, Rate, Receiver, Symbol, Utc};
use timesignal_sim::{Module, Station, Transmitter};

const RATE: Rate = Rate::hz(100);
const DELAY: Duration = Duration::from_millis(50);
/// The Unix time stamps of 2000 to 2099, less a day at the end.
const STARTS: std::ops::Range<u64> = 946_684_800..4_102_358_400;
/// A crystal's error and a resonator's. Half of the trials have each.
const CLOCK_PPM: [u64; 2] = [50, 5000];
const STRETCH_MS: u64 = 30;
/// A right hint is off by up to this much.
const HINT_ERROR_S: u64 = 120;
/// The errors of a wrong hint. Each often lies one bit from the truth, where a hint can do most harm.
const WRONG_HINT_MINUTES: [i32; 10] = [8, 10, 20, 40, 60, 120, 600, 1440, 14_400, 525_600];
/// A start ends this long after its lock, by when a wrong one has shown.
const AFTER_LOCK_S: f64 = 300.0;
/// A fix that is further off names the wrong second.
const WRONG_S: f64 = 0.5;

/// A timed burst keeps this far from where a pulse may end. Nearer, it makes a lawful symbol, which nothing can tell.
const CLEARANCE_MS: i64 = 60;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Noise {
    Random(Module),
    /// Each start draws the level, and the place within the period.
    Timed {
        length_ms: i64,
        period_s: i64,
    },
}

impl Noise {
    /// The module for a signal that begins at `start`, and has pulses that are `stretch_ms` too long.
    fn module<S: Station>(
        self,
        start: Utc,
        stretch_ms: i64,
        is_inverted: bool,
        random: &mut Rand64,
    ) -> Module {
        let (length_ms, period_s) = match self {
            Self::Random(module) => return module,
            Self::Timed { length_ms, period_s } => (length_ms, period_s),
        };
        let is_pulse = random.rand_float() < 0.5;
        let origin_ms = i64::from(start.nanosecond()) / 1_000_000 - DELAY.as_millis() as i64 - stretch_ms;
        let first_ms = std::iter::repeat_with(|| random.rand_range(0..1000 * period_s as u64) as i64)
            .find(|first_ms| !is_near_edge::<S>(origin_ms + first_ms + if is_pulse { length_ms } else { 0 }))
            .expect("the draws never end");
        let is_high = (S::KEYING.is_reduced(Symbol::One, 0) == is_pulse) != is_inverted;
        let [first, period, length] =
            [first_ms, 1000 * period_s, length_ms].map(|ms| Duration::from_millis(ms as u64));
        Module::ideal().with_timed_bursts(first, period, length, is_high.into())
    }
}

/// Whether some symbol has an edge, other than that which begins the second, near this place in it.
fn is_near_edge<S: Station>(millis: i64) -> bool {
    let [before, after] =
        [-CLEARANCE_MS, CLEARANCE_MS].map(|offset| (millis.rem_euclid(1000) + offset).clamp(0, 999) as u16);
    let symbols = [Symbol::Zero, Symbol::One, Symbol::Two, Symbol::Three, Symbol::Marker];
    symbols.iter().any(|&symbol| S::KEYING.is_reduced(symbol, before) != S::KEYING.is_reduced(symbol, after))
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Hint {
    None,
    Right,
    Wrong,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub(crate) noise: Noise,
    pub(crate) hint: Hint,
    pub(crate) length: Duration,
    pub(crate) seed: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub(crate) lock_s: Option<f64>,
    pub(crate) fixes: usize,
    /// The fixes that name the wrong second or lie outside their bound, with their errors in seconds.
    pub(crate) wrong: Vec<(Fix, f64)>,
    pub(crate) beyond_bound: Vec<(Fix, f64)>,
}

fn within(random: &mut Rand64, limit: u64) -> i64 {
    random.rand_range(0..2 * limit + 1) as i64 - limit as i64
}

impl Trial {
    pub(crate) fn run<S: Station, const HISTORY: usize, const RATES: usize>(
        &self,
        new: fn(Rate) -> Receiver<S, HISTORY, RATES>,
    ) -> Outcome {
        let random = &mut Rand64::new(self.seed.into());
        let stamp = random.rand_range(STARTS) as i64;
        let start = Utc::from_unix(stamp)
            .and_then(|start| start.with_nanosecond(random.rand_range(0..1_000_000_000) as u32))
            .expect("every start is a time");
        let (is_inverted, stretch_ms) = (random.rand_float() < 0.5, within(random, STRETCH_MS));
        let module = (self.noise.module::<S>(start, stretch_ms, is_inverted, random))
            .with_seed(self.seed)
            .with_delay(DELAY)
            .with_inversion(is_inverted)
            .with_stretch_ms(stretch_ms as i16)
            .with_clock_ppm(within(random, CLOCK_PPM[self.seed as usize % 2]) as i32);
        let signal = module.receive(Transmitter::<S>::new(start).with_seed(self.seed));

        let mut receiver = new(RATE).with_delay(DELAY);
        let hint = match self.hint {
            Hint::None => None,
            Hint::Right => Utc::from_unix(stamp + within(random, HINT_ERROR_S)),
            Hint::Wrong => {
                let minutes = WRONG_HINT_MINUTES[random.rand_u64() as usize % WRONG_HINT_MINUTES.len()];
                Some(start.minute_start(if random.rand_float() < 0.5 { minutes } else { -minutes }))
            }
        };
        if let Some(hint) = hint {
            receiver.hint(hint);
        }

        let mut outcome = Outcome::default();
        for level in signal.samples(RATE, self.length) {
            let Some(Event::Fix(fix)) = receiver.push(level) else { continue };
            let now_s = fix.at().as_secs_f64();
            if now_s > *outcome.lock_s.get_or_insert(now_s) + AFTER_LOCK_S {
                break;
            }
            outcome.fixes += 1;
            let error_s = signal.error_s(fix.at(), fix.utc());
            if error_s.abs() > fix.uncertainty().as_secs_f64() {
                if error_s.abs() > WRONG_S { &mut outcome.wrong } else { &mut outcome.beyond_bound }
                    .push((fix, error_s));
            }
        }
        outcome
    }
}
