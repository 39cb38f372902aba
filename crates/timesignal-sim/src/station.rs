//! What each station puts into the frame of a minute.

use timesignal_core::{Leap, Utc};
use timesignal_longwave::{Bpc, Dcf77, Jjy, Msf, Wwvb, bpc, dcf77, jjy, msf, wwvb};

use crate::civil::{european_change_within, european_summer, us_summer};
use crate::phase::{self, PhaseCode};

/// A station that can be simulated. The trait is sealed.
pub trait Station: Rules {}

impl<S: Rules> Station for S {}

/// The private side of [`Station`], which cannot be named outside this crate.
pub trait Rules: timesignal_longwave::Station {
    /// The size of the reduced carrier, and about what share of the time it takes.
    const REDUCED: f64;
    const REDUCED_SHARE: f64;
    const PHASE_CODE: Option<PhaseCode> = None;

    /// The frame that is sent in a minute.
    fn frame(minute: &Minute) -> Self::Frame;
}

/// What a station knows in one minute.
#[derive(Debug)]
pub struct Minute {
    pub(crate) sent: Utc,
    /// The leap second that ends this month.
    pub(crate) leap: Leap,
    pub(crate) dut1_tenths: i8,
    pub(crate) random_bits: u32,
}

impl Rules for Wwvb {
    const REDUCED: f64 = 0.141;
    const REDUCED_SHARE: f64 = 0.36;
    const PHASE_CODE: Option<PhaseCode> = Some(phase::WWVB);

    fn frame(minute: &Minute) -> wwvb::Frame {
        let mut frame = wwvb::Frame::new(minute.sent);
        (frame.summer_at_start, frame.summer_at_end) = us_summer(minute.sent.date());
        frame.leap_warning = minute.leap != Leap::Absent;
        frame.dut1_tenths = match minute.leap {
            Leap::Absent => minute.dut1_tenths,
            Leap::Insert => minute.dut1_tenths.min(-1),
            Leap::Delete => minute.dut1_tenths.max(1),
        };
        frame
    }
}

impl Rules for Dcf77 {
    const REDUCED: f64 = 0.15;
    const REDUCED_SHARE: f64 = 0.14;
    const PHASE_CODE: Option<PhaseCode> = Some(phase::DCF77);

    fn frame(minute: &Minute) -> dcf77::Frame {
        let mut frame = dcf77::Frame::new(minute.sent);
        frame.summer_time = european_summer(minute.sent.minute_start(1));
        frame.summer_time_change = european_change_within(minute.sent, 60);
        frame.leap_warning = minute.leap != Leap::Absent && minute.sent.minutes_left_in_month() <= 60;
        frame.weather = (minute.random_bits >> (u32::BITS - 14)) as u16;
        frame
    }
}

impl Rules for Msf {
    const REDUCED: f64 = 0.0;
    const REDUCED_SHARE: f64 = 0.14;

    fn frame(minute: &Minute) -> msf::Frame {
        let mut frame = msf::Frame::new(minute.sent);
        frame.summer_time = european_summer(minute.sent.minute_start(1));
        frame.summer_time_change = european_change_within(minute.sent, 61);
        frame.dut1_tenths = minute.dut1_tenths;
        frame.leap = minute.leap;
        frame
    }
}

/// It never goes off the air here. What it does at a leap second is not known: here it repeats or drops a digit.
impl Rules for Bpc {
    const REDUCED: f64 = 0.316;
    const REDUCED_SHARE: f64 = 0.19;

    fn frame(minute: &Minute) -> bpc::Minute {
        bpc::Minute::new(minute.sent)
    }
}

impl Rules for Jjy {
    const REDUCED: f64 = 0.1;
    const REDUCED_SHARE: f64 = 0.35;

    fn frame(minute: &Minute) -> jjy::Frame {
        // The warning begins at 09:00 in Japan on the second day, which is the start of that day in UTC.
        let leap = if minute.sent.date().day() >= 2 { minute.leap } else { Leap::Absent };
        jjy::Frame::new(minute.sent, leap, None)
    }
}
