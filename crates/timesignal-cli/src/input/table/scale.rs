//! Turns the values in a column into levels. They are logic until one is neither 0 nor 1, and then measurements whose
//! range is learnt as they come.

use std::collections::VecDeque;

use anyhow::{Context, Result};
use timesignal::Level;

use super::field;
use crate::input::{stamp, text};

/// The range is the median of so many seconds' extremes. That passes over a spike, and a second without a pulse.
const SECONDS: usize = 7;

#[derive(Clone, Copy)]
pub(super) enum Value {
    Logic(Level),
    Measured(f64),
}

#[derive(Default)]
pub(super) struct Scale {
    /// Whether a logic low, and a logic high, have been seen.
    seen: [bool; 2],
    is_analogue: bool,
    /// Whether there has been a value like `250`, and one like `0.25`. They tell what `1,250` is.
    has_whole: bool,
    has_fraction: bool,
    /// The least and the greatest value in each of the latest seconds. The last is `second`.
    extremes: VecDeque<[f64; 2]>,
    second: u64,
    range: [f64; 2],
    last: f64,
}

impl Scale {
    pub(super) fn is_analogue(&self) -> bool {
        self.is_analogue
    }

    /// Edges that have gone between 0 and 1 must stay logic, but samples, which are dense, may have been an ADC's noise.
    pub(super) fn parse(&mut self, text: &str, is_dense: bool) -> Result<Value> {
        let logic = field::level(text);
        if let Some(level) = logic.filter(|_| !self.is_analogue) {
            return Ok(Value::Logic(level));
        }
        let may_be_number = self.is_analogue || is_dense || self.seen != [true; 2];
        let number = self.number(text).filter(|_| may_be_number);
        number.or(logic.map(|level| f64::from(level == Level::HIGH))).map(Value::Measured).with_context(
            || {
                let wanted = if self.is_analogue { "a number" } else { "a level of 0 or 1" };
                format!("expected {wanted}, found {}", text::quoted(text))
            },
        )
    }

    /// The level of the next value, which is in this `second` of the signal.
    pub(super) fn level(&mut self, value: Value, second: u64) -> Level {
        let value = match value {
            Value::Measured(value) if !value.is_finite() && !self.is_analogue => {
                return Level::from(self.last > 0.0);
            }
            Value::Measured(value) => value,
            Value::Logic(level) => {
                self.seen[usize::from(level == Level::HIGH)] = true;
                self.last = f64::from(level == Level::HIGH);
                return level;
            }
        };
        if !std::mem::replace(&mut self.is_analogue, true) && self.seen != [false; 2] {
            self.learn(self.last, second);
        }
        // A sample that is out of the instrument's range still takes its time.
        self.last = if value.is_finite() { value } else { self.last };
        self.learn(self.last, second);
        let [low, high] = self.range;
        let share = if high > low { ((self.last - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 };
        Level::new(((2.0 * share - 1.0) * f64::from(Level::HIGH.get())).round() as i8)
    }

    fn number(&mut self, text: &str) -> Option<f64> {
        let (value, has_mark) = (field::number(text)?, text.contains(['.', ',']));
        let may_be_grouped = has_mark && stamp::may_be_thousands(text);
        self.has_whole |= !has_mark && value.abs() >= 10.0;
        self.has_fraction |= has_mark && !may_be_grouped;
        Some(if may_be_grouped && self.has_whole && !self.has_fraction { value * 1000.0 } else { value })
    }

    fn learn(&mut self, value: f64, second: u64) {
        match self.extremes.back_mut().filter(|_| second == self.second) {
            Some([least, greatest]) if (*least..=*greatest).contains(&value) => return,
            Some([least, greatest]) => (*least, *greatest) = (least.min(value), greatest.max(value)),
            None => {
                self.extremes.push_back([value; 2]);
                self.extremes.drain(..self.extremes.len().saturating_sub(SECONDS));
                self.second = second;
            }
        }
        let sorted = |side: usize| {
            let mut values: Vec<f64> = self.extremes.iter().map(|pair| pair[side]).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let count = self.extremes.len();
        let (lows, highs) = (sorted(0), sorted(1));
        // Where most seconds are flat, the others have the range. Where all are, the old one holds.
        let ranges = [[lows[(count - 1) / 2], highs[count / 2]], [lows[0], highs[count - 1]]];
        self.range = ranges.into_iter().find(|[low, high]| high > low).unwrap_or(self.range);
    }
}
