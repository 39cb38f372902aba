//! The text that NTP's driver 7 writes: trace lines and `clockstats`.

use core::fmt::{self, Write};

use timesignal_core::Leap;

use crate::format::{DAY, Field, HOUR, MINUTE};
use crate::{Burst, Digit, FormatB, Minute, ParseError, Verdict};

/// `chuA status confidence characters distance alignment sync second bytes`, or for opposite halves
/// `chuB status confidence characters distance bytes`.
///
/// The status is hexadecimal: 1 runt, 2 noise, 4 B with unequal halves, 8 B with a bad field, 10 A out of frame,
/// 20 A with no second, 100 a good A, 200 a good B.
impl fmt::Display for Burst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = match self.verdict() {
            Verdict::Runt => 0x1,
            Verdict::Noise => 0x2,
            Verdict::B(Err(ParseError::Halves)) => 0x4,
            Verdict::B(Err(_)) => 0x8,
            Verdict::Unframed => 0x10,
            Verdict::A(None) => 0x20,
            Verdict::A(Some(_)) => 0x100,
            Verdict::B(Ok(_)) => 0x200,
        };
        let (distance, count) = (self.distance(), self.bytes().len());
        let format = if distance < 0 { 'B' } else { 'A' };
        write!(f, "chu{format} {status:04x} {:4} {count:2} {:2} ", self.confidence(), distance.abs())?;
        if distance >= 0 {
            write!(f, "{:2} {:2} {} ", self.alignment(), self.sync(), self.second().unwrap_or(0) % 10)?;
        }
        self.bytes().iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// A minute with the state of its receiver. It prints as a `clockstats` line of NTP's driver 7:
///
/// ```text
///  0 2025 143 11:29:39  0 +2 0 131 CHU 144 80
/// ```
///
/// That is `?` or a space for an unset or a set clock, and the [alarms](crate::Alarms::bits); the year, day and time of
/// the last burst; a space, `L` or `l` for no leap second, an inserted or a deleted one, and the daylight code; DUT1;
/// then the minutes since the time was confirmed, the gain, the station, the metric and the time stamps. A digit that
/// was not won is `_` for a miss, `*` for a soft error and `=` for a hard one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Clockstats {
    /// What the majority decoder found.
    pub minute: Minute,
    /// Whether the receiver has a time.
    pub is_set: bool,
    /// Minutes since the signal last confirmed the time, or else since the start.
    pub minutes_since_set: u32,
    /// How far the audio is under full scale, in steps of about half a decibel. It is 0 for a serial port.
    pub gain: u8,
    /// The number of the radio's frequency, to be printed after `CHU`. A receiver leaves it for the caller to set.
    pub channel: Option<u8>,
}

impl Clockstats {
    /// The line for a minute of a [`Majority`](crate::Majority) that is used on its own.
    pub const fn new(minute: Minute) -> Self {
        Self { minute, is_set: false, minutes_since_set: 0, gain: 0, channel: None }
    }

    fn field(&self, f: &mut fmt::Formatter<'_>, before: char, field: Field) -> fmt::Result {
        f.write_char(before)?;
        self.minute.digits.get(field).into_iter().flatten().try_for_each(|digit| match digit {
            Digit::Won(code) => write!(f, "{code:x}"),
            Digit::Miss => f.write_char('_'),
            Digit::SoftError => f.write_char('*'),
            Digit::HardError => f.write_char('='),
        })
    }
}

impl fmt::Display for Clockstats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Minute { alarms, last_second, metric, stamps, .. } = self.minute;
        let b = self.minute.format_b.unwrap_or(FormatB::new(0));
        write!(f, "{}{:X} {:04}", if self.is_set { ' ' } else { '?' }, alarms.bits(), b.year)?;
        self.field(f, ' ', DAY)?;
        self.field(f, ' ', HOUR)?;
        self.field(f, ':', MINUTE)?;
        let leap = match b.leap {
            Leap::Absent => ' ',
            Leap::Insert => 'L',
            Leap::Delete => 'l',
        };
        write!(f, ":{last_second:02} {leap}{:x} {:+}", b.daylight_code, b.dut1_tenths)?;
        write!(f, " {} {} CHU", self.minutes_since_set, self.gain)?;
        self.channel.iter().try_for_each(|channel| write!(f, "{channel}"))?;
        write!(f, " {metric} {stamps}")
    }
}
