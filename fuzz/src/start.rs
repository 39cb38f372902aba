//! When a signal begins.

use arbitrary::{Arbitrary, Result, Unstructured};
use timesignal::{Date, Leap, Utc};

/// A time within the default century, often just before a month ends or Europe changes its clocks.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub utc: Utc,
    /// The leap second at the end of its month.
    pub leap: Leap,
}

impl Arbitrary<'_> for Start {
    fn arbitrary(bytes: &mut Unstructured) -> Result<Self> {
        let year = bytes.int_in_range(2001..=2098)?;
        let day = |month, day| Date::new(year, month, day).unwrap();
        let at = |date, hour| Utc::new(date, hour, 0, 0).unwrap();
        let any = at(day(1, 1), 0).minute_start(bytes.int_in_range(0..=366 * 1440)?);
        let last_sunday = |month| day(month, 31 - day(month, 31).weekday() % 7);
        let month_end = any.minute_start(any.minutes_left_in_month() as i32);
        let event = *bytes.choose(&[any, month_end, at(last_sunday(3), 1), at(last_sunday(10), 1)])?;
        let minute = event.minute_start(-bytes.int_in_range(1..=8)?);
        let second = minute.with_second(bytes.int_in_range(0..=58)?).unwrap();
        let utc = second.with_nanosecond(bytes.int_in_range(0..=999)? * 1_000_000).unwrap();
        Ok(Self { utc, leap: *bytes.choose(&[Leap::Absent, Leap::Insert, Leap::Delete])? })
    }
}
