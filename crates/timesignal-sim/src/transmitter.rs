//! A station on the air from some time on.

use core::marker::PhantomData;

use timesignal_core::{Leap, Utc};

use crate::Station;
use crate::phase::Habits;
use crate::timeline::Timeline;

/// DUT1 before a leap second, in tenths, if none is given. Real ones have come at about this size.
const DUT1_BEFORE_LEAP: i8 = 4;

/// A station that sends from a start time on. Give it to [`Module::receive`](crate::Module::receive).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Transmitter<S> {
    pub(crate) timeline: Timeline,
    pub(crate) seed: u64,
    dut1_tenths: Option<i8>,
    pub(crate) phase: Habits,
    station: PhantomData<S>,
}

impl<S: Station> Transmitter<S> {
    /// The station, with `start` at the first sample. It has no leap second, unless `start` is in one.
    pub const fn new(start: Utc) -> Self {
        let leap = if start.second() == 60 { Leap::Insert } else { Leap::Absent };
        Self {
            timeline: Timeline { start, leap },
            seed: 0,
            dut1_tenths: None,
            phase: Habits::USUAL,
            station: PhantomData,
        }
    }

    /// Ends the month of the start with this leap second, announced as the station does it.
    pub const fn with_leap(mut self, leap: Leap) -> Self {
        self.timeline.leap = leap;
        self
    }

    /// Sets UT1 minus UTC at the start, in tenths of a second. It steps by a second at a leap second.
    ///
    /// The default is 0, or -4 before an inserted second and 4 before a deleted one. WWVB tells the two apart by
    /// this sign, so it sends the nearest value that has the right one.
    pub const fn with_dut1_tenths(mut self, tenths: i8) -> Self {
        self.dut1_tenths = Some(tenths);
        self
    }

    /// Chooses the draw of DCF77's weather bits. The default is 0.
    pub const fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets by how many degrees DCF77's chips turn the carrier. The default is 15.6, and older transmitters used 10 to
    /// 13. A negative angle is what a radio makes of them that mirrors the spectrum.
    pub const fn with_chip_degrees(mut self, degrees: f64) -> Self {
        self.phase.chip_degrees = degrees;
        self
    }

    /// Makes WWVB's phase code send a message of random bits in place of the time, in one of every so many `minutes`.
    /// The default is 0, for never.
    pub const fn with_phase_messages(mut self, minutes: u8) -> Self {
        self.phase.message_minutes = minutes;
        self
    }

    pub(crate) fn dut1_tenths(&self, minute: Utc) -> i8 {
        let step = self.timeline.leap.seconds_in_minute() as i8 - 60;
        let first = self.dut1_tenths.unwrap_or(-step * DUT1_BEFORE_LEAP);
        if minute > self.timeline.leap_minute() { first.saturating_add(10 * step) } else { first }
    }
}
