//! ALS162, which has no keying and so no module: only a [`Radio`] hears it.

use core::time::Duration;

use num_complex::{Complex32, Complex64};
use timesignal_core::{Date, Leap, Utc};
use timesignal_longwave::{MinuteFrame, Symbol};
use timesignal_phase::als162::{Frame, Shape};

use crate::Radio;
use crate::civil::{european_change_within, european_summer};
use crate::timeline::{SECOND, Timeline};
use crate::waveform::{Wave, iq, real};

/// A second's phase begins to move less than this long before it.
const LEAD_S: f64 = 0.1;
/// The second of a frame before which one is inserted or deleted.
const LEAP_SECOND: u8 = 3;

/// The station, on the air from a start time on.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Transmitter {
    timeline: Timeline,
    is_leap_early: bool,
    has_filler: bool,
    is_mirrored: bool,
}

impl Transmitter {
    /// The station, with `start` at the first sample. It has no leap second, unless `start` is in one.
    pub const fn new(start: Utc) -> Self {
        let leap = if start.second() == 60 { Leap::Insert } else { Leap::Absent };
        Self {
            timeline: Timeline { start, leap },
            is_leap_early: false,
            has_filler: true,
            is_mirrored: false,
        }
    }

    /// Ends the month of the start with this leap second.
    pub const fn with_leap(mut self, leap: Leap) -> Self {
        self.timeline.leap = leap;
        self
    }

    /// Chooses whether the leap second goes into the month's last frame but one, as it did in 2016.
    pub const fn with_early_leap(self, is_leap_early: bool) -> Self {
        Self { is_leap_early, ..self }
    }

    /// Chooses whether the filler is sent, as it is by default.
    pub const fn with_filler(self, has_filler: bool) -> Self {
        Self { has_filler, ..self }
    }

    /// Chooses whether the phase is mirrored, as a radio in lower sideband has it.
    pub const fn with_mirror(self, is_mirrored: bool) -> Self {
        Self { is_mirrored, ..self }
    }

    /// The true time so long after the start.
    pub fn utc(&self, elapsed: Duration) -> Utc {
        self.timeline.utc(u64::try_from(elapsed.as_nanos()).unwrap_or(u64::MAX))
    }

    /// The first `length` of what `radio` puts out, as real samples.
    pub fn samples(self, radio: Radio, length: Duration) -> impl Iterator<Item = f32> + Clone {
        Wave::new(radio, self.baseband(radio, length), 1.0).map(real)
    }

    /// The same as IQ.
    pub fn iq(self, radio: Radio, length: Duration) -> impl Iterator<Item = Complex32> + Clone {
        Wave::new(radio, self.baseband(radio, length), 1.0).map(iq)
    }

    fn baseband(self, radio: Radio, length: Duration) -> impl Iterator<Item = Complex64> + Clone {
        let count = libm::round(length.as_secs_f64() * radio.rate.as_f64()) as u64;
        let (period_s, first_s) = (radio.true_period_s(), f64::from(self.timeline.start.nanosecond()) * 1e-9);
        let mut present = (u64::MAX, Shape::new(Symbol::Marker));
        (0..count).map(move |n| {
            let seconds = first_s + n as f64 * period_s;
            let number = (seconds + LEAD_S) as u64;
            if present.0 != number {
                present = (number, self.shape(number));
            }
            let (sin, cos) = libm::sincosf(present.1.radians((seconds - number as f64) as f32));
            Complex64::new(cos.into(), if self.is_mirrored { -sin } else { sin }.into())
        })
    }

    /// The second that comes `number` after the one of the start.
    fn shape(&self, number: u64) -> Shape {
        let now = self.timeline.utc(number.saturating_mul(SECOND));
        let leap = self.timeline.leap_in_month(now);
        let leap_frame = self.timeline.leap_minute().minute_start(-i32::from(self.is_leap_early));
        // An early leap second shifts the month's last frame against its minute.
        let (mut sent, mut second) = (now.minute_start(0), now.second());
        if sent == leap_frame || sent == self.timeline.leap_minute() {
            second += 60 * u8::from(sent != leap_frame);
            (sent, second) = match second.checked_sub(leap.seconds_in_minute()) {
                Some(later) => (leap_frame.minute_start(1), later),
                None => (leap_frame, second),
            };
        }
        let named = sent.minute_start(1);
        let mut frame = Frame::new(sent);
        frame.summer_time = european_summer(named);
        frame.summer_time_change = european_change_within(named, 60);
        let day = |days: i32| named.minute_start(60 + 60 * i32::from(frame.summer_time) + 1440 * days).date();
        (frame.holiday, frame.holiday_eve) = (is_holiday(day(0)), is_holiday(day(1)));
        if (1..60).contains(&leap_frame.minutes_since(sent)) {
            frame.leap_warning = leap;
        } else if sent == leap_frame {
            frame.leap = leap;
        }
        let shape = Shape::new(frame.emit().get(usize::from(second)).copied().unwrap_or(Symbol::Marker));
        let filler = match frame.leap {
            Leap::Insert if second >= LEAP_SECOND => (second > LEAP_SECOND).then(|| second - 1),
            Leap::Delete if second + 1 >= LEAP_SECOND => Some(second + 1),
            _ => Some(second),
        };
        filler.filter(|_| self.has_filler).map_or(shape, |second| shape.with_filler(second))
    }
}

/// Whether it is a public holiday in France: a fixed one, Easter Monday, Ascension Day or Whit Monday.
fn is_holiday(date: Date) -> bool {
    let fixed = [(1, 1), (5, 1), (5, 8), (7, 14), (8, 15), (11, 1), (11, 11), (12, 25)];
    fixed.contains(&(date.month(), date.day())) || matches!(days_since_easter(date), 1 | 39 | 50)
}

/// By the Gregorian computus, in the form that Lichtenberg gave it.
fn days_since_easter(date: Date) -> i32 {
    let (year, century) = (i32::from(date.year()), i32::from(date.year() / 100));
    let (solar, golden) = ((3 * century + 3) / 4, year % 19);
    let moon = (19 * golden + 15 + solar - (8 * century + 13) / 25) % 30;
    let full_moon = 21 + moon - (moon + golden / 11) / 29;
    let first_sunday = 7 - (year + year / 4 + 2 - solar) % 7;
    let day_of_march = full_moon + 7 - (full_moon - first_sunday) % 7;
    i32::from(date.ordinal()) - (59 + i32::from(date.is_leap_year()) + day_of_march)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_holidays_of_2024_are_those_of_the_calendar() {
        let days = (1..=366).filter_map(|ordinal| Date::from_ordinal(2024, ordinal));
        let found = days
            .filter(|&date| is_holiday(date))
            .map(|date| 100 * u16::from(date.month()) + u16::from(date.day()));
        assert!(found.eq([101, 401, 501, 508, 509, 520, 714, 815, 1101, 1111, 1225]));
    }
}
