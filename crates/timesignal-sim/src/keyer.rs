//! Turns a transmitter's frames into pulses. A pulse is the level with which a second begins.

use core::ops::Range;

use timesignal_core::Utc;
use timesignal_longwave::{MinuteFrame, Symbol, Symbols};

use crate::random::{Purpose, Random};
use crate::station::Minute;
use crate::timeline::SECOND;
use crate::{Station, Transmitter};

/// Every edge of every station falls on a grid of this many steps a second.
const STEPS: usize = 20;
const STEP_MS: u16 = 1000 / STEPS as u16;

/// JJY's call sign takes the nine seconds from this one.
const CALL_SIGN_SECOND: usize = 40;
/// "JJY JJY" in Morse, a character for each step.
const CALL_SIGN: &str = concat!(
    "           ",
    "## ##### ##### #####      ## ##### ##### #####      ##### ## ##### #####",
    "          ",
    "## ##### ##### #####      ## ##### ##### #####      ##### ## ##### #####",
);

#[derive(Clone, Debug)]
pub(crate) struct Keyer<S> {
    transmitter: Transmitter<S>,
    minute: Utc,
    symbols: Symbols,
    /// The length of the minute, and the place in it, in steps.
    length: usize,
    step: usize,
    /// When the minute began, in nanoseconds from the start of the signal.
    minute_start: i128,
}

impl<S: Station> Keyer<S> {
    /// Whether a pulse is a drop of the carrier, not a rise.
    pub(crate) fn pulse_is_reduced() -> bool {
        S::KEYING.is_reduced(Symbol::Zero, 0)
    }

    /// Starts a minute early, as a delayed pulse may reach over the start.
    pub(crate) fn new(transmitter: Transmitter<S>) -> Self {
        let timeline = transmitter.timeline;
        let minute = timeline.start.minute_start(-1);
        Self::at(transmitter, minute, timeline.elapsed(minute))
    }

    fn at(transmitter: Transmitter<S>, minute: Utc, minute_start: i128) -> Self {
        let timeline = transmitter.timeline;
        // A minute's weather is its own, wherever the signal starts.
        let seed = transmitter.seed.rotate_left(32) ^ minute.minutes_since(Utc::MIN) as u64;
        let frame = S::frame(&Minute {
            sent: minute,
            leap: timeline.leap_in_month(minute),
            dut1_tenths: transmitter.dut1_tenths(minute),
            random_bits: Random::new(seed, Purpose::Weather).bits(),
        });
        let seconds = if minute == timeline.leap_minute() { timeline.leap.seconds_in_minute() } else { 60 };
        let length = usize::from(seconds) * STEPS;
        Self { transmitter, minute, symbols: frame.emit(), length, step: 0, minute_start }
    }

    /// The next pulse, in nanoseconds from the start of the signal.
    pub(crate) fn next_pulse(&mut self) -> Range<i128> {
        self.pass(false)..self.pass(true)
    }

    /// Moves on while the carrier is in a pulse, or while it is not, and says when that ends.
    fn pass(&mut self, pulse: bool) -> i128 {
        while self.is_pulse() == pulse {
            self.step += 1;
            if self.step == self.length {
                *self = Self::at(self.transmitter, self.minute.minute_start(1), self.now());
            }
        }
        self.now()
    }

    fn now(&self) -> i128 {
        self.minute_start + i128::from(self.step as u64 * SECOND / STEPS as u64)
    }

    fn is_pulse(&self) -> bool {
        // DCF77 defines no short minute. Ending any minute with its last symbol puts the gap in second 58.
        let is_last = self.step + STEPS >= self.length;
        match self.symbols.get(self.step / STEPS).filter(|_| !is_last).or(self.symbols.last()) {
            Some(Symbol::Morse) => {
                CALL_SIGN.as_bytes().get(self.step.saturating_sub(CALL_SIGN_SECOND * STEPS)) == Some(&b'#')
            }
            Some(&symbol) => {
                S::KEYING.is_reduced(symbol, (self.step % STEPS) as u16 * STEP_MS) == Self::pulse_is_reduced()
            }
            None => false,
        }
    }
}
