//! One cold start, drawn from a seed.

use std::time::Duration;

use oorandom::Rand64;
use timesignal::{Event, Fix, Rate, Receiver, Utc};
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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Hint {
    None,
    Right,
    Wrong,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub(crate) noise: Module,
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
        let module = (self.noise.with_seed(self.seed).with_delay(DELAY))
            .with_inversion(random.rand_float() < 0.5)
            .with_stretch_ms(within(random, STRETCH_MS) as i16)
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
