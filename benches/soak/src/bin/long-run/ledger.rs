//! What became of the fixes of one run.

use std::fmt;

use timesignal::{Fix, Lock};

/// A fix that is further off, and outside its bound, names the wrong second.
const WRONG_S: f64 = 0.5;

#[derive(Debug, Default)]
pub(crate) struct Ledger {
    locked: u64,
    holdover: u64,
    wrong: u64,
    beyond_bound: u64,
    lost: u64,
    last: Option<Fix>,
}

impl Ledger {
    /// Enters a fix that is off by `error_s`. One outside its bound is also listed on standard error.
    pub(crate) fn fix(&mut self, fix: &Fix, error_s: f64) {
        self.last = Some(*fix);
        *if fix.lock() == Lock::Locked { &mut self.locked } else { &mut self.holdover } += 1;
        if error_s.abs() > fix.uncertainty().as_secs_f64() {
            *if error_s.abs() > WRONG_S { &mut self.wrong } else { &mut self.beyond_bound } += 1;
            eprintln!(
                "{} ({:?}, bound {:.1?}) is off by {error_s:.4} s",
                fix.utc(),
                fix.lock(),
                fix.uncertainty()
            );
        }
    }

    /// Enters that the time was dropped, and lists that too.
    pub(crate) fn lose(&mut self) {
        self.lost += 1;
        if let Some(fix) = self.last.take() {
            eprintln!(
                "the time was dropped after {} ({:?}, bound {:.1?})",
                fix.utc(),
                fix.lock(),
                fix.uncertainty()
            );
        }
    }

    fn is_locked(&self) -> bool {
        self.last.is_some_and(|fix| fix.lock() == Lock::Locked)
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.wrong == 0 && self.lost == 0 && self.is_locked()
    }
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { locked, holdover, wrong, beyond_bound, lost, .. } = self;
        let ends_locked = if self.is_locked() { "yes" } else { "no" };
        write!(f, "{locked} | {holdover} | {wrong} | {beyond_bound} | {lost} | {ends_locked}")
    }
}
