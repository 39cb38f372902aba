//! The level of a module's output: its pulses, with each fault laid over them.
//!
//! Every layer is asked about moments in rising order, in nanoseconds of the sampling clock. It answers with its
//! state, and lowers `until` to the moment when that may change.

use core::ops::Range;

use crate::keyer::Keyer;
use crate::module::Timer;
use crate::random::{Purpose, Random, Share};
use crate::{Module, Signal, Station};

/// Start-up junk may change level this often, in nanoseconds: a module's filter passes little above 10 Hz.
const JUNK_LENGTH: u64 = 45_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Line<S> {
    module: Module,
    keyer: Keyer<S>,
    jitter: Random,
    pulse: Range<u64>,
    pulse_is_high: bool,
    spikes: Random,
    spike: Range<u64>,
    bursts: Bursts,
    junk: Bursts,
}

impl<S: Station> Line<S> {
    pub(crate) fn new(signal: &Signal<S>) -> Self {
        let module = signal.module;
        let random = |purpose: Purpose| Random::new(module.seed, purpose);
        Self {
            module,
            keyer: Keyer::new(signal.transmitter),
            jitter: random(Purpose::Jitter),
            pulse: 0..0,
            pulse_is_high: Keyer::<S>::pulse_is_reduced() != module.is_inverted,
            spikes: random(Purpose::Spikes),
            spike: 0..0,
            bursts: Bursts::new(random(Purpose::Bursts), module.burst_share, module.burst_length),
            junk: Bursts::new(random(Purpose::Junk), Share::ALL, JUNK_LENGTH),
        }
    }

    /// Whether the line is high at `now`, and a later moment up to which it stays so. `now` is below `u64::MAX`.
    pub(crate) fn at(&mut self, now: u64) -> (bool, u64) {
        let (module, mut until) = (self.module, u64::MAX);
        let mut is_high = self.in_pulse(now, &mut until) == self.pulse_is_high;
        if is_within(&(module.dropout.0..module.dropout.1), now, &mut until) {
            is_high = module.dropout_is_high;
        }
        is_high = self.timed_level(now, &mut until).unwrap_or(is_high);
        is_high = self.bursts.level(now, &mut until).unwrap_or(is_high);
        if is_within(&(0..module.junk_end), now, &mut until) {
            is_high = self.junk.level(now, &mut until).unwrap_or(is_high);
        }
        (is_high != self.in_spike(now, &mut until), until)
    }

    fn in_pulse(&mut self, now: u64, until: &mut u64) -> bool {
        while self.pulse.end <= now {
            let sent = self.keyer.next_pulse();
            let Module { stretch, raggedness, .. } = self.module;
            let rag = if raggedness > 0 { (self.jitter.exponential() * raggedness as f64) as i64 } else { 0 };
            self.pulse = self.heard(sent.start)..self.heard(sent.end + i128::from(stretch + rag));
        }
        is_within(&self.pulse, now, until)
    }

    fn heard(&mut self, sent: i128) -> u64 {
        let Module { jitter, delay, .. } = self.module;
        let shift = if jitter > 0 { (self.jitter.normal() * jitter as f64) as i64 } else { 0 };
        self.module.local(sent + i128::from(delay) + i128::from(shift)).clamp(0, u64::MAX.into()) as u64
    }

    fn timed_level(&self, now: u64, until: &mut u64) -> Option<bool> {
        let Timer { first, period, length, is_high } = self.module.timer?;
        let local = |actual: u64| self.module.local(actual.into()).clamp(0, u64::MAX.into()) as u64;
        let latest = first.saturating_add(self.module.actual(now).saturating_sub(first) / period * period);
        let burst = |start: u64| local(start)..local(start.saturating_add(length.min(period)));
        let is_in_latest = is_within(&burst(latest), now, until);
        (is_within(&burst(latest.saturating_add(period)), now, until) || is_in_latest).then_some(is_high)
    }

    fn in_spike(&mut self, now: u64, until: &mut u64) -> bool {
        let Some(mean_gap) = self.module.spike_gap else { return false };
        while self.spike.end <= now {
            let start = self.spike.end.saturating_add((self.spikes.exponential() * mean_gap as f64) as u64);
            let length = (self.spikes.uniform() * self.module.longest_spike as f64) as u64;
            self.spike = start..start.saturating_add(length);
        }
        is_within(&self.spike, now, until)
    }
}

/// Pieces of time of one length, in some of which the line is held at a random level.
#[derive(Clone, Debug)]
struct Bursts {
    random: Random,
    share: Share,
    length: u64,
    end: u64,
    level: Option<bool>,
}

impl Bursts {
    fn new(random: Random, share: Share, length: u64) -> Self {
        Self { random, share, length, end: 0, level: None }
    }

    fn level(&mut self, now: u64, until: &mut u64) -> Option<bool> {
        while self.end <= now {
            self.end = self.end.saturating_add(self.length);
            self.level = self.random.happens(self.share).then(|| self.random.bits() & 1 == 1);
        }
        *until = self.end.min(*until);
        self.level
    }
}

fn is_within(span: &Range<u64>, now: u64, until: &mut u64) -> bool {
    if now < span.end {
        *until = if now < span.start { span.start } else { span.end }.min(*until);
    }
    span.contains(&now)
}
