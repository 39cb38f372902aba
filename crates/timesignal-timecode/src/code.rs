//! A station's time code, as data.

use timesignal_core::{Leap, Notices, SummerRule, Utc};

use crate::{Bits, Field, Parity, Pattern, Slot};

/// A station with a minute-long time code.
pub trait Coded {
    /// Where the station puts what.
    const CODE: &'static Code;
}

/// Where a station puts what in a minute of 60 seconds. Start from [`Code::BLANK`] and set what applies.
///
/// A date is `day` and `month`, or `day_of_year`, with `year`. No slot may have two uses: an
/// [`Engine`](crate::Engine) for such a code does not compile.
///
/// ```compile_fail,E0080
/// # use timesignal_timecode::{Code, Coded, Engine, Field};
/// struct Muddle;
///
/// impl Coded for Muddle {
///     const CODE: &'static Code = &{
///         let mut code = Code::BLANK;
///         code.minute = Field::new(&[1, 2, 3, 4, 5, 6, 7]);
///         code.hour = Field::new(&[7, 8, 9, 10, 11, 12]);
///         code
///     };
/// }
///
/// let engine = Engine::<Muddle>::new();
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// The bits that never change: markers and fixed zeros.
    pub fixed: Pattern,
    /// Bits that are 0 today but only reserved. They help to find the minute, and are not demanded.
    pub reserved: Bits,
    /// The seconds after which the fields and parities are sent again: 60, or a part of it such as 20. Their slots
    /// are those of the minute's first sending. Fixed bits and flags are always given for the whole minute.
    pub period: u8,
    /// The minute of the hour.
    pub minute: Field,
    /// The hour of the day.
    pub hour: Field,
    /// The day of the month.
    pub day: Field,
    /// The month.
    pub month: Field,
    /// The day of the year, from 1.
    pub day_of_year: Field,
    /// The last two digits of the year.
    pub year: Field,
    /// The day of the week, with Monday as 1.
    pub weekday: Field,
    /// Whether Sunday is sent as 7, not 0.
    pub sunday_is_seven: bool,
    /// Whether Sunday may be sent as either, so that it is not known beforehand.
    pub sunday_varies: bool,
    /// A bit that is set in leap years. It may be set and cleared late, but is right from 29 February or 1 March on.
    pub leap_year: Option<Slot>,
    /// The parity bits. One that covers both the time of day and the date checks a time, but does not help to find it.
    pub parities: &'static [Parity],
    /// Whether a frame names the minute after the one in which it is sent.
    pub names_next_minute: bool,
    /// Hours by which the named time is ahead of UTC in winter, if it is a civil time.
    pub utc_offset_hours: Option<u8>,
    /// The summer time that the named time follows.
    pub summer: Option<Summer>,
    /// The rule by which the summer time of the [`notices`](Self::notices) changes, so that it stays known in
    /// holdover. With [`summer`](Self::summer) it is the EU's in any case.
    pub summer_rule: Option<SummerRule>,
    /// An inserted leap second gets this number, and a deleted one is the second before it.
    pub leap_second: u8,
    /// The last minutes of a month in which a leap second may shift the frames: 1, or 2 if it may come a frame early.
    /// Nothing is read of any but the last, whose length tells which way the month has ended.
    pub leap_minutes: u8,
    /// Bits A and B of an inserted second.
    pub leap_bits: [bool; 2],
    /// Minutes in which the station sends something else.
    pub interlude: Option<Interlude>,
    /// The bits to vote on, for [`notices`](Self::notices). The votes start anew at 00:00 UTC.
    pub flags: Bits,
    /// Those of the flags whose votes start anew every hour.
    pub hourly_flags: Bits,
    /// Reads the notices from the flags that are known in the minute that begins at the given time.
    /// The engine itself fills in the zone and what [`summer`](Self::summer) describes.
    pub notices: fn(&Pattern, Utc) -> Notices,
}

/// European summer time: one hour more, beginning and ending at 01:00 UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summer {
    pub(crate) flag: Slot,
    pub(crate) inverse: Option<Slot>,
    pub(crate) warning: Slot,
}

impl Summer {
    /// `flag` is set when the named time is summer time, and `inverse` when it is not. `warning` is set in the hour
    /// before a change; it belongs among the [`hourly_flags`](Code::hourly_flags), and `flag` among no flags.
    pub const fn new(flag: Slot, inverse: Option<Slot>, warning: Slot) -> Self {
        Self { flag, inverse, warning }
    }

    /// The slots that tell the zone.
    pub(crate) const fn slots(self) -> Bits {
        match self.inverse {
            Some(inverse) => Bits::of(&[self.flag, inverse]),
            None => Bits::of(&[self.flag]),
        }
    }
}

/// Seconds that carry something else in some minutes of every hour. Minute and hour must lie outside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interlude {
    minutes: u64,
    pub(crate) slots: Bits,
}

impl Interlude {
    /// In frames that name one of `minutes`, the `slots` do not have their usual meaning.
    pub const fn new(minutes: &[u8], slots: Bits) -> Self {
        Self { minutes: Bits::seconds(minutes), slots }
    }
}

