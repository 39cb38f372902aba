//! Feeds the time of a live signal to chrony.
//!
//! chrony steps and slews the system clock by what it is told, so nothing here is measured by that clock. All is kept
//! on the kernel's raw clock, and the system clock is read only for the offset that is sent.

mod clocks;
mod socket;
mod stamps;
mod steady;

use std::path::Path;

use anyhow::{Result, bail};
use timesignal::{Fix, Leap, Lock, Utc};

use self::clocks::Clocks;
use self::socket::Socket;
use self::stamps::{Capture, Stamper};
use self::steady::{Steady, Verdict};
use crate::input::{Block, Input, Stamps};
use crate::signal::{Piece, SECOND_NS};
use crate::terminal::Terminal;

const DAY_MINUTES: u32 = 24 * 60;
/// A signal that is more seconds than this behind the system clock is taken for a recording, however it is paced.
/// A clock that was never set, or that stood still while the computer was off, errs the other way.
const OLDEST_S: f64 = 1000.0;

/// A piece of signal as it came in.
pub(crate) struct Arrival<'a> {
    /// The piece, with any steps and slews of the system clock taken out of its stamp.
    pub(crate) piece: Piece<'a>,
    /// What must be added to its instants, in nanoseconds, to give the input's own times.
    pub(crate) origin: i128,
    capture: Capture,
}

pub(crate) struct Feed {
    socket: Socket,
    origin: i128,
    /// There is one if the input's edges have stamps.
    stamper: Option<Stamper>,
    steady: Steady,
    terminal: Terminal,
    /// Why the time does not reach chrony, as last told.
    hindrance: Option<String>,
    has_sent: bool,
}

impl Feed {
    pub(crate) fn new(socket: &Path, input: &Input, terminal: Terminal) -> Result<Self> {
        let (origin, is_stamped) = match input {
            Input::Logic(source) => (source.origin(), source.stamps() != Stamps::None),
            Input::Audio(_) => (0, false),
        };
        let feed = Self {
            socket: Socket::new(socket)?,
            origin,
            stamper: is_stamped.then(|| Stamper::new(origin)),
            steady: Steady::default(),
            terminal,
            hindrance: Some("the signal was not seen to come in real time".to_owned()),
            has_sent: false,
        };
        // A lock takes minutes, and a wrong path should not wait for it.
        if let Err(error) = feed.socket.probe() {
            feed.terminal.note(&format!("chrony is not there yet: {error:#}"));
        }
        Ok(feed)
    }

    /// Notes when a piece came. Call it as soon as the piece has been read.
    pub(crate) fn admit<'a>(&mut self, mut piece: Piece<'a>) -> Arrival<'a> {
        let clocks = Clocks::read();
        let (mut origin, mut capture) = (self.origin, Capture::By(clocks.raw));
        if let Piece::Logic(Block::Hold { until, .. } | Block::Missed { until }) = &mut piece
            && let Some(stamper) = &mut self.stamper
        {
            (*until, capture) = stamper.take(*until, &clocks);
            origin = stamper.origin();
        }
        Arrival { piece, origin, capture }
    }

    /// Takes the time at the end of the piece that has arrived, and passes it on about once a second if it is sound.
    pub(crate) fn offer(&mut self, arrival: &Arrival<'_>, fix: Option<Fix>) {
        let Some(fix) = fix.filter(|fix| fix.lock() == Lock::Locked) else {
            self.steady.pause();
            if self.has_sent {
                self.tell(Some("the receiver is not locked".to_owned()));
            }
            return;
        };
        let Capture::By(raw) = arrival.capture else {
            return self
                .tell(Some("the stamps are not this computer's present time, as in a recording".to_owned()));
        };
        let utc = fix.utc();
        if is_near_leap(utc) {
            // Unix time may be about to jump by a second.
            self.steady = Steady::default();
            return;
        }
        let unix_ns = i128::from(utc.unix()) * i128::from(SECOND_NS) + i128::from(utc.nanosecond());
        match self.steady.take(raw, unix_ns - raw, fix.uncertainty()) {
            Verdict::Wait => {}
            Verdict::Unsteady => self.tell(Some("the signal does not come steadily in real time".to_owned())),
            Verdict::Lead(lead_ns) => {
                let clocks = Clocks::read();
                let offset_s = (clocks.raw + lead_ns - clocks.system) as f64 / 1e9;
                if offset_s < -OLDEST_S {
                    return self.tell(Some(format!(
                        "the signal is over {OLDEST_S} s behind this computer's clock, as a recording is; if it is \
                         live, set the clock roughly first"
                    )));
                }
                let sent = self.socket.send(clocks.system, offset_s, leap_today(utc, fix.notices().leap));
                self.has_sent |= sent.is_ok();
                self.tell(sent.err().map(|error| format!("{error:#}")));
            }
        }
    }

    /// Says that no more will come. A service's log would otherwise end with "feeding chrony".
    pub(crate) fn tell_end(&self) {
        self.terminal.note("not feeding chrony: the input has ended");
    }

    /// Fails if there was a fix and chrony never got the time.
    pub(crate) fn finish(self) -> Result<()> {
        match self.hindrance {
            Some(hindrance) if !self.has_sent => bail!("nothing was sent to chrony: {hindrance}"),
            _ => Ok(()),
        }
    }

    fn tell(&mut self, hindrance: Option<String>) {
        if hindrance != self.hindrance {
            let text = hindrance.as_ref().map(|hindrance| format!("not feeding chrony: {hindrance}"));
            self.terminal.note(text.as_deref().unwrap_or("feeding chrony"));
            self.hindrance = hindrance;
        }
    }
}

/// Whether `utc` is in the last seconds of a month, from the one before a deleted second on.
fn is_near_leap(utc: Utc) -> bool {
    utc.minutes_left_in_month() == 1 && utc.second() >= 56
}

/// Stations warn of a leap second for up to a month, and chrony takes a warning to mean the end of this day.
fn leap_today(utc: Utc, leap: Option<Leap>) -> Leap {
    leap.filter(|_| utc.minutes_left_in_month() <= DAY_MINUTES).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_second_is_announced_only_on_its_day() {
        let today = |utc: &str| leap_today(utc.parse().unwrap(), Some(Leap::Insert));
        assert_eq!(today("2016-12-30T23:59:59Z"), Leap::Absent);
        assert_eq!(today("2016-12-31T00:00:00Z"), Leap::Insert);
        assert_eq!(today("2016-12-31T23:59:50Z"), Leap::Insert);
    }
}
