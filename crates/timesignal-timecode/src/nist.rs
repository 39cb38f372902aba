//! The flags that WWVB, WWV and WWVH have in common.

use timesignal_core::{Leap, Notices};

use crate::{Pattern, Slot};

/// Where a station of the United States puts its flags.
#[derive(Clone, Copy, Debug)]
pub struct Flags {
    /// Set all month before a leap second.
    pub leap_warning: Slot,
    /// Set if summer time holds at the start of this UTC day.
    pub summer_at_start: Slot,
    /// Set if it holds at the end.
    pub summer_at_end: Slot,
}

impl Flags {
    /// What the known `flags` say, beside DUT1.
    pub fn notices(self, flags: &Pattern, dut1_tenths: Option<i8>) -> Notices {
        let mut notices = Notices::UNKNOWN;
        notices.dut1_tenths = dut1_tenths;
        notices.summer_time = flags.get(self.summer_at_start);
        notices.summer_time_change =
            notices.summer_time.zip(flags.get(self.summer_at_end)).map(|(start, end)| start != end);
        notices.leap = match flags.get(self.leap_warning) {
            Some(true) => dut1_tenths.map(|dut1| leap(true, dut1)),
            warning => warning.map(|_| Leap::Absent),
        };
        notices
    }
}

/// The leap second that is announced. The warning has no sign, but a leap second always brings DUT1 nearer to zero.
pub const fn leap(warning: bool, dut1_tenths: i8) -> Leap {
    match (warning, dut1_tenths) {
        (false, _) => Leap::Absent,
        (true, ..0) => Leap::Insert,
        (true, 0..) => Leap::Delete,
    }
}
