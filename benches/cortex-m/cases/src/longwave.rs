//! A longwave receiver on a pin that is sampled at 100 Hz.

#[cfg(not(feature = "host"))]
use timesignal::Station;
use timesignal::{Event, Fix, Rate, Receiver, SmallReceiver, Status};
#[cfg(feature = "host")]
use timesignal_sim::Station;

use crate::{Budget, Case};

const RATE: Rate = Rate::hz(100);
const SMALL_STATE: u64 = 1536;

/// The default configuration.
pub type Full<S> = Longwave<Receiver<S>, { 5 * 1024 }>;
/// The small configuration.
pub type Small<S> = Longwave<SmallReceiver<S>, SMALL_STATE>;

/// A receiver `R` that must fit in `STATE` bytes.
pub struct Longwave<R, const STATE: u64>(R);

impl<S: Station, const HISTORY: usize, const RATES: usize, const STATE: u64> Case
    for Longwave<Receiver<S, HISTORY, RATES>, STATE>
{
    type Input = u8;
    type Output = Event;
    type Report = (Option<Fix>, Status);

    const CALLS_PER_SECOND: usize = 100;
    const BUDGET: Budget = Budget {
        state: STATE,
        flash: 37 * 1024,
        stack: 1536,
        locked: 48_000,
        acquiring: 180_000,
        slowest_call: 120_000,
        is_lean: true,
    };

    #[inline(always)]
    fn new() -> Self {
        Self(Receiver::new(RATE))
    }

    #[inline(always)]
    fn feed(&mut self, pin: &u8) -> Option<Event> {
        self.0.push(*pin != 0)
    }

    #[inline(always)]
    fn report(&self) -> Self::Report {
        (self.0.now(), self.0.status())
    }

    fn now(&self) -> Option<Fix> {
        self.0.now()
    }

    #[cfg(feature = "host")]
    fn signals() -> Vec<crate::Signal<u8>> {
        use timesignal_sim::Module;
        let flips = |share: f64| Module::ideal().with_clock_ppm(30).with_flips(share);
        vec![
            signal::<S>("clean", &[(flips(0.0), 420)], Some(130)),
            // The small configuration promises a lock only on a clean signal.
            signal::<S>("noisy", &[(flips(0.15), 900)], (STATE > SMALL_STATE).then_some(800)),
            // It fills the history with seconds too poor for a lock, and then clears.
            signal::<S>("weak", &[(flips(0.41), 2700), (flips(0.0), 3000)], Some(3000)),
            signal::<S>("noise", &[(flips(0.5), 2700)], None),
        ]
    }
}

/// One transmission as heard by each module in turn, up to the second beside it.
#[cfg(feature = "host")]
fn signal<S: Station>(
    name: &'static str,
    parts: &[(timesignal_sim::Module, u64)],
    lock_within: Option<usize>,
) -> crate::Signal<u8> {
    let start = "2026-06-30T23:27:41.370Z".parse().expect("a valid time");
    let transmitter = timesignal_sim::Transmitter::<S>::new(start);
    let mut inputs = Vec::new();
    for (module, end) in parts {
        let samples = module.receive(transmitter).samples(RATE, core::time::Duration::from_secs(*end));
        inputs.extend(samples.skip(inputs.len()).map(|level| u8::from(level.get() > 0)));
    }
    let truth = parts[0].0.receive(transmitter);
    let is_right =
        move |fix: &Fix| truth.error_s(fix.at(), fix.utc()).abs() <= fix.uncertainty().as_secs_f64();
    crate::Signal { name, inputs, is_right: Box::new(is_right), lock_within }
}
