//! Logging in the same words as `Display`.

use defmt::{Format, Formatter, write};

use crate::{Date, Status, Utc};

impl Format for Date {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=u16:04}-{=u8:02}-{=u8:02}", self.year(), self.month(), self.day());
    }
}

/// To the millisecond.
impl Format for Utc {
    fn format(&self, f: Formatter<'_>) {
        let (hour, minute, second, millis) =
            (self.hour(), self.minute(), self.second(), self.nanosecond() / 1_000_000);
        write!(f, "{}T{=u8:02}:{=u8:02}:{=u8:02}.{=u32:03}Z", self.date(), hour, minute, second, millis);
    }
}

impl Format for Status {
    fn format(&self, f: Formatter<'_>) {
        match (self.obstacle(), self.lock()) {
            (None, _) => write!(f, "locked"),
            (Some(obstacle), Some(_)) => write!(f, "holdover: {=str}", obstacle.words()),
            (Some(obstacle), None) => {
                write!(f, "{=str}, {=u8} % of the way", obstacle.words(), self.progress());
            }
        }
        write!(f, ", signal quality {=u8} %", self.quality());
    }
}