impl Code {
    /// A code that sends nothing.
    pub const BLANK: Self = Self {
        fixed: Pattern::UNKNOWN,
        reserved: Bits::NONE,
        period: 60,
        minute: Field::ABSENT,
        hour: Field::ABSENT,
        day: Field::ABSENT,
        month: Field::ABSENT,
        day_of_year: Field::ABSENT,
        year: Field::ABSENT,
        weekday: Field::ABSENT,
        sunday_is_seven: false,
        sunday_varies: false,
        leap_year: None,
        parities: &[],
        names_next_minute: false,
        utc_offset_hours: None,
        summer: None,
        summer_rule: None,
        leap_second: 60,
        leap_minutes: 1,
        leap_bits: [false; 2],
        interlude: None,
        flags: Bits::NONE,
        hourly_flags: Bits::NONE,
        notices: |_, _| Notices::UNKNOWN,
    };

    /// The second of an ordinary minute whose bits are sent in `second` of a minute with this leap.
    /// `None` is the inserted second.
    pub const fn position(&self, second: u8, leap: Leap) -> Option<u8> {
        match leap {
            Leap::Insert if second == self.leap_second => None,
            Leap::Insert if second > self.leap_second => Some(second - 1),
            Leap::Delete if second.saturating_add(1) >= self.leap_second => Some(second.saturating_add(1)),
            _ => Some(second),
        }
    }

    /// Whether every slot has one use at most.
    pub(crate) const fn is_sound(&self) -> bool {
        let mut once = Uses::NONE;
        once.add(self.minute.bits()).add(self.hour.bits()).add(self.day.bits()).add(self.month.bits());
        once.add(self.day_of_year.bits()).add(self.year.bits()).add(self.weekday.bits());
        let mut parities = self.parities;
        while let [parity, rest @ ..] = parities {
            once.add(Bits::of(&[parity.slot]));
            parities = rest;
        }
        let (mut all, mut offset) = (Uses::NONE, 0);
        while self.period > 0 && offset < 60 {
            all.add(once.taken.later(offset));
            offset = offset.saturating_add(self.period);
        }
        all.add(self.fixed.ones).add(self.fixed.zeros).add(self.flags);
        if let Some(slot) = self.leap_year {
            all.add(Bits::of(&[slot]));
        }
        if let Some(summer) = self.summer {
            all.add(summer.slots());
        }
        offset == 60 && !once.overlap && !all.overlap
    }

    /// The seconds by which each sending of the fields lies after the first.
    pub(crate) fn sendings(&self) -> impl Iterator<Item = u8> + use<> {
        let period = self.period.max(1);
        core::iter::successors(Some(0), move |offset: &u8| {
            offset.checked_add(period).filter(|&next| next < 60)
        })
    }

    /// The slots that lose their meaning in a frame that names `minute`.
    pub(crate) fn interrupted(&self, minute: u8) -> Bits {
        match &self.interlude {
            Some(interlude) if interlude.minutes >> (minute % 64) & 1 == 1 => interlude.slots,
            _ => Bits::NONE,
        }
    }

    /// Minutes from the UTC minute in which a frame is sent to the civil minute that it names.
    pub(crate) fn lead_minutes(&self, is_summer: bool) -> i32 {
        i32::from(self.names_next_minute) + 60 * self.offset_hours(is_summer)
    }

    /// Whether the frame sent in `minute` would name a summer time by today's law.
    pub(crate) fn expects_summer(&self, minute: Utc) -> bool {
        self.summer.is_some() && SummerRule::Eu.holds(minute.minute_start(self.names_next_minute.into()), 0)
    }

    pub(crate) fn offset_hours(&self, is_summer: bool) -> i32 {
        i32::from(self.utc_offset_hours.unwrap_or(0)) + i32::from(is_summer && self.summer.is_some())
    }

    /// Whether a `parity` covers some of `slots`, and nothing else but bits that are the same in every sending.
    pub(crate) fn lies_within(&self, parity: &Parity, slots: Bits) -> bool {
        let constant = if self.period == 60 { self.fixed.known() } else { Bits::NONE };
        parity.over.meets(slots) && !parity.over.meets(!(slots | constant))
    }

    /// The slots of the date's fields.
    pub(crate) const fn date_bits(&self) -> Bits {
        let days = self.day.bits().union(self.day_of_year.bits()).union(self.weekday.bits());
        days.union(self.month.bits()).union(self.year.bits())
    }

    /// How many bits of one sending depend on the time.
    pub(crate) const fn time_bits(&self) -> usize {
        let clock = self.minute.len() + self.hour.len();
        let days = self.day.len() + self.day_of_year.len() + self.weekday.len();
        let checks = self.parities.len() + self.leap_year.is_some() as usize;
        let zone = match self.summer {
            Some(summer) => 1 + summer.inverse.is_some() as usize,
            None => 0,
        };
        clock + days + self.month.len() + self.year.len() + checks + zone
    }
}

/// The slots that have been given a use.
struct Uses {
    taken: Bits,
    overlap: bool,
}

impl Uses {
    const NONE: Self = Self { taken: Bits::NONE, overlap: false };

    const fn add(&mut self, slots: Bits) -> &mut Self {
        self.overlap |= self.taken.meets(slots);
        self.taken = self.taken.union(slots);
        self
    }
}
